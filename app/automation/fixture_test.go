package automation

import (
	"slices"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
	"strongroom/storage/database"
	"strongroom/web/webtest"
)

func TestMain(m *testing.M) { binarytest.Main(m) }

type (
	object = webtest.Object
	list   = []any
)

// desk is an office with a cabinet for invoices.
type desk struct {
	*Office
	t       testing.TB
	server  webtest.Server
	admin   webtest.Client
	cabinet string
	people  []person
}

func newDesk(t testing.TB) *desk {
	server, admin := webtest.New(t)
	d := &desk{Office: server.Office, t: t, server: server, admin: admin}
	admin.Patch("/me", object{"time_zone": "Europe/Berlin"}).Want(200)
	d.cabinet = admin.Create("/cabinets", object{"template": "invoices"})
	return d
}

// person is a user who is logged in.
type person struct {
	*webtest.Client
	user rights.User
}

func (d *desk) person(name, profile string) person {
	id := d.admin.Create("/users", object{"name": name, "email": name + "@example.com", "password": Password})
	p := person{user: rights.User{ID: rights.UserID(id), Name: name, Organization: d.Admin().Organization.ID}}
	if profile != "" {
		d.Give(p.user, cabinets.ID(d.cabinet), profile)
	}
	p.Client = new(d.server.Login(name, Password))
	d.people = append(d.people, p)
	return p
}

func (p person) addressee() object { return object{"kind": "user", "id": p.user.ID} }

func (d *desk) setting(kind, name string, definition object) string {
	d.t.Helper()
	return d.admin.Create("/cabinets/"+d.cabinet+"/"+kind, object{"name": name, "everyone": true, "definition": definition})
}

func (d *desk) store(by webtest.Client, name string, values object) string {
	d.t.Helper()
	return by.Store(d.cabinet, values, webtest.File{Name: name, Content: "text of " + name}).Want(201).Text("id")
}

// travel sets the clock to a time in Berlin that lies ahead, and logs everyone in again.
func (d *desk) travel(to string) {
	d.t.Helper()
	ahead := Must(time.ParseInLocation("2006-01-02 15:04", to, Must(time.LoadLocation("Europe/Berlin"))(d.t)))(d.t).Sub(d.Config.Now())
	if ahead < 0 {
		d.t.Fatal(to, "is past")
	}
	d.Advance(ahead)
	d.admin = d.server.Login(AdminName, Password)
	for _, p := range d.people {
		*p.Client = d.server.Login(p.user.Name, Password)
	}
}

// sees waits until a list has exactly these values.
func sees(c webtest.Client, path, member string, want ...string) {
	c.T.Helper()
	var got []string
	defer func() {
		if c.T.Failed() {
			c.T.Logf("%s has %q, want %q", path, got, want)
		}
	}()
	Eventually(c.T, "the list is as expected", func() bool { got = c.Get(path).Want(200).Items(member); return slices.Equal(got, want) })
}

func is(field, op string, value any) object { return object{"field": field, "op": op, "value": value} }

// scheduled waits until the scheduler has seen all recurring work, whose times count from then on.
func (d *desk) scheduled() {
	d.t.Helper()
	entries := append(Must(d.Notify.Schedule(d.t.Context()))(d.t), Must(d.Retention.Schedule(d.t.Context()))(d.t)...)
	for _, entry := range entries {
		Eventually(d.t, "it is scheduled", func() bool {
			return Must(database.Fetch(d.t.Context(), d.Dir.Data, func(tx *database.Tx) (bool, error) {
				return database.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM schedules WHERE subject = ?)`, entry.Job.Subject)
			}))(d.t)
		})
	}
}

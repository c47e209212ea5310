//go:build speed

package speed_test

import (
	"flag"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"strongroom/app/binarytest"
	"strongroom/app/generated"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

var (
	large    = flag.Int("documents", 100000, "the size of the large office; the others have a tenth and a hundredth of it")
	keep     = flag.String("keep", "", "a folder that keeps the filled offices for later runs")
	profiles = flag.String("profiles", "", "a folder for the CPU and heap profile of each benchmark's server")

	invoices = generated.NewInvoices()
)

type object = webtest.Object

func TestMain(m *testing.M) {
	if flag.Parse(); *keep == "" {
		var err error
		if *keep, err = os.MkdirTemp("", "strongroom-speed-"); err != nil {
			panic(err)
		}
		defer os.RemoveAll(*keep) //nolint:errcheck // It is in the temporary folder.
	}
	http.DefaultTransport.(*http.Transport).MaxIdleConnsPerHost = 100
	binarytest.Main(m)
}

// office is a running server with a cabinet of invoices.
type office struct {
	*binarytest.Server
	site    *binarytest.Site
	admin   webtest.Client
	cabinet string
}

func start(b *testing.B, site *binarytest.Site) office {
	var args []string
	if *profiles != "" {
		args = []string{"--profile", filepath.Join(*profiles, b.Name())}
	}
	o := office{site: site, Server: site.Serve(args...)}
	o.admin = o.Admin()
	if known := o.admin.Get("/cabinets").Want(200).Items("id"); len(known) > 0 {
		o.cabinet = known[0]
		return o
	}
	o.cabinet = o.admin.Create("/cabinets", object{"name": "Invoices", "fields": []object{
		{"name": "Company", "type": "text"}, {"name": "Amount", "type": "decimal"}, {"name": "Date", "type": "date"}, {"name": "Tags", "type": "keywords"},
	}})
	return o
}

// filled returns a stopped office that holds at least so many invoices, all stored through the API.
func filled(b *testing.B, count int) *binarytest.Site {
	site, home := binarytest.NewSite(b), filepath.Join(*keep, strconv.Itoa(count))
	site.Data, site.KeyFile = filepath.Join(home, "data"), filepath.Join(home, "key")
	if _, err := os.Stat(site.KeyFile); err != nil {
		site.Init()
	}
	o := start(b, site)
	var next atomic.Int64
	next.Store(int64(o.total("")))
	var clerks sync.WaitGroup
	for range 32 {
		clerks.Go(func() {
			for n := int(next.Add(1)) - 1; n < count && !b.Failed(); n = int(next.Add(1)) - 1 {
				if reply, err := o.store(o.admin, n); err != nil || reply.Status != http.StatusCreated {
					b.Error(err, reply.Body)
				}
			}
		})
	}
	clerks.Wait()
	o.settle()
	o.Stop()
	return site
}

func (o office) store(as webtest.Client, n int) (webtest.Reply, error) {
	invoice, values := invoices.Invoice(n), object{}
	for i := 0; i < len(invoice.Values); i += 2 {
		values[invoice.Values[i]] = invoice.Values[i+1]
	}
	return as.Try("POST", "/api/v1/cabinets/"+o.cabinet+"/documents", webtest.Filing(values, webtest.File{Name: invoice.Name + ".txt", Content: invoice.Text}))
}

// settle asks less often while much is left, since counting it is work for the server.
func (o office) settle() {
	for {
		pending := Must(strconv.Atoi(o.admin.Get("/status").Want(200).Text("pending_jobs")))(o.admin.T)
		if pending == 0 {
			return
		}
		time.Sleep(time.Duration(min(10+pending, 5000)) * time.Millisecond)
	}
}

func (o office) total(word string) int {
	o.settle()
	return Must(strconv.Atoi(o.admin.Get("/documents?limit=1&q=" + word).Want(200).Text("total")))(o.admin.T)
}

// clerk logs in a user who may work on the invoices below 15,000 of two departments in five, through two profiles.
func (o office) clerk(name string) webtest.Client {
	reply := o.admin.Post("/users", object{"name": name, "password": Password})
	if reply.Status == http.StatusCreated { // A kept office has them already.
		for _, first := range []int{0, generated.Departments / 5} {
			var departments []object
			for i := range generated.Departments / 5 {
				departments = append(departments, object{"field": "Tags", "op": "eq", "value": "department " + strconv.Itoa(first+i)})
			}
			profile := o.admin.Create("/cabinets/"+o.cabinet+"/profiles", object{
				"name": name + " from " + strconv.Itoa(first), "rights": []string{"store", "search", "display", "export"},
				"filter": object{"all": []object{{"any": departments}, {"field": "Amount", "op": "lt", "value": "15000"}}},
			})
			o.admin.Put("/cabinets/"+o.cabinet+"/profiles/"+profile+"/users/"+reply.Text("id"), nil).Want(http.StatusNoContent)
		}
	}
	return o.Login(name, Password)
}

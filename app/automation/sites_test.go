package automation

import (
	"cmp"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// line is a network between two systems, with an address that outlasts a restart. It can be cut.
type line struct {
	url    string
	target atomic.Pointer[string]
	// budget, if positive, is how many more bytes pass before the connection that carries them breaks.
	budget, cuts atomic.Int64
}

func newLine(t testing.TB, to string) *line {
	listener := Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))(t)
	t.Cleanup(func() { _ = listener.Close() })
	l := &line{url: "http://" + listener.Addr().String()}
	l.leadTo(to)
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := new(net.Dialer).DialContext(t.Context(), "tcp", *l.target.Load())
			if err != nil {
				_ = near.Close()
				continue
			}
			go l.pump(near, far)
			go l.pump(far, near)
		}
	}()
	return l
}

func (l *line) leadTo(url string) { l.target.Store(new(strings.TrimPrefix(url, "http://"))) }

func (l *line) pump(to, from net.Conn) {
	defer to.Close()
	defer from.Close()
	for buffer := make([]byte, 4096); ; {
		n, err := from.Read(buffer)
		if l.budget.Load() > 0 {
			if left := l.budget.Add(-int64(n)); left <= 0 {
				l.cuts.Add(1)
				n, err = max(0, n+int(left)-1), io.ErrClosedPipe
			}
		}
		if _, failed := to.Write(buffer[:n]); cmp.Or(err, failed) != nil {
			return
		}
	}
}

// shelf is a cabinet, with a client that may do all in it.
type shelf struct {
	webtest.Client
	id string
}

// newShelf takes fields as "name:type".
func newShelf(c webtest.Client, name, versioning string, schema ...string) *shelf {
	list := []object{}
	for _, field := range schema {
		name, kind, _ := strings.Cut(field, ":")
		list = append(list, object{"name": name, "type": kind})
	}
	return &shelf{c, c.Create("/cabinets", object{"name": name, "versioning": versioning, "fields": list})}
}

func (s *shelf) store(name string, values object) string {
	s.T.Helper()
	return s.Store(s.id, values, webtest.File{Name: name, Content: "\x00content of " + name}).Want(http.StatusCreated).Text("id")
}

func (s *shelf) edit(id string, values object) {
	s.T.Helper()
	s.Patch("/documents/"+id, object{"fields": values}).Want(http.StatusOK)
}

func (s *shelf) append(id, name string) webtest.Reply {
	return s.Post("/documents/"+id+"/files", webtest.Form{Files: []webtest.File{{Name: name, Content: "\x00content of " + name}}})
}

func (s *shelf) delete(id string) {
	s.T.Helper()
	s.Delete("/documents/" + id).Want(http.StatusNoContent)
}

func (s *shelf) hold(id string) {
	s.T.Helper()
	s.Put("/documents/"+id+"/hold", object{"reason": "Lawsuit"}).Want(http.StatusOK)
}

// listed is a document as the API has it.
type listed struct {
	ID, Name string
	Fields   map[string]json.RawMessage
	Files    []struct{ Name, SHA256 string }
	Hold     string
}

func (s *shelf) all() []listed {
	s.T.Helper()
	var page struct{ Items []listed }
	Check(s.T, json.Unmarshal([]byte(s.Get("/documents?limit=500&cabinet="+s.id).Want(http.StatusOK).Body), &page))
	return page.Items
}

// has ends the test unless the cabinet has just the named documents.
func (s *shelf) has(want ...string) {
	s.T.Helper()
	var names []string
	for _, doc := range s.all() {
		names = append(names, doc.Name)
	}
	slices.Sort(names)
	if slices.Sort(want); !slices.Equal(names, want) {
		s.T.Fatalf("the cabinet has %q, want %q", names, want)
	}
}

func (s *shelf) find(name string) string {
	s.T.Helper()
	for _, doc := range s.all() {
		if doc.Name == name {
			return doc.ID
		}
	}
	s.T.Fatalf("the cabinet has no %s", name)
	return ""
}

func (s *shelf) get(name string) webtest.Reply {
	s.T.Helper()
	return s.Get("/documents/" + s.find(name)).Want(http.StatusOK)
}

// connect makes a connection to the system of another client, with a token of that client's user.
func connect(from, to webtest.Client, url string, scopes ...string) string {
	from.T.Helper()
	token := to.Post("/me/tokens", object{"name": "Branch", "scopes": scopes}).Want(http.StatusCreated).Text("token")
	return from.Create("/connections", object{"name": strings.Join(scopes, " "), "definition": object{"url": url, "token": token}})
}

// replica is a job, which belongs to a shelf.
type replica struct {
	*shelf
	path string
}

func (s *shelf) job(other *shelf, definition object) replica {
	s.T.Helper()
	definition["other_cabinet"] = other.id
	name := other.id + definition["kind"].(string)
	return replica{s, "/replication-jobs/" + s.Create("/cabinets/"+s.id+"/replication-jobs", object{"name": name, "definition": definition})}
}

// try runs the job to its end, and returns its newest run.
func (r replica) try() webtest.Reply {
	r.T.Helper()
	r.Post(r.path+"/runs", nil).Want(http.StatusNoContent)
	Eventually(r.T, "the job has run", func() bool {
		state := r.Get(r.path + "/status").Text("state")
		return state != "running" && state != "waiting"
	})
	return r.Get(r.path + "/runs?limit=1")
}

// run returns the job's status after a run that must succeed.
func (r replica) run() webtest.Reply {
	r.T.Helper()
	if run := r.try(); run.Text("items.0.state") != "succeeded" {
		r.T.Fatalf("the run has failed: %s", run.Text("items.0.summary"))
	}
	return r.Get(r.path + "/status")
}

// settle is run for one that leaves nothing for a person.
func (r replica) settle() {
	r.T.Helper()
	if status := r.run(); status.Text("conflicts") != "0" || status.Text("problems") != "0" {
		r.T.Fatalf("the job has left\n%s%s", r.Get(r.path+"/conflicts").Body, r.Get(r.path+"/problems").Body)
	}
}

// conflict returns the address of the job's first conflict.
func (r replica) conflict() string {
	r.T.Helper()
	return r.path + "/conflicts/" + r.Get(r.path+"/conflicts").Text("items.0.key")
}

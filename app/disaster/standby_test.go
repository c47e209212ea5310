package disaster

import (
	"encoding/pem"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/standby"
	"strongroom/storage/datadir"
	"strongroom/web"
	"strongroom/web/webtest"
)

// pair is a primary behind HTTPS and a standby, in the test's own process, whose rounds the test starts.
type pair struct {
	*Office
	t           *testing.T
	admin       webtest.Client
	id, cabinet string
	setup       standby.Setup
	site        *binarytest.Site
	follower    *standby.Follower
	closeSpare  func()

	mu      sync.Mutex
	handler http.Handler
	// budget is how many bytes pass before the connection is cut, unless it is negative. sent holds those that have.
	budget int
	sent   []byte
}

type cutWriter struct {
	http.ResponseWriter
	*pair
}

func (w cutWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w cutWriter) Write(content []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	passed := content
	if w.budget >= 0 {
		passed = content[:min(len(content), w.budget)]
		w.budget -= len(passed)
	}
	w.sent = append(w.sent, passed...)
	if n, err := w.ResponseWriter.Write(passed); err != nil || n == len(content) {
		return n, err
	}
	return len(passed), os.ErrClosed
}

// allow returns what was sent since it was last called.
func (p *pair) allow(budget int) (sent []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	sent, p.sent, p.budget = p.sent, nil, budget
	return sent
}

func newPair(t *testing.T) *pair {
	p := &pair{Office: New(t), t: t, site: binarytest.NewSite(t), budget: -1, closeSpare: func() {}}
	p.serve()
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		handler := p.handler
		p.mu.Unlock()
		handler.ServeHTTP(cutWriter{w, p}, r)
	}))
	server.Config.ErrorLog = web.NewServer(nil, zerolog.Nop()).ErrorLog
	server.StartTLS()
	t.Cleanup(func() { p.closeSpare(); server.Close() })
	p.cabinet = p.admin.Create("/cabinets", object{"name": "A", "readable_headers": true, "fields": []object{{"name": "Subject", "type": fields.Text}}})
	p.id = p.admin.Create("/standbys", object{"name": "Cellar"})
	p.setup = standby.Setup{RecoveryCode: p.RecoveryCode, Link: standby.Link{
		Address: server.URL, Token: p.admin.Post("/standbys/"+p.id+"/token", nil).Want(201).Text("token"),
		Certificate: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})),
	}}
	return p
}

func (p *pair) serve() {
	p.admin = webtest.Serve(p.t, p.Office).Login(AdminName, Password)
	handler := Must(web.New(&p.Set, web.Config{Log: zerolog.Nop()}))(p.t)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.handler = handler
}

func (p *pair) restart(meanwhile func()) {
	p.Stop()
	meanwhile()
	p.Start()
	p.serve()
}

// connect sets the standby up, or opens it again. Its clock is years behind.
func (p *pair) connect(setup standby.Setup) error {
	p.closeSpare()
	p.closeSpare = func() {}
	shell, err := standby.SetUp(p.t.Context(), datadir.Config{Path: p.site.Data, KeyFile: p.site.KeyFile}, setup)
	if err == nil {
		p.follower = Must(standby.Follow(shell, zerolog.Nop(), func() time.Time { return time.Now().AddDate(-3, 0, 0) }))(p.t)
		p.closeSpare = func() { Check(p.t, p.follower.Close()); Check(p.t, shell.Close()) }
	}
	return err
}

func (p *pair) round() error { return p.follower.Round(p.t.Context()) }

func (p *pair) store(word string) string {
	return p.admin.Store(p.cabinet, object{"Subject": word}, files(word)...).Want(201).Text("id")
}

func (p *pair) fails(err error, words string) {
	p.t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		p.t.Fatalf("got %v, want %q", err, words)
	}
}

// verified returns how many documents a verification of the standby finds, and wants no fault.
func (p *pair) verified() (documents string) {
	p.t.Helper()
	copied := *p.site
	copied.Data = filepath.Join(p.t.TempDir(), "data")
	Check(p.t, os.CopyFS(copied.Data, os.DirFS(p.site.Data)))
	return copied.Run("", "verify", "--json").Want(0).Member("documents")
}

func TestAStandbyIsWholeAfterEveryCutAndEndsUpTheSame(t *testing.T) {
	t.Parallel()
	p, random := newPair(t), rand.New(rand.NewPCG(3, 4))
	other := p.admin.Create("/cabinets", object{"name": "B", "fields": []object{{"name": "Subject", "type": "text"}}})
	location := p.admin.Create("/storage-locations", object{"name": "Share", "definition": object{"folder": t.TempDir()}})
	p.admin.Patch("/cabinets/"+other+"/storage", object{"location": location}).Want(200)
	Check(t, p.connect(p.setup))
	p.fails(p.follower.Promote(t.Context(), true), "not yet received")
	var ids []string
	var cuts, received int
	for step := range 48 {
		switch i, choice := random.IntN(max(1, len(ids))), random.IntN(6); {
		case choice < 3 || len(ids) == 0:
			ids = append(ids, p.store(fmt.Sprint("plainword", step)))
		case choice == 3:
			p.admin.Patch("/documents/"+ids[i], object{"fields": object{"Subject": fmt.Sprint("plainword", step)}}).Want(200)
		case choice == 4 && p.admin.Get("/documents/"+ids[i]).Text("cabinet") == p.cabinet:
			p.admin.Post("/documents/"+ids[i]+"/move", object{"cabinet": other}).Want(200)
		default:
			p.admin.Delete("/documents/" + ids[i]).Want(204)
			p.admin.Delete("/trash/" + ids[i]).Want(204)
			ids = slices.Delete(ids, i, i+1)
		}
		if step%20 == 10 {
			p.restart(func() {})
		} else if step%7 == 6 {
			p.allow(-1)
			Check(t, p.connect(p.setup))
		}
		if sent := p.allow([]int{-1, random.IntN(500_000), random.IntN(100_000)}[random.IntN(3)]); strings.Contains(string(sent), "plainword") {
			t.Fatal("an index value has travelled unsealed")
		}
		if p.round() == nil {
			received = len(ids)
		} else if cuts++; cuts%5 == 0 && p.follower.Status().Promotable {
			if got := p.verified(); got != fmt.Sprint(received) {
				t.Fatalf("after step %d it has %s documents, and has reported %d", step, got, received)
			}
		}
	}
	if p.allow(-1); cuts < 10 {
		t.Errorf("only %d rounds were cut", cuts)
	}
	p.Settle()
	Eventually(t, "both have the same bytes", func() bool {
		Check(t, p.round())
		still := Must(p.Dir.Freeze(t.Context()))(t)
		defer still.Close()
		var keys []string
		Check(t, still.Image.Walk(t.Context(), "", func(key string) { keys = append(keys, filepath.FromSlash(key)) }))
		has := binarytest.Files(t, p.site.Data)
		for name, path := range still.Databases() {
			if has[name] != string(Must(os.ReadFile(path))(t)) {
				return false
			}
		}
		return slices.Equal(slices.Sorted(slices.Values(keys)), slices.Sorted(maps.Keys(binarytest.Files(t, filepath.Join(p.site.Data, "blobs")))))
	})
	if got := p.verified(); got != fmt.Sprint(len(ids)) {
		t.Errorf("it has %s of %d documents", got, len(ids))
	}

	Eventually(t, "a round has nothing to send", func() bool { p.allow(-1); Check(t, p.round()); return len(p.allow(-1)) < 2000 })
	p.admin.Patch("/documents/"+ids[0], object{"fields": object{"Subject": "once more"}}).Want(200)
	Check(t, p.round())
	if sent, size := len(p.allow(-1)), Must(p.Dir.Data.Size())(t); int64(sent) > size/2 {
		t.Errorf("an edit has cost %d bytes, beside a database of %d", sent, size)
	}
	p.admin.Get("/standbys/"+p.id+"/state").Is("state", "following", "behind_changes", "0")
	p.admin.Get("/standbys/"+p.id+"/runs").Want(200, "everything was compared", "failed")
}

func TestAStandbyNeedsTrustATokenAndTheKeys(t *testing.T) {
	t.Parallel()
	p := newPair(t)
	for words, spoil := range map[string]func(*standby.Setup){
		"is not trusted":       func(s *standby.Setup) { s.Certificate = "" },
		"no certificate":       func(s *standby.Setup) { s.Certificate = "a certificate" },
		"no standby's token":   func(s *standby.Setup) { s.Token += "x" },
		"is not the primary's": func(s *standby.Setup) { s.RecoveryCode = "4TSHR-VAN93-1CXEB-X27FC-BBDD3-P60RT-A3PX1-4R34H" },
		"is missing":           func(s *standby.Setup) { s.RecoveryCode = "" },
	} {
		setup := p.setup
		spoil(&setup)
		p.fails(p.connect(setup), words)
	}
	if left := binarytest.Files(t, p.site.Root); len(left) > 0 {
		t.Errorf("the refusals have left %v", slices.Collect(maps.Keys(left)))
	}
	p.admin.Post("/standbys", object{"name": "Plain", "definition": object{"address": "http://standby.invalid"}}).Want(422, "plain HTTP")

	bearer := p.admin
	Must(bearer.Try("POST", standby.LinkPath+"keyring", nil))(t).Want(401)
	bearer.Token = p.setup.Token
	bearer.Get("/documents").Want(401)
	for _, step := range []string{"round", "files", "texts", "notice"} {
		Must(bearer.Try("POST", standby.LinkPath+step, object{"promoted": true}))(t).Want(401, "keys")
	}

	Check(t, p.connect(p.setup))
	Check(t, p.round())
	p.Advance(10 * time.Minute)
	p.admin.Get("/standbys/"+p.id+"/state").Is("state", "silent")
	p.admin.Get("/system/status").Want(200, "10 minutes behind")
	p.admin.Delete("/standbys/" + p.id + "/token").Want(204)
	p.fails(p.round(), "revoked")
	p.fails(p.follower.Promote(t.Context(), false), "cannot be fenced")
	Check(t, p.follower.Promote(t.Context(), true))
	p.store("not fenced")
}

func TestAStandbyKeepsWhatItsPrimaryHasLost(t *testing.T) {
	t.Parallel()
	p, older := newPair(t), filepath.Join(t.TempDir(), "older")
	id := p.store("first")
	p.Settle()
	p.restart(func() { Check(t, os.CopyFS(older, os.DirFS(p.Dir.Path))) })
	p.store("second")
	Check(t, p.connect(p.setup))
	Check(t, p.round())

	p.restart(func() {
		Check(t, os.RemoveAll(Must(filepath.Glob(filepath.Join(p.Dir.Path, "blobs", "*", "disk-*", "*", id)))(t)[0]))
	})
	Check(t, p.round())
	p.restart(func() { Check(t, os.RemoveAll(p.Dir.Path)); Check(t, os.Rename(older, p.Dir.Path)) })
	p.fails(p.round(), "the primary lacks changes")
	p.admin.Get("/standbys/"+p.id+"/state").Is("state", "failing")
	if got := p.verified(); got != "2" {
		t.Errorf("it has %s documents", got)
	}

	p.setup.Rewind = true
	Check(t, p.connect(p.setup))
	Check(t, p.round())
	if got := p.verified(); got != "1" {
		t.Errorf("after the rewind it has %s documents", got)
	}

	file := Must(filepath.Glob(filepath.Join(p.site.Data, "blobs", "*", "disk-*", "*", id, "*.enc")))(t)[0]
	Check(t, os.Truncate(file, 50))
	p.closeSpare()
	p.site.Run("", "verify").Want(1, filepath.Base(file))
	Check(t, os.Remove(file))
	Check(t, p.connect(p.setup))
	Check(t, p.follower.Compare(t.Context()))
	p.verified()
}

func TestAPromotedServerGoesOnCallingItsOldPrimary(t *testing.T) {
	t.Parallel()
	p := newPair(t)
	Check(t, p.connect(p.setup))
	Check(t, p.round())
	unsent := p.store("unsent")
	p.mu.Lock()
	p.handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	p.mu.Unlock()
	Check(t, p.follower.Promote(t.Context(), false))
	p.closeSpare()
	p.closeSpare = func() {}
	p.serve()
	p.site.Serve()
	Eventually(t, "the old primary is fenced", func() bool { return datadir.RoleOf(p.Dir.Path) == datadir.Fenced })
	p.admin.Store(p.cabinet, nil, files("late")...).Want(503, "has been promoted")
	if fence := Must(datadir.ReadFence(p.Dir.Path))(t); len(fence.Unsent) != 1 || !strings.HasSuffix(fence.Unsent[0], unsent) {
		t.Errorf("it names %v as not received", fence.Unsent)
	}
}

package app_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

const (
	kills  = 24
	clerks = 4
)

// paper is what a clerk knows of one document. Each step of work raises its version by one.
type paper struct {
	word, id           string
	acknowledged, sent int
}

func (p *paper) files() []webtest.File {
	return []webtest.File{file("a.txt", "the word is "+p.word), file("b.bin", strings.Repeat(p.word+"\x00", 20000))}
}

// values always changes two fields, so that half an edit would show.
func (p *paper) values(step int) object {
	return object{"Word": p.word, "Step": step, "Note": fmt.Sprintf("%s-%d", p.word, step)}
}

type clerk struct {
	random *rand.Rand
	papers []*paper
}

// work stores and edits until the server is gone.
func (k *clerk) work(t *testing.T, c webtest.Client, cabinet string, acknowledge func()) {
	for {
		var reply webtest.Reply
		var err error
		known := slices.DeleteFunc(slices.Clone(k.papers), func(p *paper) bool { return p.id == "" || p.sent > p.acknowledged })
		p := &paper{word: fmt.Sprintf("w%016x", k.random.Uint64())}
		if len(known) > 0 && k.random.IntN(2) == 0 {
			p = known[k.random.IntN(len(known))]
			p.sent++
			reply, err = c.Try("PATCH", "/api/v1/documents/"+p.id, object{"fields": p.values(p.sent)})
		} else {
			k.papers, p.sent = append(k.papers, p), 1
			reply, err = c.Try("POST", "/api/v1/cabinets/"+cabinet+"/documents", webtest.Filing(p.values(1), p.files()...))
		}
		if err != nil {
			return
		}
		if reply.Status/100 != 2 {
			t.Errorf("status %d: %s", reply.Status, reply.Body)
			return
		}
		p.id, p.acknowledged = reply.Text("id"), p.sent
		acknowledge()
	}
}

// killAmid sets everyone to work, and kills the server a pause after so many steps were acknowledged. It returns the next server.
func killAmid[W any](site *binarytest.Site, server *binarytest.Server, steps int, pause time.Duration, workers []W, work func(w W, acknowledge func())) *binarytest.Server {
	acknowledged, idle := make(chan struct{}), make(chan struct{})
	acknowledge := func() {
		select {
		case acknowledged <- struct{}{}:
		default:
		}
	}
	var working sync.WaitGroup
	for _, w := range workers {
		working.Go(func() { work(w, acknowledge) })
	}
	go func() { working.Wait(); close(idle) }()
	for range steps {
		select {
		case <-acknowledged:
		case <-idle:
			site.T.Fatalf("the work has stopped by itself:\n%s", site.Log())
		}
	}
	time.Sleep(pause)
	server.Kill()
	<-idle
	return site.Serve()
}

func TestEveryAcknowledgedChangeSurvivesAKillAndNothingIsHalfThere(t *testing.T) {
	t.Parallel()
	site := binarytest.NewSite(t).Init()
	server := site.Serve()
	admin := server.Admin()
	cabinet := admin.Create("/cabinets", object{"name": "A", "fields": []object{
		{"name": "Word", "type": "text", "unique": true}, {"name": "Step", "type": "integer"}, {"name": "Note", "type": "text"},
	}})
	random := rand.New(rand.NewPCG(1, 2))
	staff := make([]*clerk, clerks)
	for i := range staff {
		staff[i] = &clerk{random: rand.New(rand.NewPCG(3, uint64(i)))}
	}
	for range kills {
		server = killAmid(site, server, random.IntN(20), time.Duration(random.IntN(8000))*time.Microsecond, staff,
			func(k *clerk, acknowledge func()) { k.work(t, admin, cabinet, acknowledge) })
		admin.URL = server.URL
	}

	binarytest.Settle(admin)
	versions := map[string]int{}
	for _, k := range staff {
		for _, p := range k.papers {
			if id, version := checkPaper(t, admin, p); id != "" {
				versions[id] = version
			}
		}
	}
	admin.Get("/documents?sort=-number").Is("total", strconv.Itoa(len(versions)), "items.0.number", strconv.Itoa(len(versions)))
	checkAudit(t, admin, cabinet, versions)
	server.Stop()
	checkStorage(t, site, versions)
	t.Logf("%d kills, %d documents", kills, len(versions))
}

func checkPaper(t *testing.T, c webtest.Client, p *paper) (id string, version int) {
	found := c.Get("/documents?q=" + p.word).Items("id")
	if len(found) == 0 && p.acknowledged == 0 {
		return "", 0
	}
	if len(found) != 1 || p.id != "" && p.id != found[0] {
		t.Fatalf("%+v is found as %v", p, found)
	}
	doc := c.Get("/documents/" + found[0]).Want(200)
	if version = Must(strconv.Atoi(doc.Text("fields.Step")))(t); version < p.acknowledged || version > p.sent {
		t.Errorf("%+v is at step %d", p, version)
	}
	note := fmt.Sprint(p.values(version)["Note"])
	doc.Is("fields.Note", note, "version", strconv.Itoa(version), "pending", "false")
	c.Get("/documents?q=%22word+is+"+p.word+"%22+"+note).Is("total", "1")
	for i, want := range p.files() {
		if c.Get("/documents/"+found[0]+"/content?file="+doc.Text(fmt.Sprintf("files.%d.id", i))).Want(200).Body != want.Content {
			t.Errorf("file %d of %+v has changed", i, p)
		}
	}
	return found[0], version
}

func checkAudit(t *testing.T, c webtest.Client, cabinet string, versions map[string]int) {
	recorded := map[string]int{}
	for _, row := range c.Get("/cabinets/" + cabinet + "/audit.csv").Rows() {
		if row["field"] == "Step" {
			recorded[row["document"]]++
		}
	}
	if !maps.Equal(recorded, versions) {
		t.Errorf("the audit has %v, the documents %v", recorded, versions)
	}
}

// checkStorage wants both files and a header for each version of each document, and nothing of any other.
func checkStorage(t *testing.T, site *binarytest.Site, versions map[string]int) {
	headers, files := map[string]int{}, 0
	for name := range binarytest.Files(t, site.Data+"/blobs") {
		if strings.HasPrefix(path.Base(name), "document-") {
			headers[path.Base(path.Dir(name))]++
		} else if path.Ext(name) == ".enc" && strings.Contains(name, "/disk-") {
			files++
		}
	}
	if !maps.Equal(headers, versions) || files != 2*len(versions) || len(incoming(t, site)) > 0 {
		t.Errorf("the storage location has %d files and the headers %v for %v", files, headers, versions)
	}
}

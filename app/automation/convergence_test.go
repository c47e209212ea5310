package automation

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the convergence test")
	steps = flag.Int("steps", 90, "how many random steps the convergence test takes")
)

// site is a real server with its cabinet.
type site struct {
	*shelf
	installation *binarytest.Site
	server       *binarytest.Server
	// field is the cabinet's name for the one that holds the words.
	field string
}

func newSite(t testing.TB, field string) *site {
	s := &site{installation: binarytest.NewSite(t).Init(), field: field}
	s.server = s.installation.Serve()
	s.shelf = newShelf(s.server.Admin(), "Shared", "off", field+":memo")
	return s
}

// storm makes random edits. Each adds a word that no other does, to a value, as a comment or as the name of a file.
type storm struct {
	*rand.Rand
	t     *testing.T
	sites [2]*site
	wire  *line
	job   replica
	// words holds those of the acknowledged edits, but for the ones that someone has deleted.
	words map[string]bool
	// splits counts how often someone has chosen to keep both of a document.
	splits           map[string]int
	made, kills, met int
}

func TestTwoServersConvergeThroughCutsAndKills(t *testing.T) {
	t.Parallel()
	s := &storm{Rand: rand.New(rand.NewPCG(*seed, 0)), t: t, sites: [2]*site{newSite(t, "Words"), newSite(t, "Notes")}, words: map[string]bool{}, splits: map[string]int{}}
	caller := s.IntN(2)
	near, far := s.sites[caller], s.sites[1-caller]
	s.wire = newLine(t, far.URL)
	s.job = near.job(far.shelf, object{
		"kind": "synchronization", "role": []string{"source", "target"}[caller], "connection": connect(near.Client, far.Client, s.wire.url, "replicate"),
		"mapping": []object{{"source": "Words", "target": "Notes"}}, "deletions": true, "wave_limit": *steps,
	})
	for step := range *steps {
		switch s.edit(s.sites[s.IntN(2)]); {
		case step%30 == 29:
			s.kill(s.sites[step/30%2], far)
		case s.IntN(3) == 0:
			s.wire.budget.Store(s.Int64N(60_000))
			s.job.Post(s.job.path+"/runs", nil).Want(http.StatusNoContent)
		case s.IntN(8) == 0:
			s.choose()
		}
	}
	s.calm()
	s.check()
	t.Logf("seed %d, called by the %s: %d edits, %d cuts, %d kills, %d conflicts", *seed, []string{"master", "satellite"}[caller], s.made, s.wire.cuts.Load(), s.kills, s.met)
	if s.wire.cuts.Load() == 0 || s.met == 0 {
		t.Error("the storm was too mild to show anything")
	}
	for _, one := range s.sites {
		one.server.Stop()
		one.installation.Run("", "verify").Want(0)
	}
}

var word = regexp.MustCompile(`word\d+x`)

// edit acts on the document as it has just been read. One that the job changes meanwhile refuses, and nothing is counted.
func (s *storm) edit(on *site) {
	s.made++
	fresh, docs := fmt.Sprintf("word%dx", s.made), on.all()
	file := webtest.File{Name: fresh, Content: "\x00" + strings.Repeat(fresh, s.IntN(4000))}
	choice, pick := s.IntN(20), s.IntN(1000)
	if len(docs) < 3 || choice < 3 {
		on.Store(on.id, nil, file).Want(http.StatusCreated)
		s.words[fresh] = true
		return
	}
	path := "/documents/" + docs[pick%len(docs)].ID
	doc := on.Get(path)
	send := func(method, path string, body any) bool {
		return doc.Status == http.StatusOK && on.Do(method, path, body, "If-Match", doc.Header.Get("ETag")).Status < http.StatusMultipleChoices
	}
	switch {
	case choice < 7:
		s.words[fresh] = send(http.MethodPost, path+"/overlays", object{"kind": "comment", "text": fresh})
	case choice < 12:
		s.words[fresh] = doc.Status == http.StatusOK && send(http.MethodPatch, path, object{"fields": object{on.field: doc.Text("fields."+on.field) + " " + fresh}})
	case choice < 15:
		s.words[fresh] = send(http.MethodPost, path+"/files", webtest.Form{Files: []webtest.File{file}})
	case choice < 17:
		if comments := on.Get(path + "/overlays"); send(http.MethodDelete, path, nil) {
			for _, deleted := range word.FindAllString(doc.Body+comments.Body, -1) {
				s.words[deleted] = false
			}
		}
	case choice < 18:
		if trashed := on.Get("/trash").Items("id"); len(trashed) > 0 {
			on.Post("/trash/"+trashed[pick%len(trashed)]+"/restore", nil)
		}
	case choice < 19:
		send(http.MethodPut, path+"/hold", object{"reason": "Lawsuit"})
	default:
		send(http.MethodDelete, path+"/hold", nil)
	}
}

// kill ends a server while the job runs, and starts it again.
func (s *storm) kill(victim, far *site) {
	s.wire.budget.Store(0)
	s.job.Post(s.job.path+"/runs", nil).Want(http.StatusNoContent)
	time.Sleep(time.Duration(s.IntN(150)) * time.Millisecond)
	victim.server.Kill()
	victim.server, s.kills = victim.installation.Serve(), s.kills+1
	victim.URL = victim.server.URL
	s.wire.leadTo(far.URL)
}

// choose settles each conflict in a way that drops nothing: by merging if no part was changed twice, and else by keeping both.
func (s *storm) choose() {
	for _, key := range s.job.Get(s.job.path + "/conflicts").Items("key") {
		path := s.job.path + "/conflicts/" + key
		reply := s.job.Get(path)
		var conflict struct {
			Source, Target struct{ Name string }
			Differences    []struct {
				Part      string
				ChangedIn []string `json:"changed_in"`
			}
		}
		Check(s.t, json.Unmarshal([]byte(reply.Body), &conflict))
		choice, parts := object{"keep": "both"}, object{}
		for _, d := range conflict.Differences {
			if len(d.ChangedIn) == 1 {
				parts[d.Part] = d.ChangedIn[0]
			}
		}
		if len(parts) > 0 && len(parts) == len(conflict.Differences) {
			choice = object{"keep": "source", "parts": parts}
		}
		if s.job.Do(http.MethodPost, path, choice, "If-Match", reply.Header.Get("ETag")).Status == http.StatusNoContent {
			if s.met++; choice["keep"] == "both" && len(conflict.Differences) > 0 {
				s.splits[conflict.Source.Name]++
			}
		}
	}
}

// calm mends the line, lifts the holds, and lets the job and a person finish.
func (s *storm) calm() {
	s.wire.budget.Store(0)
	for range 10 {
		status, held := s.job.run(), false
		for _, one := range s.sites {
			for _, doc := range one.all() {
				if doc.Hold != "" {
					held = true
					one.Delete("/documents/" + doc.ID + "/hold").Want(http.StatusOK)
				}
			}
		}
		if !held && status.Text("conflicts") == "0" && status.Text("problems") == "0" {
			break
		}
		s.choose()
	}
	s.job.settle()
	s.job.try().Is("items.0.summary", "nothing to do")
}

func (s *storm) check() {
	var contents [2][]string
	for i, one := range s.sites {
		copies := map[string]int{}
		for _, doc := range one.all() {
			contents[i] = append(contents[i], fmt.Sprint(doc.Name, doc.Files, string(doc.Fields[one.field]), one.Get("/documents/"+doc.ID+"/overlays").Items("text")))
			if copies[doc.Name]++; copies[doc.Name] > 1+s.splits[doc.Name] {
				s.t.Errorf("%s is doubled", doc.Name)
			}
		}
		slices.Sort(contents[i])
	}
	if !slices.Equal(contents[0], contents[1]) {
		s.t.Errorf("the master has\n%s\nand the satellite\n%s", strings.Join(contents[0], "\n"), strings.Join(contents[1], "\n"))
	}
	for _, edit := range slices.Sorted(maps.Keys(s.words)) {
		if s.words[edit] && !strings.Contains(strings.Join(contents[0], " "), edit) {
			s.t.Errorf("the edit %s is lost", edit)
		}
	}
}

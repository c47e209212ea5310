package disaster

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/modules/standby"
	"strongroom/storage/datadir"
	"strongroom/web/webtest"
)

// spare is a standby of an office, in a process of its own.
type spare struct {
	*binarytest.Site
	id, token string
	server    *binarytest.Server
}

// newSpare sets a standby up with the recovery code, or else with a copy of the key file.
func (o *office) newSpare(code string) *spare {
	s := &spare{Site: binarytest.NewSite(o.t), id: o.admin.Create("/standbys", object{"name": "Cellar"})}
	s.token = o.admin.Post("/standbys/"+s.id+"/token", nil).Want(201).Text("token")
	s.Env = []string{"STRONGROOM_TOKEN=" + s.token}
	args := []string{"standby", "setup", "--primary", o.server.URL}
	if code != "" {
		args = append(args, "--recovery-code-stdin")
	} else {
		Check(o.t, os.CopyFS(filepath.Dir(s.KeyFile), os.DirFS(filepath.Dir(o.KeyFile))))
	}
	s.Run(code+"\n", args...).Want(0, "has received the whole system")
	s.server = s.Serve()
	return s
}

func (s *spare) status() (status standby.Status) {
	asking := s.server.Client
	asking.Token = s.token
	Check(s.T, json.Unmarshal([]byte(asking.Get("/standby/status").Want(200).Body), &status))
	return status
}

func (s *spare) awaitNow() {
	now := time.Now()
	Eventually(s.T, "the standby has caught up", func() bool { return s.status().Received.Until.After(now) })
}

// promoted returns the office that a promotion has left.
func (s *spare) promoted(old office) *office {
	Eventually(s.T, "the standby is ready", func() bool { return probe(s.server, "/readyz").Status == 200 })
	old.Site, old.server, old.admin = s.Site, s.server, s.server.Admin()
	return &old
}

func probe(server *binarytest.Server, path string) webtest.Reply {
	return Must(server.Try("GET", path, nil))(server.T)
}

type receipt struct {
	id, word string
	at       time.Time
}

// storeUntilGone has three clerks store documents, and returns a function that waits for the server's end.
func (o *office) storeUntilGone() func() []receipt {
	var clerks sync.WaitGroup
	receipts := make([][]receipt, 3)
	for clerk := range receipts {
		clerks.Go(func() {
			for i := 0; ; i++ {
				word := fmt.Sprintf("paper%dx%dx", clerk, i)
				reply, err := o.admin.Try("POST", "/api/v1/cabinets/"+o.cabinet+"/documents", webtest.Filing(object{"Subject": "A"}, files(word)[0]))
				if err != nil || reply.Status != 201 {
					return
				}
				receipts[clerk] = append(receipts[clerk], receipt{reply.Text("id"), word, time.Now()})
				time.Sleep(50 * time.Millisecond)
			}
		})
	}
	return func() []receipt { clerks.Wait(); return slices.Concat(receipts...) }
}

func plainOffice(t testing.TB) *office {
	o := &office{Site: binarytest.NewSite(t).Init(), t: t}
	o.start()
	o.cabinet = o.admin.Create("/cabinets", object{"name": "A", "fields": []object{
		{"name": "Subject", "type": "text"}, {"name": "Amount", "type": "decimal"}, {"name": "Tags", "type": "keywords"},
	}})
	return o
}

func TestAPromotedStandbyHasAllThatItReportedAndTheOldPrimaryIsFenced(t *testing.T) {
	t.Parallel()
	o := plainOffice(t)
	s := o.newSpare(o.RecoveryCode)
	probe(o.server, "/readyz").Want(200)
	probe(s.server, "/healthz").Want(200)
	probe(s.server, "/readyz").Want(503, "standby")
	probe(s.server, "/login").Want(503, "Standby server", "behind")
	s.server.Get("/standby/status").Want(401)
	s.Run("", "backup", "--to", t.TempDir()).Want(1, "belongs to a standby")

	stored, random := o.storeUntilGone(), rand.New(rand.NewPCG(1, 2))
	for range 5 { // A server's first round starts with it.
		time.Sleep(time.Duration(random.IntN(40)) * time.Millisecond)
		s.server.Kill()
		s.server = s.Serve()
	}
	o.admin.Patch("/standbys/"+s.id, object{"definition": object{"address": s.server.URL}}).Want(200)
	o.admin.Post("/standbys/test", object{"id": s.id, "definition": object{"address": s.server.URL}}).Want(204)
	s.awaitNow()
	time.Sleep(200 * time.Millisecond)
	o.server.Kill()
	receipts, reported := stored(), s.status().Received.Until

	s.Run("", "standby", "promote").Want(0, "is not fenced yet")
	successor := s.promoted(*o)
	binarytest.Settle(successor.admin)
	var received int
	var lost []string
	for _, r := range receipts {
		if reply := successor.admin.Get("/documents/" + r.id + "/content"); r.at.Before(reported) {
			reply.Want(200, "the word is "+r.word)
			successor.admin.Get("/documents?q="+r.word).Is("items.0.id", r.id)
			received++
		} else if reply.Status == 404 {
			lost = append(lost, r.id)
		}
	}
	if t.Logf("%d documents, %d reported, %d lost", len(receipts), received, len(lost)); received < 3 {
		t.Error("too few were reported")
	}
	successor.store("afterwards")
	successor.admin.Get("/standbys").Is("total", "0")
	successor.admin.Get("/system/audit.csv").Want(200, "it is promoted to primary")
	s.Run("", "verify").Want(0, "Faults: 0")

	for range 2 { // It asks the first time, and remembers the second.
		back := o.Serve()
		probe(back, "/healthz").Want(200)
		probe(back, "/readyz").Want(503, "has been promoted")
		probe(back, "/").Want(503, "has been replaced", s.server.URL)
		o.admin.URL = back.URL
		o.admin.Store(o.cabinet, nil, files("late")...).Want(503, "has been promoted")
		back.Stop()
		s.server.Kill()
	}
	o.Run("", "standby", "status").Want(0, append(lost, "fenced")...)
	o.Run("", "backup", "--to", t.TempDir()).Want(1, "has been promoted")
	o.Run("", "standby", "unfence").Want(0)
	o.start()
	o.store("again")
}

func TestAPlannedSwitchAndTheWayBackLoseNothing(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	bucket, _ := o.inBucket()
	o.store("remote")
	s := o.newSpare("")
	o.admin.Create("/users", object{"name": "kim", "password": Password})
	doomed := o.store("doomed")
	binarytest.Settle(o.admin)
	s.awaitNow()
	s.server.Stop()
	texts := filepath.Join(s.Data, "cache", "*", doomed, "*.text")
	s.Run("", "standby", "setup", "--primary", o.server.URL).Want(0)
	if len(Must(filepath.Glob(texts))(t)) == 0 {
		t.Error("the standby has not received the document's text")
	}
	o.destroy(doomed)
	o.edit(o.edited, "at the last moment")
	before, trail := o.state(), o.trail()

	s.Run("", "standby", "promote").Want(0, "all of its changes are here")
	o.admin.Get("/documents").Want(503, "has been promoted")
	o.Run("", "standby", "status").Want(0, "has received every change")
	o.server.Stop()
	bucket.Refuse(true)
	for name, content := range binarytest.Files(t, s.Data) {
		if strings.Contains(name, doomed) && !strings.Contains(name, "destroyed-") || strings.Contains(content, s.token) || strings.Contains(content, "the word is") {
			t.Errorf("the standby has %s", name)
		}
	}
	successor := *o
	successor.Site = s.Site
	successor.shows(before)
	successor.stillRecords(trail)
	successor.server.Login("kim", Password)

	back := successor.newSpare(o.RecoveryCode)
	latest := successor.store("meanwhile")
	back.Run("", "standby", "promote").Want(0, "all of its changes are here")
	back.promoted(successor).admin.Get("/documents/" + latest).Want(200)
	back.Run("", "verify").Want(0, "Faults: 0")
	if role := datadir.RoleOf(successor.Data); role != datadir.Fenced {
		t.Errorf("the one in between is a %s", role)
	}
}

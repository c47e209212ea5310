package disaster

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/modules/backup"
	"strongroom/modules/jobs"
	"strongroom/storage/header"
	"strongroom/storage/place"
	"strongroom/storage/snapshot"
	"strongroom/web/webtest"
)

var freeze = flag.Bool("freeze", false, "write the present format to testdata/released; never after it has been released")

// maker takes an office through every feature that stores anything.
type maker struct {
	*office
	record
	inner *Office
	api   webtest.Server
	// ids holds what later steps refer to, by name.
	ids map[string]string
}

func TestFreezeThePresentFormat(t *testing.T) {
	if !*freeze {
		t.Skip("it runs only with -freeze")
	}
	NeedProgram(t, "slapd", "slapadd")
	folder := releasedFolder(header.Format)
	if t.Run("make", func(t *testing.T) { makeFrozen(t, folder) }) {
		checkFrozen(t, folder)
	}
}

func makeFrozen(t *testing.T, folder string) {
	lookups := cutOff(t)
	var stopped atomic.Pointer[time.Time]
	site := enter(t)
	m := &maker{office: &office{Site: site, t: t, brief: true}, ids: map[string]string{}}
	m.inner = Open(t, here+"/data", site.KeyFile, func() time.Time {
		if at := stopped.Load(); at != nil {
			return *at
		}
		return time.Now()
	}).SetUp()
	m.api = webtest.Serve(t, m.inner)
	m.admin = m.api.Login(AdminName, Password)
	m.RecoveryCode, m.Tokens = m.inner.RecoveryCode, map[string]string{AdminName: m.admin.Token}

	for _, step := range []func(){
		m.fill, m.addPeople, m.addSecondFactors, m.addCabinets, m.addSignatures, m.addDialogs, m.addIndexing, m.addIntake, m.addWorkflows, m.addDeletions,
		m.addReplication, m.addArchives, m.addDirectory, m.addStorage, m.addLoss, m.addLogs, m.addErasure, m.addMail,
	} {
		step()
		rest(t, m.inner)
	}
	m.admin.Put("/documents/"+m.edited+"/lock", nil).Want(200)
	stopped.Store(new(time.Now().Add(time.Second)))
	m.Made = m.inner.Config.Now().UTC()
	time.Sleep(2 * time.Second) // The scheduler looks once a second for what has fallen due.
	rest(t, m.inner)
	m.done(m.admin.Put("/system/mail", object{
		"host": "mail.example.invalid", "port": 587, "security": "starttls", "user": "office", "password": "mail secret", "from": "documents@example.invalid",
	}))

	m.checkTables()
	m.checkHeaders()
	archive := m.pack()
	m.recordAnswers()
	if lookups.Load() > 0 {
		t.Error("the office has looked up a name, and may have stored what this machine calls its resolver")
	}
	if !t.Failed() {
		m.write(folder, archive)
	}
}

// pack makes the backup, stops the office, and returns the archive of its folder.
func (m *maker) pack() []byte {
	t, o := m.t, m.inner
	Check(t, o.Jobs.Perform(t.Context(), jobs.Job{Kind: backup.BackupJob}, func(int64, int64) {}, func(job jobs.Job) error {
		_, err := o.Backups.Run(t.Context(), job, o.Backups.Repository(place.NewFolder(here+"/backup")), snapshot.Keep{Last: 1}, time.UTC)
		return err
	}))
	o.Stop()
	m.lose("index", "cache")
	for name, content := range binarytest.Files(t, m.Root) {
		m.checkPlaceless(name, content)
	}
	var archive bytes.Buffer
	zipper := zip.NewWriter(&archive)
	Check(t, errors.Join(os.Remove(m.Temp), zipper.AddFS(os.DirFS(m.Root)), zipper.Close()))
	return archive.Bytes()
}

// recordAnswers comes after pack, since the audit entries of all that asking would double the archive.
func (m *maker) recordAnswers() {
	m.inner.Start()
	rest(m.t, m.inner)
	server := webtest.Serve(m.t, m.inner)
	admin, clerk := server.Client, server.Client
	admin.Token, clerk.Token = m.Tokens[AdminName], m.Tokens["clerk"]
	seen := before(m.Made, crawl(server, admin))
	m.Answers, m.Secrets = map[string]map[string]answer{AdminName: seen, "clerk": askAgain(clerk, seen)}, secretsOf(m.t, m.inner)
}

func (m *maker) write(folder string, archive []byte) {
	t, recorded := m.t, new(bytes.Buffer)
	text, packer := Must(json.MarshalIndent(m.record, "", " "))(t), gzip.NewWriter(recorded)
	m.checkPlaceless("the record", string(text))
	Must(packer.Write(text))(t)
	Check(t, errors.Join(packer.Close(), os.MkdirAll(folder, 0o755)))
	for name, content := range map[string][]byte{archiveFile: archive, recordFile: recorded.Bytes(), keyFile: Must(os.ReadFile(m.KeyFile))(t)} {
		Check(t, os.WriteFile(filepath.Join(folder, name), content, 0o644))
	}
	Check(t, os.WriteFile(filepath.Join(folder, sumsFile), []byte(sumsOf(t, folder)), 0o644))
}

func (m *maker) checkPlaceless(name, content string) {
	if at := strings.Index(content, filepath.Dir(m.Root)); at >= 0 {
		m.t.Errorf("%s names a folder of this machine: %.300q", name, content[max(0, at-100):])
	}
}

// done wants any status of success.
func (m *maker) done(reply webtest.Reply) {
	m.t.Helper()
	if reply.Status >= 300 {
		reply.Want(200)
	}
}

// define creates a setting.
func (m *maker) define(path, name string, definition object) string {
	m.t.Helper()
	m.ids[name] = m.admin.Create(path, object{"name": name, "definition": definition})
	return m.ids[name]
}

// run starts a setting's job, and waits for its success.
func (m *maker) run(runs string) {
	m.t.Helper()
	m.admin.Post(runs, nil).Want(204)
	rest(m.t, m.inner)
	if last := m.admin.Get(runs); last.Text("items.0.state") != "succeeded" {
		m.t.Fatalf("%s: %s", runs, last.Body)
	}
}

func (m *maker) in(kind string) string { return "/cabinets/" + m.cabinet + "/" + kind }

func (m *maker) user(name string) []object { return []object{{"kind": "user", "id": m.ids[name]}} }

func subjectIs(value string) object { return object{"field": "Subject", "op": "eq", "value": value} }

func never() object { return object{"every": "never"} }

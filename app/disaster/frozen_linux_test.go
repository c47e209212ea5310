package disaster

import (
	"archive/zip"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"strongroom/app/binarytest"
	wiring "strongroom/app/office"
	. "strongroom/app/officetest"
	"strongroom/modules/recovery"
	"strongroom/modules/sealed"
	"strongroom/modules/signing/signingtest"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/header"
	"strongroom/web/webtest"
)

// The files of a frozen format.
const (
	archiveFile = "office.zip"
	recordFile  = "record.json.gz"
	keyFile     = "key"
	sumsFile    = "SHA256SUMS"
)

// here is how a frozen office names the folder that it lies in. Settings take only absolute paths, and this one is the same everywhere.
const here = "/proc/self/cwd"

// record is what was known of an office when it was frozen.
type record struct {
	Made         time.Time `json:"made"`
	RecoveryCode string    `json:"recovery_code"`
	// Tokens holds a session or an API token of each user whose answers are recorded.
	Tokens       map[string]string `json:"tokens"`
	AppSecret    string            `json:"app_secret"`
	SpareCode    string            `json:"spare_code"`
	PasskeyUser  string            `json:"passkey_user"`
	ShareToken   string            `json:"share_token"`
	MetricsToken string            `json:"metrics_token"`
	Unsigned     string            `json:"unsigned"`
	Secrets      []string          `json:"secrets"`
	// Answers is by user, and then by path.
	Answers map[string]map[string]answer `json:"answers"`
}

func releasedFolder(format int) string {
	return filepath.Join(Root(), "testdata", "released", fmt.Sprint("format-", format))
}

// It changes the working folder and the resolver, so no part of it is parallel.
func TestEveryReleasedFormatStillOpens(t *testing.T) {
	for format := 1; format <= header.Format; format++ {
		folder := releasedFolder(format)
		t.Run(filepath.Base(folder), func(t *testing.T) { checkFrozen(t, folder) })
	}
}

func checkFrozen(t *testing.T, folder string) {
	if sums := string(Must(os.ReadFile(filepath.Join(folder, sumsFile)))(t)); sums != sumsOf(t, folder) {
		t.Fatalf("the files in %s are not those that %s lists", folder, sumsFile)
	}
	file := Must(os.Open(filepath.Join(folder, recordFile)))(t)
	defer file.Close()
	var r record
	Check(t, json.NewDecoder(Must(gzip.NewReader(file))(t)).Decode(&r))
	binarytest.NewSite(t).Run("", "version").Want(0) // The binary can be built only from within the checkout.
	lookups := cutOff(t)

	t.Run("the data directory", func(t *testing.T) {
		r.compare(t, unpack(t, folder), everything, r.logsIn)
	})
	t.Run("the backup and the recovery code", func(t *testing.T) {
		site := unpack(t, folder)
		Check(t, errors.Join(os.RemoveAll(site.Data), os.RemoveAll("location"), os.Remove(site.KeyFile)))
		site.Run(r.RecoveryCode, "restore", "--recovery-code-stdin", "--from", "backup").Want(0, "is restored")
		r.compare(t, site, afterRestore, r.logsIn)
	})
	t.Run("the stored files", func(t *testing.T) {
		site := unpack(t, folder)
		Check(t, os.Remove(filepath.Join(site.Data, "data.db")))
		r.rebuild(t, site)
		r.compare(t, site, afterRebuild, func(webtest.Server) {})
	})
	if lookups.Load() > 0 {
		t.Error("an office has tried to reach another server")
	}
}

func sumsOf(t testing.TB, folder string) (sums string) {
	for _, name := range []string{keyFile, archiveFile, recordFile} {
		sums += fmt.Sprintf("%x  %s\n", sha256.Sum256(Must(os.ReadFile(filepath.Join(folder, name)))(t)), name)
	}
	return sums
}

// cutOff fails and counts every look-up of a name, before it leaves the process.
func cutOff(t testing.TB) *atomic.Int64 {
	lookups, usual := new(atomic.Int64), net.DefaultResolver
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		lookups.Add(1)
		return nil, errors.New("there is no network")
	}}
	t.Cleanup(func() { net.DefaultResolver = usual })
	return lookups
}

// enter makes a new site the working folder.
func enter(t testing.TB) *binarytest.Site {
	site := binarytest.NewSite(t)
	site.KeyFile = filepath.Join(t.TempDir(), keyFile)
	t.Chdir(site.Root)
	return site
}

func unpack(t testing.TB, folder string) *binarytest.Site {
	site, archive := enter(t), Must(zip.OpenReader(filepath.Join(folder, archiveFile)))(t)
	defer archive.Close()
	Check(t, os.CopyFS(site.Root, archive))
	Check(t, os.WriteFile(site.KeyFile, Must(os.ReadFile(filepath.Join(folder, keyFile)))(t), 0o600))
	return site
}

// compare opens a site at the moment of its making. That clock stands still, so nothing expires and no waiting work falls due.
func (r record) compare(t *testing.T, site *binarytest.Site, wanted scope, more func(webtest.Server)) {
	o := Open(t, site.Data, site.KeyFile, func() time.Time { return r.Made })
	server, compared := webtest.Serve(t, o), 0
	rest(t, o)
	for user, answers := range r.Answers {
		client := server.Client
		client.Token = r.Tokens[user]
		compared += wanted.compare(client, user, answers)
	}
	if t.Logf("%d answers compared", compared); compared < 100 {
		t.Error("that is too few")
	}
	if secrets := secretsOf(t, o); !slices.Equal(secrets, r.Secrets) {
		t.Errorf("the sealed credentials were %q, and are %q", r.Secrets, secrets)
	}
	more(server)
	o.Stop()
	site.Run("", "verify").Want(0, "Faults: 0")
}

// rebuild does what the command does, at the time of making: the command's jobs would fall due only today.
func (r record) rebuild(t *testing.T, site *binarytest.Site) {
	o := Must(wiring.Open(t.Context(), wiring.Config{Data: site.Data, KeyFile: site.KeyFile, Mode: datadir.Rebuilding, Now: func() time.Time { return r.Made }}))(t)
	rebuilt, err := o.Recovery.Rebuild(t.Context(), recovery.Rebuilding{Progress: func(int64, int64) {}})
	Check(t, errors.Join(err, o.Close()))
	if len(rebuilt.Flaws) > 0 {
		t.Errorf("the rebuild has found %v", rebuilt.Flaws)
	}
}

// logsIn uses each kind of credential.
func (r record) logsIn(s webtest.Server) {
	admin := s.Login(AdminName, Password)
	login := func(code string) webtest.Reply {
		return s.Post("/sessions", object{"name": "careful", "password": Password, "code": code})
	}
	login("").Want(401, "second factor")
	login(Must(totp.GenerateCode(r.AppSecret, r.Made))(s.T)).Want(201)
	login(r.SpareCode).Want(201)
	usePasskey(s.Client, r.PasskeyUser)
	s.Do("GET", "/shared/"+r.ShareToken+"/content", nil, "Share-Password", Password).Want(200, "the word is")
	Must(s.Try("GET", "/metrics", nil, "Authorization", "Bearer "+r.MetricsToken))(s.T).Want(200)
	admin.Post("/documents/"+r.Unsigned+"/signatures", object{"password": signingtest.Password}).Want(201)
}

// rest waits until no work is due. Unlike Settle, it does not wait for the jobs that are to be tried again later.
func rest(t testing.TB, o *Office) {
	t.Helper()
	Eventually(t, "no work is due", func() bool {
		return Must(o.Feed.Behind(t.Context()))(t) == 0 && Must(o.Search.Lag(t.Context()))(t) == 0 &&
			len(column(t, o.Dir.Data, `SELECT id FROM jobs WHERE run_at <= ?`, o.Config.Now().UnixMilli())) == 0
	})
}

func column(t testing.TB, db *database.DB, query string, args ...any) []string {
	t.Helper()
	return Must(database.Fetch(t.Context(), db, func(tx *database.Tx) ([]string, error) { return database.Column[string](tx, query, args...) }))(t)
}

// cells returns the values in each table.
func cells(t testing.TB, db *database.DB) map[string][]string {
	tables := map[string][]string{}
	for _, table := range column(t, db, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'`) {
		tables[table] = nil
		for _, name := range column(t, db, `SELECT name FROM pragma_table_info(?)`, table) {
			tables[table] = append(tables[table], column(t, db, fmt.Sprintf(`SELECT CAST(%q AS TEXT) FROM %q WHERE %[1]q IS NOT NULL`, name, table))...)
		}
	}
	return tables
}

var sealedJSON = regexp.MustCompile(`\{("for":"(\\.|[^"\\])*",)?"sealed":"[^"]+"\}`)

// secretsOf opens every credential in system.db.
func secretsOf(t testing.TB, o *Office) (secrets []string) {
	for table, values := range cells(t, o.Dir.System) {
		for _, text := range sealedJSON.FindAllString(strings.Join(values, "\n"), -1) {
			var secret sealed.Secret
			Check(t, json.Unmarshal([]byte(text), &secret))
			secrets = append(secrets, fmt.Sprintf("%s %.8x", table, sha256.Sum256([]byte(Must(o.Secrets.Open(secret))(t)))))
		}
	}
	slices.Sort(secrets)
	return secrets
}

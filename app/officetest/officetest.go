// Package officetest gives tests a real office in a temporary folder: real
// databases, files and background work. The product does not import it.
package officetest

import (
	"context"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"strongroom/app/office"
	"strongroom/modules/auth"
	"strongroom/modules/passhash"
	"strongroom/modules/rights"
)

// The set-up of every test office.
const (
	Organization = "Example Ltd"
	AdminName    = "admin"
	Password     = "correct horse battery"
)

// Only the tests of the built binary hash passwords at their real cost.
func init() { passhash.WeakenForTests() } //nolint:forbidigo // This is its one caller.

// Office is a running office that closes with its test.
type Office struct {
	*office.Office
	RecoveryCode string

	t      testing.TB
	config office.Config
	admin  rights.User
	ahead  atomic.Int64
	stop   func()
}

// New returns an office that is set up.
func New(t testing.TB) *Office {
	t.Helper()
	return Empty(t).SetUp()
}

// Empty returns an office that still waits for its set-up.
func Empty(t testing.TB) *Office {
	t.Helper()
	dir := t.TempDir()
	return Open(t, filepath.Join(dir, "data"), filepath.Join(dir, "key"), time.Now)
}

// Open returns the office of a data directory, which is made if it is absent. Admin works only after SetUp.
func Open(t testing.TB, data, keyFile string, now func() time.Time) *Office {
	t.Helper()
	o := &Office{t: t}
	o.config = office.Config{
		Data: data, KeyFile: keyFile,
		Log: zerolog.New(zerolog.NewTestWriter(t)).Level(zerolog.WarnLevel),
		Now: func() time.Time { return now().Add(time.Duration(o.ahead.Load())) },
	}
	o.Start()
	t.Cleanup(o.Stop)
	return o
}

// SetUp founds the organization, and returns the office.
func (o *Office) SetUp() *Office {
	t := o.t
	t.Helper()
	token := Must(o.Auth.SetupToken(t.Context()))(t)
	founding := Must(o.Auth.SetUp(t.Context(), auth.Setup{Token: token, Organization: Organization, Admin: AdminName, Password: Password}))(t)
	o.RecoveryCode, o.admin = founding.RecoveryCode, founding.Actor.User
	return o
}

// Start opens the office again after Stop.
func (o *Office) Start() {
	o.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	o.Office = Must(office.Open(ctx, o.config))(o.t)
	done := make(chan struct{})
	go func() { o.Run(ctx); close(done) }()
	o.stop = func() { cancel(); <-done }
}

// Stop ends the background work and closes the data directory.
func (o *Office) Stop() {
	if o.stop == nil {
		return
	}
	o.stop()
	o.stop = nil
	if err := o.Close(); err != nil {
		o.t.Errorf("close the office: %v", err)
	}
}

// Advance moves the office's clock on.
func (o *Office) Advance(d time.Duration) { o.ahead.Add(int64(d)) }

// Admin returns the first user, with their rights of this moment.
func (o *Office) Admin() rights.Actor { return o.Actor(o.admin) }

// Actor returns a user with their rights of this moment.
func (o *Office) Actor(user rights.User) rights.Actor {
	o.t.Helper()
	return Must(o.Rights.Actor(context.Background(), user.ID, user.Organization))(o.t)
}

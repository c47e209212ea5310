package directory

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/auth"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

// Accounts is what this package needs of package rights.
type Accounts interface {
	ActorIn(*database.Tx, rights.UserID, rights.OrganizationID) (rights.Actor, error)
	GuardFor(*database.Tx, rights.Actor, []rights.UserID, func() error) error
	Feeder(tx *database.Tx, by audit.Actor, source string) rights.Feeder
}

// Logins is what this package needs of package auth.
type Logins interface {
	Admit(context.Context, auth.Proof, auth.Client) (auth.Entry, error)
	TurnAway(ctx context.Context, user rights.User, client auth.Client, reason string, cause error) error
}

// Deps is what the service is built from. Data is data.db, which holds the jobs.
type Deps struct {
	Settings settings.Deps
	Data     *database.DB
	Jobs     *jobs.Queue
	Accounts Accounts
	Logins   Logins
	Secrets  sealed.Box
	Log      zerolog.Logger
	Now      func() time.Time
}

// Service keeps the sources, their rules and the security groups, in system.db.
type Service struct {
	Directories    settings.Store[Directory, DirectoryForm]
	Providers      settings.Store[Provider, ProviderForm]
	SecurityGroups settings.Store[SecurityGroup, SecurityGroup]

	deps  Deps
	db    *database.DB
	audit *audit.Log
	// attempts seals the OpenID logins that are under way. It is this process's own.
	attempts keyring.Key
}

// New returns the service.
func New(d Deps) *Service {
	s := &Service{deps: d, db: d.Settings.DB, audit: d.Settings.Audit, attempts: keyring.NewKey()}
	s.Directories = settings.New(d.Settings, s.directoryKind())
	s.Providers = settings.New(d.Settings, s.providerKind())
	s.SecurityGroups = settings.New(d.Settings, s.securityGroupKind())
	d.Jobs.Handle(SyncJob, jobs.Handler{Run: s.run, Parallel: 1, Attempts: 3, Logged: true})
	return s
}

package auth

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/mail"
	"strongroom/modules/passhash"
	"strongroom/modules/rights"
	"strongroom/modules/sealed"
	"strongroom/storage/database"
)

// Accounts is what this package needs of package rights.
type Accounts interface {
	IsSetUp(context.Context) (bool, error)
	Found(tx *database.Tx, organization string, admin rights.User, address string) (rights.Actor, error)
	Actor(context.Context, rights.UserID, rights.OrganizationID) (rights.Actor, error)
	ActorIn(*database.Tx, rights.UserID, rights.OrganizationID) (rights.Actor, error)
	AddUser(*database.Tx, rights.Actor, rights.UserChange) (rights.User, error)
	ChangeUser(*database.Tx, rights.Actor, rights.UserID, etag.Match, rights.UserChange) (before, after rights.User, err error)
	MayTakeOver(*database.Tx, rights.Actor, rights.UserID, audit.Action) (rights.User, error)
	MayManage(*database.Tx, rights.Actor, rights.UserID, audit.Action) (rights.User, error)
	WhyNotTakeOver(*database.Tx, rights.Actor, rights.User) error
}

// Keyring issues the recovery code, which stands in for the key file.
type Keyring interface {
	HasRecoveryCode() bool
	NewRecoveryCode() (string, error)
	KeyFilePath() string
}

// Mailer is what this package needs of package mail.
type Mailer interface {
	Ready(context.Context) (bool, error)
	PublicAddress(context.Context) (string, error)
	Link(ctx context.Context, path string) (string, error)
	Words(locale string, text fault.Text) string
	Queue(context.Context, rights.OrganizationID, mail.Message) error
}

// Deps is what the service is built from. DB is system.db.
type Deps struct {
	DB       *database.DB
	Audit    *audit.Log
	Accounts Accounts
	Keyring  Keyring
	Mail     Mailer
	Secrets  sealed.Box
	Now      func() time.Time
}

// Service checks credentials, and keeps them in system.db.
type Service struct {
	db       *database.DB
	audit    *audit.Log
	accounts Accounts
	keyring  Keyring
	mail     Mailer
	secrets  sealed.Box
	now      func() time.Time
	hasher   *passhash.Hasher
	setup    setupGate
	limits   *limits
	tickets  *tickets
	logins   *database.Memo[string, standing]

	directories Directories
}

// New returns the service.
func New(d Deps) *Service {
	return &Service{
		db: d.DB, audit: d.Audit, accounts: d.Accounts, keyring: d.Keyring, mail: d.Mail, secrets: d.Secrets, now: d.Now,
		hasher: passhash.New(), limits: newLimits(d.Now), tickets: newTickets(d.Now), logins: database.NewMemo(d.DB, loadStanding),
	}
}

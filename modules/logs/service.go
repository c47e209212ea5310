package logs

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/mail"
	"strongroom/modules/report"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Reports is what this package needs of package report.
type Reports interface {
	Readable(context.Context, rights.Actor, audit.Scope, []audit.Row) ([]report.Entry, error)
}

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
}

// Rights is what this package needs of package rights.
type Rights interface {
	Actor(context.Context, rights.UserID, rights.OrganizationID) (rights.Actor, error)
}

// Mailer is what this package needs of package mail.
type Mailer interface {
	Ready(context.Context) (bool, error)
	Words(locale string, text fault.Text) string
	QueueIn(*database.Tx, rights.OrganizationID, mail.Message) error
}

// Deps is what the service is built from.
type Deps struct {
	Settings settings.Deps
	Data     *database.DB
	Reports  Reports
	Cabinets Cabinets
	Rights   Rights
	Mailer   Mailer
	Notes    *Notes
	// Reserved reports whether a folder lies in the data directory or a storage location. The transaction is on system.db.
	Reserved func(tx *database.Tx, folder string) (bool, error)
	Log      zerolog.Logger
	Now      func() time.Time
}

// Service keeps the definitions in system.db, and the entries in data.db.
type Service struct {
	System, Organization, Cabinet Store
	Targets                       settings.Store[LogTarget, LogTarget]

	deps Deps
	// following guards the follower.
	following sync.Mutex
	follower  follower
	// failures holds a failure by the id of each target that has one.
	failures sync.Map
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.System = settings.New(deps.Settings, s.kind(systemLog, settings.System))
	s.Organization = settings.New(deps.Settings, s.kind(organizationLog, settings.Organization))
	s.Cabinet = settings.New(deps.Settings, s.kind(cabinetLog, settings.Cabinet))
	s.Targets = settings.New(deps.Settings, s.targetKind())
	return s
}

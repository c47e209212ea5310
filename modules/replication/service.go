package replication

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/schedule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// RunJob is the kind of job that runs a synchronization, mirror or transfer. Its subject is the setting.
const RunJob jobs.Kind = "replication"

var canonical = fields.Locale{Canonical: true}

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Definition(context.Context, cabinets.ID) (cabinets.Cabinet, error)
	Get(context.Context, rights.Actor, cabinets.ID) (cabinets.Cabinet, error)
	List(context.Context, rights.Actor) ([]cabinets.Cabinet, error)
}

// Documents is what this package needs of package documents.
type Documents interface {
	Matching(ctx context.Context, cabinet cabinets.ID, expr filter.Expr, after documents.ID, limit int) ([]documents.ID, error)
	UncheckedAny(*database.Tx, documents.ID) (documents.Document, error)
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Sources(documents.Document) []documents.Source
	PackIn(tx *database.Tx, actor rights.Actor, id documents.ID, detail string) (documents.Parcel, error)
	Unpack(ctx context.Context, actor rights.Actor, id documents.ID, version int, file documents.FileID) (*blob.File, error)
	BeginDelivery(context.Context, rights.Actor, documents.Delivery) (*documents.Reception, error)
	DeleteFor(tx *database.Tx, actor rights.Actor, id documents.ID, detail string) error
	RestoreIn(*database.Tx, rights.Actor, documents.ID) (documents.Document, error)
	Protect(tx *database.Tx, actor rights.Actor, id documents.ID, like documents.Standing, detail string) error
	LiftHoldFor(tx *database.Tx, actor rights.Actor, id documents.ID, detail string) error
	SetOrigin(*database.Tx, rights.Actor, documents.ID, documents.Origin) (documents.Document, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Queue     *jobs.Queue
	Feed      *feed.Feed
	Secrets   sealed.Box
	Cabinets  Cabinets
	Documents Documents
	Actors    rule.Actors
	Log       zerolog.Logger
	Now       func() time.Time
}

// Service keeps connections and jobs in system.db, and links and what the jobs have found in data.db.
type Service struct {
	Connections settings.Store[Connection, SystemConnection]
	Jobs        settings.Store[Job, ReplicationJob]
	deps        Deps
}

// New returns the service, and sets the handler of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Connections, s.Jobs = settings.New(deps.Settings, s.connectionKind()), settings.New(deps.Settings, s.jobKind())
	deps.Queue.Handle(RunJob, jobs.Handler{Run: s.runJob, Parallel: 4, Logged: true})
	return s
}

// Schedule is a schedule.Source.
func (s *Service) Schedule(ctx context.Context) (entries []schedule.Entry, _ error) {
	all, err := s.Jobs.All(ctx)
	for _, job := range all {
		entry := schedule.Entry{Job: rule.JobOf(RunJob, job.Head), Times: job.Value.Schedule}
		if job.Value.Minutes > 0 {
			entry.Times = schedule.Every(time.Duration(job.Value.Minutes) * time.Minute)
		} else if job.Value.Schedule.Every == schedule.Never {
			continue
		}
		entries = append(entries, entry)
	}
	return entries, err
}

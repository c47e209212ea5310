package workflow

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/notify"
	"strongroom/modules/overlays"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/storage/database"
)

// The kinds of job. StepJob also names the log of a workflow's runs. WakeJob runs every WakeInterval.
const (
	StepJob jobs.Kind = "workflow"
	WakeJob jobs.Kind = "wake_tasks"

	WakeInterval = time.Minute
	// stepAttempts has a step wait about three days for a document that is locked.
	stepAttempts = 300
)

// Documents is what this package needs of package documents.
type Documents interface {
	rule.Documents
	rule.Loader
	UncheckedIn(*database.Tx, documents.ID) (documents.Document, error)
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	ReviseIn(*database.Tx, rights.Actor, documents.ID, documents.Change) (documents.Document, error)
	EventOn(*database.Tx, documents.ID, audit.Action) (audit.Event, error)
}

// Stamper is what this package needs of package overlays.
type Stamper interface {
	PrepareStamp(context.Context, rights.Actor, documents.ID, overlays.Stamping) (documents.Change, error)
}

// Messenger is what this package needs of package notify.
type Messenger interface {
	Tell(*database.Tx, rights.OrganizationID, []rights.UserID, documents.ID, notify.Note) error
	Report(*database.Tx, settings.Head, documents.ID, error) error
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Staff     *staff.Service
	Documents Documents
	Stamper   Stamper
	Stamps    settings.Store[overlays.Stamp, overlays.Stamp]
	Messenger Messenger
	Actors    rule.Actors
	Now       func() time.Time
}

// Service keeps definitions in system.db, and runs in data.db.
type Service struct {
	Workflows settings.Store[Workflow, WorkflowForm]

	deps Deps
}

// New returns the service, and sets the handlers of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Workflows = settings.New(deps.Settings, s.kind())
	deps.Jobs.Handle(StepJob, jobs.Handler{Run: s.change, GiveUp: s.giveUp, Parallel: 2, Attempts: stepAttempts})
	deps.Jobs.Handle(WakeJob, jobs.Handler{Run: s.wake, Parallel: 1})
	return s
}

// History returns the log of a workflow's runs, to those who administer it.
func (s *Service) History(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Workflows.Open(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, StepJob, string(id))
}

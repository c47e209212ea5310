package retention

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/notify"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	rule.Documents
	rule.Loader
	UncheckedIn(*database.Tx, documents.ID) (documents.Document, error)
	Purge(*database.Tx, rights.Actor, documents.ID) error
	WriteRetention(context.Context, cabinets.ID) (int, error)
}

// Messenger is what this package needs of package notify.
type Messenger interface {
	Tell(*database.Tx, rights.OrganizationID, []rights.UserID, documents.ID, notify.Note) error
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Staff     *staff.Service
	Documents Documents
	Messenger Messenger
	Actors    rule.Actors
	Now       func() time.Time
}

// Service keeps rules and policies in system.db, and deletions in data.db.
type Service struct {
	Rules    settings.Store[Rule, RetentionForm]
	Policies settings.Store[Policy, DeletionPolicyForm]

	deps  Deps
	ready *database.Memo[cabinets.ID, []ready]
}

// New returns the service, and sets the handlers of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Rules, s.Policies = settings.New(deps.Settings, s.ruleKind()), settings.New(deps.Settings, s.policyKind())
	s.ready = database.NewMemo(deps.Settings.DB, s.readyRules)
	deps.Jobs.Handle(RuleJob, jobs.Handler{Run: s.applyRule, Parallel: 1, Logged: true})
	deps.Jobs.Handle(PolicyJob, jobs.Handler{Run: s.runPolicy, Parallel: 1, Logged: true})
	return s
}

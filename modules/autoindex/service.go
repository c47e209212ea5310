package autoindex

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/selectlists"
	"strongroom/modules/settings"
	"strongroom/modules/sources"
	"strongroom/modules/suggest"
	"strongroom/storage/database"
)

// Documents is what this package needs of package documents.
type Documents interface {
	rule.Documents
	Unchecked(context.Context, []documents.ID) ([]documents.Document, error)
	Revise(context.Context, rights.Actor, documents.ID, documents.Change) (documents.Document, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Data      *database.DB
	Audit     *audit.Log
	Queue     *jobs.Queue
	Documents Documents
	Sources   *sources.Service
	Suggest   *suggest.Service
	Lists     *selectlists.Service
	Actors    rule.Actors
}

// Service keeps the autoindex jobs and the feeds of select lists, in system.db.
type Service struct {
	Jobs  settings.Store[Job, AutoindexJob]
	Feeds settings.Store[ListFeed, ListFeed]
	deps  Deps
}

// New returns the service, and sets the handlers of its jobs.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Jobs, s.Feeds = settings.New(deps.Settings, s.jobKind()), settings.New(deps.Settings, s.feedKind())
	deps.Queue.Handle(RunJob, jobs.Handler{Run: s.runAll, Parallel: 1, Logged: true})
	deps.Queue.Handle(ArrivalJob, jobs.Handler{Run: s.runOnArrivals, Parallel: 1})
	deps.Queue.Handle(FeedJob, jobs.Handler{Run: s.runFeed, Parallel: 1, Logged: true})
	return s
}

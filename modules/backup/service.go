package backup

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/recovery"
	"strongroom/modules/settings"
	"strongroom/storage/datadir"
	"strongroom/storage/snapshot"
)

// Deps is what the service is built from.
type Deps struct {
	Dir       *datadir.Dir
	Settings  settings.Deps
	Book      locations.Book
	Locations settings.Store[locations.Stored, locations.Address]
	Audit     *audit.Log
	Jobs      *jobs.Queue
	Feed      *feed.Feed
	Recovery  *recovery.Service
	Documents *documents.Service
	Now       func() time.Time
}

// Service keeps the backup plans.
type Service struct {
	Plans settings.Store[Plan, PlanForm]
	deps  Deps
}

// New returns the service, and has the job table run its work.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Plans = settings.New(deps.Settings, s.kind())
	for kind, run := range map[jobs.Kind]func(context.Context, jobs.Job, Plan, *snapshot.Repository) error{
		BackupJob: s.runPlan, DrillJob: s.drill, RepairJob: s.repair,
	} {
		deps.Jobs.Handle(kind, jobs.Handler{Parallel: 1, Logged: true, Run: func(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
			plan, err := s.Plans.Find(ctx, settings.ID(job.Subject))
			if fault.Is(err, fault.KindNotFound) {
				return nil, nil
			}
			repository, openErr := s.open(plan.Value)
			if err = errors.Join(err, openErr); err != nil {
				return nil, err
			}
			return nil, run(ctx, job, plan.Value, repository)
		}})
	}
	return s
}

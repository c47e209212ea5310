package status

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/extract/programs"
	"strongroom/modules/health"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/recovery"
	"strongroom/modules/rights"
)

// Status is the state of the whole server. It holds no document data.
type Status struct {
	Alerts []health.Alert
	// Jobs has every kind of job.
	Jobs    map[jobs.Kind]jobs.Counts
	Storage []locations.State
	// Backup and Verification are zero if there has been none.
	Backup, Verification time.Time
	// Faults is how many the last verification has found.
	Faults int
	// IndexLag is how many changes are not searchable yet.
	IndexLag int
	Programs []programs.Program
}

// Get is for a system administrator.
func (s *Service) Get(ctx context.Context, actor rights.Actor) (Status, error) {
	if _, err := s.authorize(ctx, actor, audit.Read, "status"); err != nil {
		return Status{}, err
	}
	return s.gather(ctx)
}

func (s *Service) gather(ctx context.Context) (Status, error) {
	st := Status{Programs: programs.Status()}
	var errs [6]error
	var verified recovery.Report
	st.Alerts, errs[0] = s.deps.Alerts(ctx)
	st.Jobs, errs[1] = s.deps.Jobs(ctx)
	st.Storage, errs[2] = s.deps.Storage(ctx)
	st.Backup, errs[3] = s.deps.Backup(ctx)
	st.IndexLag, errs[4] = s.deps.IndexLag(ctx)
	verified, errs[5] = s.deps.Verification(ctx)
	st.Verification, st.Faults = verified.Time, len(verified.Flaws)
	return st, errors.Join(errs[:]...)
}

// AllJobs adds up the kinds of job.
func (st Status) AllJobs() (sum jobs.Counts) {
	for _, counts := range st.Jobs {
		sum.Pending, sum.Failed = sum.Pending+counts.Pending, sum.Failed+counts.Failed
	}
	return sum
}

func (s *Service) authorize(ctx context.Context, actor rights.Actor, action audit.Action, object audit.ObjectType) (audit.Event, error) {
	event := audit.Event{Scope: audit.System, Action: action, Object: audit.Object{Type: object}}
	if err := actor.NeedSystemAdmin(); err != nil {
		return event, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.DB, actor, event, audit.Refused))
	}
	return event, nil
}

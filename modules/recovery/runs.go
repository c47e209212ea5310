package recovery

import (
	"context"
	"errors"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/health"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/schedule"
	"strongroom/storage/database"
	"strongroom/storage/snapshot"
)

// VerifyJob is the kind of job that verifies the stored data.
const VerifyJob jobs.Kind = "verify"

// Run verifies as a job or a command, repairs from a backup unless that is nil, and keeps the report. Flaws are no error.
func (s *Service) Run(ctx context.Context, job jobs.Job, from *snapshot.Repository) (Report, error) {
	report, err := s.verify(ctx, job.Advance)
	if err == nil && from != nil {
		report, err = s.repair(ctx, from, report, job.Advance)
	}
	if err != nil {
		return report, err
	}
	job.Summarize(fault.Say("documents checked: %d, faults: %d, files repaired: %d", report.Documents, len(report.Flaws), len(report.Repaired)))
	return report, s.deps.Dir.Data.Write(ctx, func(tx *database.Tx) error {
		return tx.Exec(`UPDATE verification SET report = ?`, database.JSON(&report))
	})
}

// Handler does VerifyJob.
func (s *Service) Handler() jobs.Handler {
	return jobs.Handler{Parallel: 1, Logged: true, Run: func(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
		_, err := s.Run(ctx, job, nil)
		return nil, err
	}}
}

func rhythm(tx *database.Tx) (schedule.Rhythm, error) {
	return database.One(tx, func(r database.Row) (rhythm schedule.Rhythm, err error) {
		err = r.Scan(database.JSON(&rhythm))
		return rhythm, err
	}, `SELECT schedule FROM verification_settings`)
}

// Schedule is a schedule.Source.
func (s *Service) Schedule(ctx context.Context) ([]schedule.Entry, error) {
	times, err := database.Fetch(ctx, s.deps.Dir.System, rhythm)
	return []schedule.Entry{{Job: jobs.Job{Kind: VerifyJob}, Times: times}}, err
}

// Last returns the newest report, whose Time is zero if there has been none. It checks no rights.
func (s *Service) Last(ctx context.Context) (Report, error) {
	return database.Fetch(ctx, s.deps.Dir.Data, func(tx *database.Tx) (Report, error) {
		return database.One(tx, func(r database.Row) (report Report, err error) {
			err = r.Scan(database.JSON(&report))
			return report, err
		}, `SELECT report FROM verification`)
	})
}

// Standing is the state of the verification.
type Standing struct {
	Schedule schedule.Rhythm
	Last     Report
	History  jobs.History
}

func (s *Service) authorize(ctx context.Context, actor rights.Actor, action audit.Action) (audit.Event, error) {
	event := audit.Event{Scope: audit.System, Action: action, Object: audit.Object{Type: "verification"}}
	if err := actor.NeedSystemAdmin(); err != nil {
		return event, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.Dir.System, actor, event, audit.Refused))
	}
	return event, nil
}

// Standing is for a system administrator, as are Start and SetSchedule.
func (s *Service) Standing(ctx context.Context, actor rights.Actor) (st Standing, _ error) {
	if _, err := s.authorize(ctx, actor, audit.Read); err != nil {
		return st, err
	}
	var errs [3]error
	st.History, errs[0] = s.deps.Jobs.HistoryOf(ctx, VerifyJob, "")
	st.Last, errs[1] = s.Last(ctx)
	st.Schedule, errs[2] = database.Fetch(ctx, s.deps.Dir.System, rhythm)
	return st, errors.Join(errs[:]...)
}

// Start has a verification run now.
func (s *Service) Start(ctx context.Context, actor rights.Actor) error {
	event, err := s.authorize(ctx, actor, audit.Start)
	if err != nil {
		return err
	}
	return s.deps.Dir.Data.Write(ctx, func(tx *database.Tx) error {
		return errors.Join(s.deps.Jobs.Now(tx, jobs.Job{Kind: VerifyJob}), s.deps.Audit.Record(tx, actor, event))
	})
}

// SetSchedule sets when verifications run.
func (s *Service) SetSchedule(ctx context.Context, actor rights.Actor, after schedule.Rhythm) (schedule.Rhythm, error) {
	event, err := s.authorize(ctx, actor, audit.Modify)
	if err != nil {
		return after, err
	}
	if after, err = after.Parse(actor.Locale.Location()); err != nil {
		return after, fault.At("schedule", err)
	}
	return after, s.deps.Dir.System.Write(ctx, func(tx *database.Tx) error {
		before, err := rhythm(tx)
		event.Changes = audit.Diff(audit.State{"schedule": before.String()}, audit.State{"schedule": after.String()})
		return errors.Join(err, tx.Exec(`UPDATE verification_settings SET schedule = ?`, database.JSON(&after)), s.deps.Audit.Record(tx, actor, event))
	})
}

// Alerts is a health.Source.
func (s *Service) Alerts(ctx context.Context) (alerts []health.Alert, _ error) {
	last, err := s.Last(ctx)
	alert := health.Alert{Topic: health.Verification}
	if len(last.Flaws) > 0 {
		alerts = append(alerts, alert.Saying(fault.Say("the last verification has found faults in the stored data: %d", len(last.Flaws))))
	}
	history, historyErr := s.deps.Jobs.HistoryOf(ctx, VerifyJob, "")
	if alert.Key = "failed"; len(history.Runs) > 0 && history.Runs[0].Failed {
		alerts = append(alerts, alert.Saying(fault.Say("the last verification has failed: %s", history.Runs[0].Summary)))
	}
	return alerts, errors.Join(err, historyErr)
}

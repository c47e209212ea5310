package portable

import (
	"cmp"
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/schedule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// RunJob writes the archive of the setting that is its subject.
const RunJob jobs.Kind = "portable_archive"

// Job is a stored archive job.
type Job struct {
	Filter     filter.Bound    `json:"filter,omitzero"`
	Place      settings.ID     `json:"place"`
	Passphrase sealed.Secret   `json:"passphrase"`
	Keep       int             `json:"keep,omitempty"`
	Schedule   schedule.Rhythm `json:"schedule"`
}

// ArchiveJob is a job as people write it.
type ArchiveJob struct {
	Filter         filter.Filter   `json:"filter,omitzero" required:"false"`
	Place          settings.ID     `json:"place" doc:"An archive place that the caller may use"`
	Passphrase     string          `json:"passphrase,omitempty" writeOnly:"true" doc:"Left out, the one that the caller has stored is kept"`
	PassphraseMark string          `json:"passphrase_mark,omitempty" doc:"Differs for each passphrase that is stored"`
	Keep           int             `json:"keep,omitempty" doc:"How many archives stay in the place; 0 for all"`
	Schedule       schedule.Rhythm `json:"schedule,omitzero" required:"false"`
}

func (s *Service) jobKind() settings.Kind[Job, ArchiveJob] {
	return settings.Kind[Job, ArchiveJob]{
		Name: "archive_job", Level: settings.Cabinet, Function: rights.ManageArchives, Right: rights.Export, Parse: s.parseJob,
		Show: func(job Job, schema fields.Schema) ArchiveJob {
			return ArchiveJob{Filter: job.Filter.Named(schema), Place: job.Place, PassphraseMark: job.Passphrase.Mark(), Keep: job.Keep, Schedule: job.Schedule}
		},
	}
}

func (s *Service) parseJob(edit settings.Edit[Job], form ArchiveJob) (job Job, err error) {
	var faults fault.Fields
	job = Job{Place: form.Place, Keep: form.Keep}
	job.Filter, err = form.Filter.Bind(rule.Readable(edit), edit.Actor.Locale)
	faults.Check("filter", err)
	if p, err := s.Places.FindIn(edit.Tx, form.Place); err != nil || !s.Places.CanUse(edit.Actor, p.Head) {
		faults.Check("place", fault.Invalid("choose an archive place that you may use"))
	}
	job.Passphrase, err = s.parsePassphrase(edit, form.Passphrase)
	if faults.Check("passphrase", err); form.Keep < 0 {
		faults.Check("keep", fault.Invalid("the number of archives to keep cannot be negative"))
	}
	form.Schedule.Every = cmp.Or(form.Schedule.Every, schedule.Never)
	job.Schedule, err = form.Schedule.Parse(edit.Actor.Locale.Location())
	faults.Check("schedule", err)
	return job, faults.Err()
}

// parsePassphrase ties a passphrase to whoever has typed it. A job exports with the rights of whoever has
// saved it last, and nobody else is to know what opens that.
func (s *Service) parsePassphrase(edit settings.Edit[Job], typed string) (sealed.Secret, error) {
	before, owner := edit.Before.Value.Passphrase, string(edit.Actor.User.ID)
	switch {
	case typed != "":
		return s.deps.Book.Secrets.Seal(typed, owner), CheckPassphrase(typed)
	case before.IsZero():
		return before, fault.Invalid("an archive that the server writes to a disk needs a passphrase")
	case before.For != owner:
		return before, fault.Invalid("someone else has chosen the stored passphrase; choose your own, since the job will export with your rights")
	}
	return before, nil
}

// Schedule is a schedule.Source.
func (s *Service) Schedule(ctx context.Context) (entries []schedule.Entry, _ error) {
	all, err := s.Jobs.All(ctx)
	for _, job := range all {
		if job.Value.Schedule.Every != schedule.Never {
			entries = append(entries, schedule.Entry{Job: rule.JobOf(RunJob, job.Head), Times: job.Value.Schedule})
		}
	}
	return entries, err
}

func exported(actor rights.Actor, job settings.Setting[Job]) filter.Expr {
	return filter.AllOf(rule.Where(actor, job.Cabinet, job.Value.Filter), actor.In(job.Cabinet).Where(rights.Export))
}

// Preview tries a job's form, saved or not, and writes nothing.
func (s *Service) Preview(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, id settings.ID, form ArchiveJob) (rule.Preview, error) {
	job, _, err := rule.Try(ctx, s.Jobs, actor, cabinet, id, form)
	if err != nil {
		return rule.Preview{}, err
	}
	return rule.PreviewOf(ctx, s.deps.Documents, actor, job.Cabinet, exported(actor, job))
}

// Start runs a job now. Like History, it is for those who may use or administer the job.
func (s *Service) Start(ctx context.Context, actor rights.Actor, id settings.ID) error {
	head, err := s.Jobs.Reach(ctx, actor, id)
	if err != nil {
		return err
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		if err := s.deps.Queue.Now(tx, rule.JobOf(RunJob, head)); err != nil {
			return err
		}
		return s.deps.Audit.Record(tx, actor, s.Jobs.Event(head, audit.Start))
	})
}

// History returns the log of a job's runs.
func (s *Service) History(ctx context.Context, actor rights.Actor, id settings.ID) (jobs.History, error) {
	if _, err := s.Jobs.Reach(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Queue.HistoryOf(ctx, RunJob, string(id))
}

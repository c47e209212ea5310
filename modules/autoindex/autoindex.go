package autoindex

import (
	"context"
	"errors"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
	"strongroom/modules/sources"
	"strongroom/storage/database"
)

// The kinds of job. The subject of ArrivalJob is the ids of new documents, and that of the others a setting.
const (
	RunJob     jobs.Kind = "autoindex"
	ArrivalJob jobs.Kind = "autoindex_new"
	FeedJob    jobs.Kind = "feed_select_list"
)

// Schedule is a schedule.Source.
func (s *Service) Schedule(ctx context.Context) (entries []schedule.Entry, _ error) {
	all, err := s.Jobs.All(ctx)
	if err != nil {
		return nil, err
	}
	add := func(kind jobs.Kind, head settings.Head, rhythm schedule.Rhythm) {
		if rhythm.Every != schedule.Never {
			entries = append(entries, schedule.Entry{Job: jobOf(kind, head), Times: rhythm})
		}
	}
	for _, job := range all {
		add(RunJob, job.Head, job.Value.Schedule)
	}
	feeds, err := s.Feeds.All(ctx)
	for _, feed := range feeds {
		add(FeedJob, feed.Head, feed.Value.Schedule)
	}
	return entries, err
}

// administered returns a setting that the actor may administer, and an event on it.
func (s *Service) administered(ctx context.Context, actor rights.Actor, kind jobs.Kind, id settings.ID) (settings.Head, audit.Event, error) {
	if kind == FeedJob {
		feed, err := s.Feeds.Open(ctx, actor, id)
		return feed.Head, s.Feeds.Event(feed.Head, audit.Start), err
	}
	job, err := s.Jobs.Open(ctx, actor, id)
	return job.Head, s.Jobs.Event(job.Head, audit.Start), err
}

// Start runs an autoindex job or a feed now.
func (s *Service) Start(ctx context.Context, actor rights.Actor, kind jobs.Kind, id settings.ID) error {
	head, event, err := s.administered(ctx, actor, kind, id)
	if err != nil {
		return err
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		if err := s.deps.Queue.Now(tx, jobOf(kind, head)); err != nil {
			return err
		}
		return s.deps.Audit.Record(tx, actor, event)
	})
}

// History returns the log of the runs of an autoindex job or a feed.
func (s *Service) History(ctx context.Context, actor rights.Actor, kind jobs.Kind, id settings.ID) (jobs.History, error) {
	if _, _, err := s.administered(ctx, actor, kind, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Queue.HistoryOf(ctx, kind, string(id))
}

func jobOf(kind jobs.Kind, head settings.Head) jobs.Job {
	return jobs.Job{Kind: kind, Subject: string(head.ID), Organization: head.Organization, Owner: head.Owner}
}

func (s *Service) usableSource(tx *database.Tx, actor rights.Actor, id settings.ID) (sources.Source, error) {
	source, err := s.deps.Sources.Store.FindIn(tx, id)
	if err != nil || !s.deps.Sources.Store.CanUse(actor, source.Head) {
		return sources.Source{}, fault.Invalid("choose a data source that you may use")
	}
	return source.Value, nil
}

// KeepSource is a sources.Keeper. It names only a job or a feed that the actor may know of.
func (s *Service) KeepSource(tx *database.Tx, actor rights.Actor, source settings.ID) error {
	all, jobsErr := s.Jobs.AllIn(tx)
	feeds, err := s.Feeds.AllIn(tx)
	if err = errors.Join(jobsErr, err); err != nil {
		return err
	}
	hidden := false
	for _, job := range all {
		if job.Value.Source != source {
			continue
		}
		if s.Jobs.CanUse(actor, job.Head) {
			return fault.Conflict("the autoindex job %q reads this data source; change or delete the job first", job.Name)
		}
		if _, err := s.Jobs.SchemaOf(tx, job); !fault.Is(err, fault.KindNotFound) { // Its cabinet may be gone.
			hidden = true
		}
	}
	for _, feed := range feeds {
		if feed.Value.Source != source {
			continue
		}
		if s.Feeds.CanUse(actor, feed.Head) || s.Feeds.CanAdminister(actor, feed.Head) {
			return fault.Conflict("the list feed %q reads this data source; change or delete the feed first", feed.Name)
		}
		hidden = true
	}
	if hidden {
		return fault.Conflict("someone else's autoindex job or list feed reads this data source; they have to change or delete it first")
	}
	return nil
}

func parseRhythm(r schedule.Rhythm, actor rights.Actor) (schedule.Rhythm, error) {
	if r.Every == "" {
		r.Every = schedule.Never
	}
	return r.Parse(actor.Locale.Location())
}

// unlessGone is for the job of a setting that has been deleted.
func unlessGone(err error) error {
	if fault.Is(err, fault.KindNotFound) {
		return nil
	}
	return err
}

package intake

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// The kinds of job.
const (
	FolderJob  jobs.Kind = "take_folder"
	MailboxJob jobs.Kind = "take_mailbox"
	SignJob    jobs.Kind = "sign_arrival"
)

// Way is what the two kinds of setting have in common: Service.Folders or Service.Mailboxes.
type Way interface {
	Reach(ctx context.Context, actor rights.Actor, id settings.ID) (settings.Head, error)
	Event(settings.Head, audit.Action) audit.Event
}

// Start has a folder or a mailbox looked at now, and what has failed there tried again. It is for those who may use or administer it.
func (s *Service) Start(ctx context.Context, actor rights.Actor, kind jobs.Kind, id settings.ID) error {
	way := s.wayOf(kind)
	head, err := way.Reach(ctx, actor, id)
	if err != nil {
		return err
	}
	s.sightings.retry(id)
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		if err := s.deps.Jobs.Now(tx, jobOf(kind, head)); err != nil {
			return err
		}
		return s.deps.Audit.Record(tx, actor, way.Event(head, audit.Start))
	})
}

// History returns the log of a folder's or a mailbox's runs.
func (s *Service) History(ctx context.Context, actor rights.Actor, kind jobs.Kind, id settings.ID) (jobs.History, error) {
	if _, err := s.wayOf(kind).Reach(ctx, actor, id); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, kind, string(id))
}

func (s *Service) wayOf(kind jobs.Kind) Way {
	if kind == FolderJob {
		return s.Folders
	}
	return s.Mailboxes
}

func jobOf(kind jobs.Kind, head settings.Head) jobs.Job {
	return jobs.Job{Kind: kind, Subject: string(head.ID), Organization: head.Organization, Owner: head.Owner}
}

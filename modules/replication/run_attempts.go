package replication

import (
	"context"
	"errors"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

func (s *Service) runJob(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
	id := settings.ID(job.Subject)
	for {
		setting, err := s.Jobs.Find(ctx, id)
		if fault.Is(err, fault.KindNotFound) {
			return nil, s.forget(ctx, id)
		}
		if err == nil {
			err = s.runOnce(ctx, job, setting)
		}
		if errors.Is(err, errChanged) {
			continue
		}
		asked, failed := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (bool, error) { return isRequested(tx, id) })
		if err != nil && asked && failed == nil {
			continue
		}
		if err != nil {
			return nil, finalUnlessPassing(err, job, setting.Value)
		}
		return func(tx *database.Tx) error { // Someone may have asked for a run just as this one ended.
			if asked, err := isRequested(tx, id); err != nil || !asked {
				return err
			}
			return s.deps.Queue.AddOnce(tx, rule.JobOf(RunJob, setting.Head))
		}, nil
	}
}

func isRequested(tx *database.Tx, id settings.ID) (bool, error) {
	_, requested, err := loadProgress(tx, id)
	return requested, err
}

// finalUnlessPassing ends the attempts at a job that has been refused, or whose schedule would try again sooner than they do.
func finalUnlessPassing(err error, job jobs.Job, setting Job) error {
	if isRefusal(err) || setting.Minutes > 0 && job.Attempts >= 2 {
		return jobs.Final(err)
	}
	return err
}

// isRefusal reports an error that an endpoint has meant, unlike one of a connection or a disk.
func isRefusal(err error) bool {
	switch fault.Of(err).Kind {
	case fault.KindInvalid, fault.KindForbidden, fault.KindNotFound, fault.KindConflict, fault.KindTooLarge:
		return true
	default:
		return false
	}
}

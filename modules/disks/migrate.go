package disks

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// MigrateJob is the kind of job that empties a disk into another. Its subject is the disk's folder.
const MigrateJob jobs.Kind = "migrate_disk"

const migrationPage = 200

// migration has no owner: half a move must not wait for a user who has left, and it shows nobody anything.
func migration(from Disk, organization rights.OrganizationID) jobs.Job {
	return jobs.Job{Kind: MigrateJob, Subject: from.Folder(), Organization: organization}
}

// MigrateHandler goes on wherever an earlier attempt has ended.
func (s *Service) MigrateHandler() jobs.Handler {
	return jobs.Handler{Parallel: 1, Logged: true, Run: s.migrate}
}

func (s *Service) migrate(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
	found, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]Disk, error) { return load(tx, `folder = ? AND moving_to > 0`, job.Subject) })
	if err != nil || len(found) == 0 {
		return nil, err
	}
	from, to := found[0], Disk{Cabinet: found[0].Cabinet, Number: found[0].MovingTo}
	var moved int64
	var stuck []documents.ID // One document that cannot be moved does not hold up the others.
	var cause error
	for {
		var left int64
		ids, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (ids []documents.ID, err error) {
			ids, left, err = documents.OnDisk(tx, from.Folder(), migrationPage+len(stuck))
			return slices.DeleteFunc(ids, func(id documents.ID) bool { return slices.Contains(stuck, id) }), err
		})
		if err != nil || len(ids) == 0 {
			job.Summarize(fault.Say("%d documents have moved from disk %d to disk %d", moved, from.Number, to.Number))
			return func(tx *database.Tx) error { return s.retire(tx, from) }, errors.Join(err, cause)
		}
		for i, id := range ids {
			job.Advance(moved, moved+left-int64(i))
			switch err := s.Documents.Relocate(ctx, id, to.Folder()); {
			case err == nil:
				moved++
			case ctx.Err() != nil || fault.Is(err, fault.KindUnavailable) || fault.Is(err, fault.KindFull) || len(stuck) == migrationPage:
				return nil, err
			default:
				stuck, cause = append(stuck, id), fmt.Errorf("%d documents cannot be moved: %w", len(stuck)+1, err)
			}
		}
	}
}

func (s *Service) retire(tx *database.Tx, d Disk) error {
	if _, left, err := documents.OnDisk(tx, d.Folder(), 1); err != nil || left > 0 {
		return errors.Join(err, errors.New("a document has arrived on the disk during its move"))
	}
	d.State, d.MovingTo, d.Used = Retired, 0, 0
	s.refreshAfter(tx)
	return save(tx, d)
}

// Runs returns the log of a disk's move.
func (s *Service) Runs(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, number int) (jobs.History, error) {
	if _, err := s.authorize(ctx, actor, cabinet, audit.Read); err != nil {
		return jobs.History{}, err
	}
	return s.deps.Jobs.HistoryOf(ctx, MigrateJob, Disk{Cabinet: cabinet, Number: number}.Folder())
}

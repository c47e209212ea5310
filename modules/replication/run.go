package replication

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

const (
	// passes bounds how often a run reads the feeds again after it has written, so that it ends in a busy office too.
	passes = 3
	// retryEvery is how often a problem is tried again that only a person can mend.
	retryEvery = time.Hour
)

// run is one run of a job, or its preview.
type run struct {
	*Service
	job      settings.Setting[Job]
	client   *client
	ends     [2]Endpoint
	terms    terms
	progress progress
	// limit is how many harmed documents make a wave.
	limit int

	mu     sync.Mutex
	counts tally
	// outage is a failure that the next attempt may not have, and that has held up only some documents.
	outage error
}

// tally counts the documents that a run has written, each way.
type tally struct {
	carried        [2]int
	deleted, steps int
}

func (s *Service) runOnce(ctx context.Context, job jobs.Job, setting settings.Setting[Job]) error {
	asked, err := database.Change(ctx, s.deps.Data, func(tx *database.Tx) (bool, error) {
		if asked, err := isRequested(tx, setting.ID); err != nil || !asked {
			return false, err
		}
		return true, errors.Join(setRequested(tx, setting.ID, false), wake(tx, setting.ID, true))
	})
	if err != nil {
		return err
	}
	owner, err := s.deps.Actors.Owner(ctx, setting.Head, rights.ManageReplication)
	if err != nil {
		return err
	}
	r, err := s.open(ctx, setting, owner)
	defer r.close()
	if err != nil {
		return err
	}
	if err := r.begin(ctx, asked); err != nil {
		return err
	}
	for range passes {
		before := r.counts.steps
		if err := r.pass(ctx, job); err != nil {
			return err
		}
		if r.counts.steps == before {
			break
		}
	}
	return r.end(ctx, job)
}

// begin stores what open has found, and makes due what is to be tried again.
func (r *run) begin(ctx context.Context, asked bool) error {
	now := r.deps.Now()
	maps.DeleteFunc(r.progress.Harmed, func(_ Key, at time.Time) bool { return now.Sub(at).Abs() > waveWindow })
	retry := now.Sub(r.progress.Retried).Abs() > retryEvery
	if retry || asked {
		r.progress.Retried = now
	}
	return r.deps.Data.Write(ctx, func(tx *database.Tx) error {
		stored, _, err := loadProgress(tx, r.job.ID)
		if err == nil && stored.Definition != r.progress.Definition {
			err = tx.Exec(`DELETE FROM replication_items WHERE job_id = ?`, r.job.ID)
		} else if err == nil && r.progress.Cursors == [2]Cursor{} {
			err = tx.Exec(`UPDATE replication_items SET due = TRUE WHERE job_id = ?`, r.job.ID)
		}
		return errors.Join(err, wake(tx, r.job.ID, retry), saveProgress(tx, r.job.ID, r.progress))
	})
}

func (r *run) pass(ctx context.Context, job jobs.Job) error {
	if err := r.gather(ctx); err != nil {
		return err
	}
	due, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (int, error) { return countDue(tx, r.job.ID) })
	if err != nil || due == 0 {
		return err
	}
	job.Advance(0, int64(due))
	if err := r.watchForWave(ctx, due); err != nil {
		return err
	}
	done := 0
	return r.eachDue(ctx, func(items []item) error {
		err := r.work(ctx, items)
		done += len(items)
		job.Advance(int64(done), int64(due))
		return err
	})
}

// gather makes the pairs due that have changed on either side. Each page commits with its cursor.
func (r *run) gather(ctx context.Context) error {
	for _, side := range sides {
		for more := true; more; {
			page, err := r.ends[side].Changes(ctx, ChangesRequest{Filter: r.terms.filters[side], Cursor: r.progress.Cursors[side]})
			if err != nil {
				return err
			}
			if page.Cursor == r.progress.Cursors[side] {
				break
			}
			more, r.progress.Cursors[side] = page.More, page.Cursor
			err = r.deps.Data.Write(ctx, func(tx *database.Tx) error {
				return errors.Join(addDue(tx, r.job.ID, page.Keys), saveProgress(tx, r.job.ID, r.progress))
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) eachDue(ctx context.Context, visit func([]item) error) error {
	for after := Key(""); ; {
		items, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) ([]item, error) { return dueItems(tx, r.job.ID, after) })
		if err != nil || len(items) == 0 {
			return err
		}
		after = items[len(items)-1].key
		if err := visit(items); err != nil {
			return err
		}
	}
}

func (r *run) end(ctx context.Context, job jobs.Job) error {
	waiting, err := database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) (Counts, error) { return countItems(tx, r.job.ID) })
	switch {
	case err != nil:
		return err
	case waiting.Wave > 0:
		return errWave(waiting.Wave)
	case r.outage != nil:
		return r.outage
	}
	own := r.job.Value.Role.Side()
	if job.Summarize(fault.Say("nothing to do")); r.counts.steps > 0 || waiting != (Counts{}) {
		job.Summarize(fault.Say("sent: %d, received: %d, deleted: %d, conflicts: %d, problems: %d",
			r.counts.carried[own.Other()], r.counts.carried[own], r.counts.deleted, waiting.Conflicts, waiting.Problems))
	}
	return nil
}

package schedule

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules/jobs"
	"strongroom/storage/database"
)

// Entry is a job that recurs. Its kind and subject identify it.
type Entry struct {
	Job   jobs.Job
	Times Times
}

// Source lists entries. It is asked every second, and may read system.db.
type Source func(context.Context) ([]Entry, error)

// Queue is what this package needs of package jobs.
type Queue interface {
	AddOnce(*database.Tx, jobs.Job) error
}

// Scheduler keeps in data.db when each entry was last due.
type Scheduler struct {
	DB    *database.DB
	Queue Queue
	Log   zerolog.Logger
	Now   func() time.Time

	sources []Source
	last    map[key]time.Time
}

type key struct {
	kind    jobs.Kind
	subject string
}

// Follow adds a source. All are added before Run.
func (s *Scheduler) Follow(source Source) { s.sources = append(s.sources, source) }

// Repeat adds upkeep that belongs to the server itself.
func (s *Scheduler) Repeat(kind jobs.Kind, times Times) {
	s.Follow(func(context.Context) ([]Entry, error) { return []Entry{{jobs.Job{Kind: kind}, times}}, nil })
}

// Run works until ctx ends.
func (s *Scheduler) Run(ctx context.Context) {
	s.last = map[key]time.Time{}
	for {
		wait := time.Second
		if err := s.tick(ctx); err != nil && ctx.Err() == nil {
			s.Log.Error().Err(err).Msg("start scheduled work")
			wait = time.Minute
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

func (s *Scheduler) tick(ctx context.Context) (err error) {
	for _, source := range s.sources {
		entries, failed := source(ctx)
		for _, entry := range entries {
			failed = errors.Join(failed, s.start(ctx, entry))
		}
		err = errors.Join(err, failed)
	}
	return err
}

// start counts a new entry's times from the moment that it is first seen.
func (s *Scheduler) start(ctx context.Context, entry Entry) error {
	id, now := key{entry.Job.Kind, entry.Job.Subject}, s.Now()
	due := func(last time.Time) bool { next := entry.Times.Next(last); return !next.IsZero() && !next.After(now) }
	if last, seen := s.last[id]; seen && !due(last) && !last.After(now) {
		return nil
	}
	last, err := database.Change(ctx, s.DB, func(tx *database.Tx) (time.Time, error) {
		// A time in the future is from a clock that was wrong.
		milli, err := database.Value[int64](tx, `INSERT INTO schedules (kind, subject, due_at) VALUES (?1, ?2, ?3)
			ON CONFLICT (kind, subject) DO UPDATE SET due_at = min(due_at, ?3) RETURNING due_at`, id.kind, id.subject, now.UnixMilli())
		if last := time.UnixMilli(milli); err != nil || !due(last) {
			return last, err
		}
		err = tx.Exec(`UPDATE schedules SET due_at = ? WHERE kind = ? AND subject = ?`, now.UnixMilli(), id.kind, id.subject)
		return now, errors.Join(err, s.Queue.AddOnce(tx, entry.Job))
	})
	if err == nil {
		s.last[id] = last
	}
	return err
}

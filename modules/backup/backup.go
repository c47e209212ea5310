package backup

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/recovery"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
	"strongroom/storage/priority"
	"strongroom/storage/snapshot"
)

// The kinds of job. The subject of each is a plan's id, and empty for a command.
const (
	BackupJob jobs.Kind = "backup"
	DrillJob  jobs.Kind = "restore_drill"
	RepairJob jobs.Kind = "repair"
)

// Repository returns this system's backup in a place.
func (s *Service) Repository(p place.Place) *snapshot.Repository {
	return snapshot.New(p, s.deps.Dir.Key(keyring.Backup))
}

func (s *Service) open(plan Plan) (*snapshot.Repository, error) {
	p, err := s.deps.Book.Open(plan.Place)
	return s.Repository(p), err
}

// Result is what a backup has done.
type Result struct {
	snapshot.Head
	Pruned int `json:"pruned"`
}

// Run adds a snapshot to a backup while people work, and then prunes it by the days of a zone. It checks no rights.
// A snapshot that lacks a file, or holds a damaged database, is kept, but is an error and prunes nothing.
func (s *Service) Run(ctx context.Context, job jobs.Job, to *snapshot.Repository, keep snapshot.Keep, zone *time.Location) (result Result, _ error) {
	if err := s.checkApart(ctx, to.Place); err != nil {
		return result, jobs.Final(err)
	}
	err := s.alone(ctx, func() (err error) {
		if result.Head, err = s.write(ctx, job, to); err != nil {
			return err
		}
		result.Pruned, err = to.Prune(ctx, keep, zone, s.deps.Now())
		return err
	})
	job.Summarize(fault.Say("snapshot %s in %s: %d MB, of which %d MB are new; snapshots pruned: %d", result.ID, to.Place, result.Bytes/1e6, result.Added/1e6, result.Pruned))
	return result, err
}

func (s *Service) checkApart(ctx context.Context, p place.Place) error {
	all, _ := s.deps.Locations.All(ctx) // Writing the snapshot reports a database that cannot be read.
	return locations.CheckApart(p, all)
}

// alone waits until no other backup or drill of this data directory is at work, since pruning could take away what that one needs.
func (s *Service) alone(ctx context.Context, work func() error) error {
	for {
		if ran, err := s.deps.Dir.Exclusively("backup", work); ran || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func (s *Service) write(ctx context.Context, job jobs.Job, to *snapshot.Repository) (snapshot.Head, error) {
	if err := to.Begin(ctx, s.deps.Dir.Keyring()); err != nil {
		return snapshot.Head{}, err
	}
	input := snapshot.Input{Time: s.deps.Now(), Progress: job.Advance}
	// An audit stream that cannot be signed is no reason to go without a backup; a verification names it.
	checkpoints, _ := s.deps.Recovery.Live().Proof.Latest(ctx, "")
	for _, checkpoint := range checkpoints {
		input.Checkpoints += checkpoint.Note + "\n"
	}
	still, err := s.deps.Dir.Freeze(ctx)
	if err != nil {
		return snapshot.Head{}, err
	}
	input.Image, input.Databases = still.Image, still.Databases()
	var head snapshot.Head
	priority.Behind(func() {
		input.Absent, input.Damage = s.check(ctx, still)
		head, err = to.Write(ctx, input)
	})
	input.Damage() // The check must have ended before its databases close.
	if err == nil && len(head.Lacks) > 0 {
		err = incomplete(head, len(input.Absent))
	}
	return head, errors.Join(err, still.Close())
}

// check returns the files that a still lacks, and a function that waits for the check of its databases.
func (s *Service) check(ctx context.Context, still *datadir.Still) (absent []string, damage func() []string) {
	err := still.Connect(ctx)
	if err != nil {
		return nil, func() []string { return []string{err.Error()} }
	}
	found := make(chan []string, 1)
	go func() { found <- recovery.Damage(ctx, still) }()
	absent, err = s.deps.Recovery.Absent(ctx, still)
	return absent, sync.OnceValue(func() []string {
		if damage := <-found; len(damage) > 0 || err == nil {
			return damage
		}
		return []string{"the databases cannot be read: " + err.Error()}
	})
}

// incomplete is final where trying again would only add another such snapshot.
func incomplete(head snapshot.Head, absent int) error {
	switch {
	case head.DatabaseDamaged:
		return jobs.Final(fault.Damaged("snapshot %s is incomplete, and nothing was pruned: %s; run strongroom rebuild", head.ID, head.Lacks[0]))
	case absent > 0:
		return jobs.Final(fault.Damaged("snapshot %s is incomplete, and nothing was pruned; files missing from the storage locations: %d; run a verification, and repair them", head.ID, absent))
	}
	return fmt.Errorf("snapshot %s is incomplete, and nothing was pruned: %s", head.ID, strings.Join(head.Lacks, "; "))
}

// runPlan does not begin anew where its backup has vanished, which is how a drive looks that is not mounted.
func (s *Service) runPlan(ctx context.Context, job jobs.Job, plan Plan, to *snapshot.Repository) error {
	exists, err := to.Exists(ctx)
	history, historyErr := s.deps.Jobs.HistoryOf(ctx, BackupJob, job.Subject)
	if err = errors.Join(err, historyErr); err != nil {
		return err
	}
	if last, ran := history.LastSuccess(); ran && !exists && strings.Contains(last.Summary.String(), " in "+to.Place.String()+":") {
		return fault.Unavailable("%s no longer holds the backup; mount its drive, or press Test in the plan to begin a new backup there", to.Place)
	}
	_, err = s.Run(ctx, job, to, plan.Keep, plan.Schedule.Location())
	return err
}

func (s *Service) repair(ctx context.Context, job jobs.Job, _ Plan, from *snapshot.Repository) error {
	return s.alone(ctx, func() error { _, err := s.deps.Recovery.Run(ctx, job, from); return err })
}

package intake

import (
	"context"
	"slices"
	"sync"
	"time"

	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// How long a watched folder waits. It is polled, since network shares send no change events.
const (
	pollInterval = time.Second
	// Quiet is how long a file must stay as it is before it is looked into.
	Quiet = 5 * time.Second
	// Patience is how long a file that looks unfinished must stay as it is before it is taken all the same, and the pause after a failure.
	Patience = 10 * time.Minute
	// walkShare makes a large or slow folder wait this many times as long as its listing takes.
	walkShare = 20
)

// Watch polls the folders until ctx ends, and adds a job for each that has a finished file. One that hangs holds up no other.
func (s *Service) Watch(ctx context.Context) {
	var polls sync.WaitGroup
	defer polls.Wait()
	var busy sync.Map
	for {
		folders, err := s.Folders.All(ctx)
		if err != nil && ctx.Err() == nil {
			s.deps.Log.Error().Err(err).Msg("read the watched folders")
		}
		for _, folder := range folders {
			if _, polling := busy.LoadOrStore(folder.ID, true); polling {
				continue
			}
			polls.Go(func() {
				defer busy.Delete(folder.ID)
				start := time.Now()
				if err := s.poll(ctx, folder); err != nil && ctx.Err() == nil {
					s.deps.Log.Warn().Err(err).Str("folder", string(folder.ID)).Msg("poll a watched folder")
				}
				sleep(ctx, min(walkShare*time.Since(start), time.Minute))
			})
		}
		if !sleep(ctx, pollInterval) {
			return
		}
	}
}

func sleep(ctx context.Context, d time.Duration) (completed bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

func (s *Service) poll(ctx context.Context, setting settings.Setting[Folder]) error {
	if setting.Value.Paused {
		return nil
	}
	visit, err := s.enter(ctx, setting)
	if err != nil { // The job fails in the same way, and shows it. It is added once for each revision, and then once in Patience.
		due := s.sightings.see(setting.Head, []listed{{}}, s.deps.Now())
		if len(due) == 0 {
			return nil
		}
		s.sightings.postpone(setting.ID, due[0], s.deps.Now().Add(Patience))
	} else {
		defer visit.root.Close()
		if !slices.ContainsFunc(visit.due, visit.finished) {
			return s.dropFailures(ctx, setting.ID, visit.holds)
		}
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error { return s.deps.Jobs.AddOnce(tx, jobOf(FolderJob, setting.Head)) })
}

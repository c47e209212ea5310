package fulltext

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/fulltext/words"
	"strongroom/storage/index"
)

// indexVersion goes up whenever entries or tokens change, which rebuilds every index.
const indexVersion = 1

const (
	// Changes gather into one batch until none has come for gatherTime, but no longer than gatherLimit, and not while a search is waiting.
	gatherTime  = 100 * time.Millisecond
	gatherLimit = 2 * time.Second
	// failureWait is the pause after a failure, and rereadWait that before text that was unavailable is asked for again.
	failureWait = 2 * time.Second
	rereadWait  = time.Minute
)

// mark is stored with each batch, so the index and its position in the feed are never at odds.
type mark struct {
	Version  int           `json:"version"`
	Position feed.Position `json:"position"`
	// A rebuild walks through all documents by id, beside following the feed. It has got as far as After.
	Rebuilding bool         `json:"rebuilding"`
	After      documents.ID `json:"after"`
	// Destroyed is the last change whose document may still have terms in the index's files, or 0.
	Destroyed int64 `json:"destroyed,omitempty"`
}

var errOtherVersion = errors.New("the search index is of another version")

// Run keeps the index open and up to date until ctx ends.
func (s *Service) Run(ctx context.Context) {
	var warming sync.WaitGroup
	defer warming.Wait()
	warming.Go(func() { s.keepWarm(ctx) })
	for ctx.Err() == nil {
		started := time.Now()
		err := s.runIndex(ctx)
		if isLost(err) {
			s.deps.Log.Warn().Err(err).Msg("rebuild the search index")
			if err = index.Remove(s.deps.IndexPath); err == nil {
				sleep(ctx, gatherTime-time.Since(started))
				continue
			}
		}
		if err != nil && !errors.Is(err, context.Canceled) {
			s.deps.Log.Error().Err(err).Msg("keep the search index")
		}
		sleep(ctx, failureWait)
	}
}

func isLost(err error) bool {
	return errors.Is(err, index.ErrDamaged) || errors.Is(err, feed.ErrUnknownPosition) || errors.Is(err, errOtherVersion)
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

func (s *Service) runIndex(ctx context.Context) (err error) {
	opened, err := index.Open(index.Config{
		Path: s.deps.IndexPath, Key: s.deps.IndexKey, Reduce: words.Reduce,
		Warn: func(err error) { s.deps.Log.Error().Err(err).Msg("write the search index") },
	})
	if err != nil {
		return err
	}
	defer func() {
		s.publish(progress{})
		s.reading.Lock()
		defer s.reading.Unlock()
		err = errors.Join(err, opened.Close())
	}()
	f := &follower{Service: s, state: progress{index: opened, openedAt: time.Now()}}
	defer f.purge.stop()
	if err := f.resume(ctx); err != nil {
		return err
	}
	for {
		switch err := f.step(ctx); {
		case ctx.Err() != nil:
			return ctx.Err()
		case isLost(err):
			return err
		case err != nil:
			s.deps.Log.Error().Err(err).Msg("update the search index")
			sleep(ctx, failureWait)
		}
	}
}

// follower brings one open index up to date.
type follower struct {
	*Service
	state progress
	// ahead holds, while the index is behind, up to which change each document was already taken in. A document
	// is indexed as it is now, so without this a large import would index each again when it comes to the change that read it.
	ahead map[documents.ID]int64
	// unread holds documents whose text was unavailable, and is filled again at rereadAt.
	unread   []documents.ID
	rereadAt time.Time
	purge    purge
}

func (f *follower) resume(ctx context.Context) error {
	m := &f.state.mark
	err := f.state.index.Read(ctx, func(v *index.View) (err error) {
		if v.Mark == nil && v.Size() == 0 {
			*m = mark{Version: indexVersion, Rebuilding: true}
			m.Position, err = f.deps.Feed.Head(ctx)
			return err
		}
		if json.Unmarshal(v.Mark, m) != nil || m.Version != indexVersion {
			return errOtherVersion
		}
		_, err = f.deps.Feed.Since(ctx, m.Position, 0)
		return err
	})
	if err == nil {
		f.publish(f.state)
	}
	return err
}

// step does one round of work, or waits until there is some.
func (f *follower) step(ctx context.Context) error {
	next := f.deps.Feed.Next()
	changes, err := f.deps.Feed.Since(ctx, f.state.mark.Position, batchLimit)
	if err != nil {
		return err
	}
	if err := f.applyChanges(ctx, changes); err != nil {
		return err
	}
	switch {
	case f.state.mark.Rebuilding:
		return f.rebuildSome(ctx)
	case len(changes) == batchLimit || len(changes) > 0 && f.state.mark.Position != changes[len(changes)-1].Position:
		return nil
	case len(f.unread) > 0:
		return f.rereadSome(ctx)
	case time.Now().After(f.rereadAt):
		return f.findUnread(ctx)
	}
	f.startPurge(ctx)
	select {
	case <-ctx.Done():
	case err := <-f.purge.done:
		return f.endPurge(err)
	case <-f.state.index.Damaged():
		return index.ErrDamaged
	case <-time.After(time.Until(f.rereadAt)):
	case <-next:
		f.gather(ctx)
	}
	return nil
}

func (f *follower) gather(ctx context.Context) {
	for limit := time.After(gatherLimit); ; {
		select {
		case <-f.deps.Feed.Next():
			continue
		case <-ctx.Done():
		case <-f.hurry:
		case <-limit:
		case <-time.After(gatherTime):
		}
		return
	}
}

package standby

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

const (
	// watchInterval is how often a primary asks a standby that has stopped calling, and how often a promoted one calls its old primary.
	watchInterval = 5 * time.Second
	// After eagerWatches, which take an hour, the old primary is called only at every lazyWatches, once a minute.
	eagerWatches, lazyWatches = 720, 12
)

// ErrFenced is what a fenced server tells everyone.
func ErrFenced() error { return fault.Of(database.ErrFenced) }

// Fenced returns a channel that closes when the server is fenced. Its background work has to stop then.
func (s *Service) Fenced() <-chan struct{} { return s.fenced }

// IsFenced reports whether the server has learned that a standby has taken its place.
func (s *Service) IsFenced() bool {
	select {
	case <-s.fenced:
		return true
	default:
		return false
	}
}

// Successor returns the address of the standby that has fenced the server, if that is known. It is for a server that IsFenced.
func (s *Service) Successor() string { return s.successor }

// Ready returns why the server should not be sent any requests, or nil.
func (s *Service) Ready(ctx context.Context) error {
	if s.IsFenced() {
		return ErrFenced()
	}
	_, err := s.deps.Dir.Cursor(ctx) // It reads both databases.
	return err
}

// fence ends all writing for good. It can be repeated, when the standby has received more.
func (s *Service) fence(ctx context.Context, by setting, received Received, address string) error {
	s.fencing.Lock()
	defer s.fencing.Unlock()
	ctx = context.WithoutCancel(ctx)
	if !s.IsFenced() {
		event := s.Standbys.Event(by.Head, audit.Stop)
		event.Detail = "it is promoted, and the primary is fenced"
		if err := s.deps.Settings.Audit.Note(ctx, s.deps.Dir.System, audit.Who{Address: address}, event, audit.Success); err != nil {
			s.deps.Log.Error().Err(err).Msg("record the fencing") // A full disk is no reason to go on writing.
		}
		s.deps.Log.Warn().Str("standby", string(by.ID)).Msg(database.ErrFenced.Error())
		s.successor = by.Value.Address
		close(s.fenced)
	}
	return s.deps.Dir.Fence(func() datadir.Fence {
		unsent, err := s.unsent(ctx, received.Feed)
		if err != nil {
			s.deps.Log.Error().Err(err).Msg("list what the standby has not received")
		}
		return datadir.Fence{Standby: string(by.ID), Address: by.Value.Address, Time: s.deps.Now().UTC(), Unsent: unsent}
	})
}

// unsent returns the folders of the documents that have changed after a position.
func (s *Service) unsent(ctx context.Context, position feed.Position) ([]string, error) {
	folders, changed := []string{}, map[string]bool{}
	for {
		changes, err := s.deps.Feed.Since(ctx, position, 1000)
		if err != nil {
			return nil, err
		}
		if len(changes) == 0 {
			break
		}
		for _, change := range changes {
			if position = change.Position; change.Kind != feed.Read {
				changed[change.Document] = true
			}
		}
	}
	if len(changed) == 0 {
		return folders, nil
	}
	holdings, err := s.deps.Documents.Holdings(ctx)
	for _, h := range holdings {
		if changed[string(h.ID)] {
			folders = append(folders, h.Folder)
		}
	}
	return folders, err
}

// AskStandbys fences this server if a standby that is not calling says that it has been promoted.
// One that cannot be reached says nothing: the office would otherwise stop whenever its standby does.
func (s *Service) AskStandbys(ctx context.Context) error {
	all, err := s.Standbys.All(ctx)
	failures := make([]error, len(all))
	var asking sync.WaitGroup
	for i, standby := range all {
		r := standby.Value
		if r.Address == "" || r.TokenHash == "" || s.deps.Now().Sub(s.contactOf(standby.ID).seen) < watchInterval {
			continue
		}
		asking.Go(func() {
			if found, err := s.ask(ctx, r); err != nil {
				s.deps.Log.Debug().Err(err).Msg("ask a standby for its role")
			} else if found.Promoted && found.TokenHash == r.TokenHash {
				failures[i] = s.fence(ctx, standby, found.Received, "")
			}
		})
	}
	asking.Wait()
	return errors.Join(append(failures, err)...)
}

// Watch asks the standbys, and tells the old primary of a promoted server, until ctx ends.
func (s *Service) Watch(ctx context.Context) {
	for watches := 0; !s.IsFenced(); watches++ {
		if watches < eagerWatches || watches%lazyWatches == 0 {
			if err := s.tellOldPrimary(ctx); err != nil && ctx.Err() == nil {
				s.deps.Log.Error().Err(err).Msg("tell the old primary of the promotion")
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(watchInterval):
		}
		if err := s.AskStandbys(ctx); err != nil && ctx.Err() == nil {
			s.deps.Log.Error().Err(err).Msg("ask the standbys")
		}
	}
}

// Promotion returns how this server became the primary, or nil if it has always been.
func (s *Service) Promotion() *Promotion {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.promotion
}

func (s *Service) ownRole() role {
	p := s.Promotion()
	if p == nil {
		return role{}
	}
	link, err := openLink(s.key, p.Link)
	if err != nil {
		return role{}
	}
	return role{Promoted: true, TokenHash: hashOf(link.Token), Received: p.Received}
}

func (s *Service) tellOldPrimary(ctx context.Context) error {
	p := s.Promotion()
	if p == nil || p.PrimaryFenced {
		return nil
	}
	link, err := openLink(s.key, p.Link)
	if err != nil {
		return fmt.Errorf("%s: %w", promotionFile, err)
	}
	c := link.client(s.key)
	defer c.close()
	if err := tell(ctx, c, stepNotice, s.ownRole()); err != nil {
		s.deps.Log.Debug().Err(err).Msg("the old primary does not answer")
		return nil
	}
	told := *p
	told.PrimaryFenced = true
	s.mu.Lock()
	s.promotion = &told
	s.mu.Unlock()
	event := audit.Event{Scope: audit.System, Action: audit.Stop, Object: audit.Object{Type: "server", Name: p.Primary}, Detail: "the old primary is fenced"}
	return errors.Join(told.save(s.deps.Dir.Path), s.deps.Dir.System.Write(ctx, func(tx *database.Tx) error {
		return s.deps.Settings.Audit.Record(tx, audit.Who{}, event)
	}))
}

// Unfence makes a fenced directory a primary again, and revokes the registration of the standby that has fenced it.
func Unfence(ctx context.Context, shell datadir.Shell, now func() time.Time) error {
	fence, err := datadir.ReadFence(shell.Path())
	if err != nil {
		return err
	}
	err = shell.Alter(ctx, func(dir *datadir.Dir) error {
		return withdraw(ctx, dir, now, "the fence was lifted", func(standby setting) bool { return string(standby.ID) == fence.Standby })
	})
	if err != nil {
		return err
	}
	return shell.Unfence()
}

package logs

import (
	"context"
	"slices"
	"sync"
	"time"

	"strongroom/modules/settings"
)

// Store keeps the logs of one level.
type Store = settings.Store[Log, Log]

func (s *Service) stores() []Store { return []Store{s.System, s.Organization, s.Cabinet} }

// defined is a log with its name, place and owner.
type defined = settings.Setting[Log]

func (s *Service) all(ctx context.Context) (all []defined, _ error) {
	for _, store := range s.stores() {
		logs, err := store.All(ctx)
		if err != nil {
			return nil, err
		}
		all = slices.Concat(all, logs)
	}
	return all, nil
}

// pollInterval is how often the logs look for new events, and the targets for new entries.
const pollInterval = time.Second

// Run follows, mails and delivers until ctx ends.
func (s *Service) Run(ctx context.Context) {
	var couriers sync.WaitGroup
	defer couriers.Wait()
	var busy sync.Map
	for {
		wait := pollInterval
		if err := s.turn(ctx, &couriers, &busy); err != nil && ctx.Err() == nil {
			s.deps.Log.Error().Err(err).Msg("keep the operational logs")
			wait = retryInterval
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// turn gives each target a goroutine of its own, so that one which hangs holds up nothing else.
func (s *Service) turn(ctx context.Context, couriers *sync.WaitGroup, busy *sync.Map) error {
	if err := s.Follow(ctx); err != nil {
		return err
	}
	targets, err := s.Targets.All(ctx)
	if err != nil {
		return err
	}
	for _, target := range targets {
		if _, taken := busy.LoadOrStore(target.ID, true); !taken {
			couriers.Go(func() {
				defer busy.Delete(target.ID)
				s.serve(ctx, target)
			})
		}
	}
	return s.mailDigests(ctx)
}

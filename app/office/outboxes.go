package office

import (
	"context"
	"time"

	"strongroom/storage/datadir"
)

// The outboxes are emptied every settleInterval, and less often while the storage location fails.
const (
	settleInterval = time.Second
	settleRetry    = 15 * time.Second
	// startLimit keeps a location that does not answer from holding up the start or the stop.
	startLimit = 10 * time.Second
)

// wireOutboxes completes what a crash has left half written, and keeps doing so.
// A failure does not stop the start: with a full disk people can still read.
func (o *Office) wireOutboxes(ctx context.Context) error {
	if o.Config.Mode == datadir.Beside {
		return nil
	}
	start, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	wait := o.settle(start)
	o.background = append(o.background, func(ctx context.Context) {
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(wait):
				wait = o.settle(ctx)
			}
		}
	})
	o.closers = append(o.closers, func() error {
		if o.isFenced() {
			return nil
		}
		stop, cancel := context.WithTimeout(context.WithoutCancel(ctx), startLimit)
		defer cancel()
		o.settle(stop)
		return nil
	})
	return nil
}

func (o *Office) settle(ctx context.Context) (next time.Duration) {
	if err := o.Dir.Settle(ctx); err != nil && ctx.Err() == nil {
		o.Config.Log.Error().Err(err).Msg("write to the storage location")
		return settleRetry
	}
	return settleInterval
}

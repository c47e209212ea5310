package office

import (
	"context"

	"strongroom/modules/extract"
	"strongroom/modules/recovery"
	"strongroom/modules/standby"
)

func (o *Office) wireStandby(context.Context) (err error) {
	o.Standby, err = standby.New(standby.Deps{
		Dir: o.Dir, Settings: o.Settings, Jobs: o.Jobs, Feed: o.Feed, Documents: o.Documents, IsText: extract.IsText,
		Checks: standby.Checks{Absent: o.Recovery.Absent, Damage: recovery.Damage}, Log: o.logOf("standby"), Now: o.Config.Now,
	})
	o.Health.Watch(o.Standby.Alerts)
	o.background, o.closers = append(o.background, o.Standby.Watch), append(o.closers, o.Standby.Close)
	return err
}

// isFenced reports whether a standby has taken this office's place, so that it must write nothing more.
func (o *Office) isFenced() bool { return o.Standby != nil && o.Standby.IsFenced() }

// untilFenced returns a context that also ends when the office is fenced.
func (o *Office) untilFenced(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := context.WithCancel(ctx)
	go func() {
		select {
		case <-o.Standby.Fenced():
			stop()
		case <-ctx.Done():
		}
	}()
	return ctx, stop
}

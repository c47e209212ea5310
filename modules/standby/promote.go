package standby

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/disks"
	"strongroom/modules/feed"
	"strongroom/modules/locations"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/durable"
	"strongroom/storage/replica"
)

// promotionFile lies in the data directory. Writing it decides the promotion, whose other steps are repeated after a kill.
const promotionFile = "promoted"

// Promotion says how a standby has become the primary.
type Promotion struct {
	Format   int       `json:"format"`
	Time     time.Time `json:"time"`
	Primary  string    `json:"primary"`
	Received Received  `json:"received"`
	// Complete says that the old primary was fenced before the last round, so that nothing is lost.
	Complete      bool `json:"complete"`
	PrimaryFenced bool `json:"primary_fenced"`
	// Link is sealed.
	Link []byte `json:"link,omitempty"`
}

// ReadPromotion returns nil for a directory that has not been promoted. It needs no key.
func ReadPromotion(data string) (p *Promotion, _ error) {
	path := filepath.Join(data, promotionFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return p, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &p)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", path, err)
	}
	return p, nil
}

func (p Promotion) save(data string) error {
	text, err := json.MarshalIndent(p, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(filepath.Join(data, promotionFile), text)
}

// Promote makes the directory a primary's. A primary that answers is fenced first, and its last changes are fetched.
// One that answers but cannot be dealt with in that way stops the promotion, unless that is forced.
func (f *Follower) Promote(ctx context.Context, force bool) error {
	decided, err := ReadPromotion(f.dir.Path())
	if err == nil && decided == nil {
		err = f.decide(ctx, force)
	}
	if err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	err = f.dir.Alter(ctx, func(dir *datadir.Dir) error {
		if err := errors.Join(gather(ctx, dir, f.now), f.dropDestroyedTexts(ctx, feed.New(dir.Data, f.now))); err != nil {
			return err
		}
		return withdraw(ctx, dir, f.now, "it is promoted to primary", func(standby setting) bool { return standby.Value.TokenHash == hashOf(f.primary.Token) })
	})
	if err != nil {
		return err
	}
	return f.dir.Release()
}

func (f *Follower) decide(ctx context.Context, force bool) error {
	if !f.whole {
		return errors.New("this standby has not yet received the whole system once, so it cannot be promoted")
	}
	p := Promotion{Format: replica.Format, Primary: f.primary.Address}
	if err := f.handOver(ctx, &p); err != nil && !force {
		return err
	}
	var err error
	if _, p.Link, err = readLink(f.dir.Shell); errors.Join(err, ctx.Err()) != nil {
		return errors.Join(err, ctx.Err())
	}
	if err := f.dir.Finish(); err != nil {
		return err
	}
	p.Time, p.Received = f.now().UTC(), f.held.Received
	return p.save(f.dir.Path())
}

func (f *Follower) handOver(ctx context.Context, p *Promotion) error {
	notify := func() error { return tell(ctx, f.primary, stepNotice, role{Promoted: true, Received: f.held.Received}) }
	if err := notify(); errors.As(err, new(refusal)) || errors.As(err, new(failedThere)) {
		return fmt.Errorf("the primary is running, but cannot be fenced: %w. Stop it and promote again, or give --force", err)
	} else if err != nil {
		f.log.Warn().Err(err).Msg("promoting without the primary")
		return nil
	}
	p.PrimaryFenced = true
	err := f.Round(ctx)
	if err != nil {
		err = f.Round(ctx)
	}
	switch {
	case errors.Is(err, errPrimaryBehind):
	case err != nil:
		return fmt.Errorf("the primary is fenced, but its last changes have not arrived: %w. Promote again, or give --force to go without them", err)
	default:
		p.Complete = true
		_ = notify() // It only corrects the old primary's list of what was not received.
	}
	return nil
}

// gather tells the databases that all files lie in the home location. The other locations are the old primary's, which may still write there.
func gather(ctx context.Context, dir *datadir.Dir, now func() time.Time) error {
	if err := dir.Data.Write(ctx, disks.Gather); err != nil {
		return err
	}
	others := locations.New(locations.Deps{Settings: settings.Deps{DB: dir.System, Audit: audit.NewLog(now)}, Outbox: dir.SystemOutbox})
	return dir.System.Write(ctx, others.LeaveAll)
}

// Rehearse hands work a throw-away copy of the directory, as a promotion would leave it. No server may be started on it.
func (f *Follower) Rehearse(ctx context.Context, work func(datadir.Config) error) error {
	if !f.whole {
		return errors.New("this standby has not yet received the whole system")
	}
	return f.dir.WithCopy(ctx, func(config datadir.Config) error {
		dir, err := datadir.Open(ctx, config)
		if err != nil {
			return err
		}
		if err := errors.Join(gather(ctx, dir, f.now), dir.Close()); err != nil {
			return err
		}
		return work(config)
	})
}

// withdraw removes a standby's registration, and records why. It can be repeated.
func withdraw(ctx context.Context, dir *datadir.Dir, now func() time.Time, why string, is func(setting) bool) error {
	log := audit.NewLog(now)
	store := newStore(settings.Deps{DB: dir.System, Audit: log})
	return dir.System.Write(ctx, func(tx *database.Tx) error {
		all, err := store.AllIn(tx)
		for _, standby := range all {
			if is(standby) {
				event := audit.Event{Scope: audit.System, Action: audit.Start, Object: audit.Object{Type: kindName, ID: string(standby.ID), Name: standby.Name}, Detail: why}
				err = errors.Join(err, log.Record(tx, audit.Who{}, event), store.Withdraw(tx, standby.ID))
			}
		}
		return err
	})
}

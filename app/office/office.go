// Package office opens a data directory, wires the modules to it and to each
// other, and runs their background work.
package office

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"strongroom/modules"
	"strongroom/modules/audit"
	"strongroom/modules/feed"
	"strongroom/modules/logs"
	"strongroom/modules/proof"
	"strongroom/modules/schedule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

// Config is what an office is opened with.
type Config struct {
	Data, KeyFile string
	// Passphrase is asked for a key file that is protected by one.
	Passphrase func() (string, error)
	// In any Mode but datadir.Serving, the office has only what commands need, and is not Run.
	Mode datadir.Mode
	Log  zerolog.Logger
	Now  func() time.Time
}

// Office is an open data directory with its services.
type Office struct {
	modules.Set
	Config Config
	Dir    *datadir.Dir
	Audit  *audit.Log
	// Settings is what the store of each kind of setting is built from.
	Settings settings.Deps
	// Secrets seals the credentials that settings hold.
	Secrets   sealed.Box
	Proof     *proof.Service
	Scheduler *schedule.Scheduler
	Feed      *feed.Feed

	// notes holds the warnings and errors of Config.Log for the operational logs.
	notes *logs.Notes
	// background holds what Run runs, and closers what Close calls, the last first.
	background []func(context.Context)
	closers    []func() error
}

// Directory returns what opens the data directory.
func (c Config) Directory() datadir.Config {
	return datadir.Config{Path: c.Data, KeyFile: c.KeyFile, Passphrase: c.Passphrase, Mode: c.Mode}
}

// Open opens the data directory. No background work starts before Run.
func Open(ctx context.Context, config Config) (*Office, error) {
	dir, err := datadir.Open(ctx, config.Directory())
	if err != nil {
		return nil, err
	}
	o := &Office{Config: config, Dir: dir, closers: []func() error{dir.Close}}
	o.notes = logs.NewNotes(config.Now)
	o.Config.Log = o.notes.Tap(config.Log)
	for _, db := range []*database.DB{dir.System, dir.Data} {
		if earlier := db.Upgraded(); earlier != "" {
			config.Log.Warn().Str("copy", earlier).Msg(db.Name().File() + " was upgraded, so older releases no longer open it; the copy is for going back")
		}
	}
	if err := o.wire(ctx); err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

// Run does the background work until ctx ends or the office is fenced, and returns when all of it has stopped.
func (o *Office) Run(ctx context.Context) {
	if o.isFenced() {
		return
	}
	ctx, stop := o.untilFenced(ctx)
	defer stop()
	var all sync.WaitGroup
	all.Go(func() { o.rest(ctx) })
	for _, run := range o.background {
		all.Go(func() { run(ctx) })
	}
	all.Wait()
}

// Close releases the data directory. Run must have returned.
func (o *Office) Close() (err error) {
	for _, release := range slices.Backward(o.closers) {
		err = errors.Join(err, release())
	}
	o.closers = nil
	return err
}

func (o *Office) logOf(module string) zerolog.Logger {
	return o.Config.Log.With().Str("module", module).Logger()
}

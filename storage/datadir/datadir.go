// Package datadir opens a data directory: it unlocks the keyring, takes the
// lock, opens both databases and finishes what a crash left half done.
package datadir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"strongroom/storage/blob"
	"strongroom/storage/cache"
	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/header"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

const (
	keyringFile = "keyring"
	lockFile    = "lock"
	blobFolder  = "blobs"
)

// Mode says what a data directory is opened for.
type Mode int

// The modes.
const (
	// Serving is for this process alone. An empty or absent directory is created, with a new key file unless that exists.
	Serving Mode = iota
	// Alone is Serving for a directory that exists.
	Alone
	// Beside is for a command that works whether or not a server is running. Its process
	// changes no setting in the databases, since the server would not notice, and does not Settle.
	Beside
	// Rebuilding is Alone for a directory whose databases may be lost. Until Rebuilt, it opens in no other mode.
	Rebuilding
)

// Config says which data directory to open, and how.
type Config struct {
	Path, KeyFile string
	// Passphrase is asked for a key file that is protected by one.
	Passphrase func() (string, error)
	Mode       Mode
}

// Dir is an open data directory.
type Dir struct {
	Config
	System, Data *database.DB
	Blobs        *blob.Locations
	SystemOutbox *blob.Outbox
	DataOutbox   *blob.Outbox
	Headers      header.Codec
	Cache        *cache.Cache
	// Lost holds the databases that Rebuilding has found missing or damaged, and has replaced by empty ones.
	Lost []database.Name

	root    keyring.Key
	keyText keyring.KeyText
	ringMu  sync.Mutex
	ring    keyring.Keyring
	pin     *blob.Pin
	lock    *flock.Flock
	closers []func() error
}

// Open opens a data directory. With a wrong or missing key, nothing is changed.
func Open(ctx context.Context, config Config) (*Dir, error) {
	d, err := locate(config)
	if err != nil {
		return nil, err
	}
	if err := d.open(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Dir) open(ctx context.Context) error {
	if err := d.finishRestore(); err != nil {
		return err
	}
	if err := d.checkRole(); err != nil {
		return err
	}
	if err := d.unlock(ctx); err != nil {
		return err
	}
	return d.connect(ctx)
}

func (d *Dir) connect(ctx context.Context) (err error) {
	if d.Mode == Rebuilding {
		err = d.setLostAside(ctx)
	} else {
		err = d.checkComplete()
	}
	if err != nil {
		return err
	}
	if d.System, err = d.database(ctx, database.System); err != nil {
		return err
	}
	if d.Data, err = d.database(ctx, database.Data); err != nil {
		return err
	}
	if d.Blobs, err = blob.OpenLocations(d.join(blobFolder)); err != nil {
		return err
	}
	d.pin = blob.NewPin(d.join(lockFile + ".pin"))
	d.SystemOutbox, d.DataOutbox = blob.NewOutbox(d.System, d.Blobs, d.pin), blob.NewOutbox(d.Data, d.Blobs, d.pin)
	d.Headers = header.NewCodec(d.Key(keyring.Headers))
	d.Cache = d.newCache()
	if d.Mode == Beside {
		return d.lock.Unlock() // A server may start meanwhile.
	}
	waiting, err := d.DataOutbox.Waiting(ctx)
	if err != nil {
		return err
	}
	return errors.Join(d.Blobs.Sweep(waiting), d.sweepCopies(), d.copyKeyring(ctx))
}

func (d *Dir) newCache() *cache.Cache { return cache.New(d.join("cache"), d.Key(keyring.Cache)) }

func (d *Dir) takeLock() error {
	if d.lock == nil {
		d.lock = flock.New(d.join(lockFile), flock.SetPermissions(durable.FileMode))
		d.closers = append(d.closers, d.lock.Unlock)
	}
	locked, err := d.lock.TryLock()
	if err != nil {
		return fmt.Errorf("lock the data directory: %w", err)
	}
	if !locked && d.Mode != Beside {
		return fmt.Errorf("another Strongroom is using the data directory %s; stop it first", d.Path)
	}
	return nil
}

// Exclusively runs work while no other process or goroutine does so under the same name, and reports whether it could.
func (d *Dir) Exclusively(name string, work func() error) (ran bool, _ error) {
	lock := flock.New(d.join(lockFile+"."+name), flock.SetPermissions(durable.FileMode))
	if locked, err := lock.TryLock(); !locked {
		return false, err
	}
	return true, errors.Join(work(), lock.Unlock())
}

func (d *Dir) join(name string) string { return filepath.Join(d.Path, name) }

func (d *Dir) exists(name string) bool {
	_, err := os.Lstat(d.join(name))
	return !errors.Is(err, fs.ErrNotExist)
}

// Contains reports whether a path lies in the data directory.
func (d *Dir) Contains(path string) bool {
	path, err := place.Resolve(path)
	inside, relErr := filepath.Rel(d.Path, path)
	return err == nil && relErr == nil && filepath.IsLocal(inside)
}

// Key returns the key for one purpose.
func (d *Dir) Key(purpose keyring.Purpose) keyring.Key { return d.root.Derive(purpose) }

// IndexPath returns the folder of the search index.
func (d *Dir) IndexPath() string { return d.join("index") }

// Settle writes to the storage locations whatever committed changes still owe them.
func (d *Dir) Settle(ctx context.Context) error {
	return errors.Join(d.SystemOutbox.Settle(ctx), d.DataOutbox.Settle(ctx))
}

// Close closes the databases and gives up the lock.
func (d *Dir) Close() (err error) {
	for _, release := range slices.Backward(d.closers) {
		err = errors.Join(err, release())
	}
	d.closers = nil
	return err
}

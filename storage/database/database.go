// Package database opens an encrypted SQLite database with one writer, which
// commits in groups, and a pool of readers.
//
// The encrypting file layer has no write-ahead log, so a commit needs the file
// to itself. A gate in the process makes readers and the commit take turns,
// which is far quicker than SQLite's own waiting. It brings one rule: a
// callback never starts another transaction on the same database, and a
// callback on system.db never starts one on data.db.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	_ "modernc.org/sqlite" // registers the driver
	"modernc.org/sqlite/vfs/xts"

	"strongroom/storage/keyring"
)

// Name tells the two databases apart.
type Name string

// The databases of a data directory.
const (
	System Name = "system"
	Data   Name = "data"
)

// File returns the database's file name.
func (n Name) File() string { return string(n) + ".db" }

// ErrClosed reports a transaction that was started after Close.
var ErrClosed = errors.New("the database is closed")

// DB is one open database. It is safe for concurrent use.
type DB struct {
	name    Name
	vfs     io.Closer
	pool    *sql.DB
	writer  *conn
	readers readerPool
	gate    sync.RWMutex
	commits atomic.Uint64
	// file stays open for CopyTo, since closing any descriptor of a file ends the process's locks on it.
	file    *os.File
	copying sync.Mutex
	// alone is unset beside a server, whose writes the ledger does not see.
	alone   bool
	ledger  *ledger
	unwatch func()
	// fenced is guarded by the gate.
	fenced bool
	// earlier is the copy from before an upgrade.
	earlier string

	writes  chan *write
	closing chan struct{}
	stopped chan struct{}
}

// Open opens or creates the named database in dir, and migrates it.
func Open(ctx context.Context, dir string, name Name, key keyring.Key) (*DB, error) {
	return open(ctx, dir, name, key, true)
}

// Join opens a database that another process is using, and so does not migrate it.
func Join(ctx context.Context, dir string, name Name, key keyring.Key) (*DB, error) {
	return open(ctx, dir, name, key, false)
}

func open(ctx context.Context, dir string, name Name, key keyring.Key, alone bool) (*DB, error) {
	written := &ledger{}
	base, unwatch, err := watch(written)
	if err != nil {
		return nil, err
	}
	vfs, closer, err := xts.Register(base, key[:])
	if err != nil {
		unwatch()
		return nil, err
	}
	path := filepath.Join(dir, name.File())
	pool, err := sql.Open("sqlite", dsn(path, vfs))
	if err != nil {
		defer unwatch()
		return nil, errors.Join(err, closer.Close())
	}
	db := &DB{
		name: name, alone: alone, vfs: closer, pool: pool, readers: readerPool{free: make(chan struct{}, readers)}, ledger: written, unwatch: unwatch,
		writes: make(chan *write), closing: make(chan struct{}), stopped: make(chan struct{}),
	}
	if err := db.connect(ctx, path); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, explain(err)), db.release(len(db.readers.free)))
	}
	go db.writeLoop()
	return db, nil
}

func dsn(path, vfs string) string {
	query := url.Values{"vfs": {vfs}, "_txlock": {"immediate"}, "_dqs": {"0"}, "_pragma": {
		"busy_timeout(30000)", // for other processes; this one waits at the gate
		"foreign_keys(1)",
		"journal_mode(TRUNCATE)", // unlike DELETE, durable under synchronous=FULL
		"synchronous(FULL)",
		"cache_spill(0)", // a spill would take the exclusive lock outside the gate
		"secure_delete(1)",
		"temp_store(MEMORY)",
	}}
	path = "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")
	return (&url.URL{Scheme: "file", Path: path, RawQuery: query.Encode()}).String()
}

func (db *DB) connect(ctx context.Context, path string) (err error) {
	if err := db.migrate(ctx, path); err != nil {
		return err
	}
	if db.file, err = os.Open(path); err != nil {
		return err
	}
	if db.writer, err = newConn(ctx, db.pool); err != nil {
		return err
	}
	for range readers {
		c, err := newConn(ctx, db.pool)
		if err != nil {
			return err
		}
		db.readers.put(c)
		if err := c.exec("PRAGMA query_only = 1"); err != nil {
			return err
		}
	}
	return nil
}

// Name returns which of the two databases this is.
func (db *DB) Name() Name { return db.name }

// Close waits for running transactions, and closes the database.
func (db *DB) Close() error {
	close(db.closing)
	<-db.stopped
	return db.release(readers)
}

func (db *DB) release(open int) error {
	var errs []error
	for range open {
		<-db.readers.free
		errs = append(errs, db.readers.take().close())
	}
	if db.writer != nil {
		errs = append(errs, db.writer.close())
	}
	errs = append(errs, db.pool.Close(), db.vfs.Close())
	if errs[len(errs)-1] == nil { // Otherwise a file is still open through it.
		db.unwatch()
	}
	if db.file != nil {
		errs = append(errs, db.file.Close())
	}
	return errors.Join(errs...)
}

// Read runs fn on a consistent view. Commits wait for it, so long reads go in short pages.
func (db *DB) Read(ctx context.Context, fn func(*Tx) error) error {
	tx := &Tx{db: db}
	return tx.finish(db.read(ctx, tx, fn))
}

func (db *DB) read(ctx context.Context, tx *Tx, fn func(*Tx) error) (err error) {
	select {
	case <-db.readers.free:
		tx.conn = db.readers.take()
	case <-db.closing:
		return ErrClosed
	case <-ctx.Done():
		return ctx.Err()
	}
	defer db.readers.put(tx.conn)
	db.gate.RLock()
	defer db.gate.RUnlock()
	if err := tx.conn.exec("BEGIN"); err != nil {
		return err
	}
	defer func() {
		if ended := tx.conn.exec("ROLLBACK"); err == nil {
			err = ended
		}
	}()
	return fn(tx)
}

// Fetch is Read for a callback that has a result.
func Fetch[T any](ctx context.Context, db *DB, fn func(*Tx) (T, error)) (result T, err error) {
	err = db.Read(ctx, func(tx *Tx) (err error) {
		result, err = fn(tx)
		return err
	})
	return result, err
}

package database

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

const (
	// groupLimit bounds how many writes share one commit.
	groupLimit = 64
	// A commit costs far more than a write. So after a group of at least crowd writes, the next stays
	// open for up to lingering, as long as no pause between its writes is longer than lull.
	crowd     = 3
	lingering = 30 * time.Millisecond
	lull      = 4 * time.Millisecond
)

type write struct {
	tx   *Tx
	fn   func(*Tx) error
	err  error
	done chan struct{}
}

// Write runs fn alone and makes its changes durable, or undoes them all if it
// returns an error. Writes that arrive together share a commit. Every other
// write waits for fn, so slow work belongs before or after it.
//
// Once fn has started, cancelling ctx no longer stops it.
func (db *DB) Write(ctx context.Context, fn func(*Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	w := &write{tx: &Tx{db: db, conn: db.writer}, fn: fn, done: make(chan struct{})}
	select {
	case db.writes <- w:
	case <-db.closing:
		return ErrClosed
	case <-ctx.Done():
		return ctx.Err()
	}
	<-w.done
	return w.tx.finish(w.err)
}

// ErrFenced refuses a write to a server whose standby has been promoted.
var ErrFenced = errors.New("a standby has been promoted in this server's place, so nothing is changed here any more")

// Fence has every later write fail with ErrFenced. Once it returns, nothing more is committed.
func (db *DB) Fence() {
	db.gate.Lock()
	defer db.gate.Unlock()
	db.fenced = true
}

// Change is Write for a callback that has a result.
func Change[T any](ctx context.Context, db *DB, fn func(*Tx) (T, error)) (result T, err error) {
	err = db.Write(ctx, func(tx *Tx) (err error) {
		result, err = fn(tx)
		return err
	})
	return result, err
}

func (db *DB) writeLoop() {
	defer close(db.stopped)
	var crowded time.Time
	for {
		select {
		case <-db.closing:
			return
		case first := <-db.writes:
			var closes time.Time
			if time.Since(crowded) < lingering {
				closes = time.Now().Add(lingering)
			}
			group, err := db.commitGroup(first, closes)
			if crowded = (time.Time{}); len(group) >= crowd {
				crowded = time.Now()
			}
			if err != nil {
				// SQLite has often rolled back by itself, and then refuses this.
				_ = db.writer.exec("ROLLBACK")
			}
			for _, w := range group {
				if w.err == nil {
					w.err = err
				}
				close(w.done)
			}
		}
	}
}

// commitGroup runs w and the writes that wait behind it, or come before the group closes, in one transaction.
func (db *DB) commitGroup(w *write, closes time.Time) ([]*write, error) {
	group := []*write{w}
	if err := db.writer.exec("BEGIN IMMEDIATE"); err != nil {
		return group, err
	}
	for {
		if err := db.apply(w); err != nil {
			return group, err
		}
		if w = db.waiting(len(group), closes); w == nil {
			break
		}
		group = append(group, w)
	}
	db.gate.Lock()
	defer db.gate.Unlock()
	if db.fenced {
		return group, ErrFenced
	}
	db.commits.Add(1)
	return group, db.writer.exec("COMMIT")
}

func (db *DB) waiting(taken int, closes time.Time) *write {
	if taken == groupLimit {
		return nil
	}
	select {
	case w := <-db.writes:
		return w
	default:
	}
	if rest := time.Until(closes); rest > 0 {
		select {
		case w := <-db.writes:
			return w
		case <-time.After(min(rest, lull)):
		}
	}
	return nil
}

// apply runs one write inside a savepoint. It returns an error only when the
// whole transaction is lost.
func (db *DB) apply(w *write) error {
	if err := db.writer.exec("SAVEPOINT one"); err != nil {
		return err
	}
	if w.err = w.run(); w.err != nil {
		if err := db.writer.exec("ROLLBACK TO one"); err != nil {
			return fmt.Errorf("the transaction was lost: %w", w.err)
		}
	}
	return db.writer.exec("RELEASE one")
}

func (w *write) run() (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic in a transaction: %v\n%s", p, debug.Stack())
		}
	}()
	return w.fn(w.tx)
}

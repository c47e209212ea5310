package feed

import (
	"context"
	"errors"
	"sync"
	"time"

	"strongroom/storage/database"
)

// Kind says what happened to a document.
type Kind string

// The kinds of change.
const (
	Stored  Kind = "stored"
	Changed Kind = "changed"
	// Noted is a change to a document's standing or key, such as a hold or a check-out.
	Noted     Kind = "noted"
	Trashed   Kind = "trashed"
	Destroyed Kind = "destroyed"
	// Read says that the text of one of its files has become available.
	Read Kind = "read"
	// Rebuilt says that the database has learned of a document, or of a change to it, from its header. Nothing new has happened.
	Rebuilt Kind = "rebuilt"
)

// Position is a place in the feed. The zero Position lies before the first change.
type Position struct {
	Sequence int64 `json:"sequence"`
	// ID tells the change from one with the same number in a database that was put back to an older state.
	ID string `json:"id"`
}

// Change is one row of the feed.
type Change struct {
	Position
	Time                    time.Time
	Kind                    Kind
	Cabinet, Document, User string
}

// Feed is the change feed of data.db.
type Feed struct {
	db  *database.DB
	now func() time.Time

	followers []string

	mu   sync.Mutex
	next chan struct{}
}

// New returns the feed.
func New(db *database.DB, now func() time.Time) *Feed {
	return &Feed{db: db, now: now, next: make(chan struct{})}
}

// Append adds a change to the transaction that makes it, and gives it its position and time.
func (f *Feed) Append(tx *database.Tx, change Change) error {
	tx.AfterCommit(func() error {
		f.mu.Lock()
		defer f.mu.Unlock()
		close(f.next)
		f.next = make(chan struct{})
		return nil
	})
	return tx.Exec(`INSERT INTO changes (id, time, kind, cabinet_id, document_id, user_id) VALUES (?, ?, ?, ?, ?, ?)`,
		database.NewID[string](), f.now().UnixMilli(), change.Kind, change.Cabinet, change.Document, change.User)
}

// Next returns a channel that is closed after the next change. Take it before calling Since.
func (f *Feed) Next() <-chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.next
}

// ErrUnknownPosition reports a follower that is ahead of the feed, or followed another one.
var ErrUnknownPosition = errors.New("the position is not in the change feed")

// Since returns up to limit changes after a position, oldest first.
func (f *Feed) Since(ctx context.Context, position Position, limit int) ([]Change, error) {
	return database.Fetch(ctx, f.db, func(tx *database.Tx) ([]Change, error) {
		known, err := database.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM changes WHERE sequence = ? AND id = ?)`, position.Sequence, position.ID)
		if err != nil {
			return nil, err
		}
		if !known && position != (Position{}) {
			return nil, ErrUnknownPosition
		}
		return after(tx, position.Sequence, limit)
	})
}

func after(tx *database.Tx, sequence int64, limit int) ([]Change, error) {
	return database.All(tx, func(r database.Row) (c Change, err error) {
		err = r.Scan(&c.Sequence, &c.ID, database.Time(&c.Time), &c.Kind, &c.Cabinet, &c.Document, &c.User)
		return c, err
	}, `SELECT sequence, id, time, kind, cabinet_id, document_id, user_id FROM changes WHERE sequence > ? ORDER BY sequence LIMIT ?`, sequence, limit)
}

// Head returns the position of the newest change.
func (f *Feed) Head(ctx context.Context) (Position, error) {
	return database.Fetch(ctx, f.db, Newest)
}

// Newest is Head inside a transaction on data.db, or on a copy of it.
func Newest(tx *database.Tx) (Position, error) {
	head, err := database.One(tx, func(r database.Row) (p Position, err error) {
		err = r.Scan(&p.Sequence, &p.ID)
		return p, err
	}, `SELECT sequence, id FROM changes ORDER BY sequence DESC LIMIT 1`)
	if errors.Is(err, database.ErrNoRow) {
		return Position{}, nil
	}
	return head, err
}

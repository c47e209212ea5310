package database

import (
	"context"
	"errors"
	"io"
	"sync"
)

const (
	pageSize = 4096
	// The stamp is the cipher's block that holds SQLite's count of commits, so every commit changes it.
	stampOffset, stampSize = 16, 16
)

type stamp [stampSize]byte

// Mark stands for a state of a database's file.
type Mark struct {
	// Run changes when the database is opened, and when another process has written to it.
	Run    string `json:"run"`
	Writes uint64 `json:"writes"`
}

// ErrUnknownMark reports that it is not known which pages have changed since a mark.
var ErrUnknownMark = errors.New("the database has been opened anew, or written by another process")

// ledger knows when this process has last written each page.
type ledger struct {
	mu    sync.Mutex
	mark  Mark
	stamp stamp
	pages []uint64
}

func (l *ledger) note(offset, size int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.mark.Writes++
	for page := offset / pageSize; page*pageSize < offset+size; page++ {
		if lacking := int(page) + 1 - len(l.pages); lacking > 0 {
			l.pages = append(l.pages, make([]uint64, lacking)...)
		}
		l.pages[page] = l.mark.Writes
	}
}

// restamp begins a new run if the file has another stamp than this process has left in it.
func (l *ledger) restamp(found, next stamp) Mark {
	l.mu.Lock()
	defer l.mu.Unlock()
	if found != l.stamp || l.mark.Run == "" {
		l.mark.Run = NewID[string]()
	}
	l.stamp = next
	return l.mark
}

// Extent is a range of a file.
type Extent struct{ Offset, Size int64 }

func (l *ledger) since(mark Mark, size int64) (changed []Extent) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for page, written := range l.pages[:min(int64(len(l.pages)), size/pageSize)] {
		switch offset, last := int64(page)*pageSize, len(changed)-1; {
		case written <= mark.Writes:
		case last >= 0 && changed[last].Offset+changed[last].Size == offset:
			changed[last].Size += pageSize
		default:
			changed = append(changed, Extent{offset, pageSize})
		}
	}
	return changed
}

// Mark returns the mark of the state that a Read sees.
func (tx *Tx) Mark() (Mark, error) {
	if _, err := Value[int](tx, `SELECT count(*) FROM migrations`); err != nil { // Only a read takes SQLite's lock.
		return Mark{}, err
	}
	var found stamp
	if _, err := tx.db.file.ReadAt(found[:], stampOffset); err != nil {
		return Mark{}, err
	}
	return tx.db.ledger.restamp(found, found), nil
}

// Patch turns the file of one mark into that of a later one.
type Patch struct {
	Mark    Mark
	Size    int64
	Extents []Extent
}

// CopyChanges is CopyTo for only the pages that have been written since a mark, which it writes one after the other.
func (db *DB) CopyChanges(ctx context.Context, since Mark, out io.Writer, fn func(*Tx) error) (Patch, error) {
	return Fetch(ctx, db, func(tx *Tx) (p Patch, err error) {
		if p.Mark, err = tx.Mark(); err != nil {
			return p, err
		}
		if p.Mark.Run != since.Run {
			return p, ErrUnknownMark
		}
		if p.Size, err = db.Size(); err != nil {
			return p, err
		}
		p.Extents = db.ledger.since(since, p.Size)
		buffer := make([]byte, 16*pageSize)
		for _, e := range p.Extents {
			if _, err := io.CopyBuffer(struct{ io.Writer }{out}, io.NewSectionReader(db.file, e.Offset, e.Size), buffer); err != nil {
				return p, err
			}
		}
		return p, fn(tx)
	})
}

// Size returns the size of the database's file.
func (db *DB) Size() (int64, error) {
	info, err := db.file.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

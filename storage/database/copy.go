package database

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"strongroom/storage/durable"
	"strongroom/storage/priority"
)

// CopyTo copies the database's file as it is, encrypted, to a new file, which is not made durable. fn reads the state that is copied.
//
// The file is copied while work goes on. Commits then wait only while the pages that were written meanwhile are copied again.
// Those of another process are not known, so if one has written, all commits wait for a whole second copy.
func (db *DB) CopyTo(ctx context.Context, path string, fn func(*Tx) error) (err error) {
	out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.FileMode)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	db.copying.Lock()
	defer db.copying.Unlock()
	began, err := Fetch(ctx, db, (*Tx).Mark)
	if err == nil && db.alone {
		priority.Behind(func() { err = db.copyWhole(out, out.Sync) })
	}
	if err != nil {
		return err
	}
	return db.Read(ctx, func(tx *Tx) error {
		now, err := tx.Mark()
		switch {
		case err != nil:
		case db.alone && now.Run == began.Run:
			err = db.copyWritten(out, began)
		default:
			err = db.copyWhole(out, func() error { return nil })
		}
		if err != nil {
			return err
		}
		return fn(tx)
	})
}

// copyWhole calls flush after each piece. Left to the system, a large copy reaches the disk all at once, and commits wait behind it.
func (db *DB) copyWhole(out *os.File, flush func() error) error {
	const piece = 8 << 20
	for _, file := range []*os.File{db.file, out} {
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return err
		}
	}
	for size := int64(0); ; {
		n, err := io.CopyN(out, db.file, piece)
		if size += n; errors.Is(err, io.EOF) {
			return out.Truncate(size)
		}
		if err = errors.Join(err, flush()); err != nil {
			return err
		}
	}
}

func (db *DB) copyWritten(out *os.File, since Mark) error {
	size, err := db.Size()
	if err != nil {
		return err
	}
	buffer := make([]byte, 16*pageSize)
	for _, e := range db.ledger.since(since, size) {
		if _, err := io.CopyBuffer(io.NewOffsetWriter(out, e.Offset), io.NewSectionReader(db.file, e.Offset, e.Size), buffer); err != nil {
			return err
		}
	}
	return out.Truncate(size)
}

// Check returns what SQLite finds wrong with the database's structure. It is one long read, so it is for a copy.
func (db *DB) Check(ctx context.Context) (faults []string, err error) {
	priority.Behind(func() { faults, err = Fetch(ctx, db, check) })
	return faults, err
}

func check(tx *Tx) (faults []string, _ error) {
	if err := tx.Exec(`PRAGMA cache_size = -32768`); err != nil { // In KiB. Most pages are visited often, and each miss is decrypted again.
		return nil, err
	}
	for _, query := range []string{
		`SELECT * FROM pragma_integrity_check WHERE integrity_check <> 'ok' LIMIT 20`,
		`SELECT DISTINCT 'rows of ' || "table" || ' refer to absent rows of ' || parent FROM pragma_foreign_key_check`,
	} {
		found, err := Column[string](tx, query)
		if errors.Is(err, ErrCorrupt) {
			return append(faults, err.Error()), nil
		} else if err != nil {
			return nil, err
		}
		for _, text := range found {
			faults = append(faults, strings.Join(strings.Fields(text), " "))
		}
	}
	return faults, nil
}

package datadir

import (
	"bufio"
	"context"
	"errors"
	"maps"
	"os"

	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/durable"
)

// Cursor stands for the moment of a still. It holds only for the process that has made it.
type Cursor struct {
	Databases map[database.Name]database.Mark `json:"databases"`
	Files     uint64                          `json:"files"`
}

// Equal reports whether both stand for the same data.
func (c Cursor) Equal(other Cursor) bool {
	return c.Files == other.Files && maps.Equal(c.Databases, other.Databases)
}

// ErrUnknownCursor reports that it is not known what has changed since a cursor, so that all has to be compared.
var ErrUnknownCursor = errors.New("it is not known what has changed")

// Advance is a still of only what has changed since an earlier one. Its Image has the new files, its
// Databases have the pages that Patches name, one after the other, and it cannot be connected.
type Advance struct {
	*Still
	Patches map[database.Name]database.Patch
	// Cleared holds the folders that have lost files. Of those, the Image has all that is left.
	Cleared map[string]bool
}

// Cursor returns the cursor of the present.
func (d *Dir) Cursor(ctx context.Context) (c Cursor, err error) {
	c = Cursor{Databases: map[database.Name]database.Mark{}, Files: d.Blobs.Position()}
	for _, db := range []*database.DB{d.Data, d.System} {
		if c.Databases[db.Name()], err = database.Fetch(ctx, db, (*database.Tx).Mark); err != nil {
			break
		}
	}
	return c, err
}

// FreezeFollowed is Freeze for a still that FreezeSince can go on from.
func (d *Dir) FreezeFollowed(ctx context.Context) (*Still, error) {
	position := d.Blobs.Position()
	s, err := d.Freeze(ctx)
	if err == nil {
		s.Cursor.Files = position
	}
	return s, err
}

// FreezeSince is Freeze for what has changed since a cursor, in the same order and for the same reasons.
// Writers wait only while the changed pages are copied. read sees the state of data.db that is copied.
func (d *Dir) FreezeSince(ctx context.Context, since Cursor, read func(*database.Tx) error) (a Advance, err error) {
	a.Patches = map[database.Name]database.Patch{}
	if a.Still, err = d.newStill(ctx); err == nil {
		a.Cursor.Files = d.Blobs.Position()
		a.Image, a.Cleared, err = d.Blobs.ListSince(ctx, since.Files)
	}
	if err == nil {
		err = a.copyChanges(ctx, d.Data, since, read)
	}
	if err == nil {
		err = a.copyChanges(ctx, d.System, since, func(*database.Tx) error { return nil })
	}
	if errors.Is(err, database.ErrUnknownMark) || errors.Is(err, blob.ErrForgotten) {
		err = ErrUnknownCursor
	}
	a.Still, err = a.unless(err)
	return a, err
}

func (a Advance) copyChanges(ctx context.Context, db *database.DB, since Cursor, read func(*database.Tx) error) error {
	file, err := os.OpenFile(a.Databases()[db.Name().File()], os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.FileMode)
	if err != nil {
		return err
	}
	var owed []blob.Owed
	out := bufio.NewWriterSize(file, 256<<10)
	patch, err := db.CopyChanges(ctx, since.Databases[db.Name()], out, func(tx *database.Tx) (err error) {
		owed, err = blob.AllOwed(tx)
		return errors.Join(err, read(tx))
	})
	if err = errors.Join(err, out.Flush(), file.Close()); err != nil {
		return err
	}
	a.Patches[db.Name()], a.Cursor.Databases[db.Name()] = patch, patch.Mark
	return a.dir.Blobs.Apply(ctx, a.Image, owed)
}

package datadir

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/place"
	"strongroom/storage/priority"
	"strongroom/storage/snapshot"
)

// copiesFolder holds the databases' copies, which are as encrypted as the databases.
const copiesFolder = "copies"

// Still is the whole of the data at one moment, while work goes on. It must be closed.
type Still struct {
	Image *blob.Image
	// System and Data are the copies of the databases, once Connect has opened them.
	System, Data *database.DB
	// Cursor is whole only after FreezeFollowed and FreezeSince.
	Cursor Cursor

	dir     *Dir
	folder  string
	closers []func() error
}

func (d *Dir) newStill(ctx context.Context) (*Still, error) {
	release, err := d.pin.Hold(ctx)
	if err != nil {
		return nil, err
	}
	s := &Still{dir: d, folder: filepath.Join(d.join(copiesFolder), database.NewID[string]())}
	s.Cursor.Databases = map[database.Name]database.Mark{}
	s.closers = []func() error{release, func() error { return os.RemoveAll(s.folder) }}
	return s, os.MkdirAll(s.folder, durable.DirMode)
}

// sweepCopies removes what a killed process has left. One that is alive holds the pin.
func (d *Dir) sweepCopies() error {
	return d.pin.WhileFree(func() error { return os.RemoveAll(d.join(copiesFolder)) })
}

// Freeze pins the storage locations, lists them, and then copies the databases. Whatever was committed
// before a copy and is not in the list is still in that copy's outbox, and nothing in the list is newer.
func (d *Dir) Freeze(ctx context.Context) (*Still, error) {
	if err := d.sweepCopies(); err != nil {
		return nil, err
	}
	s, err := d.newStill(ctx)
	if err == nil {
		priority.Behind(func() { s.Image, err = d.Blobs.List(ctx) })
	}
	if err == nil {
		maps.DeleteFunc(s.Image.Unreachable, func(id blob.LocationID, _ error) bool { return !d.Blobs.Router.InUse(id) })
	}
	for _, db := range []*database.DB{d.Data, d.System} {
		var owed []blob.Owed
		if err == nil {
			err = db.CopyTo(ctx, s.Databases()[db.Name().File()], func(tx *database.Tx) (err error) {
				if s.Cursor.Databases[db.Name()], err = tx.Mark(); err == nil {
					owed, err = blob.AllOwed(tx)
				}
				return err
			})
		}
		if err == nil {
			err = d.Blobs.Apply(ctx, s.Image, owed)
		}
	}
	return s.unless(err)
}

// Thaw returns the moment that a snapshot holds. The snapshot must stay open.
func (d *Dir) Thaw(ctx context.Context, from *snapshot.Snapshot) (*Still, error) {
	s, err := d.newStill(ctx)
	if err != nil {
		return s.unless(err)
	}
	s.Image = from.Image()
	for name, path := range s.Databases() {
		err = errors.Join(err, writeUnsynced(path, from.Database(ctx, name)))
	}
	return s.unless(err)
}

func (s *Still) unless(err error) (*Still, error) {
	if err != nil && s != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, err
}

func writeUnsynced(path string, content place.File) error {
	if err := os.MkdirAll(filepath.Dir(path), durable.DirMode); err != nil {
		return err
	}
	out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, durable.FileMode)
	if err != nil {
		return err
	}
	_, err = io.CopyBuffer(struct{ io.Writer }{out}, place.Reader(content), make([]byte, min(content.Size(), 1<<20)+1))
	return errors.Join(err, out.Close())
}

// Databases returns the path of each database's copy, by its file name.
func (s *Still) Databases() map[string]string {
	paths := map[string]string{}
	for _, name := range databases() {
		paths[name.File()] = filepath.Join(s.folder, name.File())
	}
	return paths
}

// Connect opens the copies.
func (s *Still) Connect(ctx context.Context) (err error) {
	for name, db := range map[database.Name]**database.DB{database.System: &s.System, database.Data: &s.Data} {
		if *db, err = database.Open(ctx, s.folder, name, s.dir.databaseKey(name)); err != nil {
			return err
		}
		s.closers = append(s.closers, (*db).Close)
	}
	return nil
}

// Close removes the copies, and ends the pin.
func (s *Still) Close() (err error) {
	for _, release := range slices.Backward(s.closers) {
		err = errors.Join(err, release())
	}
	s.closers = nil
	return err
}

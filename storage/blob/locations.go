// Package blob keeps encrypted files in the storage locations.
//
// A file arrives in the home location's incoming folder, and moves to its place
// only after the database has committed, which the Outbox sees to. Nothing is
// acknowledged before that move, so whatever a crash leaves in the incoming
// folder without a row in an outbox can be removed, however old the database is.
package blob

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"strongroom/storage/durable"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// LocationID identifies a storage location. Home is the one in the data directory.
type LocationID string

// Home holds everything that lies on no disk, and every disk that was not put elsewhere.
const Home LocationID = ""

// Router knows the other locations.
type Router interface {
	// LocationOf returns the location of a disk's folder, and Home for one that it does not know.
	LocationOf(ctx context.Context, disk string) (LocationID, error)
	// Place returns a location's place, unless that cannot be reached.
	Place(context.Context, LocationID) (place.Place, error)
	// Others lists the locations beside Home that may hold something.
	Others(context.Context) ([]LocationID, error)
	// InUse reports whether the database has a disk in a location.
	InUse(LocationID) bool
}

// Locations shows the storage locations as one tree of folders, with forward slashes. A folder's disk decides where it lies.
// Files are written once. No method may be called inside a transaction, but for Receive.
type Locations struct {
	home *place.Folder
	// Router is set before the locations are used. Without one there is only Home.
	Router  Router
	journal journal
}

// OpenLocations opens the home location at root, and creates it if need be.
func OpenLocations(root string) (*Locations, error) {
	l := &Locations{home: place.NewFolder(root)}
	return l, durable.MkdirAll(l.incoming(""))
}

// Home returns the place of the home location.
func (l *Locations) Home() place.Place { return l.home }

func (l *Locations) incoming(name string) string { return l.home.Path(place.Incoming + "/" + name) }

// DiskOf returns the folder of the disk that a folder or key lies on, or "".
func DiskOf(key string) string {
	if parts := strings.SplitN(key, "/", 3); len(parts) > 1 && strings.HasPrefix(parts[1], "disk-") {
		return parts[0] + "/" + parts[1]
	}
	return ""
}

func (l *Locations) locationOf(ctx context.Context, key string) (LocationID, error) {
	if disk := DiskOf(key); disk != "" && l.Router != nil {
		return l.Router.LocationOf(ctx, disk)
	}
	return Home, nil
}

func (l *Locations) place(ctx context.Context, id LocationID) (place.Place, error) {
	if id == Home {
		return l.home, nil
	}
	return l.Router.Place(ctx, id)
}

// PlaceOf returns the place that holds a folder or key, unless that cannot be reached.
func (l *Locations) PlaceOf(ctx context.Context, key string) (place.Place, error) {
	id, err := l.locationOf(ctx, key)
	if err != nil {
		return nil, err
	}
	return l.place(ctx, id)
}

// Open opens a file as it is stored, also one that is still on its way from the incoming folder.
func (l *Locations) Open(ctx context.Context, key string) (place.File, error) {
	// In this order a file that moves meanwhile is not missed.
	if f, err := place.OpenFile(l.incoming(path.Base(key))); !errors.Is(err, fs.ErrNotExist) {
		return f, err
	}
	p, err := l.PlaceOf(ctx, key)
	if err != nil {
		return nil, err
	}
	return p.Open(ctx, key)
}

// Walk names the files below a folder, in the one location that holds it.
func (l *Locations) Walk(ctx context.Context, folder string, visit func(string)) error {
	p, err := l.PlaceOf(ctx, folder)
	if err != nil {
		return err
	}
	return p.Walk(ctx, folder, visit)
}

// File is the plaintext of a stored file. Reading a damaged part fails with ErrDamaged.
type File struct {
	*io.SectionReader
	io.Closer
}

// Open opens an encrypted file.
func Open(ctx context.Context, from place.Source, name string, key keyring.Key, binding string) (*File, error) {
	stored, err := from.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	return decrypted(stored, key, binding)
}

// OpenFile opens the encrypted file at a path of the file system.
func OpenFile(path string, key keyring.Key, binding string) (*File, error) {
	stored, err := place.OpenFile(path)
	if err != nil {
		return nil, err
	}
	return decrypted(stored, key, binding)
}

func decrypted(stored place.File, key keyring.Key, binding string) (*File, error) {
	plain, err := Decrypt(stored, stored.Size(), key, binding)
	if err != nil {
		return nil, errors.Join(err, stored.Close())
	}
	return &File{SectionReader: plain, Closer: stored}, nil
}

// Sweep empties the incoming folder but for the named files. Nothing may be arriving meanwhile.
func (l *Locations) Sweep(keep []string) error {
	entries, err := os.ReadDir(l.incoming(""))
	for _, entry := range entries {
		if !slices.Contains(keep, entry.Name()) {
			err = errors.Join(err, l.discard(entry.Name()))
		}
	}
	return err
}

func (l *Locations) isIncoming(name string) bool {
	_, err := os.Lstat(l.incoming(name))
	return !errors.Is(err, fs.ErrNotExist)
}

func (l *Locations) discard(name string) error {
	if err := os.Remove(l.incoming(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

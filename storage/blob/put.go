package blob

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"strongroom/storage/durable"
	"strongroom/storage/place"
)

// Entry is something to be done in a folder: most often, a file to be put there.
type Entry struct {
	Name string
	// Content is nil for a file that waits in the incoming folder.
	Content []byte
	// Final has every other file in the folder removed, once this one is durable. Without a Name, it has them all removed.
	Final bool
	// MovedTo is set by Moved.
	MovedTo string
}

// Moved returns the entry that removes from a folder the files that another folder has too, such as the named copies.
func Moved(to string, copies []string) Entry {
	return Entry{MovedTo: to, Content: []byte(strings.Join(copies, "\n") + "\n")}
}

func (e Entry) removes() bool { return e.Final || e.MovedTo != "" }

// errVanished reports a received file that is neither in the incoming folder nor in its place.
var errVanished = errors.New("a file has vanished from the incoming folder")

// Put makes the entries' files durable in the folder, in order, and removes nothing.
// It leaves those that are already there, so it can be repeated after a crash.
func (l *Locations) Put(ctx context.Context, folder string, entries ...Entry) error {
	p, err := l.PlaceOf(ctx, folder)
	if err != nil {
		return err
	}
	var vanished error
	entries = slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Name == "" })
	for _, entry := range entries {
		key := folder + "/" + entry.Name
		present, err := p.Open(ctx, key)
		switch {
		case err == nil:
			err = present.Close()
		case errors.Is(err, fs.ErrNotExist):
			err = l.put(ctx, p, key, entry)
		}
		switch {
		case entry.Content == nil && errors.Is(err, fs.ErrNotExist):
			vanished = fmt.Errorf("%w: %s", errVanished, key)
		case err != nil:
			return err
		default:
			l.journal.add(note{path: key})
		}
	}
	if p == place.Place(l.home) && len(entries) > 0 {
		if err := durable.SyncDir(l.home.Path(folder)); err != nil {
			return err
		}
	}
	for _, entry := range entries {
		if entry.Content == nil {
			err = errors.Join(err, l.discard(entry.Name))
		}
	}
	return errors.Join(err, vanished)
}

// put leaves the syncing of a folder at home to its caller, who does it once for all files.
func (l *Locations) put(ctx context.Context, p place.Place, key string, entry Entry) (err error) {
	from := l.incoming(entry.Name)
	switch atHome := p == place.Place(l.home); {
	case atHome && entry.Content != nil:
		if from, err = l.home.Stage(place.Bytes(entry.Content)); err != nil {
			return err
		}
		fallthrough
	case atHome:
		return l.home.Adopt(from, key)
	case entry.Content != nil:
		return p.Put(ctx, key, place.Bytes(entry.Content))
	}
	file, err := place.OpenFile(from)
	if err != nil {
		return err
	}
	defer file.Close()
	return p.Put(ctx, key, file)
}

// clear carries out the removal that an entry asks for.
func (l *Locations) clear(ctx context.Context, folder string, entry Entry) error {
	p, err := l.PlaceOf(ctx, folder)
	if err != nil {
		return err
	}
	keys, err := place.Keys(ctx, p, folder)
	if err != nil {
		return err
	}
	goes := func(name string) bool { return name != entry.Name }
	if entry.MovedTo != "" {
		copies, err := place.Keys(ctx, l, entry.MovedTo)
		if err != nil {
			return err
		}
		goes = func(name string) bool { return slices.Contains(copies, entry.MovedTo+"/"+name) }
	}
	for _, key := range keys {
		if goes(path.Base(key)) {
			err = errors.Join(err, p.Remove(ctx, key))
		}
	}
	l.journal.add(note{path: folder, cleared: true}) // Even if nothing was there: a still may have had files that only the outbox held.
	return err
}

// Replace puts a file at a key, over a damaged one if there is one, and reads it back to compare it.
func (l *Locations) Replace(ctx context.Context, key string, content place.File) error {
	p, err := l.PlaceOf(ctx, key)
	if err != nil {
		return err
	}
	if err := p.Put(ctx, key, content); err != nil {
		return err
	}
	l.journal.add(note{path: key})
	written, err := p.Open(ctx, key)
	if err != nil {
		return err
	}
	defer written.Close()
	var sums [2][]byte
	for i, file := range []place.File{content, written} {
		sum := sha256.New()
		if _, err := io.Copy(sum, place.Reader(file)); err != nil {
			return err
		}
		sums[i] = sum.Sum(nil)
	}
	if !bytes.Equal(sums[0], sums[1]) {
		return fmt.Errorf("%s gives back other bytes than it was given for %s", p, key)
	}
	return nil
}

// Copy is Replace with a file of a source.
func (l *Locations) Copy(ctx context.Context, from place.Source, source, target string) error {
	file, err := from.Open(ctx, source)
	if err != nil {
		return err
	}
	defer file.Close()
	return l.Replace(ctx, target, file)
}

// ReceiveStored is Receive for a file that is already encrypted, such as one from a backup.
func (l *Locations) ReceiveStored(name string, content place.File) error {
	temp, err := l.home.Stage(content)
	if err != nil {
		return err
	}
	if err := os.Rename(temp, l.incoming(name)); err != nil {
		return err
	}
	return durable.SyncDir(l.incoming(""))
}

// Descriptions returns the keys of the home location's files in the named folders, and of those that describe cabinets.
func (l *Locations) Descriptions(ctx context.Context, folders ...string) (keys []string, _ error) {
	found, err := fs.Glob(os.DirFS(l.home.Path("")), "*/*.xml")
	for _, folder := range folders {
		err = errors.Join(err, l.home.Walk(ctx, folder, func(key string) { keys = append(keys, key) }))
	}
	return append(keys, found...), err
}

// CopyIfAbsent gives a place a file that it lacks.
func CopyIfAbsent(ctx context.Context, from place.Source, to place.Place, key string) error {
	file, err := to.Open(ctx, key)
	if errors.Is(err, fs.ErrNotExist) {
		if file, err = from.Open(ctx, key); err == nil {
			return errors.Join(to.Put(ctx, key, file), file.Close())
		}
	}
	if err != nil {
		return err
	}
	return file.Close()
}

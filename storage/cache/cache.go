// Package cache keeps what is derived from documents, such as text and
// previews, in encrypted files. Any of it may vanish: callers make it again.
package cache

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"strongroom/storage/blob"
	"strongroom/storage/durable"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

const keyBits = 256

// Cache is a folder of derived data. Documents and names are ASCII ids, never users' words.
type Cache struct {
	root string
	key  keyring.Key
}

// New returns the cache at root.
func New(root string, key keyring.Key) *Cache { return &Cache{root: root, key: key} }

func (c *Cache) dir(document string) string {
	return filepath.Join(c.root, document[max(0, len(document)-3):], document)
}

func binding(document, name string) string { return "cache " + document + " " + name }

// Open opens an item for reading at any offset. A missing or damaged one is a miss.
func (c *Cache) Open(document, name string) (*blob.File, bool) {
	f, err := blob.OpenFile(filepath.Join(c.dir(document), name), c.key, binding(document, name))
	return f, err == nil
}

// Get returns an item. A missing or damaged one is a miss.
func (c *Cache) Get(document, name string) ([]byte, bool) {
	f, ok := c.Open(document, name)
	if !ok {
		return nil, false
	}
	defer f.Close()
	data := make([]byte, f.Size())
	_, err := io.ReadFull(f, data)
	return data, err == nil
}

// Put adds or replaces an item. It is not synced: one that a power cut tears fails its check.
func (c *Cache) Put(document, name string, data []byte) error {
	return c.PutStored(document, name, func(f io.Writer) error { return c.write(f, binding(document, name), data) })
}

// Names lists the items of a document that are wanted.
func (c *Cache) Names(document string, wanted func(name string) bool) (names []string) {
	entries, _ := os.ReadDir(c.dir(document)) // Any of it may vanish.
	for _, entry := range entries {
		if wanted(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// OpenStored opens an item as it is stored, encrypted.
func (c *Cache) OpenStored(document, name string) (place.File, error) {
	return place.OpenFile(filepath.Join(c.dir(document), name))
}

// PutStored is Put for an item that fill writes as OpenStored has read it.
func (c *Cache) PutStored(document, name string, fill func(io.Writer) error) error {
	if !filepath.IsLocal(document) || !filepath.IsLocal(name) {
		return fs.ErrInvalid
	}
	dir := c.dir(document)
	if err := os.MkdirAll(dir, durable.DirMode); err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, durable.TempPrefix)
	if err != nil {
		return err
	}
	if err = errors.Join(fill(f), f.Close()); err == nil {
		err = os.Rename(f.Name(), filepath.Join(dir, name))
	}
	if err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return nil
}

func (c *Cache) write(f io.Writer, binding string, data []byte) error {
	w, err := blob.Encrypt(f, c.key, keyBits, binding)
	if err != nil {
		return err
	}
	if _, err := w.Write(data); err != nil {
		return err
	}
	return w.Close()
}

// Remove deletes all that is kept of a document.
func (c *Cache) Remove(document string) error { return os.RemoveAll(c.dir(document)) }

// Clear deletes everything.
func (c *Cache) Clear() error { return os.RemoveAll(c.root) }

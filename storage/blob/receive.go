package blob

import (
	"errors"
	"io"
	"os"

	"strongroom/storage/durable"
	"strongroom/storage/keyring"
)

// Uploads leave a reserve free, a twentieth of the disk up to reserveLimit, so
// that headers and the audit can still be written and people can go on reading.
const (
	reserveLimit = 64 << 20
	roomInterval = 256 << 10
)

// Receive encrypts r into the incoming folder under the given name, and syncs
// it. On any error nothing is left behind.
func (l *Locations) Receive(name string, r io.Reader, key keyring.Key, bits int, binding string) error {
	f, err := os.OpenFile(l.incoming(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.FileMode)
	if err != nil {
		return err
	}
	if err := errors.Join(l.fill(f, r, key, bits, binding), f.Close()); err != nil {
		return errors.Join(err, l.discard(name))
	}
	return nil
}

func (l *Locations) fill(f *os.File, r io.Reader, key keyring.Key, bits int, binding string) error {
	w, err := Encrypt(&roomGuard{file: f, dir: l.incoming("")}, key, bits, binding)
	if err != nil {
		return err
	}
	// A buffered reader's WriteTo would call Write and then ReadFrom, which drops what Write was given.
	if _, err := io.Copy(w, struct{ io.Reader }{r}); err != nil {
		return err
	}
	if err := w.Close(); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	return durable.SyncDir(l.incoming(""))
}

// roomGuard fails with durable.ErrFull before a file eats into the reserve.
type roomGuard struct {
	file    *os.File
	dir     string
	allowed int
}

func (g *roomGuard) Write(p []byte) (int, error) {
	if g.allowed -= len(p); g.allowed < 0 {
		volume, err := durable.VolumeOf(g.dir)
		if err != nil {
			return 0, err
		}
		// Some mounted folders report no size at all.
		if volume.Total > 0 && volume.Free < min(reserveLimit, volume.Total/20)+roomInterval {
			return 0, durable.ErrFull
		}
		g.allowed = roomInterval - len(p)
	}
	return g.file.Write(p)
}

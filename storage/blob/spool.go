package blob

import (
	"crypto/rand"
	"errors"
	"io"
	"strings"

	"strongroom/storage/keyring"
)

// Spool keeps a stream in the incoming folder, so that it can be read at any offset. Its key is
// only ever in memory. Closing the file removes it, and so does the next start.
func (l *Locations) Spool(r io.Reader) (*File, error) {
	name, key := "spool-"+strings.ToLower(rand.Text()), keyring.NewKey()
	if err := l.Receive(name, r, key, 256, name); err != nil {
		return nil, err
	}
	file, err := OpenFile(l.incoming(name), key, name)
	if err != nil {
		return nil, errors.Join(err, l.discard(name))
	}
	file.Closer = spooled{file.Closer, l, name}
	return file, nil
}

type spooled struct {
	file      io.Closer
	locations *Locations
	name      string
}

func (s spooled) Close() error { return errors.Join(s.file.Close(), s.locations.discard(s.name)) }

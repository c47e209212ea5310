package replica

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"strongroom/storage/durable"
)

// A staged file has one of these endings until it is whole and synced.
const (
	// arriving may hold anything after a power cut.
	arriving = ".arriving"
	// cut is the synced beginning of a file whose connection has broken.
	cut = ".cut"
)

func (d *Dir) staged(key string) string {
	return filepath.Join(d.Own(stagedFolder), fmt.Sprintf("%x", sha256.Sum256([]byte(key))))
}

// Want is a file that the standby lacks, from an offset on.
type Want struct {
	Key    string `json:"key"`
	Offset int64  `json:"offset,omitempty"`
}

// Wanted returns what has to arrive before the round can be committed.
func (r *Round) Wanted() (wanted []Want) {
	for _, key := range r.plan.Add {
		if _, err := os.Stat(r.dir.staged(key)); err == nil {
			continue
		}
		want := Want{Key: key}
		if begun, err := os.Stat(r.dir.staged(key) + cut); err == nil {
			want.Offset = begun.Size()
		}
		wanted = append(wanted, want)
	}
	return wanted
}

// Receive stages a file that fill writes.
func (r *Round) Receive(want Want, fill func(io.Writer) error) error {
	path, flags := r.dir.staged(want.Key), os.O_CREATE|os.O_TRUNC
	if want.Offset > 0 {
		if err := os.Rename(path+cut, path+arriving); err != nil {
			return err
		}
		flags = os.O_APPEND
	}
	f, err := os.OpenFile(path+arriving, os.O_WRONLY|flags, durable.FileMode)
	if err != nil {
		return err
	}
	keep := func(as string) error {
		if err := errors.Join(f.Sync(), f.Close()); err != nil {
			return err
		}
		return os.Rename(f.Name(), as)
	}
	if err := fill(f); err != nil {
		return errors.Join(err, keep(path+cut))
	}
	r.syncing.Go(func() error { return keep(path) })
	return nil
}

package datadir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"strongroom/storage/database"
	"strongroom/storage/durable"
)

const (
	// StandbyFolder makes a data directory a standby's. It holds what is on its way there.
	StandbyFolder = "standby"
	fenceFile     = "fenced"
	fenceFormat   = 1
)

// Role says what a data directory may be used for.
type Role string

// The roles.
const (
	// Primary is every directory that is not one of the others.
	Primary Role = "primary"
	// Standby receives another server's data. Any write of its own would make the two differ.
	Standby Role = "standby"
	// Fenced has been succeeded by its standby, and is kept as it is.
	Fenced Role = "fenced"
)

// RoleOf needs no key.
func RoleOf(path string) Role {
	switch d := (&Dir{Config: Config{Path: path}}); {
	case d.isThere(StandbyFolder):
		return Standby
	case d.isThere(fenceFile):
		return Fenced
	}
	return Primary
}

// isThere is exists, but leaves a directory that cannot be read for others to report.
func (d *Dir) isThere(name string) bool {
	_, err := os.Lstat(d.join(name))
	return err == nil
}

func (d *Dir) checkRole() error {
	switch RoleOf(d.Path) {
	case Standby:
		return fmt.Errorf(`%s belongs to a standby, which only receives; use this command on the primary, or run "strongroom standby promote" first`, d.Path)
	case Fenced:
		return fmt.Errorf(`%s: %w; "strongroom standby status" tells more`, d.Path, database.ErrFenced)
	}
	return nil
}

// Fence says which standby has taken a server's place.
type Fence struct {
	Format int `json:"format"`
	// Standby is the id of its setting, and Address where it serves, if that is known.
	Standby string    `json:"standby"`
	Address string    `json:"address,omitempty"`
	Time    time.Time `json:"time"`
	// Unsent holds the folders of the documents whose last change the standby has not received. It is nil if they are not known.
	Unsent []string `json:"unsent"`
}

// Fence has both databases refuse every write from now on, and keeps the directory from being opened again.
// describe runs once nothing changes any more.
func (d *Dir) Fence(describe func() Fence) error {
	d.Data.Fence()
	d.System.Fence()
	fence := describe()
	fence.Format = fenceFormat
	text, err := json.MarshalIndent(fence, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(d.join(fenceFile), text)
}

// ReadFence returns the fence of a directory that has one.
func ReadFence(path string) (fence Fence, _ error) {
	text, err := os.ReadFile(filepath.Join(path, fenceFile))
	if err == nil {
		err = json.Unmarshal(text, &fence)
	}
	return fence, err
}

// Shell is a data directory that is unlocked and locked, whatever its role, and whose databases are not open.
type Shell struct{ dir *Dir }

// OpenShell opens a directory that exists, for this process alone.
func OpenShell(ctx context.Context, config Config) (Shell, error) {
	config.Mode = Alone
	d, err := locate(config)
	if err != nil {
		return Shell{}, err
	}
	if err := d.unlock(ctx); err != nil {
		return Shell{}, errors.Join(err, d.Close())
	}
	return Shell{d}, nil
}

// Alter opens the databases for the work that changes the directory's role.
func (s Shell) Alter(ctx context.Context, work func(*Dir) error) error {
	d := &Dir{Config: s.dir.Config, root: s.dir.root, keyText: s.dir.keyText, ring: s.dir.ring, lock: s.dir.lock}
	err := d.connect(ctx)
	if err == nil {
		err = work(d)
	}
	return errors.Join(err, d.Close())
}

// Unfence lets the directory be opened again.
func (s Shell) Unfence() error {
	if err := os.Remove(s.dir.join(fenceFile)); err != nil {
		return err
	}
	return durable.SyncDir(s.dir.Path)
}

// Close gives up the lock.
func (s Shell) Close() error { return s.dir.Close() }

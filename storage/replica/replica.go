// Package replica keeps a standby's data directory. A round's files and pages are staged beside the data, and one
// rename commits them. They then take their places, again after a kill, so the directory opens only in a whole state.
package replica

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/durable"
	"strongroom/storage/place"
)

// Format is the version of the files in the standby's folder.
const Format = 1

// The files in the standby's folder.
const (
	stagedFolder = "staged"
	pagesFile    = "pages"
	// planFile is there from a round's commit until it has been carried out.
	planFile  = "plan.json"
	stateFile = "state.json"
)

// Dir is a standby's data directory.
type Dir struct {
	datadir.Shell
	blobs *place.Folder
}

// Open completes a round that a kill has cut short after its commit.
func Open(shell datadir.Shell) (*Dir, error) {
	d := &Dir{Shell: shell, blobs: place.NewFolder(shell.BlobPath())}
	return d, d.Finish()
}

// Own returns the path of a file in the standby's folder.
func (d *Dir) Own(name string) string { return filepath.Join(d.Path(), datadir.StandbyFolder, name) }

func (d *Dir) database(name database.Name) string { return filepath.Join(d.Path(), name.File()) }

// State reads what the last round was committed with, and reports whether there has been one.
func State[T any](d *Dir) (state T, whole bool, _ error) {
	text, err := os.ReadFile(d.Own(stateFile))
	if errors.Is(err, fs.ErrNotExist) {
		return state, false, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &state)
	}
	if err != nil {
		return state, false, fmt.Errorf("read %s: %w", d.Own(stateFile), err)
	}
	return state, true, nil
}

// Release makes the directory an ordinary one.
func (d *Dir) Release() error {
	done := filepath.Join(d.Path(), "."+datadir.StandbyFolder)
	if err := os.Rename(d.Own(""), done); err != nil {
		return err
	}
	return errors.Join(durable.SyncDir(d.Path()), os.RemoveAll(done))
}

package datadir

import (
	"context"
	"errors"
	"fmt"
	"os"

	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

const rebuildAdvice = `run "strongroom rebuild" to recreate it from the stored files, or restore a backup`

// checkComplete keeps a lost database from being replaced by an empty one.
func (d *Dir) checkComplete() error {
	if d.exists(rebuildingFile) {
		return fmt.Errorf(`the rebuild of %s has not finished; run "strongroom rebuild" again`, d.Path)
	}
	if !d.ring.Has(keyring.RecoveryCode) {
		return nil // The set-up has not run, so there is nothing to lose.
	}
	for _, name := range databases() {
		if info, err := os.Stat(d.join(name.File())); err != nil || info.Size() == 0 {
			return fmt.Errorf("%s is missing or empty; %s. Nothing was changed", d.join(name.File()), rebuildAdvice)
		}
	}
	return nil
}

// databases lists data.db first: what it refers to in system.db is then in any later copy of that.
func databases() []database.Name { return []database.Name{database.Data, database.System} }

func (d *Dir) databaseKey(name database.Name) keyring.Key {
	if name == database.System {
		return d.Key(keyring.SystemDatabase)
	}
	return d.Key(keyring.DataDatabase)
}

func (d *Dir) database(ctx context.Context, name database.Name) (*database.DB, error) {
	open := database.Open
	if !d.lock.Locked() {
		open = database.Join
	}
	db, err := open(ctx, d.Path, name, d.databaseKey(name))
	if errors.Is(err, database.ErrCorrupt) {
		return nil, fmt.Errorf("%w; %s", err, rebuildAdvice)
	}
	if err == nil {
		d.closers = append(d.closers, db.Close)
	}
	return db, err
}

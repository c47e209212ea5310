package blob

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"strongroom/storage/database"
)

// ErrDelayed reports a change that is committed, but whose files have not yet
// reached their place. Settle completes it.
var ErrDelayed = errors.New("the change is saved, but not yet written to the storage location")

// Outbox makes a database transaction and files in the locations one operation.
// The transaction records what is to be written; it is written after the
// commit, and again after a crash.
type Outbox struct {
	db        *database.DB
	locations *Locations
	pin       *Pin
	busy      sync.Map // by folder, a channel that closes when its delivery ends
	written   sync.Map // the ids of rows that only wait to be removed
}

// NewOutbox returns the outbox of a database.
func NewOutbox(db *database.DB, locations *Locations, pin *Pin) *Outbox {
	return &Outbox{db: db, locations: locations, pin: pin}
}

// Add has the entries put in the folder when tx commits, before Write returns. What they remove goes later while the locations are pinned.
func (o *Outbox) Add(tx *database.Tx, folder string, entries ...Entry) error {
	for _, entry := range entries {
		if entry.removes() {
			// What went before must not be written again after a crash, and a folder that waits to give way to this one shares its fate.
			err := tx.Exec(`UPDATE outbox SET final = ?, moved_to = ? WHERE moved_to = ?`, entry.Final, entry.MovedTo, folder)
			if err = errors.Join(err, o.Forget(tx, folder)); err != nil {
				return err
			}
		}
		err := tx.Exec(`INSERT INTO outbox (id, folder, name, final, moved_to, content) VALUES (?, ?, ?, ?, ?, ?)`,
			database.NewID[string](), folder, entry.Name, entry.Final, entry.MovedTo, entry.Content)
		if err != nil {
			return err
		}
	}
	tx.AfterCommit(func() error {
		if err := o.Deliver(context.Background(), folder); err != nil {
			return fmt.Errorf("%w: %w", ErrDelayed, err)
		}
		return nil
	})
	return nil
}

// Forget drops what waits for a folder.
func (o *Outbox) Forget(tx *database.Tx, folder string) error {
	return tx.Exec(`DELETE FROM outbox WHERE folder = ?`, folder)
}

// Owed is an entry that an outbox holds.
type Owed struct {
	id     string
	Folder string
	Entry
}

const selectOwed = `SELECT id, folder, name, final, moved_to, content FROM outbox `

func scanOwed(r database.Row) (o Owed, err error) {
	err = r.Scan(&o.id, &o.Folder, &o.Name, &o.Final, &o.MovedTo, &o.Content)
	return o, err
}

// AllOwed returns the whole outbox of a database, in order.
func AllOwed(tx *database.Tx) ([]Owed, error) {
	return database.All(tx, scanOwed, selectOwed+`ORDER BY position`)
}

// take has one delivery at a time work on a folder, and lets a slow location hold up no other.
func (o *Outbox) take(folder string) (release func()) {
	for mine := make(chan struct{}); ; {
		other, taken := o.busy.LoadOrStore(folder, mine)
		if !taken {
			return func() { o.busy.Delete(folder); close(mine) }
		}
		ended, _ := other.(chan struct{})
		<-ended
	}
}

// Deliver writes all that waits for a folder, so a revision never lands before an earlier one.
func (o *Outbox) Deliver(ctx context.Context, folder string) error {
	defer o.take(folder)()
	rows, err := database.Fetch(ctx, o.db, func(tx *database.Tx) ([]Owed, error) {
		rows, err := database.All(tx, scanOwed, selectOwed+`WHERE folder = ? ORDER BY position`, folder)
		return slices.DeleteFunc(rows, func(row Owed) bool { return o.isWritten(row.id) }), err
	})
	if err != nil || len(rows) == 0 {
		return err
	}
	entries := make([]Entry, len(rows))
	for i, row := range rows {
		entries[i] = row.Entry
	}
	// Trying again would not bring back a vanished file, so that failure is reported once.
	if err = o.locations.Put(ctx, folder, entries...); err != nil && !errors.Is(err, errVanished) {
		return err
	}
	for _, row := range rows {
		done, failed := true, error(nil)
		if row.removes() {
			done, failed = o.pin.unlessHeld(func() error { return o.locations.clear(ctx, folder, row.Entry) })
		}
		if err = errors.Join(err, failed); done && failed == nil {
			o.written.Store(row.id, true)
		}
	}
	return err
}

func (o *Outbox) isWritten(id string) bool {
	_, written := o.written.Load(id)
	return written
}

// Settle writes whatever is still waiting, and removes the rows of all that is written.
func (o *Outbox) Settle(ctx context.Context) error {
	rows, err := database.Fetch(ctx, o.db, func(tx *database.Tx) ([]Owed, error) {
		return database.All(tx, func(r database.Row) (row Owed, err error) {
			err = r.Scan(&row.id, &row.Folder)
			return row, err
		}, `SELECT id, folder FROM outbox ORDER BY position`)
	})
	if err != nil || len(rows) == 0 {
		return err
	}
	tried := map[string]bool{}
	for _, row := range rows {
		if !o.isWritten(row.id) && !tried[row.Folder] {
			tried[row.Folder] = true
			if failed := o.Deliver(ctx, row.Folder); err == nil {
				err = failed
			}
		}
	}
	_, failed := o.pin.unlessHeld(func() error { return o.db.Write(ctx, o.prune) })
	return errors.Join(err, failed)
}

func (o *Outbox) prune(tx *database.Tx) error {
	for id := range o.written.Range {
		if err := tx.Exec(`DELETE FROM outbox WHERE id = ?`, id); err != nil {
			return err
		}
		tx.AfterCommit(func() error { o.written.Delete(id); return nil })
	}
	return nil
}

// Waiting returns the names of the received files that committed transactions refer to.
func (o *Outbox) Waiting(ctx context.Context) ([]string, error) {
	return o.column(ctx, `SELECT name FROM outbox WHERE content IS NULL`)
}

// Abandon removes a received file after its operation has failed. It asks the
// database first, because a commit that reported an error may have happened.
func (o *Outbox) Abandon(ctx context.Context, name string) error {
	if !o.locations.isIncoming(name) {
		return nil
	}
	rows, err := o.column(context.WithoutCancel(ctx), `SELECT id FROM outbox WHERE name = ?`, name)
	if err != nil || len(rows) > 0 {
		return err
	}
	return o.locations.discard(name)
}

func (o *Outbox) column(ctx context.Context, query string, args ...any) ([]string, error) {
	return database.Fetch(ctx, o.db, func(tx *database.Tx) ([]string, error) {
		return database.Column[string](tx, query, args...)
	})
}

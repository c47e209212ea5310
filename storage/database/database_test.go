package database_test

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	. "strongroom/app/checks"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

func open(t *testing.T, dir string, key keyring.Key) *database.DB {
	return Must(database.Open(t.Context(), dir, database.Data, key))(t)
}

func count(tx *database.Tx) (int, error) {
	return database.Value[int](tx, `SELECT count(*) FROM document_numbers`)
}

func add(tx *database.Tx, id string) error {
	return tx.Exec(`INSERT INTO document_numbers VALUES (?, 1)`, id)
}

func TestAFailedWriteUndoesOnlyItselfAndReadersSeeNoHalf(t *testing.T) {
	db := open(t, t.TempDir(), keyring.NewKey())
	defer db.Close()
	refused := errors.New("refused")
	var all sync.WaitGroup
	for i := range 90 {
		all.Go(func() {
			committed := false
			err := db.Write(t.Context(), func(tx *database.Tx) error {
				tx.AfterCommit(func() error { committed = true; return nil })
				err := errors.Join(add(tx, "a"+strconv.Itoa(i)), add(tx, "b"+strconv.Itoa(i)))
				if i%3 == 1 {
					panic("a bug")
				}
				return []error{err, nil, refused}[i%3]
			})
			if succeeds := i%3 == 0; (err == nil) != succeeds || committed != succeeds {
				t.Errorf("write %d: %v, committed %v", i, err, committed)
			}
			if n, err := database.Fetch(t.Context(), db, count); err != nil || n%2 != 0 {
				t.Errorf("a reader sees %d rows: %v", n, err)
			}
			if err := db.Rest(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if n := Must(database.Fetch(t.Context(), db, count))(t); n != 60 {
		t.Errorf("%d rows, want 60", n)
	}
}

func TestAMemoEndsWithTheNextCommit(t *testing.T) {
	db := open(t, t.TempDir(), keyring.NewKey())
	defer db.Close()
	loads := 0
	memo := database.NewMemo(db, func(tx *database.Tx, _ int) (int, error) { loads++; return count(tx) })
	Must(memo.Get(t.Context(), 0))(t)
	Must(memo.Get(t.Context(), 0))(t)
	Check(t, db.Write(t.Context(), func(tx *database.Tx) error { return add(tx, "a") }))
	if n := Must(memo.Get(t.Context(), 0))(t); n != 1 || loads != 2 {
		t.Errorf("%d rows after %d loads", n, loads)
	}
}

func TestAnotherKeyAndANewerSchemaAreRefused(t *testing.T) {
	dir, key := t.TempDir()+"/a b?#%ü", keyring.NewKey()
	Check(t, os.Mkdir(dir, 0o700))
	db := open(t, dir, key)
	Check(t, db.Write(t.Context(), func(tx *database.Tx) error {
		return tx.Exec(`INSERT INTO migrations (version_id, is_applied) VALUES (9999, TRUE)`)
	}))
	Check(t, db.Close())
	for words, key := range map[string]keyring.Key{"another keyring": keyring.NewKey(), "newer Strongroom": key} {
		if _, err := database.Open(t.Context(), dir, database.Data, key); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

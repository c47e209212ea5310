package database_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "strongroom/app/checks"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

func nothing(*database.Tx) error { return nil }

func TestTheChangedPagesTurnAnOldCopyIntoThePresentFile(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	db := open(t, dir, keyring.NewKey())
	defer db.Close()
	file := func() []byte { return Must(os.ReadFile(filepath.Join(dir, "data.db")))(t) }
	mark, copied := Must(database.Fetch(t.Context(), db, (*database.Tx).Mark))(t), file()
	for round := range 30 {
		Check(t, db.Write(t.Context(), func(tx *database.Tx) (err error) {
			for i := range random.IntN(20) {
				err = errors.Join(err, add(tx, strconv.Itoa(round*100+i)+strings.Repeat("x", random.IntN(3000))))
			}
			return errors.Join(err, tx.Exec(`DELETE FROM document_numbers WHERE cabinet_id LIKE ?`, strconv.Itoa(random.IntN(30))+"%"))
		}))
		var pages bytes.Buffer
		patch := Must(db.CopyChanges(t.Context(), mark, &pages, nothing))(t)
		if int64(pages.Len()) > patch.Size/2 {
			t.Fatalf("%d of %d bytes count as changed", pages.Len(), patch.Size)
		}
		copied, mark = append(copied, make([]byte, patch.Size-int64(len(copied)))...), patch.Mark
		for _, e := range patch.Extents {
			copy(copied[e.Offset:], pages.Next(int(e.Size)))
		}
		if !bytes.Equal(copied, file()) {
			t.Fatalf("the copy differs after round %d", round)
		}
	}
}

func TestAWriteOfAnotherConnectionMakesEarlierMarksUnknown(t *testing.T) {
	dir, key := t.TempDir(), keyring.NewKey()
	db := open(t, dir, key)
	defer db.Close()
	other := Must(database.Join(t.Context(), dir, database.Data, key))(t)
	defer other.Close()
	for i, writers := range [][]*database.DB{{other}, {other, db}, {db, other}} {
		mark := Must(database.Fetch(t.Context(), db, (*database.Tx).Mark))(t)
		for j, writer := range writers {
			Check(t, writer.Write(t.Context(), func(tx *database.Tx) error { return add(tx, strconv.Itoa(10*i+j)) }))
		}
		if _, err := db.CopyChanges(t.Context(), mark, new(bytes.Buffer), nothing); !errors.Is(err, database.ErrUnknownMark) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestAFencedDatabaseIsReadButNotWritten(t *testing.T) {
	db := open(t, t.TempDir(), keyring.NewKey())
	defer db.Close()
	db.Fence()
	err := db.Write(t.Context(), func(tx *database.Tx) error { return add(tx, "a") })
	if n := Must(database.Fetch(t.Context(), db, count))(t); !errors.Is(err, database.ErrFenced) || n != 0 {
		t.Errorf("%d rows, and %v", n, err)
	}
}

func TestACopyThatIsMadeBesideWritersIsTheFileOfOneMoment(t *testing.T) {
	dir, key := t.TempDir(), keyring.NewKey()
	db := open(t, dir, key)
	defer db.Close()
	beside := Must(database.Join(t.Context(), dir, database.Data, key))(t)
	defer beside.Close()
	Check(t, db.Write(t.Context(), func(tx *database.Tx) error { return add(tx, strings.Repeat("x", 9<<20)) }))
	for _, c := range []struct{ writer, copier *database.DB }{{db, db}, {db, beside}, {beside, db}} {
		var stop atomic.Bool
		var writing sync.WaitGroup
		writing.Go(func() {
			for !stop.Load() {
				if err := c.writer.Write(t.Context(), func(tx *database.Tx) error { return add(tx, database.NewID[string]()) }); err != nil {
					t.Error(err)
				}
			}
		})
		for range 5 {
			path := filepath.Join(t.TempDir(), "copy")
			err := c.copier.CopyTo(t.Context(), path, func(*database.Tx) error {
				if !bytes.Equal(Must(os.ReadFile(path))(t), Must(os.ReadFile(filepath.Join(dir, "data.db")))(t)) {
					return errors.New("the copy differs from the file")
				}
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		}
		stop.Store(true)
		writing.Wait()
	}
}

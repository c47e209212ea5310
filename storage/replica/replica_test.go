package replica_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	. "strongroom/app/checks"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/replica"
)

func newDir(t *testing.T) *replica.Dir {
	code, secret := keyring.NewRecoveryCode()
	ring, root := keyring.New(keyring.NewKey())
	config := datadir.Config{Path: t.TempDir(), KeyFile: filepath.Join(t.TempDir(), "key")}
	shell := Must(datadir.CreateStandby(config, ring.With(keyring.RecoveryCode, secret, root), code, func(datadir.Shell) error { return nil }))(t)
	t.Cleanup(func() { Check(t, shell.Close()) })
	return Must(replica.Open(shell))(t)
}

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, failed := io.WriteString(w, text)
		return errors.Join(err, failed)
	}
}

// stage prepares a round after which the database and the folder's only files all hold a word.
func stage(t *testing.T, d *replica.Dir, word string) *replica.Round {
	round := Must(d.Begin())(t)
	Check(t, round.WritePages(database.Data, 0, []byte(word)))
	Check(t, round.List(t.Context(), "a/b", []string{word + "1", word + "2"}, true))
	for _, want := range round.Wanted() {
		Check(t, round.Receive(want, writing(word, nil)))
	}
	return round
}

func commit(t *testing.T, round *replica.Round, word string) {
	Check(t, round.Commit(map[database.Name]int64{database.Data: int64(len(word))}, []byte(`"`+word+`"`)))
}

func holds(t *testing.T, killed *replica.Dir, word string) {
	t.Helper()
	d := Must(replica.Open(killed.Shell))(t)
	state, _, err := replica.State[string](d)
	files := Must(filepath.Glob(filepath.Join(d.BlobPath(), "a", "b", "*")))(t)
	if err != nil || state != word || len(files) != 2 {
		t.Fatalf("state %q, files %v, %v", state, files, err)
	}
	for _, path := range append(files, filepath.Join(d.Path(), "data.db")) {
		if got := Must(os.ReadFile(path))(t); string(got) != word {
			t.Errorf("%s holds %q, want %q", path, got, word)
		}
	}
}

func TestAKilledRoundIsAbsentBeforeItsCommitAndWholeAfterIt(t *testing.T) {
	d := newDir(t)
	commit(t, stage(t, d, "first"), "first")
	holds(t, d, "first")

	Check(t, stage(t, d, "next").Close())
	holds(t, d, "first")

	commit(t, stage(t, d, "next"), "next")
	blocker := filepath.Join(d.BlobPath(), "a", "b", "next2", "in the way")
	Check(t, os.MkdirAll(blocker, 0o700))
	Check(t, os.Rename(filepath.Join(d.Path(), "data.db"), filepath.Join(d.Path(), "aside")))
	Check(t, os.Mkdir(filepath.Join(d.Path(), "data.db"), 0o700))
	if d.Finish() == nil {
		t.Fatal("the round was carried out past its obstacles")
	}
	Check(t, errors.Join(os.RemoveAll(filepath.Dir(blocker)), os.Remove(filepath.Join(d.Path(), "data.db"))))
	Check(t, os.Rename(filepath.Join(d.Path(), "aside"), filepath.Join(d.Path(), "data.db")))
	holds(t, d, "next")
}

func TestAFileGoesOnWhereItsConnectionBroke(t *testing.T) {
	d := newDir(t)
	for i, piece := range []string{"half ", "and half"} {
		round := Must(d.Begin())(t)
		Check(t, round.List(t.Context(), "a", []string{"file"}, false))
		want := round.Wanted()[0]
		if want.Offset != int64(5*i) {
			t.Fatalf("it wants %+v", want)
		}
		_ = round.Receive(want, writing(piece, []error{io.ErrUnexpectedEOF, nil}[i]))
		if err := round.Commit(nil, []byte("1")); (err == nil) != (i == 1) {
			t.Fatalf("commit %d: %v", i, err)
		}
	}
	Check(t, d.Finish())
	if got := Must(os.ReadFile(filepath.Join(d.BlobPath(), "a", "file")))(t); string(got) != "half and half" {
		t.Errorf("it holds %q", got)
	}
}

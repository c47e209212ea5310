package fulltext_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fulltext"
	"strongroom/storage/index"
	"strongroom/storage/keyring"
)

func TestEmptyingTheTrashTakesTheTermsOutOfTheIndexFiles(t *testing.T) {
	t.Parallel()
	o := New(t)
	c := o.Cabinet("Letters")
	doomed := o.Store(c.ID, "a.txt", "quokka")
	o.Store(c.ID, "b.txt", "wombat")
	o.Settle()
	path, key := o.Dir.IndexPath(), o.Dir.Key(keyring.Index)
	// onDisk reads the dictionaries of the closed index, which include the terms of deleted entries.
	onDisk := func() (terms string, files []string) {
		o.Stop()
		defer o.Start()
		files = Must(filepath.Glob(filepath.Join(path, "*.zap")))(t)
		x := Must(index.Open(index.Config{Path: path, Key: key, Reduce: strings.ToLower, Warn: func(err error) { t.Error(err) }}))(t)
		Check(t, x.Read(t.Context(), func(v *index.View) error {
			v.Terms("content", "", func(term string) { terms += " " + term })
			return nil
		}))
		Check(t, x.Close())
		return terms, files
	}
	o.Stop()
	Check(t, index.Remove(path)) // A rebuild puts both documents in one file.
	o.Start()
	o.Settle()
	Check(t, o.Documents.Delete(t.Context(), o.Admin(), doomed.ID, ""))
	o.Settle()
	terms, before := onDisk()
	if !strings.Contains(terms, "quokka") {
		t.Fatalf("the term has left before the trash was emptied, so this shows nothing:%s", terms)
	}

	_, _, err := o.Documents.EmptyTrash(t.Context(), o.Admin(), "")
	Check(t, err)
	Eventually(t, "the files that held the term are gone", func() bool {
		return !slices.ContainsFunc(before, func(file string) bool { _, err := os.Stat(file); return err == nil })
	})
	finds(t, o, o.Admin(), fulltext.Query{}, "b.txt")
	finds(t, o, o.Admin(), fulltext.Query{Text: "wombat"}, "b.txt")
	if terms, _ := onDisk(); strings.Contains(terms, "quokka") || !strings.Contains(terms, "wombat") {
		t.Errorf("the index's files hold%s", terms)
	}
}

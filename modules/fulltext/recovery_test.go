package fulltext_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/fulltext"
	"strongroom/modules/fulltext/words"
	"strongroom/storage/database"
	"strongroom/storage/index"
	"strongroom/storage/keyring"
)

func eachFile(t *testing.T, pattern string, change func(path string, data []byte)) {
	t.Helper()
	paths := Must(filepath.Glob(pattern))(t)
	if len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	for _, path := range paths {
		if data, err := os.ReadFile(path); err == nil { // A running index may have merged it away.
			change(path, data)
		}
	}
}

func damages(t *testing.T, folder string) map[string]func() {
	t.Helper()
	flip := func(path string, data []byte) {
		file := Must(os.OpenFile(path, os.O_WRONLY, 0))(t)
		Must(file.WriteAt([]byte{^data[len(data)/2]}, int64(len(data)/2)))(t)
		Check(t, file.Close())
	}
	cut := func(path string, data []byte) { Check(t, os.Truncate(path, int64(len(data)/3))) }
	return map[string]func(){
		"a flipped byte": func() { eachFile(t, filepath.Join(folder, "*.zap"), flip) },
		"a cut file":     func() { eachFile(t, filepath.Join(folder, "*.zap"), cut) },
		"no folder":      func() { Check(t, os.RemoveAll(folder)) },
	}
}

func TestTheIndexRebuildsItselfAtTheStartAndUnderASearch(t *testing.T) {
	t.Parallel()
	o, _, _ := office(t)
	for name, damage := range damages(t, o.Dir.IndexPath()) {
		t.Log(name)
		o.Stop()
		damage()
		o.Start()
		o.Settle()
		finds(t, o, o.Admin(), text("paper"), "i10", "i9", "c1")
		o.Stop()
		o.Start()
		o.Settle()
		damage()
		if result := search(t, o, o.Admin(), text("paper")); result.Total != 3 && !result.Incomplete {
			t.Errorf("with %s the search finds %v, and does not say that some are missing", name, names(result))
		}
		o.Settle()
		finds(t, o, o.Admin(), text("paper"), "i10", "i9", "c1")
	}
}

func TestAnIndexThatIsBehindAheadOrOfAnotherVersionIsPutRight(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	folder, key, backup := o.Dir.IndexPath(), o.Dir.Key(keyring.Index), t.TempDir()
	o.Stop()
	Check(t, os.CopyFS(backup, os.DirFS(folder)))
	o.Start()
	o.Store(first.ID, "late", "paper")
	o.Settle()
	o.Stop()
	Check(t, os.RemoveAll(folder))
	Check(t, os.CopyFS(folder, os.DirFS(backup)))
	o.Start()
	o.Settle()
	finds(t, o, o.Admin(), text("paper"), "i10", "i9", "c1", "late")

	for _, mark := range []string{`{"version": 1, "position": {"sequence": 999, "id": "x"}}`, `{"version": 0}`} {
		o.Stop()
		x := Must(index.Open(index.Config{Path: folder, Key: key, Reduce: words.Reduce, Warn: func(err error) { t.Error(err) }}))(t)
		stray := index.NewEntry("stray")
		stray.AddKey("cabinet", string(first.ID))
		Check(t, x.Apply(index.Batch{Put: []*index.Entry{stray}, Mark: []byte(mark)}))
		Check(t, x.Close())
		o.Start()
		o.Settle()
		if got := search(t, o, o.Admin(), fulltext.Query{Cabinet: first.ID, Facets: true}).Cabinets; got[0].Count != 4 {
			t.Errorf("after the mark %s the cabinet counts %v", mark, got)
		}
	}
}

func TestARowThatIsGoneIsNotReturnedAndItsChangeDropsIt(t *testing.T) {
	t.Parallel()
	o, first, _ := office(t)
	gone := search(t, o, o.Admin(), text("clips")).Hits[0].Document.ID
	Check(t, o.Dir.Data.Write(t.Context(), func(tx *database.Tx) error { return tx.Exec(`DELETE FROM documents WHERE id = ?`, gone) }))
	finds(t, o, o.Admin(), text("paper"), "i9", "c1")
	Check(t, o.Dir.Data.Write(t.Context(), func(tx *database.Tx) error {
		return o.Feed.Append(tx, feed.Change{Kind: feed.Changed, Cabinet: string(first.ID), Document: string(gone)})
	}))
	o.Settle()
	if got := offers(t, o, o.Admin(), "clip"); got != 0 {
		t.Errorf("its word is offered %d times", got)
	}
}

// unreliable is a source of text that fails on demand.
type unreliable struct {
	fulltext.Texts
	failing atomic.Bool
}

func (u *unreliable) Stored(ctx context.Context, source documents.Source) ([]string, error) {
	if u.failing.Load() {
		return nil, errors.New("no text")
	}
	return u.Texts.Stored(ctx, source)
}

func TestTextThatWasUnavailableIsIndexedLater(t *testing.T) {
	t.Parallel()
	o, _, _ := office(t)
	texts, folder := &unreliable{Texts: o.Extract}, t.TempDir()
	for _, failing := range []bool{true, false} {
		texts.failing.Store(failing)
		service := fulltext.New(fulltext.Deps{
			System: o.Dir.System, Data: o.Dir.Data, IndexPath: folder, Feed: o.Feed, Audit: o.Audit,
			Documents: o.Documents, Cabinets: o.Cabinets, Texts: texts, Now: o.Config.Now,
		})
		if Must(service.Lag(t.Context()))(t) == 0 {
			t.Error("an index that is not open has no lag")
		}
		ctx, stop := context.WithCancel(t.Context())
		stopped := make(chan struct{})
		go func() { service.Run(ctx); close(stopped) }()
		total := func(query string) int { return Must(service.Search(ctx, o.Admin(), text(query)))(t).Total }
		Eventually(t, "values are found, and text once it can be had", func() bool { return total("zenith") == 2 && (total("paper") == 0) == failing })
		stop()
		<-stopped
	}
}

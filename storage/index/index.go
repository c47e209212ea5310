// Package index is an encrypted inverted index on Bleve's scorch engine. It
// holds terms and where they occur, and no text.
//
// Callers bring their own terms and combine sets of documents themselves, so
// that a restriction is applied before anything is counted or ranked. All of it
// is derived: after ErrDamaged, Close it, Remove it and fill a new one.
package index

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"time"

	"github.com/blevesearch/bleve/v2/index/scorch"
	bleve "github.com/blevesearch/bleve_index_api"

	"strongroom/storage/keyring"
)

// ErrDamaged reports an index whose files were changed, cut or removed.
var ErrDamaged = errors.New("the search index is damaged")

// flushWait bounds how long Close waits for the last batch to reach the disk.
const flushWait = 5 * time.Second

// Config is what an index is opened with.
type Config struct {
	Path string
	Key  keyring.Key
	// Reduce gives the form under which View.Vocabulary finds a term, or "" to leave it out.
	Reduce func(term string) string
	// Warn hears of a failure to write in the background, which is tried again.
	Warn func(error)
}

// Index is an open index. Read is safe for concurrent use; Apply and Close belong to one goroutine.
type Index struct {
	config  Config
	engine  bleve.Index
	queue   *bleve.AnalysisQueue
	files   files
	derived derived
	flushed chan struct{}
	closing chan struct{}

	damage  sync.Once
	damaged chan struct{}
}

// Open opens or creates the index. It checks every file first, and starts empty if one fails.
// After a crash it holds the state of some earlier batch, with that batch's mark.
func Open(config Config) (_ *Index, err error) {
	if config.Path, err = filepath.Abs(config.Path); err != nil {
		return nil, err
	}
	x, err := open(config)
	if err == nil {
		return x, nil
	}
	if failed := Remove(config.Path); failed != nil {
		return nil, errors.Join(err, failed)
	}
	return open(config)
}

func open(config Config) (*Index, error) {
	x := &Index{config: config, closing: make(chan struct{}), damaged: make(chan struct{})}
	if err := x.files.checkFolder(config.Path); err != nil {
		return nil, err
	}
	x.queue = bleve.NewAnalysisQueue(1)
	register(x)
	err := guard(func() (err error) {
		x.engine, err = scorch.NewScorch(scorch.Name, map[string]any{
			"path": config.Path, "bolt_timeout": "1s", "unsafe_batch": true,
			"eventCallbackName": callbacks, "asyncErrorCallbackName": callbacks,
			// While batches keep coming, merged files are removed only once there are this many.
			"scorchPersisterOptions": map[string]int{"PersisterNapUnderNumFiles": 100},
			// By default every batch rewrites a segment of up to 2,000 documents.
			"scorchMergePlanOptions": map[string]int{"FloorSegmentSize": 10, "MaxSegmentsPerTier": 6, "TierGrowth": 8, "SegmentsPerMergeTask": 8},
		}, x.queue)
		if err != nil {
			return err
		}
		opened.Store(x.engine, x)
		return x.engine.Open()
	})
	if err != nil {
		x.release()
		return nil, err
	}
	if x.isDamaged() {
		return nil, errors.Join(ErrDamaged, x.Close())
	}
	return x, nil
}

// Remove deletes an index that is not open.
func Remove(path string) error { return os.RemoveAll(path) }

// Close waits briefly for the last batch to reach the disk. No Read may be running.
func (x *Index) Close() error {
	defer x.release()
	close(x.closing)
	if x.flushed != nil {
		select {
		case <-x.flushed:
		case <-x.damaged:
		case <-time.After(flushWait):
		}
	}
	if err := guard(x.engine.Close); err != nil || x.isDamaged() {
		return err
	}
	return writeSeal(x.config.Path)
}

func (x *Index) release() {
	x.queue.Close()
	unregister(x)
}

// Damaged returns a channel that is closed once damage has been found.
func (x *Index) Damaged() <-chan struct{} { return x.damaged }

func (x *Index) reportDamage() { x.damage.Do(func() { close(x.damaged) }) }

func (x *Index) isDamaged() bool {
	select {
	case <-x.damaged:
		return true
	default:
		return false
	}
}

// use runs fn on a snapshot whose files are sound, or returns ErrDamaged.
func (x *Index) use(fn func(*scorch.IndexSnapshot) error) error {
	reader, err := x.engine.Reader()
	if err != nil {
		return err
	}
	defer reader.Close()
	snapshot, ok := reader.(*scorch.IndexSnapshot)
	if !ok {
		return fmt.Errorf("the index is read through a %T", reader)
	}
	if !x.isDamaged() && x.files.sound(x.config.Path, snapshot) {
		if err = guard(func() error { return fn(snapshot) }); !x.isDamaged() && (err == nil || x.files.sound(x.config.Path, snapshot)) {
			return err
		}
	}
	x.reportDamage()
	return ErrDamaged
}

// guard turns a panic into an error. The engine trusts the offsets in its
// files, and maps them into memory, where reading past a cut end is a fault.
func guard(fn func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic in the search index: %v\n%s", p, debug.Stack())
		}
	}()
	return fn()
}

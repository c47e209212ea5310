package index

import (
	"maps"
	"slices"
	"sync"
	"time"
)

// derived keeps in memory what is worked out from a segment's terms. A segment
// never changes, so this holds until it has been merged into another.
type derived struct {
	mu       sync.Mutex
	segments map[uint64]*tables
}

type tables struct {
	mu           sync.Mutex
	columns      map[string]*table[*column]
	vocabularies map[string]*table[vocabulary]
}

// table has a lock of its own, so that only those who need it wait while it is built.
type table[T any] struct {
	mu      sync.Mutex
	built   bool
	content T
	// used is guarded by the lock of its tables.
	used time.Time
}

// keep forgets the segments that are gone. A view that is a moment old leaves the newest alone.
func (d *derived) keep(parts []*part) {
	d.mu.Lock()
	defer d.mu.Unlock()
	maps.DeleteFunc(d.segments, func(id uint64, _ *tables) bool {
		return !slices.ContainsFunc(parts, func(p *part) bool { return p.Id() == id }) &&
			slices.ContainsFunc(parts, func(p *part) bool { return p.Id() > id })
	})
}

func (d *derived) of(p *part) *tables {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.segments == nil {
		d.segments = map[uint64]*tables{}
	}
	t, ok := d.segments[p.Id()]
	if !ok {
		t = &tables{columns: map[string]*table[*column]{}, vocabularies: map[string]*table[vocabulary]{}}
		d.segments[p.Id()] = t
	}
	return t
}

// remember returns a table, and builds it on first use. One that a failure cut short is not kept.
func remember[T any](v *View, t *tables, known map[string]*table[T], field string, build func() T) T {
	t.mu.Lock()
	if known[field] == nil {
		known[field] = &table[T]{}
	}
	one := known[field]
	one.used = time.Now()
	t.mu.Unlock()
	one.mu.Lock()
	defer one.mu.Unlock()
	if !one.built {
		// Others wait for the table, so it is finished even if this caller has left.
		cancelled := v.cancelled
		v.cancelled = func() error { return nil }
		one.content = build()
		v.cancelled, one.built = cancelled, v.err == nil
	}
	return one.content
}

// Forget drops the tables that nobody has used since a time, but for those of the kept fields. They are built again when they are needed.
func (v *View) Forget(since time.Time, kept ...string) {
	for _, p := range v.parts {
		t := v.index.derived.of(p)
		t.mu.Lock()
		forget(t.columns, since, kept)
		forget(t.vocabularies, since, kept)
		t.mu.Unlock()
	}
}

func forget[T any](known map[string]*table[T], since time.Time, kept []string) {
	maps.DeleteFunc(known, func(field string, one *table[T]) bool { return one.used.Before(since) && !slices.Contains(kept, field) })
}

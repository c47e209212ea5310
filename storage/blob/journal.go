package blob

import (
	"context"
	"errors"
	"path"
	"slices"
	"sync"

	"strongroom/storage/place"
)

// journalLimit is how many writes and removals the journal remembers at least.
const journalLimit = 100_000

// ErrForgotten reports a position that the journal no longer reaches back to.
var ErrForgotten = errors.New("too many files have changed since")

// journal holds, in memory, what this process has lately done in the locations. It starts when it is first asked.
// A file is noted before its row can leave the outbox, so under a pin each is in one of the two.
type journal struct {
	mu      sync.Mutex
	started bool
	// dropped counts the notes before the first one.
	dropped uint64
	notes   []note
}

// note is the key of a file that was written, or a folder that has lost files.
type note struct {
	path    string
	cleared bool
}

func (j *journal) add(n note) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.notes) == 2*journalLimit {
		j.notes, j.dropped = slices.Clone(j.notes[journalLimit:]), j.dropped+journalLimit
	}
	if j.started {
		j.notes = append(j.notes, n)
	}
}

func (j *journal) since(position uint64) ([]note, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !j.started || position < j.dropped || position-j.dropped > uint64(len(j.notes)) {
		return nil, ErrForgotten
	}
	return slices.Clone(j.notes[position-j.dropped:]), nil
}

// Position returns how far this process's journal of the locations has come, for ListSince.
func (l *Locations) Position() uint64 {
	l.journal.mu.Lock()
	defer l.journal.mu.Unlock()
	l.journal.started = true
	return l.journal.dropped + uint64(len(l.journal.notes))
}

// ListSince is List for only the files that this process has written since a position. It also returns
// the folders that have lost files since. Of those, the image has all that is left.
func (l *Locations) ListSince(ctx context.Context, position uint64) (m *Image, cleared map[string]bool, _ error) {
	notes, err := l.journal.since(position)
	if err != nil {
		return nil, nil, err
	}
	var keys []string
	m, cleared = NewImage(l.openItem), map[string]bool{}
	for _, n := range notes {
		if n.cleared && !cleared[n.path] {
			left, err := place.Keys(ctx, l, n.path)
			if err != nil {
				return nil, nil, err
			}
			keys, cleared[n.path] = append(keys, left...), true
		}
	}
	for _, n := range notes {
		if !n.cleared && !cleared[path.Dir(n.path)] {
			keys = append(keys, n.path)
		}
	}
	for _, key := range keys {
		location, err := l.locationOf(ctx, key)
		if err != nil {
			return nil, nil, err
		}
		m.Add(key, Item{Location: location})
	}
	return m, cleared, nil
}

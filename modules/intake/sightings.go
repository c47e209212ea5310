package intake

import (
	"io/fs"
	"strconv"
	"sync"
	"time"

	"strongroom/modules/settings"
)

// listed is a file as the folder's listing shows it.
type listed struct {
	path string
	// stamp is its size and time of change.
	stamp   string
	regular bool
}

func stampOf(info fs.FileInfo) string {
	return strconv.FormatInt(info.Size(), 10) + " " + strconv.FormatInt(info.ModTime().UnixNano(), 10)
}

// sighting is what is known of a file while the server runs. File times are never compared with the clock: a share may have its own.
type sighting struct {
	listed
	since time.Time
	// due is zero once there is nothing more to do.
	due time.Time
}

// view is the sightings in one folder, under one revision of its setting.
type view struct {
	revision int
	files    map[string]sighting
}

type sightings struct {
	mu    sync.Mutex
	views map[settings.ID]view
}

// see takes in a listing, and returns the files that are due, by path.
func (s *sightings) see(head settings.Head, files []listed, now time.Time) (due []sighting) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before, after := s.views[head.ID], view{revision: head.Revision, files: map[string]sighting{}}
	for _, file := range files {
		seen := before.files[file.path]
		if seen.listed != file || before.revision != head.Revision {
			seen = sighting{listed: file, since: now, due: now.Add(Quiet)}
		}
		if after.files[file.path] = seen; !seen.due.IsZero() && !seen.due.After(now) {
			due = append(due, seen)
		}
	}
	if s.views == nil {
		s.views = map[settings.ID]view{}
	}
	s.views[head.ID] = after
	return due
}

// postpone sets when a file is due next, unless it has changed meanwhile.
func (s *sightings) postpone(id settings.ID, file sighting, due time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if files := s.views[id].files; files[file.path].listed == file.listed {
		file.due = due
		files[file.path] = file
	}
}

func (s *sightings) retry(id settings.ID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	files := s.views[id].files
	for name, file := range files {
		if !file.due.IsZero() {
			file.due = file.since.Add(Quiet)
			files[name] = file
		}
	}
}

package replica

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/place"
)

// syncers is how many files are synced at once, so that they share the file system's commits.
const syncers = 16

// Round collects the step from one whole state to the next. It must be closed.
type Round struct {
	dir  *Dir
	plan plan
	// direct has pages go straight into the databases. Before the first round has ended there is no state to spoil,
	// and what has arrived of a large database then outlasts a cut.
	direct  bool
	open    map[string]*os.File
	listed  map[string][]string
	syncing errgroup.Group
}

// Begin starts a round. The files that an earlier one has staged need not come again.
func (d *Dir) Begin() (*Round, error) {
	if err := d.Finish(); err != nil {
		return nil, err
	}
	_, err := os.Stat(d.Own(stateFile))
	r := &Round{dir: d, direct: errors.Is(err, fs.ErrNotExist), open: map[string]*os.File{}, listed: map[string][]string{}}
	r.syncing.SetLimit(syncers)
	return r, durable.MkdirAll(d.Own(stagedFolder))
}

func (r *Round) file(path string, flags int) (f *os.File, err error) {
	if f = r.open[path]; f == nil {
		if f, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flags, durable.FileMode); err == nil {
			r.open[path] = f
		}
	}
	return f, err
}

// WritePages adds bytes for a database's file.
func (r *Round) WritePages(name database.Name, offset int64, content []byte) error {
	if r.direct {
		f, err := r.file(r.dir.database(name), 0)
		if err == nil {
			_, err = f.WriteAt(content, offset)
		}
		return err
	}
	f, err := r.file(r.dir.Own(pagesFile), os.O_TRUNC)
	if err == nil {
		_, err = f.Write(content)
	}
	r.plan.Pages = append(r.plan.Pages, pages{Database: name, Offset: offset, Size: int64(len(content))})
	return err
}

// List says that a folder has these files, and if it is exact, no others.
func (r *Round) List(ctx context.Context, folder string, names []string, exact bool) error {
	r.listed[folder] = names
	for _, name := range names {
		key := path.Join(folder, name)
		if !filepath.IsLocal(filepath.FromSlash(key)) {
			return fmt.Errorf("%q lies outside the storage location", key)
		}
		if _, err := os.Lstat(r.dir.blobs.Path(key)); errors.Is(err, fs.ErrNotExist) {
			r.plan.Add = append(r.plan.Add, key)
		} else if err != nil {
			return err
		}
	}
	if !exact {
		return nil
	}
	return r.dropUnlisted(ctx, folder, nil)
}

// ListedAll says that there are no files but those that were listed, unless they lie in a folder to keep.
func (r *Round) ListedAll(ctx context.Context, keep map[string]bool) error {
	return r.dropUnlisted(ctx, "", keep)
}

func (r *Round) dropUnlisted(ctx context.Context, below string, keep map[string]bool) error {
	keys, err := place.Keys(ctx, r.dir.blobs, below)
	for _, key := range keys {
		if folder := path.Dir(key); !keep[folder] && !slices.Contains(r.listed[folder], path.Base(key)) {
			r.plan.Remove = append(r.plan.Remove, key)
		}
	}
	return err
}

// Close ends a round. Unless it was committed, it leaves the data as they were.
func (r *Round) Close() error {
	err := r.syncing.Wait()
	for path, f := range r.open {
		err = errors.Join(err, f.Close())
		delete(r.open, path)
	}
	return err
}

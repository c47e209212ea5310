package replica

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"strongroom/storage/database"
	"strongroom/storage/durable"
)

// plan is all that a committed round does. Doing it twice is the same as doing it once.
type plan struct {
	Format int                     `json:"format"`
	Add    []string                `json:"add"`
	Remove []string                `json:"remove"`
	Pages  []pages                 `json:"pages"`
	Sizes  map[database.Name]int64 `json:"sizes"`
	State  json.RawMessage         `json:"state"`
}

// pages says where the next bytes of the file of pages belong.
type pages struct {
	Database database.Name `json:"database"`
	Offset   int64         `json:"offset"`
	Size     int64         `json:"size"`
}

// Commit makes the round durable, with the sizes of the databases and with what State returns from then on. Finish comes next.
func (r *Round) Commit(sizes map[database.Name]int64, state json.RawMessage) (err error) {
	for _, f := range r.open {
		r.syncing.Go(f.Sync)
	}
	if err := r.Close(); err != nil {
		return err
	}
	if lacking := r.Wanted(); len(lacking) > 0 {
		return fmt.Errorf("%s has not arrived", lacking[0].Key)
	}
	if len(r.plan.Add) > 0 {
		err = durable.SyncDir(r.dir.Own(stagedFolder))
	}
	if r.direct {
		err = errors.Join(err, durable.MkdirAll(r.dir.BlobPath()), durable.SyncDir(r.dir.Path()))
	}
	r.plan.Format, r.plan.Sizes, r.plan.State = Format, sizes, state
	text, encodeErr := json.Marshal(r.plan)
	if err = errors.Join(err, encodeErr); err != nil {
		return err
	}
	return durable.WriteFile(r.dir.Own(planFile), text)
}

// Finish carries out the round that was committed last, unless that has been done.
func (d *Dir) Finish() error {
	text, err := os.ReadFile(d.Own(planFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var p plan
	if err == nil {
		err = json.Unmarshal(text, &p)
	}
	if err == nil && p.Format != Format {
		err = fmt.Errorf("it has format %d, which needs another release of Strongroom", p.Format)
	}
	if err != nil {
		return fmt.Errorf("read %s: %w", d.Own(planFile), err)
	}
	if err := errors.Join(d.placeFiles(p), d.placePages(p)); err != nil {
		return err
	}
	if err := durable.WriteFile(d.Own(stateFile), p.State); err != nil {
		return err
	}
	// The plan must be gone for good before the next round writes over its pages.
	if err := errors.Join(os.Remove(d.Own(planFile)), durable.SyncDir(d.Own(""))); err != nil {
		return err
	}
	return d.sweep()
}

// sweep also removes the staged files of documents that were destroyed before their round could end.
func (d *Dir) sweep() error {
	entries, err := os.ReadDir(d.Own(stagedFolder))
	for _, entry := range entries {
		err = errors.Join(err, os.Remove(filepath.Join(d.Own(stagedFolder), entry.Name())))
	}
	return errors.Join(err, os.RemoveAll(d.Own(pagesFile)), d.SweepCopy())
}

func (d *Dir) placeFiles(p plan) error {
	folders := map[string]bool{}
	for _, key := range p.Add {
		target := d.blobs.Path(key)
		if err := os.MkdirAll(filepath.Dir(target), durable.DirMode); err != nil {
			return err
		}
		if err := os.Rename(d.staged(key), target); err != nil {
			if _, absent := os.Lstat(target); absent != nil || !errors.Is(err, fs.ErrNotExist) { // Or it has moved before a kill.
				return err
			}
		}
		for folder := path.Dir(key); !folders[folder]; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	var syncing errgroup.Group
	syncing.SetLimit(syncers)
	for folder := range folders {
		syncing.Go(func() error { return durable.SyncDir(d.blobs.Path(folder)) })
	}
	err := syncing.Wait()
	for _, key := range p.Remove {
		err = errors.Join(err, d.blobs.Remove(context.Background(), key))
	}
	return err
}

func (d *Dir) placePages(p plan) (err error) {
	files := map[database.Name]*os.File{}
	defer func() {
		for _, f := range files {
			err = errors.Join(err, f.Sync(), f.Close())
		}
	}()
	for name, size := range p.Sizes {
		f, err := os.OpenFile(d.database(name), os.O_WRONLY|os.O_CREATE, durable.FileMode)
		if err != nil {
			return err
		}
		files[name] = f
		if err := f.Truncate(size); err != nil {
			return err
		}
	}
	if len(p.Pages) == 0 {
		return nil
	}
	staged, err := os.Open(d.Own(pagesFile))
	if err != nil {
		return err
	}
	defer staged.Close()
	for _, run := range p.Pages {
		if _, err := io.CopyN(io.NewOffsetWriter(files[run.Database], run.Offset), staged, run.Size); err != nil {
			return err
		}
	}
	return nil
}

package recovery

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/flaw"
	"strongroom/storage/blob"
	"strongroom/storage/header"
	"strongroom/storage/snapshot"
)

// repair takes each file that a report finds missing or damaged from the newest snapshot in which it is sound, which
// a verification after each snapshot tells. Then it mends the other locations' copies from the home location. It returns the last report.
func (s *Service) repair(ctx context.Context, from *snapshot.Repository, report Report, progress Progress) (Report, error) {
	ids, err := from.IDs(ctx)
	var written []string
	for _, id := range ids {
		wanted := slices.DeleteFunc(slices.Concat(report.Flaws, report.Lost), func(f flaw.Flaw) bool { return !f.Mendable() || f.CopyIn != "" })
		if err != nil || len(wanted) == 0 {
			break
		}
		var keys []string
		if keys, err = s.takeFrom(ctx, from, id, wanted); err == nil && len(keys) > 0 {
			written = append(written, keys...)
			report, err = s.verify(ctx, progress)
		}
	}
	if err == nil {
		copies := slices.DeleteFunc(slices.Clone(report.Flaws), func(f flaw.Flaw) bool { return f.CopyIn == "" })
		if err = s.deps.Locations.MendCopies(ctx, copies); err == nil {
			for _, f := range copies {
				written = append(written, f.File)
			}
			report.Flaws = slices.DeleteFunc(report.Flaws, func(f flaw.Flaw) bool { return f.CopyIn != "" })
		}
	}
	slices.Sort(written)
	report.Repaired = slices.DeleteFunc(slices.Compact(written), report.names)
	for _, key := range report.Repaired {
		event := audit.Event{Scope: audit.System, Action: audit.Repair, Object: audit.Object{Type: "file", Name: key}, Detail: from.Place.String()}
		err = errors.Join(err, s.deps.Audit.Note(ctx, s.deps.Dir.Data, audit.Who{}, event, audit.Success))
	}
	return report, err
}

func (s *Service) takeFrom(ctx context.Context, from *snapshot.Repository, id snapshot.ID, flaws []flaw.Flaw) (written []string, _ error) {
	loaded, err := from.Load(ctx, id)
	if errors.Is(err, snapshot.ErrDamaged) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer loaded.Close()
	image, byTail, byName := loaded.Image(), map[string]string{}, map[string][]string{}
	err = image.Walk(ctx, "", func(key string) {
		name := path.Base(path.Dir(key))
		byTail[tail(key)], byName[name] = key, append(byName[name], key)
	})
	if err != nil {
		return nil, err
	}
	copies := map[string]string{}
	for _, f := range flaws {
		if names := image.Names(f.File); len(names) > 0 { // Of an audit segment, only the folder is known.
			copies[f.File+"/"+names[0]] = f.File + "/" + names[0]
		} else if source := byTail[tail(f.File)]; source != "" {
			copies[f.File] = source
		}
		for _, source := range s.hiddenBy(ctx, f.File, byName[path.Base(path.Dir(f.File))]) {
			copies[path.Dir(f.File)+"/"+path.Base(source)] = source
		}
	}
	return s.copyAll(ctx, image, copies)
}

// hiddenBy returns those of a snapshot's files that are earlier revisions of a faulty one, and missing too.
// A verification cannot name them, since each is named only by the next.
func (s *Service) hiddenBy(ctx context.Context, key string, sources []string) []string {
	kind, _, _ := strings.Cut(path.Base(key), "-")
	if kind += "-"; kind != header.DocumentPrefix && kind != header.CabinetPrefix {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(sources), func(source string) bool {
		name := path.Base(source)
		if !strings.HasPrefix(name, kind) || name >= path.Base(key) {
			return true
		}
		file, err := s.deps.Dir.Blobs.Open(ctx, path.Dir(key)+"/"+name)
		if err == nil {
			err = file.Close()
		}
		return !errors.Is(err, fs.ErrNotExist)
	})
}

// copyAll goes in order, in which a snapshot is quickest to read, and passes over what is damaged there.
func (s *Service) copyAll(ctx context.Context, from *blob.Image, sources map[string]string) (written []string, _ error) {
	for _, target := range slices.Sorted(maps.Keys(sources)) {
		if err := s.deps.Dir.Blobs.Copy(ctx, from, sources[target], target); err == nil {
			written = append(written, target)
		} else if !errors.Is(err, snapshot.ErrDamaged) {
			return written, err
		}
	}
	return written, nil
}

package intake

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/keyring"
)

// visit is one look into a watched folder.
type visit struct {
	service *Service
	settings.Setting[Folder]
	actor rights.Actor
	root  *os.Root
	files []listed
	due   []sighting
	keys  map[string]bool
}

// enter lists the folder as its owner. The caller closes the root.
func (s *Service) enter(ctx context.Context, setting settings.Setting[Folder]) (v *visit, err error) {
	v = &visit{service: s, Setting: setting}
	if v.actor, err = s.owner(ctx, setting.Head, setting.Value.Target); err != nil {
		return nil, err
	}
	if v.root, v.files, err = s.list(ctx, v.actor, setting.Value); err != nil {
		return nil, err
	}
	v.due = s.sightings.see(setting.Head, v.files, s.deps.Now())
	return v, nil
}

func (v *visit) holds(key string) bool {
	if v.keys == nil {
		v.keys = map[string]bool{}
		for _, file := range v.files {
			v.keys[keyOf(file.path)] = true
		}
	}
	return v.keys[key]
}

// list opens a folder in such a way that no link leads out of it.
func (s *Service) list(ctx context.Context, actor rights.Actor, f Folder) (*os.Root, []listed, error) {
	allowed, err := s.Roots.Use(ctx, actor, f.Root)
	if err != nil {
		return nil, nil, errors.Join(fault.Forbidden("whoever last saved this setting may no longer use its root"), err)
	}
	outer, err := os.OpenRoot(allowed.Value.Path)
	if err != nil {
		return nil, nil, errUnreachable(err)
	}
	defer outer.Close()
	root, err := outer.OpenRoot(cmp.Or(f.Path, "."))
	if err != nil {
		return nil, nil, errUnreachable(err)
	}
	files := map[string]listed{}
	if err := walk(root, ".", f.Afterwards == Move, files); err != nil {
		return nil, nil, errors.Join(errUnreachable(err), root.Close())
	}
	return root, slices.SortedFunc(maps.Values(files), func(a, b listed) int { return strings.Compare(a.path, b.path) }), nil
}

func errUnreachable(err error) error {
	return fault.Unavailable("the folder cannot be read: %s", causeOf(err))
}

var errOurs = errors.New("it holds a storage location or a backup")

// walk lists a subfolder that it cannot read as a file that is not regular, so that it shows as a failure.
func walk(root *os.Root, folder string, skipStored bool, into map[string]listed) error {
	dir, err := root.Open(folder)
	if err != nil {
		return err
	}
	entries, err := dir.ReadDir(-1)
	if err = errors.Join(err, dir.Close()); err != nil {
		return err
	}
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == keyring.CopiesFolder }) {
		return errOurs // To take its files would be to delete them.
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		switch {
		case isClutter(entry.Name()) || skipStored && name == storedFolder:
		case entry.IsDir():
			if err := walk(root, name, false, into); err != nil && !errors.Is(err, fs.ErrNotExist) {
				into[name] = listed{path: name}
			}
		default:
			if info, err := entry.Info(); err == nil { // Otherwise it has just gone.
				into[name] = listed{path: name, stamp: stampOf(info), regular: info.Mode().IsRegular()}
			}
		}
	}
	return nil
}

// isClutter reports what operating systems, file servers and open programs leave in a folder.
func isClutter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") ||
		slices.Contains([]string{"thumbs.db", "desktop.ini", "@eadir", "#recycle", "$recycle.bin", "lost+found", "system volume information"}, strings.ToLower(name))
}

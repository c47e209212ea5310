package portable

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"

	"strongroom/modules/fault"
)

const (
	// directoryLimit bounds a ZIP file's list of names, which is read into memory.
	directoryLimit = 256 << 20
	methodBzip2    = 12
	flagEncrypted  = 1
)

// entry is a file of an archive, packed or not.
type entry struct {
	path string
	size int64
	open func() (io.ReadCloser, error)
}

// zipEntries lists a ZIP file, whichever program has made it.
func zipEntries(file *io.SectionReader) (entries []entry, _ error) {
	metered := &meter{file: file, left: directoryLimit}
	packed, err := zip.NewReader(metered, file.Size())
	switch {
	case errors.Is(err, errMetered):
		return nil, fault.TooLarge("the ZIP file has more files than any portable archive")
	case err != nil && !errors.Is(err, zip.ErrInsecurePath): // No name ever becomes a path on disk.
		return nil, fault.Invalid("this is not a ZIP file, or its end is missing")
	}
	metered.off = true
	packed.RegisterDecompressor(methodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	for _, f := range packed.File {
		name := strings.ReplaceAll(f.Name, `\`, "/")
		switch {
		case strings.HasSuffix(name, "/"):
			continue
		case f.Flags&flagEncrypted != 0:
			return nil, fault.Invalid("a ZIP program has put a password on this file; unpack it, and zip it again without one")
		case f.Method != zip.Store && f.Method != zip.Deflate && f.Method != methodBzip2:
			return nil, fault.Invalid("the ZIP file uses compression method %d, which cannot be read; zip it again with Deflate", int(f.Method))
		}
		entries = append(entries, entry{path.Clean("/" + name)[1:], int64(f.UncompressedSize64), func() (io.ReadCloser, error) {
			content, err := f.Open()
			if err != nil {
				return nil, errBroken(name)
			}
			return unzipped{bufio.NewReaderSize(content, int(min(bufferSize, f.UncompressedSize64))), content, name}, nil
		}})
	}
	return entries, nil
}

var errMetered = errors.New("too much was read")

// meter bounds what is read until it is off.
type meter struct {
	file io.ReaderAt
	left int
	off  bool
}

func (m *meter) ReadAt(p []byte, at int64) (int, error) {
	if !m.off {
		if m.left -= len(p); m.left < 0 {
			return 0, errMetered
		}
	}
	return m.file.ReadAt(p, at)
}

func errBroken(name string) error {
	return fault.Invalid("the file %q is damaged in the archive", path.Base(name))
}

// unzipped reports a failure to read as damage to the archive, and not as a fault of the server.
type unzipped struct {
	reader io.Reader
	io.Closer
	name string
}

func (u unzipped) Read(p []byte) (int, error) {
	n, err := u.reader.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Readers return EOF itself.
		err = errBroken(u.name)
	}
	return n, err
}

func folderEntries(dir string) (entries []entry, _ error) {
	folder := os.DirFS(dir)
	err := fs.WalkDir(folder, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		info, err := d.Info()
		if err == nil {
			entries = append(entries, entry{name, info.Size(), func() (io.ReadCloser, error) { return folder.Open(name) }})
		}
		return err
	})
	return entries, err
}

// litter reports whether a file manager has left the file there.
func litter(name string) bool {
	base := path.Base(name)
	return strings.Contains("/"+name, "/__MACOSX/") || strings.HasPrefix(base, "._") || base == ".DS_Store"
}

// rooted returns the entries with paths from the folder that holds the manifest, since zipping a folder adds its name.
func rooted(entries []entry) (within []entry, _ error) {
	var roots []string
	for _, e := range entries {
		if dir, name := path.Split(e.path); name == manifestName && !litter(e.path) && folderOf(e.path) == "" {
			roots = append(roots, dir)
		}
	}
	switch {
	case len(roots) == 0:
		return nil, fault.Invalid("this is not a portable archive: it has no manifest.json")
	case len(roots) > 1:
		return nil, fault.Invalid("this holds %d portable archives; take one at a time", len(roots))
	}
	for _, e := range entries {
		if rest, found := strings.CutPrefix(e.path, roots[0]); found && !litter(rest) {
			e.path = rest
			within = append(within, e)
		}
	}
	return within, nil
}

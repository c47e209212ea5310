package portable

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"path"
	"regexp"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"strongroom/modules/audit/evidence"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
)

// textLimit bounds each of an archive's own files that is read into memory.
const textLimit = 128 << 20

var (
	documentFolder = regexp.MustCompile(`(^|/)documents/\d{6,}/`)
	lineEnd        = regexp.MustCompile(`[ \t]*(\r\n?|\n)`)
)

// Reader is an archive whose list of checksums matches its signature. Its files are checked as they are read.
type Reader struct {
	Manifest Manifest
	// Fingerprint is that of the signer. Anyone can sign an archive, so it says something only beside one that is trusted.
	Fingerprint string

	sums    checksums
	entries map[string]entry
	// folders holds the entries of each document's folder.
	folders map[string][]entry
}

// Open reads a ZIP file, encrypted or not.
func Open(file *io.SectionReader, passphrase string) (*Reader, error) {
	plain, err := decrypt(file, passphrase)
	if err != nil {
		return nil, err
	}
	entries, err := zipEntries(plain)
	if err != nil {
		return nil, err
	}
	return newReader(entries)
}

// OpenFolder reads an archive that has been unpacked.
func OpenFolder(dir string) (*Reader, error) {
	entries, err := folderEntries(dir)
	if err != nil {
		return nil, err
	}
	return newReader(entries)
}

func newReader(entries []entry) (*Reader, error) {
	entries, err := rooted(entries)
	if err != nil {
		return nil, err
	}
	r := &Reader{entries: map[string]entry{}, folders: map[string][]entry{}}
	for _, e := range entries {
		if _, twice := r.entries[e.path]; twice {
			return nil, fault.Invalid("the archive holds the file %q twice", e.path)
		}
		r.entries[e.path], r.folders[folderOf(e.path)] = e, append(r.folders[folderOf(e.path)], e)
	}
	manifest, err := r.text(manifestName)
	if err != nil {
		return nil, err
	}
	_ = json.Unmarshal(manifest, &r.Manifest) // A later version may have other types, and damage shows in the checksum.
	if r.Manifest.Format != formatName {
		return nil, fault.Invalid("manifest.json is damaged, or is not that of a portable archive")
	}
	if r.Manifest.Version > formatVersion {
		return nil, fault.Invalid("the archive has format %d, which needs a newer Strongroom", r.Manifest.Version)
	}
	if err := r.readChecksums(); err != nil {
		return nil, err
	}
	for _, sum := range r.sums {
		if sum.path == manifestName && sum.sha256 == sha256Of(manifest) {
			return r, nil
		}
	}
	return nil, errChanged(manifestName)
}

func folderOf(name string) string { return documentFolder.FindString(name) }

func errChanged(name string) error {
	return fault.Invalid("the file %q does not match its checksum", name)
}
func errMissing(name string) error {
	return fault.Invalid("the file %q is missing from the archive", name)
}

func sha256Of(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// text returns one of the archive's own files as it was written, whatever a transfer or an editor has made of its line ends and encoding.
func (r *Reader) text(name string) ([]byte, error) {
	e, found := r.entries[name]
	if !found {
		return nil, errMissing(name)
	}
	if e.size < 0 || e.size > textLimit {
		return nil, fault.TooLarge("the file %q is larger than the limit of %d MiB", name, textLimit>>20)
	}
	content, err := e.open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	text, err := io.ReadAll(transform.NewReader(content, unicode.BOMOverride(transform.Nop)))
	return append(bytes.TrimSpace(lineEnd.ReplaceAll(text, []byte("\n"))), '\n'), err
}

func (r *Reader) readChecksums() error {
	sums, err := r.text(sumsName)
	if err != nil {
		return err
	}
	if r.sums, err = parseChecksums(string(sums)); err != nil {
		return err
	}
	note, err := r.text(sealName)
	if err != nil {
		return err
	}
	verifier, err := evidence.NewVerifier(r.Manifest.Signer)
	if err != nil {
		return errChanged(manifestName)
	}
	seal, err := verifier.Open(string(note))
	if err != nil || seal.Kind != evidence.Archive || seal.Stream != r.Manifest.ID || !bytes.Equal(seal.Hash, r.sums.digest()) {
		return fault.Invalid("SHA256SUMS does not match its signature, so the archive has been changed")
	}
	r.Fingerprint = verifier.Fingerprint()
	return nil
}

// parcels returns the checksum of each document's description.
func (r *Reader) parcels() (all checksums) {
	for _, sum := range r.sums {
		if sum.path == folderOf(sum.path)+parcelName {
			all = append(all, sum)
		}
	}
	return all
}

func (r *Reader) parcel(sum checksum) (p documents.Parcel, _ error) {
	text, err := r.text(sum.path)
	switch {
	case err != nil:
		return p, err
	case sha256Of(text) != sum.sha256:
		return p, errChanged(sum.path)
	case json.Unmarshal(text, &p) != nil || p.ID == "" || len(p.Versions) == 0:
		return documents.Parcel{}, fault.Invalid("the file %q does not describe a document", sum.path)
	}
	return p, nil
}

// file finds one of a document's files by its size and content, since ZIP programs spell names in many ways.
// The caller holds what it reads to the checksum.
func (r *Reader) file(parcel checksum, want documents.ParcelFile) (io.ReadCloser, error) {
	var alike []entry
	named := false
	for _, e := range r.folders[folderOf(parcel.path)] {
		if named = named || path.Base(e.path) == want.Name; e.size == want.Size {
			alike = append(alike, e)
		}
	}
	for i, e := range alike {
		if i == len(alike)-1 {
			return e.open()
		}
		if sha, err := e.sha256(); err == nil && sha == want.SHA256 {
			return e.open()
		}
	}
	if named {
		return nil, errChanged(want.Name)
	}
	return nil, errMissing(want.Name)
}

func (e entry) sha256() (string, error) {
	content, err := e.open()
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, content)
	return hex.EncodeToString(sum.Sum(nil)), errors.Join(err, content.Close())
}

package documents

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"strongroom/modules/fault"
	"strongroom/modules/flaw"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/header"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// Inspect reads every file of a holding, and compares them with the database. It checks no rights.
func (s *Service) Inspect(ctx context.Context, image *blob.Image, h Holding) (flaws []flaw.Flaw, err error) {
	var number int64
	switch {
	case h.Destroyed:
		flaws, err = s.inspectMarker(ctx, image, h)
	case !h.Pending:
		var doc recorded
		if doc, err = database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (recorded, error) { return s.recorded(tx, h.ID) }); err != nil {
			flaws, err = []flaw.Flaw{{Kind: flaw.Database, Text: fault.Say("the database cannot give the document: %s", err)}}, nil
			break
		}
		flaws, number = s.inspect(ctx, image, doc), doc.Number
	}
	for i := range flaws {
		flaws[i].Document, flaws[i].Number = string(h.ID), number
	}
	return flaws, errors.Join(err, ctx.Err())
}

func (s *Service) inspectMarker(ctx context.Context, image *blob.Image, h Holding) (flaws []flaw.Flaw, _ error) {
	marker, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (header.Encoded, error) { return loadMarker(tx, h.ID) })
	if err != nil {
		return nil, err
	}
	key := h.Folder + "/" + marker.Name
	if content, err := place.Read(ctx, image, key); err != nil {
		flaws = append(flaws, flaw.Of(key, err))
	} else if !bytes.Equal(content, marker.Content) {
		flaws = append(flaws, flaw.Of(key, blob.ErrDamaged))
	}
	for _, other := range keysIn(image, h.Folder) {
		if other != key {
			flaws = append(flaws, flaw.Stranger(other))
		}
	}
	return flaws, nil
}

func loadMarker(tx *database.Tx, id ID) (header.Encoded, error) {
	return database.One(tx, func(r database.Row) (e header.Encoded, err error) {
		err = r.Scan(&e.Name, &e.Content)
		return e, err
	}, `SELECT name, content FROM markers WHERE document_id = ?`, id)
}

// recorded is all that the database holds of a document.
type recorded struct {
	Document
	key     keyring.Key
	wrapped header.WrappedKey
	files   []File
	// versions holds each version as a header would, the oldest first.
	versions  []header.Document
	valueKeys []string
}

func (s *Service) recorded(tx *database.Tx, id ID) (r recorded, err error) {
	if r.Document, err = s.loadAny(tx, id); err != nil {
		return r, err
	}
	if r.wrapped, r.key, err = s.keyOf(tx, r.Document); err != nil {
		return r, err
	}
	versions, err := VersionsOf(tx, r.Document)
	for _, version := range slices.Backward(versions) {
		then, failed := AtVersion(tx, r.Document, version.Number)
		if version.Number == r.Version {
			r.Overlays = then.Overlays
			then = r.Document
		}
		r.versions, err = append(r.versions, then.header(version, r.wrapped).Document), errors.Join(err, failed)
	}
	ids, idsErr := database.Column[FileID](tx, `SELECT id FROM files WHERE document_id = ?`, id)
	var filesErr, keysErr error
	r.files, filesErr = loadFiles(tx, id, ids)
	r.valueKeys, keysErr = database.Column[string](tx, `SELECT field_id || ' ' || value_key FROM value_keys WHERE document_id = ? ORDER BY 1`, id)
	return r, errors.Join(err, idsErr, filesErr, keysErr)
}

func (s *Service) inspect(ctx context.Context, image *blob.Image, doc recorded) []flaw.Flaw {
	keys := keysIn(image, doc.folder)
	p := s.readPapers(ctx, image, doc.ID, keys)
	named := header.Stub(header.DocumentPrefix, doc.Revision, doc.headerHash)
	line, flaws := flaw.OfSeries(doc.folder, p.series, named, p.flaws)
	if len(line) > 0 && !doc.agrees(p, line) {
		flaws = append(flaws, flaw.Flaw{Kind: flaw.Disagrees, File: doc.folder + "/" + named.Name, Text: fault.Say("the header disagrees with the database")})
	}
	if marker, destroyed := p.destroyed(); destroyed {
		flaws = append(flaws, flaw.Stranger(doc.folder+"/"+marker.Name))
	}
	for _, f := range doc.files {
		if found, faulty := checkFile(ctx, image, doc, f); faulty {
			flaws = append(flaws, found)
		}
	}
	for _, key := range keys {
		name := path.Base(key)
		if !strings.HasPrefix(name, header.DocumentPrefix) && !strings.HasPrefix(name, header.MarkerPrefix) &&
			!slices.ContainsFunc(doc.files, func(f File) bool { return f.storedName() == name }) {
			flaws = append(flaws, flaw.Stranger(key))
		}
	}
	return flaws
}

func checkFile(ctx context.Context, from place.Source, doc recorded, f File) (found flaw.Flaw, faulty bool) {
	file, err := openFile(ctx, from, doc.Document, f, doc.key)
	if err == nil {
		defer file.Close()
		sum := sha256.New()
		if _, err = io.CopyBuffer(sum, file, make([]byte, min(f.Size, 1<<20)+1)); err == nil && hex.EncodeToString(sum.Sum(nil)) != f.SHA256 {
			return flaw.Flaw{Kind: flaw.Disagrees, File: doc.folder + "/" + f.storedName(), Text: fault.Say("the file has another checksum than the database says")}, true
		}
	}
	if err == nil {
		return found, false
	}
	found = flaw.Of(doc.folder+"/"+f.storedName(), err)
	if stored, err := from.Open(ctx, found.File); err == nil {
		defer stored.Close()
		if want := blob.StoredSize(f.Size); stored.Size() < want {
			found.Kind, found.Text = flaw.Truncated, fault.Say("the file was cut short or swapped: it has %d of %d bytes", stored.Size(), want)
		}
	}
	return found, true
}

// agrees compares the newest header whole, and of each earlier version what a version keeps.
func (r recorded) agrees(p papers, line header.Series) bool {
	newest, record := p.headers[line[len(line)-1].Hash], r.Record()
	var keys []string
	for _, field := range r.Cabinet.Fields {
		for _, key := range record[field.ID] {
			keys = append(keys, string(field.ID)+" "+key)
		}
	}
	slices.Sort(keys)
	if len(r.versions) == 0 || newest.Key.Cabinet != r.wrapped.Cabinet || !bytes.Equal(newest.Key.Wrapped, r.wrapped.Wrapped) ||
		!slices.Equal(keys, r.valueKeys) || !alike(newest.Document, r.versions[len(r.versions)-1]) {
		return false
	}
	if len(line) < r.Revision && slices.ContainsFunc(line[1:], func(l header.Link) bool { _, found := line.Find(l.Previous); return !found }) {
		return true // A gap is a flaw of its own, and may hide the last revision of a version.
	}
	for _, link := range p.versions(line) {
		h := p.headers[link.Hash]
		i := slices.IndexFunc(r.versions, func(v header.Document) bool { return v.Version.Number == h.Document.Version.Number })
		kept := func(d header.Document) header.Document {
			if h.Key.Cabinet != r.wrapped.Cabinet { // Its values are for the fields of another cabinet.
				d.Values = nil
			}
			return header.Document{Name: d.Name, Version: d.Version, Values: d.Values, Files: d.Files, Overlays: d.Overlays}
		}
		if i < 0 || !alike(kept(h.Document), kept(r.versions[i])) {
			return false
		}
	}
	return true
}

// alike leaves out what changes without a new header: the last opening, and the names and order of the fields.
func alike(a, b header.Document) bool {
	var texts [2][]byte
	for i, d := range []header.Document{a, b} {
		d.Accessed, d.Values = nil, slices.Clone(d.Values)
		for j := range d.Values {
			d.Values[j].Name = ""
		}
		slices.SortFunc(d.Values, func(a, b header.Value) int { return strings.Compare(a.Field, b.Field) })
		texts[i], _ = xml.Marshal(d) // It has been a header, or is about to be one.
	}
	return bytes.Equal(texts[0], texts[1])
}

package documents

import (
	"context"
	"path"
	"slices"
	"time"

	"strongroom/modules/cabinets"
	"strongroom/modules/fields"
	"strongroom/modules/flaw"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/header"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// papers is what the storage locations say about one document.
type papers struct {
	id      ID
	series  header.Series
	markers header.Series
	// headers holds the content of each revision in series, by its hash.
	headers map[string]header.Header
	key     keyring.Key
	flaws   []flaw.Flaw
}

// Folders returns the folders of an image that belong to each document: one, or two in the middle of a move.
func Folders(image *blob.Image) map[ID][]string {
	folders := map[ID][]string{}
	for _, folder := range image.Folders() {
		if id := path.Base(folder); len(id) == database.IDLength && path.Dir(path.Dir(folder)) == blob.DiskOf(folder) {
			folders[ID(id)] = append(folders[ID(id)], folder)
		}
	}
	return folders
}

func keysIn(image *blob.Image, folders ...string) (keys []string) {
	for _, folder := range folders {
		for _, name := range image.Names(folder) {
			keys = append(keys, folder+"/"+name)
		}
	}
	return keys
}

func (s *Service) readPapers(ctx context.Context, from place.Source, id ID, keys []string) papers {
	p := papers{id: id, headers: map[string]header.Header{}}
	var markerFlaws []flaw.Flaw
	p.series, p.flaws = flaw.ReadSeries(ctx, from, s.deps.Headers, header.DocumentPrefix, keys)
	p.markers, markerFlaws = flaw.ReadSeries(ctx, from, s.deps.Headers, header.MarkerPrefix, keys)
	p.flaws = append(p.flaws, markerFlaws...)
	unwrapped := false
	unwrap := func(id string, wrapped header.WrappedKey) (_ keyring.Key, err error) {
		if !unwrapped { // Every revision wraps the same key.
			p.key, err = s.deps.Cabinets.UnwrapKey(ctx, id, wrapped)
			unwrapped = err == nil
		}
		return p.key, err
	}
	p.series = slices.DeleteFunc(p.series, func(link header.Link) bool {
		h, err := s.deps.Headers.DecodeDocument(link.Content, unwrap)
		if err != nil {
			p.flaws = append(p.flaws, flaw.Of(path.Dir(keys[0])+"/"+link.Name, err))
		}
		p.headers[link.Hash] = h
		return err != nil
	})
	return p
}

// destroyed returns the marker that no revision comes after.
func (p papers) destroyed() (header.Link, bool) {
	i := slices.IndexFunc(p.markers, func(marker header.Link) bool { return !p.series.Merges(marker.Hash) })
	if i < 0 {
		return header.Link{}, false
	}
	return p.markers[i], true
}

// document reverses Document.header. Of the cabinet it knows the id.
func (p papers) document(link header.Link) Document {
	h := p.headers[link.Hash]
	content := h.Document
	doc := Document{
		ID: p.id, Cabinet: cabinets.Cabinet{ID: cabinets.ID(h.Key.Cabinet)}, Number: content.Number, Name: content.Name, Values: fields.Values{},
		Version: content.Version.Number, Revision: link.Number, headerHash: link.Hash, Overlays: content.Overlays,
		Stored: eventOf(&content.Stored), Modified: eventOf(&content.Modified), Accessed: eventOf(content.Accessed),
		Standing: Standing{CheckedOut: eventOf(content.CheckedOut), Trashed: eventOf(content.Trashed), Former: content.Former, Passwords: content.Passwords, CopyOf: ID(content.CopyOf)},
	}
	if content.RetainedUntil != nil {
		doc.RetainedUntil = content.RetainedUntil.UTC()
	}
	if content.Origin != nil {
		doc.Origin = *content.Origin
	}
	if content.Hold != nil {
		doc.Held, doc.HoldReason = eventOf(&content.Hold.Event), content.Hold.Reason
	}
	for _, value := range content.Values {
		doc.Values[fields.ID(value.Field)] = value.Values
	}
	for _, f := range content.Files {
		doc.Files = append(doc.Files, File{ID: FileID(f.ID), Name: f.Name, Size: f.Size, SHA256: f.SHA256, MediaType: f.MediaType, LooksSigned: f.LooksSigned})
	}
	doc.fileIDs = fileIDs(doc.Files)
	return doc
}

func eventOf(e *header.Event) Event {
	if e == nil {
		return Event{}
	}
	return Event{UserID: rights.UserID(e.UserID), User: e.User, At: e.At.In(time.UTC)}
}

// versions returns the last revision of each version in a line, the oldest first.
func (p papers) versions(line header.Series) (last header.Series) {
	for _, link := range line {
		h := p.headers[link.Hash]
		if len(last) > 0 {
			before := p.headers[last[len(last)-1].Hash]
			switch same := before.Document.Version.Number >= h.Document.Version.Number; {
			case same && before.Key.Cabinet != h.Key.Cabinet: // It was filed from a tray, and began anew.
				last = nil
			case same:
				last = last[:len(last)-1]
			}
		}
		last = append(last, link)
	}
	return last
}

// files returns every file that any revision names.
func (p papers) files() (all []File) {
	seen := map[FileID]bool{}
	for _, link := range p.series {
		for _, f := range p.document(link).Files {
			if !seen[f.ID] {
				seen[f.ID], all = true, append(all, f)
			}
		}
	}
	return all
}

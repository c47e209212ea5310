package documents

import (
	"slices"

	"strongroom/storage/header"
)

// header returns the document as its next header holds it.
func (d Document) header(version Version, key header.WrappedKey) header.Header {
	content := header.Document{
		Number: d.Number, Name: d.Name, Stored: d.Stored.header(), Modified: d.Modified.header(), Accessed: d.Accessed.optional(),
		Version:    header.Version{Number: version.Number, Event: version.Stored.header(), Comment: version.Comment},
		CheckedOut: d.CheckedOut.optional(), Trashed: d.Trashed.optional(), Former: d.Former, Passwords: d.Passwords, CopyOf: string(d.CopyOf), Overlays: d.Overlays,
	}
	if !d.RetainedUntil.IsZero() {
		content.RetainedUntil = &d.RetainedUntil
	}
	if d.Origin != (Origin{}) {
		content.Origin = &d.Origin
	}
	if d.Held.Applies() {
		content.Hold = &header.Hold{Event: d.Held.header(), Reason: d.HoldReason}
	}
	for _, field := range d.Cabinet.Fields {
		if values := d.Values[field.ID]; len(values) > 0 {
			content.Values = append(content.Values, header.Value{Field: string(field.ID), Name: field.Name, Values: slices.Clone(values)})
		}
	}
	for _, f := range d.Files {
		content.Files = append(content.Files, header.File{ID: string(f.ID), Name: f.Name, Size: f.Size, SHA256: f.SHA256, MediaType: f.MediaType, LooksSigned: f.LooksSigned})
	}
	return header.Header{Revision: header.Revision{ID: string(d.ID), Number: d.Revision, Previous: d.headerHash}, Key: key, Document: content}
}

func (e Event) header() header.Event {
	return header.Event{UserID: string(e.UserID), User: e.User, At: e.At}
}

func (e Event) optional() *header.Event {
	if !e.Applies() {
		return nil
	}
	return new(e.header())
}

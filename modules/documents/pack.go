package documents

import (
	"context"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// Pack returns what the actor may export of a document, and puts that on record. The detail says where it goes.
func (s *Service) Pack(ctx context.Context, actor rights.Actor, id ID, detail string) (Parcel, error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Parcel, error) { return s.PackIn(tx, actor, id, detail) })
}

// PackIn is Pack inside a writing transaction on data.db.
func (s *Service) PackIn(tx *database.Tx, actor rights.Actor, id ID, detail string) (Parcel, error) {
	doc, err := s.Authorize(tx, actor, id, rights.Export, audit.Send)
	if err != nil {
		return Parcel{}, err
	}
	parcel, err := ParcelOf(tx, doc)
	if err != nil {
		return Parcel{}, err
	}
	event := doc.Event(audit.Send)
	event.Detail = detail
	return parcel, s.deps.Audit.Record(tx, actor, event)
}

// ParcelOf packs a document that the caller has from Authorize, as far as its Access goes. It records nothing.
func ParcelOf(tx *database.Tx, doc Document) (Parcel, error) {
	schema := doc.Shown().Cabinet.Fields
	p := Parcel{
		ID: doc.ID, Number: doc.Number, Revision: doc.Revision, Cabinet: doc.Cabinet.ID, CabinetName: doc.Cabinet.Name,
		HighSecurity: doc.Cabinet.HighSecurity, Versioning: doc.Cabinet.Versioning, Fields: []ParcelField{},
		Stored: doc.Stored, Modified: doc.Modified, Held: doc.Held, HoldReason: doc.HoldReason, RetainedUntil: doc.RetainedUntil, Origin: doc.Origin,
		Withheld: Withheld{Fields: len(schema) < len(doc.Cabinet.Fields)},
	}
	for _, field := range schema {
		p.Fields = append(p.Fields, ParcelField{Name: field.Name, Type: field.Type})
	}
	versions, err := VersionsOf(tx, doc)
	if err != nil {
		return p, err
	}
	if len(versions) > 1 && !doc.Access.Has(rights.History) {
		versions, p.Withheld.Versions = versions[:1], true
	}
	for _, version := range slices.Backward(versions) {
		then, err := AtVersion(tx, doc, version.Number)
		if err != nil {
			return p, err
		}
		packed := ParcelVersion{Number: version.Number, Stored: version.Stored, Comment: version.Comment, Name: then.Name, Values: map[string][]string{}, Overlays: then.Overlays}
		if !doc.Access.Has(rights.History) {
			packed.Stored, packed.Comment = doc.Modified, ""
		}
		for _, field := range schema {
			if values := then.Values[field.ID]; len(values) > 0 {
				packed.Values[field.Name] = values
			}
		}
		for _, f := range then.Files {
			packed.Files = append(packed.Files, ParcelFile{ID: f.ID, Name: f.Name, Size: f.Size, SHA256: f.SHA256, MediaType: f.MediaType})
		}
		if !doc.Access.Has(rights.Display) { // A comment is in no PDF, so exporting does not show it.
			packed.Overlays = slices.DeleteFunc(slices.Clone(then.Overlays), func(o Overlay) bool { return o.Page == 0 })
			p.Withheld.Comments = p.Withheld.Comments || len(packed.Overlays) < len(then.Overlays)
		}
		p.Versions = append(p.Versions, packed)
	}
	return p, nil
}

// Unpack opens the original of a file that a parcel names, as a download that is put on record.
func (s *Service) Unpack(ctx context.Context, actor rights.Actor, id ID, version int, file FileID) (*blob.File, error) {
	sources, err := s.Use(ctx, actor, id, Selector{File: file, Version: version}, audit.Download)
	if err != nil {
		return nil, err
	}
	return sources[0].Open(ctx)
}

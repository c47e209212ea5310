package portable

import (
	"context"
	"slices"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// surplus looks for what a parcel has beyond an earlier import of the same or a later state, whose archive may have been made
// with fewer rights. It reports whether the parcel can complete the document, and remarks on what stays missing.
func (s *Service) surplus(ctx context.Context, actor rights.Actor, p documents.Parcel, doc documents.Document, before arrival) (completes bool, remarks []fault.Text, err error) {
	if before.document == "" { // It is the original.
		return false, nil, nil
	}
	doc.Access = actor.In(doc.Cabinet.ID).On(doc.Record())
	var versions []documents.Version
	err = s.deps.Data.Read(ctx, func(tx *database.Tx) (err error) {
		if doc.Overlays, err = documents.OverlaysOf(tx, doc); err == nil {
			versions, err = documents.VersionsOf(tx, doc)
		}
		return err
	})
	if err != nil {
		return false, nil, err
	}
	empty, other := compareValues(p, doc)
	lacks := empty || doc.Access.Has(rights.Display) && len(documents.OverlaysWithout(p.Current().Overlays, doc.Overlays)) > 0
	completes = (lacks || other) && p.Revision == before.sourceRevision && doc.Revision == before.revision
	if lacks && !completes {
		remarks = append(remarks, fault.Say("the document has changed since, so the values and comments that only this archive has were not taken"))
	}
	earliest := p.Versions[0].Number
	if doc.Access.Has(rights.History) && !slices.ContainsFunc(versions, func(v documents.Version) bool { return v.Number <= earliest }) {
		remarks = append(remarks, fault.Say("earlier versions cannot be added to a document; import the archive into another cabinet to get them"))
	}
	return completes, remarks, nil
}

// compareValues reports whether the parcel has a value for a field that is empty in the document, and for one that has another, such as its default.
func compareValues(p documents.Parcel, doc documents.Document) (empty, other bool) {
	schema := doc.Shown().Cabinet.Fields
	for name, values := range p.Current().Values {
		if field, known := schema.Find(name); known {
			parsed, err := field.Parse(fields.Entry{List: values, Exact: true}, fields.Locale{})
			empty, other = empty || len(doc.Values[field.ID]) == 0, other || err != nil || !slices.Equal(parsed, doc.Values[field.ID])
		}
	}
	return empty, other
}

package portable

import (
	"context"
	"errors"
	"io"

	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// arrival is what an earlier import has made of a document.
type arrival struct {
	sourceRevision, sourceVersion int
	document                      documents.ID
	revision                      int
}

// earlier returns the document that stands for a parcel in its cabinet: the original, or what an import has made of it.
func (s *Service) earlier(ctx context.Context, d documents.Delivery) (_ documents.Document, _ arrival, found bool, _ error) {
	a, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (arrival, error) {
		return database.One(tx, func(row database.Row) (a arrival, err error) {
			err = row.Scan(&a.sourceRevision, &a.sourceVersion, &a.document, &a.revision)
			return a, err
		}, `SELECT source_revision, source_version, document_id, revision FROM portable_imports WHERE cabinet_id = ? AND source_id = ?`, d.Cabinet, d.Parcel.ID)
	})
	if errors.Is(err, database.ErrNoRow) {
		doc, exists, err := s.deps.Documents.Whereabouts(ctx, d.Parcel.ID)
		return doc, arrival{sourceRevision: doc.Revision, sourceVersion: doc.Version, revision: doc.Revision}, exists && doc.Cabinet.ID == d.Cabinet, err
	}
	if err != nil {
		return documents.Document{}, a, false, err
	}
	doc, exists, err := s.deps.Documents.Whereabouts(ctx, a.document)
	return doc, a, exists && doc.Cabinet.ID == d.Cabinet, err
}

// deliver stores a parcel, unless the cabinet has it. A later state, or more of the same, updates a document that nobody has changed here.
func (s *Service) deliver(ctx context.Context, actor rights.Actor, d documents.Delivery, result *Result, open func(documents.Wanted) (io.ReadCloser, error)) (err error) {
	s.importing.Lock()
	defer s.importing.Unlock()
	doc, before, found, err := s.earlier(ctx, d)
	switch {
	case err != nil:
		return err
	case !found:
		result.Outcome = Stored
	case !actor.In(d.Cabinet).On(doc.Record()).Shows():
		result.Outcome, result.Remarks = Present, nil
		return nil
	case doc.Trashed.Applies():
		return fault.Conflict("it is in the cabinet's trash; restore it from there, or destroy it and import again")
	case d.Parcel.Revision <= before.sourceRevision:
		completes, remarks, err := s.surplus(ctx, actor, d.Parcel, doc, before)
		if err != nil || !completes {
			result.Outcome, result.Document, result.Remarks = Present, doc.ID, remarks
			return err
		}
		result.Outcome, result.Remarks = Updated, append(result.Remarks, remarks...)
		d.Into, d.After, d.Match = doc.ID, before.sourceVersion, etag.Match(doc.Tag())
	case doc.Revision != before.revision || before.document == "":
		return fault.Conflict("the archive has a later state of document %d, which has changed here too; import it into another cabinet to compare", doc.Number)
	default:
		result.Outcome, d.Into, d.After, d.Match = Updated, doc.ID, before.sourceVersion, etag.Match(doc.Tag())
	}
	reception, err := s.deps.Documents.BeginDelivery(ctx, actor, d)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, reception.Close()) }()
	if err := reception.Fetch(open); err != nil {
		return err
	}
	return s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		doc, err := reception.CommitIn(tx)
		if err != nil {
			return err
		}
		result.Document, result.Remarks = doc.ID, append(result.Remarks, doc.Remarks...)
		return tx.Exec(`INSERT INTO portable_imports (cabinet_id, source_id, source_revision, source_version, document_id, revision) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
			ON CONFLICT (cabinet_id, source_id) DO UPDATE SET source_revision = ?3, source_version = ?4, document_id = ?5, revision = ?6`,
			d.Cabinet, d.Parcel.ID, d.Parcel.Revision, d.Parcel.Current().Number, doc.ID, doc.Revision)
	})
}

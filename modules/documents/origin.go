package documents

import (
	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// SetOrigin says which document of a master cabinet this one is a copy of. The zero Origin sets it free. It needs Migrate.
func (s *Service) SetOrigin(tx *database.Tx, actor rights.Actor, id ID, origin Origin) (Document, error) {
	return s.ReviseIn(tx, actor, id, Change{Right: rights.Migrate, Action: audit.Receive, Unguarded: true, Apply: func(_ *database.Tx, draft *Draft) error {
		draft.Changes = audit.Diff(audit.State{"master": draft.Origin.String()}, audit.State{"master": origin.String()})
		draft.Origin = origin
		return checkOrigin(origin)
	}})
}

// checkOrigin refuses what a header could not hold faithfully.
func checkOrigin(o Origin) error {
	_, err := fields.ParseLine(o.System+o.Cabinet+o.Document+o.CabinetName, fields.TextLimit)
	return err
}

// CopiesOf returns the documents of a cabinet, be they in the trash, whose Origin is the given one. It checks no rights.
func CopiesOf(tx *database.Tx, cabinet cabinets.ID, master ID) ([]ID, error) {
	return database.Column[ID](tx, `SELECT id FROM documents WHERE json_extract(standing, '$.origin.document') = ? AND +cabinet_id = ?
		ORDER BY trashed_at IS NOT NULL, id`, master, cabinet)
}

// ErrReadOnly is the refusal to change a read-only copy.
func ErrReadOnly(doc Document) error {
	return fault.Conflict("this is a read-only copy; change document %d in the master cabinet %s instead", doc.Origin.Number, doc.Origin.CabinetName)
}

// guardOrigin lets a read-only copy be deleted, and changed by a delivery.
func guardOrigin(_ *database.Tx, _ rights.Actor, doc Document, touched Aspect) error {
	if doc.Origin.ReadOnly && touched&(Delivered|Removal|Existence) == 0 {
		return ErrReadOnly(doc)
	}
	return nil
}

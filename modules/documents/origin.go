package documents

import (
	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// SetOrigin says which document of a master cabinet this one is a copy of. The zero Origin sets it free. It needs Migrate.
func (s *Service) SetOrigin(tx *database.Tx, actor rights.Actor, id ID, origin Origin) (Document, error) {
	return s.ReviseIn(tx, actor, id, Change{Right: rights.Migrate, Action: audit.Receive, Unguarded: true, Apply: func(_ *database.Tx, draft *Draft) error {
		draft.Changes = audit.Diff(audit.State{"master": draft.Origin.String()}, audit.State{"master": origin.String()})
		draft.Origin = origin
		return nil
	}})
}

// guardOrigin lets a read-only copy be deleted, and changed by a delivery.
func guardOrigin(_ *database.Tx, _ rights.Actor, doc Document, touched Aspect) error {
	if doc.Origin.ReadOnly && touched&(Delivered|Removal|Existence) == 0 {
		return fault.Conflict("this is a read-only copy; change document %d in the master cabinet %s instead", doc.Origin.Number, doc.Origin.CabinetName)
	}
	return nil
}

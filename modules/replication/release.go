package replication

import (
	"context"
	"errors"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Release makes a cabinet's read-only copies changeable again, for when their master is gone. It needs Own, and Migrate on each.
func (s *Service) Release(ctx context.Context, actor rights.Actor, cabinet cabinets.ID) (count int, _ error) {
	c, err := s.deps.Cabinets.Get(ctx, actor, cabinet)
	if err != nil {
		return 0, err
	}
	event, result, refusal := c.Event(audit.Modify), audit.Success, actor.NeedIn(cabinet, rights.Own)
	if event.Detail = "release the read-only copies"; refusal != nil {
		result = audit.Refused
	}
	if err := errors.Join(refusal, s.deps.Audit.Note(ctx, s.deps.Data, actor, event, result)); err != nil {
		return 0, err
	}
	for after := documents.ID(""); ; {
		ids, err := s.deps.Documents.Matching(ctx, cabinet, actor.In(cabinet).With(rights.Migrate).WhereShown(), after, batchSize)
		if err != nil || len(ids) == 0 {
			return count, err
		}
		after = ids[len(ids)-1]
		released, err := database.Change(ctx, s.deps.Data, func(tx *database.Tx) (int, error) { return s.release(tx, actor, ids) })
		if err != nil {
			return count, err
		}
		count += released
	}
}

func (s *Service) release(tx *database.Tx, actor rights.Actor, ids []documents.ID) (count int, _ error) {
	for _, id := range ids {
		doc, err := s.deps.Documents.UncheckedAny(tx, id)
		if err == nil && doc.Origin.ReadOnly {
			doc.Origin.ReadOnly, count = false, count+1
			_, err = s.deps.Documents.SetOrigin(tx, actor, id, doc.Origin)
		}
		if err != nil && !fault.Is(err, fault.KindNotFound) {
			return 0, err
		}
	}
	return count, nil
}

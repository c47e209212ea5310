package report

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
)

// Readable returns what the scope's report would show the actor of some of its rows. It records nothing.
func (s *Service) Readable(ctx context.Context, actor rights.Actor, scope audit.Scope, rows []audit.Row) ([]Entry, error) {
	level, id := scope.Subject()
	if level != audit.LevelCabinet {
		if scope == audit.System && actor.SystemAdmin || scope == actor.Scope() && actor.Can(rights.AuditOrganization) {
			return entriesOf(rows)
		}
		return nil, nil
	}
	if allowed := actor.NeedIn(cabinets.ID(id), rights.Audit) == nil; !allowed {
		return nil, nil
	}
	cabinet, err := s.deps.Cabinets.Definition(ctx, cabinets.ID(id))
	if err != nil {
		return nil, err
	}
	entries, err := entriesOf(rows)
	if err != nil {
		return nil, err
	}
	return screen{documents: s.deps.Documents, actor: actor, cabinet: cabinet, right: rights.Audit}.apply(ctx, entries)
}

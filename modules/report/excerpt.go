package report

import (
	"cmp"
	"context"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/rights"
)

// WriteExcerpt streams a cabinet's evidence file in which only the entries of the chosen documents show, as far as
// the actor may read them. Each is given with the right that allows it, Audit or History.
// The caller puts the reading on record.
func (s *Service) WriteExcerpt(ctx context.Context, out io.Writer, actor rights.Actor, id cabinets.ID, chosen map[documents.ID]rights.Right) error {
	cabinet, err := s.deps.Cabinets.Definition(ctx, id)
	if err != nil {
		return err
	}
	e := &excerpt{screen: screen{documents: s.deps.Documents, actor: actor, cabinet: cabinet}, chosen: chosen}
	r := &Report{service: s, actor: actor, scope: audit.Cabinet(id), screen: e.apply}
	return r.WriteEvidence(ctx, out)
}

type excerpt struct {
	screen screen
	chosen map[documents.ID]rights.Right
	// erased says that an entry which lacks a part has been shown. The file then holds only with the erasures after it.
	erased bool
}

func (e *excerpt) apply(ctx context.Context, entries []Entry) (shown []Entry, _ error) {
	for _, right := range []rights.Right{rights.Audit, rights.History} {
		e.screen.right = right
		part, err := e.screen.apply(ctx, slices.DeleteFunc(slices.Clone(entries), func(entry Entry) bool {
			return entry.Level != audit.LevelDocument || e.chosen[documents.ID(entry.Object.ID)] != right
		}))
		if err != nil {
			return nil, err
		}
		shown = append(shown, part...)
	}
	for i, entry := range shown {
		if entry.Action == audit.Merge || entry.Action == audit.Split { // They name other documents.
			shown[i].Detail, shown[i].Changes = "", nil
		}
		e.erased = e.erased || entry.Erased
	}
	for _, entry := range entries {
		if e.erased && entry.Object.Type == audit.Erasure {
			entry.Detail = ""
			shown = append(shown, entry)
		}
	}
	slices.SortFunc(shown, func(a, b Entry) int { return cmp.Compare(a.Sequence, b.Sequence) })
	return shown, nil
}

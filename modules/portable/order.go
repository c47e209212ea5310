package portable

import (
	"context"
	"slices"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

// Order says what an archive is to be.
type Order struct {
	Documents []documents.ID
	Title     string
	// Passphrase is empty for an archive that is not encrypted.
	Passphrase string
}

// Outlook counts what the actor's rights make of the chosen documents.
type Outlook struct {
	Exported, LeftOut int
	// Untraced counts those that come without their audit trail, and Narrowed those of which fields are hidden.
	Untraced, Narrowed int
}

// Foresee records nothing: the caller records how the documents were chosen.
func (s *Service) Foresee(ctx context.Context, actor rights.Actor, ids []documents.ID) (o Outlook, _ error) {
	ids = distinct(ids)
	if err := checkCount(len(ids)); err != nil {
		return o, err
	}
	for page := range slices.Chunk(ids, readPage) {
		docs, err := s.deps.Documents.Permitted(ctx, actor, page, rights.Export)
		if err != nil {
			return o, err
		}
		for _, doc := range docs {
			whole, err := s.deps.Cabinets.Definition(ctx, doc.Cabinet.ID)
			if err != nil {
				return o, err
			}
			if o.Exported++; len(doc.Cabinet.Fields) < len(whole.Fields) {
				o.Narrowed++
			}
			if trailRight(doc) == "" {
				o.Untraced++
			}
		}
	}
	o.LeftOut = len(ids) - o.Exported
	return o, nil
}

func checkCount(n int) error {
	switch {
	case n == 0:
		return fault.Invalid("select at least one document")
	case n > Limit:
		return fault.TooLarge("a portable archive can have at most %d documents", Limit)
	}
	return nil
}

func distinct(ids []documents.ID) []documents.ID {
	seen := map[documents.ID]bool{}
	return slices.DeleteFunc(slices.Clone(ids), func(id documents.ID) bool {
		again := seen[id]
		seen[id] = true
		return again
	})
}

// trailRight returns the right by which the actor may read a document's audit entries, or "".
func trailRight(doc documents.Document) rights.Right {
	for _, right := range []rights.Right{rights.Audit, rights.History} {
		if doc.Access.Has(right) {
			return right
		}
	}
	return ""
}

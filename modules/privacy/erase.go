package privacy

import (
	"context"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/bulk"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/proof"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Erased is what an erasure has done.
type Erased struct {
	Documents []bulk.Result
	Entries   int
	Gaps      []fault.Text
}

// Erase destroys the chosen documents among those that are found, unless they are retained, held or locked. Then it erases from
// the audit trails the person's user, the terms, and what is said of the documents that are gone. What is said of those that remain stays.
func (s *Service) Erase(ctx context.Context, actor rights.Actor, p Person, chosen []documents.ID, reason string) (done Erased, _ error) {
	f, err := s.find(ctx, actor, p, audit.Erase)
	if err == nil {
		reason, err = parseReason(reason)
	}
	if err != nil {
		return done, err
	}
	done.Gaps = f.Gaps
	concerned := slices.Clone(f.mentioned)
	for _, doc := range f.Documents {
		if concerned = append(concerned, doc.ID); slices.Contains(chosen, doc.ID) {
			err := s.deps.Data.Write(ctx, func(tx *database.Tx) error { return s.deps.Documents.Purge(tx, actor, doc.ID) })
			if fault.Is(err, fault.KindInternal) {
				return done, err
			}
			done.Documents = append(done.Documents, bulk.Result{ID: doc.ID, Name: doc.Name, Err: err})
		}
	}
	remaining, err := s.deps.Documents.Remaining(ctx, concerned)
	if err != nil {
		return done, err
	}
	erasure := proof.Erasure{User: string(p.User), Reason: reason, Texts: f.terms, Objects: map[string]bool{}}
	for _, id := range concerned {
		erasure.Objects[string(id)] = true
	}
	for _, id := range remaining {
		erasure.Objects[string(id)] = false
	}
	for _, t := range f.trails {
		entries, err := t.Erase(ctx, erasure)
		if done.Entries += entries; fault.Is(err, fault.KindForbidden) {
			done.Gaps = append(done.Gaps, fault.Say("you may not erase from the audit trail of %s", t.name))
		} else if err != nil {
			return done, err
		}
	}
	return done, nil
}

package versioning

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// CheckOut locks the document for the actor until they check it in or cancel.
// Others can still read it. Checking out one's own check-out again is not an error.
func (s *Service) CheckOut(ctx context.Context, actor rights.Actor, id documents.ID) (documents.Document, error) {
	return s.deps.Documents.Revise(ctx, actor, id, s.checkingOut(actor))
}

func (s *Service) checkingOut(actor rights.Actor) documents.Change {
	return documents.Change{
		Right: rights.CheckOut, Action: audit.CheckOut,
		Apply: func(_ *database.Tx, draft *documents.Draft) error {
			if draft.CheckedOut.UserID != actor.User.ID {
				draft.CheckedOut = documents.Event{UserID: actor.User.ID, User: actor.User.Name, At: s.deps.Now().UTC().Truncate(time.Millisecond)}
			}
			return nil
		},
	}
}

// CancelCheckOut ends the actor's check-out, and leaves the document as it is. It needs no right: they may have lost it.
func (s *Service) CancelCheckOut(ctx context.Context, actor rights.Actor, id documents.ID) (documents.Document, error) {
	return s.deps.Documents.Revise(ctx, actor, id, documents.Change{
		Right: documents.See, Action: audit.CancelCheckOut,
		Apply: func(_ *database.Tx, draft *documents.Draft) error {
			draft.CheckedOut = documents.Event{}
			return nil
		},
	})
}

// BreakCheckOut ends someone else's check-out. It needs the right Own.
func (s *Service) BreakCheckOut(ctx context.Context, actor rights.Actor, id documents.ID) (documents.Document, error) {
	return s.deps.Documents.Revise(ctx, actor, id, documents.Change{
		Right: rights.Own, Action: audit.BreakCheckOut, Unguarded: true,
		Apply: func(_ *database.Tx, draft *documents.Draft) error {
			draft.Changes = []audit.Change{{Field: "checked_out_by", Old: draft.CheckedOut.User}}
			draft.CheckedOut = documents.Event{}
			return nil
		},
	})
}

// Guard is the documents.Guard that keeps others from changing a document that is checked out or locked.
func (s *Service) Guard(tx *database.Tx, actor rights.Actor, doc documents.Document, _ documents.Aspect) error {
	if doc.CheckedOut.Applies() && doc.CheckedOut.UserID != actor.User.ID {
		return fault.Conflict("%s has checked the document out; it can be changed again once they check it in", doc.CheckedOut.User)
	}
	lock, err := s.lockOn(tx, doc.ID)
	if err == nil && lock.UserID != "" && lock.UserID != actor.User.ID {
		return fault.Conflict("%s is editing the document; it can be changed again once they close it", lock.User)
	}
	return err
}

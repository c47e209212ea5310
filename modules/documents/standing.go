package documents

import (
	"context"
	"strings"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

// Standing is what holds for a document whatever its version. Each event is zero while it does not apply.
type Standing struct {
	CheckedOut Event  `json:"checked_out,omitzero"`
	Trashed    Event  `json:"trashed,omitzero"`
	Held       Event  `json:"held,omitzero"`
	HoldReason string `json:"hold_reason,omitempty"`
	// RetainedUntil is the first moment at which it may be deleted. It never moves back.
	RetainedUntil time.Time `json:"retained_until,omitzero"`
	// Former holds the numbers that it had in other cabinets.
	Former []header.Number `json:"former,omitempty"`
	// Passwords holds those that were supplied for its PDFs.
	Passwords []header.Password `json:"passwords,omitempty"`
	// CopyOf is set on the working copy that a check-out has put in a tray.
	CopyOf ID `json:"copy_of,omitempty"`
	// Origin is set on a satellite's copy of a document.
	Origin Origin `json:"origin,omitzero"`
}

// Applies reports whether the event has happened.
func (e Event) Applies() bool { return !e.At.IsZero() }

// PlaceHold keeps a document from being deleted or moved, and its files from
// being changed, until the hold is lifted. Both need the right Hold.
func (s *Service) PlaceHold(ctx context.Context, actor rights.Actor, id ID, reason string) (Document, error) {
	return s.Revise(ctx, actor, id, Change{Right: rights.Hold, Action: audit.Hold, Unguarded: true, Apply: func(_ *database.Tx, draft *Draft) (err error) {
		if reason, err = fields.ParseLines(reason, fields.TextLimit); err == nil && strings.TrimSpace(reason) == "" {
			err = fault.Invalid("give the reason for the hold")
		}
		if reason != draft.HoldReason {
			draft.Changes = []audit.Change{{Field: "reason", Old: draft.HoldReason, New: reason}}
			draft.Held, draft.HoldReason = s.eventBy(actor), reason
		}
		return fault.At("reason", err)
	}})
}

// LiftHold ends a hold. Without one it does nothing.
func (s *Service) LiftHold(ctx context.Context, actor rights.Actor, id ID) (Document, error) {
	return s.Revise(ctx, actor, id, lifting(""))
}

// LiftHoldFor is LiftHold inside a transaction on data.db, with a reason for the audit trail.
func (s *Service) LiftHoldFor(tx *database.Tx, actor rights.Actor, id ID, detail string) error {
	_, err := s.ReviseIn(tx, actor, id, lifting(detail))
	return err
}

func lifting(detail string) Change {
	return Change{Right: rights.Hold, Action: audit.LiftHold, Unguarded: true, Apply: func(_ *database.Tx, draft *Draft) error {
		draft.Changes, draft.Detail = []audit.Change{{Field: "reason", Old: draft.HoldReason}}, detail
		draft.Held, draft.HoldReason = Event{}, ""
		return nil
	}}
}

// Protect gives a document the hold of its copy unless it has one, and the copy's retention if that is longer. It needs Hold.
func (s *Service) Protect(tx *database.Tx, actor rights.Actor, id ID, like Standing, detail string) error {
	if _, err := fields.ParseLines(like.Held.User+string(like.Held.UserID)+like.HoldReason, fields.MemoLimit); err != nil {
		return err
	}
	action := audit.Retain
	if like.Held.Applies() {
		action = audit.Hold
	}
	_, err := s.ReviseIn(tx, actor, id, Change{Right: rights.Hold, Action: action, Unguarded: true, Apply: func(_ *database.Tx, draft *Draft) error {
		before := draft.protection()
		if like.Held.Applies() && !draft.Held.Applies() {
			draft.Held, draft.HoldReason = like.Held.exact(), like.HoldReason
		}
		if like.RetainedUntil.After(draft.RetainedUntil) {
			draft.RetainedUntil = like.RetainedUntil.UTC()
		}
		draft.Changes, draft.Detail = audit.Diff(before, draft.protection()), detail
		return nil
	}})
	return err
}

func guardHold(_ *database.Tx, _ rights.Actor, doc Document, touched Aspect) error {
	if doc.Held.Applies() && touched&(Files|Place|Existence) != 0 {
		return fault.Conflict("%s has put the document on hold, so it cannot be deleted or moved, and its files cannot change", doc.Held.User)
	}
	return nil
}

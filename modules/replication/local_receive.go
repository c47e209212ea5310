package replication

import (
	"context"
	"errors"
	"io"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Arrival is a shipment on its way in. Add what is Wanted, and Finish. It must be closed.
type Arrival struct {
	*documents.Reception
	local    *Local
	shipment Shipment
}

// Begin starts to receive a shipment. It needs what documents.BeginDelivery does.
func (l *Local) Begin(ctx context.Context, s Shipment) (*Arrival, error) {
	detail, err := l.detail("from", s.From)
	if err != nil {
		return nil, err
	}
	reception, err := l.deps.Documents.BeginDelivery(ctx, l.actor, documents.Delivery{
		Parcel: s.Parcel, Cabinet: l.cabinet.ID, Into: s.Expect.Document, After: s.After,
		KeepName: s.KeepName, KeepContent: s.KeepContent, Except: s.Except, Whole: s.Whole, Origin: s.Origin, Detail: detail,
	})
	if s.Expect.Document != "" && fault.Is(err, fault.KindNotFound) {
		return nil, errMoved()
	}
	if err != nil {
		return nil, err
	}
	return &Arrival{Reception: reception, local: l, shipment: s}, nil
}

// Finish stores the document and its link in one transaction, so a shipment that is sent twice is refused the second time.
func (a *Arrival) Finish(ctx context.Context) error {
	l, side := a.local, a.local.channel.Side
	return l.deps.Data.Write(ctx, func(tx *database.Tx) error {
		k, _, err := l.expected(tx, a.shipment.Expect)
		if err != nil {
			return err
		}
		shown, err := a.CommitIn(tx)
		if err != nil {
			return err
		}
		doc, err := l.deps.Documents.UncheckedAny(tx, shown.ID)
		if err != nil {
			return err
		}
		now, err := face(tx, doc)
		if err != nil {
			return err
		}
		k.document, k.agreement = doc.ID, a.shipment.Agreement
		k.agreement.Versions[side] = doc.Version
		for _, part := range a.shipment.Settled {
			if digests, listed := k.agreement.Parts[part]; listed {
				digests[side] = now.digest(part, side)
				k.agreement.Parts[part] = digests
			}
		}
		if !k.agreement.lacks(now, side) {
			k.mark = now.mark()
		}
		return l.links.save(tx, k)
	})
}

// lacks reports whether a side's document has a change that the agreement does not.
func (a Agreement) lacks(face Face, side Side) bool {
	for part, digests := range a.Parts {
		if digests[side] != face.digest(part, side) {
			return true
		}
	}
	return false
}

// Receive implements Endpoint.
func (l *Local) Receive(ctx context.Context, s Shipment, open func(documents.Wanted) (io.ReadCloser, error)) (err error) {
	arrival, err := l.Begin(ctx, s)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, arrival.Close()) }()
	if err := arrival.Fetch(open); err != nil {
		return err
	}
	return arrival.Finish(ctx)
}

// Amend implements Endpoint. Each operation needs the right that it would by hand, and all but a plain Trash need Migrate.
func (l *Local) Amend(ctx context.Context, a Amendment) error {
	detail, err := l.detail("from", a.From)
	if err != nil {
		return err
	}
	return l.deps.Data.Write(ctx, func(tx *database.Tx) error {
		if err := l.actor.NeedIn(l.cabinet.ID, rights.Migrate); err != nil && (a.Agreement != nil || a.Operation != Trash) {
			return l.deps.Audit.Refuse(tx, l.actor, l.cabinet.Event(audit.Receive), err)
		}
		k, doc, err := l.expected(tx, a.Expect)
		if err != nil {
			return err
		}
		if err := l.operate(tx, a, doc, detail); err != nil || a.Agreement == nil {
			return err
		}
		if k.agreement = *a.Agreement; a.Operation == Split {
			k.document = ""
		}
		if doc.ID == "" && len(k.agreement.Parts) == 0 {
			k.mark = ""
		}
		return l.links.save(tx, k)
	})
}

func (l *Local) operate(tx *database.Tx, a Amendment, doc documents.Document, detail string) (err error) {
	docs, p := l.deps.Documents, a.Protection
	like := documents.Standing{Held: p.Held, HoldReason: p.Reason, RetainedUntil: p.RetainedUntil}
	switch a.Operation {
	case Note:
		event := l.cabinet.Event(audit.Receive)
		event.Detail = detail + ": a link was brought up to date"
		err = l.deps.Audit.Record(tx, l.actor, event)
	case Trash:
		err = docs.DeleteFor(tx, l.actor, doc.ID, detail)
	case Restore:
		_, err = docs.RestoreIn(tx, l.actor, doc.ID)
	case Protect:
		err = docs.Protect(tx, l.actor, doc.ID, like, detail)
	case Lift:
		if err = docs.LiftHoldFor(tx, l.actor, doc.ID, detail); err == nil {
			err = docs.Protect(tx, l.actor, doc.ID, like, detail)
		}
	case Stamp:
		_, err = docs.SetOrigin(tx, l.actor, doc.ID, a.Origin)
	case Split:
		_, err = docs.SetOrigin(tx, l.actor, doc.ID, documents.Origin{})
	default:
		err = fault.Invalid("this system does not know the operation %q", a.Operation)
	}
	return err
}

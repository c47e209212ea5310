package report

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Entry is an audit entry as one reader may see it.
type Entry struct {
	Sequence int64
	Time     time.Time
	Level    audit.Level
	Who      audit.Who
	Action   audit.Action
	Result   audit.Result
	Object   audit.Object
	Changes  []audit.Change
	Detail   string
	// Erased says that personal data has been erased from it.
	Erased bool
}

// Report is a set of entries that a reader has been allowed to read.
type Report struct {
	// Subject names what the report is about.
	Subject string
	// Opened is a moment just after the entry that records the reading.
	Opened  time.Time
	service *Service
	scope   audit.Scope
	object  string
	actor   rights.Actor
	query   Query
	// mayChange is the refusal for a reader who may not erase or set the retention.
	mayChange error
	// screen returns the part of a page of entries that the reader may see. It is nil if they may see all.
	screen func(context.Context, []Entry) ([]Entry, error)
}

// OfCabinet opens the report on a cabinet and its documents. It needs the right Audit there.
func (s *Service) OfCabinet(ctx context.Context, actor rights.Actor, id cabinets.ID) (*Report, error) {
	cabinet, err := s.deps.Cabinets.Definition(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := s.record(ctx, s.deps.Data, actor, cabinet.Event(audit.ReadAudit), actor.NeedIn(id, rights.Audit)); err != nil {
		return nil, err
	}
	screen := screen{documents: s.deps.Documents, actor: actor, cabinet: cabinet, right: rights.Audit}
	r := &Report{Subject: cabinet.Name, Opened: s.deps.Now(), service: s, actor: actor, scope: audit.Cabinet(id), mayChange: actor.NeedIn(id, rights.Own)}
	if cabinet.Tray { // It has no owner, and everyone administers a tray of their own.
		r.mayChange = actor.NeedOrganizationAdmin()
	}
	if !screen.seesAll(actor.In(id)) {
		r.screen, r.mayChange = screen.apply, actor.Lacks(rights.Own)
	} else if !actor.In(id).Where(rights.Display).IsEverything() {
		r.screen = screen.apply
	}
	return r, nil
}

// OfDocument opens the report on one document. It needs the right History or Audit on it.
func (s *Service) OfDocument(ctx context.Context, actor rights.Actor, id documents.ID) (*Report, error) {
	doc, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (documents.Document, error) {
		return s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.ReadAudit)
	})
	if err != nil {
		return nil, err
	}
	right := rights.History
	if doc.Access.Has(rights.Audit) {
		right = rights.Audit
	} else if !doc.Access.Has(right) {
		err = actor.Lacks(right)
	}
	if err := s.record(ctx, s.deps.Data, actor, doc.Event(audit.ReadAudit), err); err != nil {
		return nil, err
	}
	screen := screen{documents: s.deps.Documents, actor: actor, cabinet: doc.Cabinet, right: right}
	return &Report{Subject: doc.Name, Opened: s.deps.Now(), service: s, actor: actor, scope: audit.Cabinet(doc.Cabinet.ID), object: string(id), screen: screen.apply}, nil
}

// OfOrganization opens the report on the actor's organization. It needs the functional right AuditOrganization.
func (s *Service) OfOrganization(ctx context.Context, actor rights.Actor) (*Report, error) {
	object := audit.Object{Type: "organization", ID: string(actor.Organization.ID), Name: actor.Organization.Name}
	event := audit.Event{Scope: actor.Scope(), Action: audit.ReadAudit, Object: object}
	if err := s.record(ctx, s.deps.System, actor, event, actor.Need(rights.AuditOrganization)); err != nil {
		return nil, err
	}
	return &Report{Subject: actor.Organization.Name, Opened: s.deps.Now(), service: s, actor: actor, scope: actor.Scope(), mayChange: actor.NeedOrganizationAdmin()}, nil
}

// OfSystem opens the report on the server, for a system administrator.
func (s *Service) OfSystem(ctx context.Context, actor rights.Actor) (*Report, error) {
	event := audit.Event{Scope: audit.System, Action: audit.ReadAudit, Object: audit.Object{Type: "system"}}
	if err := s.record(ctx, s.deps.System, actor, event, actor.NeedSystemAdmin()); err != nil {
		return nil, err
	}
	return &Report{Subject: "system", Opened: s.deps.Now(), service: s, actor: actor, scope: audit.System}, nil
}

// record puts the reading of a report, or its refusal, on record.
func (s *Service) record(ctx context.Context, db *database.DB, actor rights.Actor, event audit.Event, refusal error) error {
	result := audit.Success
	if refusal != nil {
		result = audit.Refused
	}
	return errors.Join(refusal, s.deps.Audit.Note(ctx, db, actor, event, result))
}

// Entries yields the report in order of time, reading both databases a page at a time.
func (r *Report) Entries(ctx context.Context, newestFirst bool) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		cursors := []*cursor{r.cursor(r.service.deps.System, newestFirst), r.cursor(r.service.deps.Data, newestFirst)}
		for {
			for _, c := range cursors {
				if err := c.fill(ctx); err != nil {
					yield(Entry{}, err)
					return
				}
			}
			if cursors = slices.DeleteFunc(cursors, func(c *cursor) bool { return len(c.entries) == 0 }); len(cursors) == 0 {
				return
			}
			next := cursors[0]
			if last := cursors[len(cursors)-1]; last.entries[0].Time.Before(next.entries[0].Time) != newestFirst {
				next = last
			}
			if !yield(next.entries[0], nil) {
				return
			}
			next.entries = next.entries[1:]
		}
	}
}

package privacy

import (
	"context"
	"errors"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/fulltext"
	"strongroom/modules/report"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Limits on a request.
const (
	TermLimit     = 20
	TermMinimum   = 3
	DocumentLimit = 5000
	page          = 500
)

// Person is whom a request is about.
type Person struct {
	Terms []string      `json:"terms,omitempty" doc:"Names, mail addresses and numbers. Each is searched as a phrase"`
	User  rights.UserID `json:"user,omitempty" doc:"Their user here, if they have one. Its name and address count as terms"`
}

// Findings is what is held about a person.
type Findings struct {
	// Documents are as Shown, and include those in the trash.
	Documents []documents.Document
	// Entries counts the audit entries.
	Entries int
	// Gaps says where the actor's rights have not reached.
	Gaps []fault.Text

	terms   []string
	account rights.User
	trails  []trail
	// mentioned holds the documents whose audit entries have a term, whatever has become of them.
	mentioned []documents.ID
}

// trail is an audit report, narrowed to the person.
type trail struct {
	name string
	*report.Report
}

// begin authorizes a request, and puts it on record without naming anyone.
func (s *Service) begin(ctx context.Context, actor rights.Actor, p Person, action audit.Action) (f Findings, err error) {
	event := audit.Event{Scope: actor.Scope(), Action: action, Object: audit.Object{Type: "data_request"}}
	if err := actor.Need(rights.HandleDataRequests); err != nil {
		return f, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.System, actor, event, audit.Refused))
	}
	if p.User != "" {
		f.account, err = database.Fetch(ctx, s.deps.System, func(tx *database.Tx) (rights.User, error) { return rights.UserByID(tx, p.User) })
		if err != nil || f.account.Organization != actor.Organization.ID {
			return f, fault.At("user", fault.Invalid("choose one of the options"))
		}
	}
	for i, term := range append(slices.Clone(p.Terms), f.account.Name, f.account.Email) {
		switch term = strings.Join(strings.Fields(term), " "); {
		case len([]rune(term)) >= TermMinimum:
			f.terms = append(f.terms, term)
		case term != "" && i < len(p.Terms):
			return f, fault.At("terms", fault.Invalid("use at least %d characters", TermMinimum))
		}
	}
	if len(f.terms) == 0 && p.User == "" || len(p.Terms) > TermLimit {
		return f, fault.At("terms", fault.Invalid("give from 1 to %d names, addresses or numbers", TermLimit))
	}
	return f, s.deps.Audit.Note(ctx, s.deps.System, actor, event, audit.Success)
}

// Find searches the documents and the audit trails. The trails also lead to documents that are in the trash, or that once had a term as a value.
func (s *Service) Find(ctx context.Context, actor rights.Actor, p Person) (Findings, error) {
	return s.find(ctx, actor, p, audit.Search)
}

func (s *Service) find(ctx context.Context, actor rights.Actor, p Person, action audit.Action) (Findings, error) {
	f, err := s.begin(ctx, actor, p, action)
	if err == nil {
		err = s.readTrails(ctx, actor, &f)
	}
	if err != nil {
		return f, err
	}
	ids := slices.Clone(f.mentioned)
	for _, term := range f.terms {
		found, err := s.search(ctx, actor, term, &f)
		if err != nil {
			return f, err
		}
		ids = append(ids, found...)
	}
	slices.Sort(ids)
	if ids = slices.Compact(ids); len(ids) > DocumentLimit {
		return f, fault.At("terms", fault.TooLarge("more than %d documents were found; use narrower terms", DocumentLimit))
	}
	present, presentErr := s.deps.Documents.Permitted(ctx, actor, ids, documents.See)
	trashed, err := s.deps.Documents.InTrash(ctx, actor, ids)
	f.Documents = slices.Concat(present, trashed)
	return f, errors.Join(presentErr, err)
}

func (s *Service) search(ctx context.Context, actor rights.Actor, term string, f *Findings) (ids []documents.ID, _ error) {
	query := fulltext.Query{Text: `"` + strings.ReplaceAll(term, `"`, " ") + `"`, Limit: page}
	for len(ids) <= DocumentLimit {
		result, err := s.deps.Search.Search(ctx, actor, query)
		if err != nil || result.Corrected != "" { // A similar name is somebody else's.
			return ids, err
		}
		if result.Incomplete && query.Cursor == "" {
			f.Gaps = append(f.Gaps, fault.Say("the search index is catching up, so documents may be missing"))
		}
		for _, hit := range result.Hits {
			ids = append(ids, hit.Document.ID)
		}
		if query.Cursor = result.Next; result.Next == "" {
			break
		}
	}
	return ids, nil
}

func (s *Service) readTrails(ctx context.Context, actor rights.Actor, f *Findings) error {
	outlines, err := database.Fetch(ctx, s.deps.System, func(tx *database.Tx) ([]rights.Outline, error) { return cabinets.Outlines(tx, actor.Organization.ID) })
	if err != nil {
		return err
	}
	add := func(r *report.Report, failed error) {
		if err = errors.Join(err, failed); failed == nil {
			f.trails = append(f.trails, trail{r.Subject, r.Narrowed(report.Query{Person: string(f.account.ID), Mentions: f.terms})})
		}
	}
	if actor.Can(rights.AuditOrganization) {
		r, failed := s.deps.Reports.OfOrganization(ctx, actor)
		add(r, failed)
	} else {
		f.Gaps = append(f.Gaps, fault.Say("you may not read the organization's audit trail"))
	}
	if slices.ContainsFunc(outlines, func(c rights.Outline) bool { return len(actor.In(c.ID)) == 0 }) {
		f.Gaps = append(f.Gaps, fault.Say("there are cabinets in which you have no rights; ask their owners"))
	}
	for _, id := range actor.CabinetIDs() {
		access := actor.In(id)
		if i := slices.IndexFunc(outlines, func(c rights.Outline) bool { return c.ID == id }); i >= 0 {
			if !access.Where(rights.Search).IsEverything() || !access.Where(rights.Audit).IsEverything() {
				f.Gaps = append(f.Gaps, fault.Say("you may not search and audit all of %s", outlines[i].Name))
			}
		}
		if access.Has(rights.Audit) {
			r, failed := s.deps.Reports.OfCabinet(ctx, actor, id)
			add(r, failed)
		}
	}
	for _, t := range f.trails {
		for entry, failed := range t.Entries(ctx, false) {
			if err = errors.Join(err, failed); failed != nil {
				break
			}
			// That they have worked on a document does not make it one about them.
			if f.Entries++; entry.Level == audit.LevelDocument && entry.Says(f.terms) {
				f.mentioned = append(f.mentioned, documents.ID(entry.Object.ID))
			}
		}
	}
	return err
}

func parseReason(reason string) (string, error) {
	reason, err := fields.ParseLines(reason, fields.TextLimit)
	if err == nil && reason == "" {
		err = fault.Invalid("give the reason for the erasure")
	}
	return reason, fault.At("reason", err)
}

package suggest

import (
	"context"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/suggest/guess"
)

// Origin is what a suggestion rests on.
type Origin string

// The origins.
const (
	FromInvoice  Origin = "e_invoice"
	FromTemplate Origin = "template"
	FromText     Origin = "text"
	FromMail     Origin = "mail"
	FromSimilar  Origin = "learned"
)

// Suggestion is a canonical value. Keywords are separated by commas.
type Suggestion struct {
	guess.Finding
	Origin Origin
	// Template names the one that has read it, and Similar counts the documents that it was learned from.
	Template string
	Similar  int
}

// Suggestions is all that is proposed for a document.
type Suggestions struct {
	// Pending is set while the document is being read, and more may come.
	Pending bool
	Invoice map[guess.Part]Suggestion
	// Schema holds the fields that the actor may fill, and Fields the suggestions for them.
	Schema fields.Schema
	Fields map[fields.ID]Suggestion
}

const (
	// firstPages are searched for the parts of an invoice, and so is the last.
	firstPages = 3
	// filesLimit is how many of a document's files are searched for an e-invoice.
	filesLimit = 5
	// textLimit is how much of a text is looked at, in bytes.
	textLimit = 16 << 10
)

// For returns the suggestions for filing a document in a cabinet, or without one for its own fields. It needs Display.
func (s *Service) For(ctx context.Context, actor rights.Actor, id documents.ID, cabinet cabinets.ID) (all Suggestions, _ error) {
	sources, err := s.deps.Documents.Use(ctx, actor, id, documents.Selector{}, audit.Display)
	if err != nil {
		return all, err
	}
	doc, err := s.deps.Documents.Permitted(ctx, actor, []documents.ID{id}, rights.Display)
	if err != nil || len(doc) == 0 {
		return all, err
	}
	all.Pending, all.Fields = doc[0].Pending(), map[fields.ID]Suggestion{}
	if all.Schema, cabinet, err = s.fillable(ctx, actor, doc[0], cabinet); err != nil {
		return all, err
	}
	pages, err := s.pagesOf(ctx, sources[0])
	if err != nil {
		return all, err
	}
	if all.Invoice, err = s.invoice(ctx, sources, pages, actor.Organization.Name); err != nil {
		return all, err
	}
	if err := s.fromMail(ctx, actor, sources[0], all.Invoice); err != nil || len(all.Schema) == 0 {
		return all, err
	}
	for _, field := range all.Schema {
		if found, ok := all.Invoice[partFor(field)]; ok {
			all.offer(field, found)
		}
	}
	if err := s.learn(ctx, actor, cabinet, sources[0], pages, &all); err != nil {
		return all, err
	}
	return all, s.applyTemplates(ctx, actor, cabinet, sources[0], &all)
}

func (s *Service) fillable(ctx context.Context, actor rights.Actor, doc documents.Document, id cabinets.ID) (fields.Schema, cabinets.ID, error) {
	if id == "" || id == doc.Cabinet.ID {
		return doc.Cabinet.Fields, doc.Cabinet.ID, nil
	}
	cabinet, err := s.deps.Cabinets.Get(ctx, actor, id)
	return cabinet.Fields.Only(func(field fields.ID) bool { return actor.In(id).HasField(field, rights.WriteField) }), id, err
}

// offer keeps a suggestion that fits its field, unless there is a surer one.
func (all *Suggestions) offer(field fields.Field, s Suggestion) {
	values, err := field.Parse(fields.Entry{Text: s.Value}, fields.Locale{Canonical: true})
	if err != nil || len(values) == 0 || s.Confidence <= all.Fields[field.ID].Confidence ||
		slices.ContainsFunc(values, func(value string) bool { return field.Mask.Check(value) != nil }) {
		return
	}
	s.Value = strings.Join(values, ", ")
	all.Fields[field.ID] = s
}

func (s *Service) pagesOf(ctx context.Context, source documents.Source) (pages []guess.Page, _ error) {
	reading := source.File.Reading
	if reading == nil || reading.Recognizing {
		return nil, nil
	}
	if reading.Pages == 0 {
		text, err := s.deps.Readers.Stored(ctx, source)
		return []guess.Page{guess.OfText(format.Cut(strings.Join(text, "\n"), textLimit))}, err
	}
	for n := 1; n <= reading.Pages; n++ {
		if n > firstPages {
			n = reading.Pages
		}
		page, err := s.page(ctx, source, n)
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
	}
	return pages, nil
}

// page has no words if it is absent or cannot be read.
func (s *Service) page(ctx context.Context, source documents.Source, n int) (guess.Page, error) {
	if reading := source.File.Reading; reading == nil || reading.Recognizing || n < 1 || n > reading.Pages {
		return guess.Page{}, nil
	}
	layout, err := s.deps.Readers.LayoutOf(ctx, source, n)
	if fault.Is(err, fault.KindNotFound) {
		err = nil
	}
	return guess.Page{Number: n, Layout: layout}, err
}

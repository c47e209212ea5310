package pages

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// PartsLimit is how many documents one split can leave.
const PartsLimit = 200

// Edit carries out a plan, and returns the document followed by those that were split off.
// It needs EditDocument, and for a split Export and Store too.
func (s *Service) Edit(ctx context.Context, actor rights.Actor, id documents.ID, match etag.Match, plan Plan) (_ []documents.Document, err error) {
	action := audit.EditPages
	if len(plan.SplitBefore) > 0 {
		action = audit.Split
	}
	doc, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (documents.Document, error) {
		return s.open(tx, actor, id, action, rights.EditDocument)
	})
	if err := cmp.Or(err, match.Check(doc.Tag())); err != nil {
		return nil, err
	}
	at := slices.IndexFunc(doc.Files, func(f documents.File) bool { return plan.File == "" || f.ID == plan.File })
	if at < 0 {
		return nil, fault.NotFound("the document has no such file")
	}
	source := s.deps.Documents.Sources(doc)[at]
	count, err := s.deps.PDFs.CountPDF(ctx, source)
	if err != nil {
		return nil, err
	}
	sheaves, err := plan.sheaves(source, count)
	if err != nil {
		return nil, err
	}
	if slices.Equal(sheaves[0].leaves, allLeaves(0, count)) {
		return []documents.Document{doc.Shown()}, nil
	}

	addition, err := s.deps.Documents.BeginAddition(ctx, actor, id, rights.EditDocument, action)
	if err != nil {
		return nil, err
	}
	var parts []*documents.Upload
	defer func() {
		err = errors.Join(err, addition.Close())
		for _, part := range parts {
			err = errors.Join(err, part.Close())
		}
	}()
	for i, sh := range sheaves[1:] {
		part, err := s.deps.Documents.BeginCopy(ctx, actor, doc, cmp.Or(plan.Tray, doc.Cabinet.ID), action)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
		if err := s.write(ctx, sh, numbered(source.File.Name, i+2), part.AddFile); err != nil {
			return nil, err
		}
	}
	if err := s.write(ctx, sheaves[0], source.File.Name, addition.AddFile); err != nil {
		return nil, err
	}

	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) ([]documents.Document, error) {
		changed, err := addition.ReviseIn(tx, etag.Match(doc.Tag()), func(_ *database.Tx, draft *documents.Draft, added []documents.File) error {
			others := slices.DeleteFunc(draft.Overlays, func(o documents.Overlay) bool { return o.File == string(source.File.ID) })
			draft.Files[at], draft.Overlays = added[0], slices.Concat(others, sheaves[0].follow(doc.Overlays, added[0].ID))
			draft.Detail = describe(sheaves, count)
			draft.HandedOn = plan.handedOn(sheaves[1:], doc)
			return nil
		})
		if err != nil {
			return nil, err
		}
		stored, err := storeParts(tx, doc, parts, sheaves[1:])
		return append([]documents.Document{changed}, stored...), err
	})
}

func storeParts(tx *database.Tx, of documents.Document, parts []*documents.Upload, sheaves []sheaf) (stored []documents.Document, _ error) {
	for i, part := range parts {
		values, err := part.ValuesFrom(of)
		if err != nil {
			return nil, err
		}
		doc, err := part.StoreIn(tx, documents.Filing{Name: numbered(of.Name, i+2), Values: values, Overlays: sheaves[i].follow(of.Overlays, part.Files()[0].ID)})
		if fault.Is(err, fault.KindInvalid) {
			return nil, &fault.Error{
				Kind: fault.KindInvalid, Fields: fault.Of(err).Fields,
				Text: fault.Say("the new documents cannot be stored with this one's index values; send them to a tray instead"),
			}
		}
		if err != nil {
			return nil, err
		}
		stored = append(stored, doc)
	}
	return stored, nil
}

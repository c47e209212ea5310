package pages

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// MergeLimit is how many files one merge can join.
const MergeLimit = 200

// Merge joins all the files of the documents, in order, into one PDF. The first document
// gets it, which needs EditDocument. The others go to the trash, which needs Export and
// Delete; they must be in its cabinet or in a tray. One document alone has its files joined.
func (s *Service) Merge(ctx context.Context, actor rights.Actor, ids []documents.ID) (_ documents.Document, err error) {
	docs, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]documents.Document, error) { return s.openAll(tx, actor, ids) })
	if err != nil {
		return documents.Document{}, err
	}
	whole := sheaf{attachments: true}
	var overlays []documents.Overlay
	for _, doc := range docs {
		whole.sources, overlays = append(whole.sources, s.deps.Documents.Sources(doc)...), append(overlays, doc.Overlays...)
	}
	if len(whole.sources) < 2 || len(whole.sources) > MergeLimit {
		return documents.Document{}, errMergeCount()
	}
	for i, source := range whole.sources {
		count, err := s.deps.PDFs.CountPDF(ctx, source)
		if err != nil {
			return documents.Document{}, err
		}
		whole.leaves = append(whole.leaves, allLeaves(i, count)...)
	}

	first := docs[0]
	addition, err := s.deps.Documents.BeginAddition(ctx, actor, first.ID, rights.EditDocument, audit.Merge)
	if err != nil {
		return documents.Document{}, err
	}
	defer func() { err = errors.Join(err, addition.Close()) }()
	if err := s.write(ctx, whole, first.Files[0].Name, addition.AddFile); err != nil {
		return documents.Document{}, err
	}
	return addition.Revise(ctx, etag.Match(first.Tag()), func(tx *database.Tx, draft *documents.Draft, added []documents.File) error {
		comments := slices.DeleteFunc(slices.Clone(overlays), func(o documents.Overlay) bool { return o.File != "" })
		draft.Files, draft.Overlays = added, distinct(append(comments, whole.follow(overlays, added[0].ID)...))
		var absorbed []string
		for _, doc := range docs[1:] {
			event := doc.Event(audit.Merge)
			event.Detail = fmt.Sprintf("into number %d in %s", first.Number, first.Cabinet.Name)
			if err := errors.Join(s.deps.Audit.Record(tx, actor, event), s.deps.Documents.DeleteIn(tx, actor, doc.ID, etag.Match(doc.Tag()))); err != nil {
				return err
			}
			absorbed = append(absorbed, fmt.Sprintf("number %d in %s", doc.Number, doc.Cabinet.Name))
		}
		draft.Detail = audit.List(absorbed)
		return nil
	})
}

func errMergeCount() error { return fault.Invalid("a merge takes between 2 and %d files", MergeLimit) }

func (s *Service) openAll(tx *database.Tx, actor rights.Actor, ids []documents.ID) (docs []documents.Document, _ error) {
	if len(ids) > MergeLimit {
		return nil, errMergeCount()
	}
	for i, id := range ids {
		needed := []rights.Right{rights.Export, rights.Delete}
		if i == 0 {
			needed = []rights.Right{rights.EditDocument}
		}
		doc, err := s.open(tx, actor, id, audit.Merge, needed...)
		switch {
		case err != nil && doc.ID != "":
			return nil, fault.At(doc.Name, err)
		case err != nil:
			return nil, err
		case slices.Index(ids, id) < i:
			return nil, fault.At(doc.Name, fault.Invalid("the document is named twice"))
		case i > 0 && doc.Cabinet.ID != docs[0].Cabinet.ID && !doc.Cabinet.Tray:
			return nil, fault.At(doc.Name, fault.Invalid("only documents of the first one's cabinet, or of a tray, can be merged into it"))
		}
		docs = append(docs, doc)
	}
	return docs, nil
}

// distinct gives a new id to an overlay that comes a second time, as it does when a restored document is merged again.
func distinct(overlays []documents.Overlay) []documents.Overlay {
	seen := map[string]bool{}
	for i, overlay := range overlays {
		if seen[overlay.ID] {
			overlays[i].ID = database.NewID[string]()
		}
		seen[overlay.ID] = true
	}
	return overlays
}

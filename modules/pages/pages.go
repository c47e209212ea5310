package pages

import (
	"cmp"
	"context"
	"io"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// open loads a document, with its overlays, whose files the actor has the rights to change and no guard protects.
func (s *Service) open(tx *database.Tx, actor rights.Actor, id documents.ID, action audit.Action, needed ...rights.Right) (doc documents.Document, err error) {
	for _, right := range needed {
		if doc, err = s.deps.Documents.Authorize(tx, actor, id, right, action); err != nil {
			return doc, err
		}
	}
	if err := s.deps.Documents.Allow(tx, actor, doc, documents.Files, action); err != nil {
		return doc, err
	}
	doc.Overlays, err = documents.OverlaysOf(tx, doc)
	return doc, err
}

// sheaf is the pages of one new file.
type sheaf struct {
	sources []documents.Source
	leaves  []extract.Leaf
	// attachments says that the files embedded in the sources go into it.
	attachments bool
}

// write makes the sheaf's file, and hands it to add as it comes.
func (s *Service) write(ctx context.Context, sh sheaf, name string, add func(string, io.Reader) error) error {
	content, out := io.Pipe()
	made := make(chan struct{})
	go func() {
		defer close(made)
		out.CloseWithError(s.deps.PDFs.Assemble(ctx, sh.sources, sh.leaves, sh.attachments, out))
	}()
	err := add(name, content)
	content.CloseWithError(cmp.Or(err, io.ErrClosedPipe))
	<-made
	return err
}

// follow returns those of the overlays that lie on the sheaf's pages, as they lie in its file.
func (sh sheaf) follow(overlays []documents.Overlay, file documents.FileID) (moved []documents.Overlay) {
	type place struct {
		file string
		page int
	}
	at := map[place]int{}
	for i, leaf := range sh.leaves {
		at[place{string(sh.sources[leaf.Source].File.ID), leaf.Page + 1}] = i
	}
	for _, overlay := range overlays {
		if i, kept := at[place{overlay.File, overlay.Page}]; kept {
			overlay = overlay.Turned(sh.leaves[i].Turns)
			overlay.File, overlay.Page = string(file), i+1
			moved = append(moved, overlay)
		}
	}
	return moved
}

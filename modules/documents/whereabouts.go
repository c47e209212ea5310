package documents

import (
	"context"

	"strongroom/modules/fault"
	"strongroom/storage/database"
)

// Whereabouts returns a document wherever it is, the trash included, and whether there is one. It checks no rights.
func (s *Service) Whereabouts(ctx context.Context, id ID) (_ Document, exists bool, _ error) {
	doc, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (Document, error) { return s.loadAny(tx, id) })
	if fault.Is(err, fault.KindNotFound) {
		return Document{}, false, nil
	}
	return doc, err == nil, err
}

package versioning

import (
	"context"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Presence is what an open viewer keeps asking for: who is working on the document, and whether it has changed.
type Presence struct {
	Lock       Lock
	CheckedOut documents.Event
	Tag        etag.Tag
}

// PresenceOn returns that of a document that the actor may see. It holds nothing of its content, and is not recorded.
func (s *Service) PresenceOn(ctx context.Context, actor rights.Actor, id documents.ID) (Presence, error) {
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (Presence, error) {
		doc, err := s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.View)
		if err != nil {
			return Presence{}, err
		}
		lock, err := s.lockOn(tx, id)
		return Presence{Lock: lock, CheckedOut: doc.CheckedOut, Tag: doc.Tag()}, err
	})
}

// MayLock reports whether the document's Access and cabinet allow a lock, once nobody else has one.
func (s *Service) MayLock(doc documents.Document) bool {
	return doc.Cabinet.ViewerMode != cabinets.ReadOnly && slices.ContainsFunc(editingRights(), doc.Access.Has)
}

package versioning

import (
	"context"
	"errors"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// LockTime is how long a lock lasts unless it is renewed, so that a dead browser or server leaves none stuck.
const LockTime = 2 * time.Minute

// Lock keeps others from changing a document while someone has it open for editing. The zero Lock is none.
type Lock struct {
	UserID  rights.UserID
	User    string
	Expires time.Time
}

// editingRights lists the rights of which one is needed to lock a document.
func editingRights() []rights.Right {
	return []rights.Right{
		rights.EditIndex, rights.EditDocument, rights.Append, rights.Annotate, rights.ChangeAnnotations, rights.DeleteAnnotations, rights.Stamp,
	}
}

// Lock takes the lock on a document, or renews the actor's own.
func (s *Service) Lock(ctx context.Context, actor rights.Actor, id documents.ID) (Lock, error) {
	return database.Change(ctx, s.deps.DB, func(tx *database.Tx) (Lock, error) {
		doc, err := s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.Lock)
		if err != nil {
			return Lock{}, err
		}
		if err := s.mayLock(tx, actor, doc); err != nil {
			return Lock{}, s.deps.Audit.Refuse(tx, actor, doc.Event(audit.Lock), err)
		}
		held, err := s.lockOn(tx, id)
		if err != nil {
			return Lock{}, err
		}
		lock := Lock{UserID: actor.User.ID, User: actor.User.Name, Expires: s.deps.Now().Add(LockTime).UTC().Truncate(time.Millisecond)}
		err = tx.Exec(`INSERT INTO locks (document_id, user_id, user_name, expires_at) VALUES (?1, ?2, ?3, ?4)
			ON CONFLICT (document_id) DO UPDATE SET user_id = ?2, user_name = ?3, expires_at = ?4`, id, lock.UserID, lock.User, database.Time(&lock.Expires))
		if err != nil || held.UserID == lock.UserID {
			return lock, err
		}
		return lock, s.deps.Audit.Record(tx, actor, doc.Event(audit.Lock))
	})
}

func (s *Service) mayLock(tx *database.Tx, actor rights.Actor, doc documents.Document) error {
	if !slices.ContainsFunc(editingRights(), doc.Access.Has) {
		return actor.Lacks(rights.EditIndex)
	}
	if doc.Cabinet.ViewerMode == cabinets.ReadOnly {
		return fault.Conflict("the viewer is read-only in this cabinet")
	}
	return s.Guard(tx, actor, doc, 0)
}

// Unlock gives up the actor's lock. Without one it does nothing.
func (s *Service) Unlock(ctx context.Context, actor rights.Actor, id documents.ID) error {
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		doc, err := s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.Unlock)
		if err != nil {
			return err
		}
		if held, err := tx.Affect(`DELETE FROM locks WHERE document_id = ? AND user_id = ?`, id, actor.User.ID); err != nil || !held {
			return err
		}
		return s.deps.Audit.Record(tx, actor, doc.Event(audit.Unlock))
	})
}

// LockOf returns the lock on a document that the actor may see.
func (s *Service) LockOf(ctx context.Context, actor rights.Actor, id documents.ID) (Lock, error) {
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (Lock, error) {
		if _, err := s.deps.Documents.Authorize(tx, actor, id, documents.See, audit.View); err != nil {
			return Lock{}, err
		}
		return s.lockOn(tx, id)
	})
}

func (s *Service) lockOn(tx *database.Tx, id documents.ID) (Lock, error) {
	lock, err := database.One(tx, func(r database.Row) (l Lock, err error) {
		err = r.Scan(&l.UserID, &l.User, database.Time(&l.Expires))
		return l, err
	}, `SELECT user_id, user_name, expires_at FROM locks WHERE document_id = ? AND expires_at > ?`, id, s.deps.Now().UnixMilli())
	if errors.Is(err, database.ErrNoRow) {
		return Lock{}, nil
	}
	return lock, err
}

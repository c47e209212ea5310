package recovery

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/flaw"
	"strongroom/modules/locations"
	"strongroom/modules/proof"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// Rebuilding says how to rebuild.
type Rebuilding struct {
	// Moved holds storage locations that are no longer where their descriptions say.
	Moved []locations.Address
	// SkipUnreachable goes on without the locations that cannot be reached, whose documents' numbers may then be given again.
	SkipUnreachable bool
	Progress        Progress
}

// Rebuilt is the result of a rebuild.
type Rebuilt struct {
	Lost      []database.Name    `json:"lost"`
	Cabinets  int                `json:"cabinets"`
	Documents documents.Adoption `json:"documents"`
	Audit     proof.Adoption     `json:"audit"`
	// Entrusted names the user who was put in charge of what had nobody.
	Entrusted string `json:"entrusted,omitempty"`
	// Missing says what the storage locations cannot bring back.
	Missing []string    `json:"not_brought_back"`
	Flaws   []flaw.Flaw `json:"-"`
}

// Rebuild brings both databases, empty or older, up to the storage locations. It removes nothing that the databases do not know,
// and can be repeated. The directory is open for Rebuilding, and nothing else is at work.
func (s *Service) Rebuild(ctx context.Context, how Rebuilding) (r Rebuilt, err error) {
	r.Lost, r.Missing = append([]database.Name{}, s.deps.Dir.Lost...), notBroughtBack(s.deps.Dir.Lost)
	if r.Audit, err = s.deps.Live.Proof.Adopt(ctx); err != nil {
		return r, err
	}
	locationFlaws, err := s.deps.Locations.Adopt(ctx, how.Moved)
	if err != nil {
		return r, err
	}
	image, err := s.survey(ctx, how.SkipUnreachable)
	if err != nil {
		return r, err
	}
	added, cabinetFlaws, err := s.deps.Live.Cabinets.Adopt(ctx, image)
	if err != nil {
		return r, err
	}
	if r.Documents, err = s.deps.Live.Documents.Adopt(ctx, image, how.Progress); err != nil {
		return r, err
	}
	lost, err := acceptedLosses(ctx, s.deps.Dir.Data)
	if err != nil {
		return r, err
	}
	r.Cabinets, r.Flaws = len(added), slices.DeleteFunc(slices.Concat(r.Audit.Flaws, locationFlaws, cabinetFlaws, r.Documents.Flaws), lost.covers)
	err = s.deps.Dir.System.Write(ctx, func(tx *database.Tx) error {
		user, err := s.deps.Rights.Entrust(tx)
		r.Entrusted = user.Name
		return errors.Join(err, s.deps.Audit.Record(tx, audit.Who{}, audit.Event{
			Scope: audit.System, Action: audit.Rebuild, Object: audit.Object{Type: "system"},
			Detail: fmt.Sprintf("lost: %v; documents added: %d, updated: %d, destroyed: %d", r.Lost, r.Documents.Added, r.Documents.Updated, r.Documents.Destroyed),
		}))
	})
	if err = errors.Join(err, s.deps.Disks.Recount(ctx), s.deps.Live.Proof.Dismiss(ctx)); err != nil {
		return r, err
	}
	_ = s.deps.Locations.Spread(ctx) // A location may have been skipped. The server tries again, and a verification names what it lacks.
	return r, s.deps.Dir.Rebuilt()
}

// survey lists the locations, learns of their disks, and copies what lies in another location than its disk to where it belongs.
func (s *Service) survey(ctx context.Context, skipUnreachable bool) (*blob.Image, error) {
	image, err := s.deps.Dir.Blobs.List(ctx)
	if err != nil {
		return nil, err
	}
	for _, cause := range image.Unreachable {
		if !skipUnreachable {
			return nil, fmt.Errorf("%w. If it has moved, name it with --from; to go on without its documents, give --skip-unreachable", cause)
		}
	}
	if err := s.deps.Disks.Adopt(ctx, image); err != nil {
		return nil, err
	}
	for _, folder := range image.Folders() {
		location, err := s.deps.Disks.LocationOf(ctx, blob.DiskOf(folder))
		for _, name := range image.Names(folder) {
			key := path.Join(folder, name)
			if item, _ := image.Item(key); err == nil && item.Location != location && image.Unreachable[location] == nil {
				err = s.deps.Dir.Blobs.Copy(ctx, image, key, key)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return image, nil
}

func notBroughtBack(lost []database.Name) []string {
	since := map[bool]string{true: "", false: ", as far as they are newer than the database"}
	return []string{
		"audit entries after the last checkpoint, which is at most 15 minutes before the loss",
		"last openings since a document's last change, viewer locks, share links, running workflows and their history, inboxes, deletion records, what mailboxes have taken, waiting jobs and mail, job logs, idempotency keys and the capacities of disks" +
			since[slices.Contains(lost, database.Data)],
		"users, groups, roles, profiles, passwords, dialogs, trays (their documents come back in cabinets), saved searches and all settings but storage locations" +
			since[slices.Contains(lost, database.System)],
	}
}

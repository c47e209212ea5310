package backup

import (
	"context"
	"errors"
	"io/fs"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/recovery"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/blob"
	"strongroom/storage/snapshot"
)

func (s *Service) use(ctx context.Context, actor rights.Actor, id settings.ID) (*snapshot.Repository, error) {
	plan, err := s.Plans.Use(ctx, actor, id)
	if err != nil {
		return nil, err
	}
	return s.open(plan.Value)
}

// Snapshots lists those of a plan that the actor may use, the newest first.
func (s *Service) Snapshots(ctx context.Context, actor rights.Actor, id settings.ID) ([]snapshot.Head, error) {
	repository, err := s.use(ctx, actor, id)
	if err != nil {
		return nil, err
	}
	return repository.List(ctx)
}

// Where names a cabinet in a snapshot.
type Where struct {
	Plan     settings.ID
	Snapshot snapshot.ID
	Cabinet  cabinets.ID
}

// within works on a snapshot for an actor who may use its plan and owns the cabinet. To run the backups is not enough to see into them.
func (s *Service) within(ctx context.Context, actor rights.Actor, at Where, action audit.Action, work func(recovery.View, *blob.Image) error) error {
	repository, err := s.use(ctx, actor, at.Plan)
	if err != nil {
		return err
	}
	cabinet, err := s.deps.Recovery.Live().Cabinets.Definition(ctx, at.Cabinet)
	if err != nil {
		return err
	}
	result, refusal := audit.Success, actor.NeedIn(cabinet.ID, rights.Own)
	if refusal != nil {
		result = audit.Refused
	}
	event := audit.Event{Scope: audit.Cabinet(cabinet.ID), Action: action, Object: audit.Object{Type: "snapshot", Name: string(at.Snapshot)}}
	if err := errors.Join(refusal, s.deps.Audit.Note(ctx, s.deps.Dir.Data, actor, event, result)); err != nil {
		return err
	}
	err = s.thaw(ctx, repository, at.Snapshot, work)
	if errors.Is(err, snapshot.ErrDamaged) {
		return errors.Join(fault.Damaged("this snapshot is damaged; try another"), err)
	}
	return err
}

func (s *Service) thaw(ctx context.Context, from *snapshot.Repository, id snapshot.ID, work func(recovery.View, *blob.Image) error) error {
	loaded, err := from.Load(ctx, id)
	if errors.Is(err, fs.ErrNotExist) {
		return fault.NotFound("there is no such snapshot")
	} else if err != nil {
		return err
	}
	defer loaded.Close()
	still, err := s.deps.Dir.Thaw(ctx, loaded)
	if err != nil {
		return err
	}
	defer still.Close()
	if err := still.Connect(ctx); err != nil {
		return err
	}
	view, err := s.deps.Recovery.ViewOf(still)
	if err != nil {
		return err
	}
	return work(view, still.Image)
}

// Documents lists a page of a cabinet's documents in a snapshot, with how each stands now, and counts them all.
func (s *Service) Documents(ctx context.Context, actor rights.Actor, at Where, query documents.PastQuery) (page []documents.Past, total int, err error) {
	err = s.within(ctx, actor, at, audit.Search, func(view recovery.View, _ *blob.Image) (err error) {
		page, total, err = view.Documents.Compared(ctx, actor, s.deps.Documents, at.Cabinet, query)
		return err
	})
	return page, total, err
}

// BringBack takes one document from a snapshot; see documents.Service.BringBack.
func (s *Service) BringBack(ctx context.Context, actor rights.Actor, at Where, id documents.ID) (doc documents.Document, err error) {
	err = s.within(ctx, actor, at, audit.Read, func(view recovery.View, image *blob.Image) error {
		earlier, err := view.Documents.Earlier(ctx, actor, image, id)
		if err == nil {
			doc, err = s.deps.Documents.BringBack(ctx, actor, earlier, "from snapshot "+string(at.Snapshot))
		}
		return err
	})
	return doc, err
}

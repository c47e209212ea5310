package versioning

import (
	"context"
	"errors"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// CheckOutTo is CheckOut that also puts a working copy of the files, with the overlays on them, in a tray: both or neither.
// It needs Export too.
func (s *Service) CheckOutTo(ctx context.Context, actor rights.Actor, id documents.ID, tray cabinets.ID) (doc, working documents.Document, err error) {
	doc, err = database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (documents.Document, error) {
		doc, err := s.deps.Documents.Authorize(tx, actor, id, rights.CheckOut, audit.CheckOut)
		if err != nil {
			return doc, err
		}
		return doc, s.deps.Documents.Allow(tx, actor, doc, 0, audit.CheckOut)
	})
	if err == nil && !actor.In(tray).InTray() {
		err = fault.At("tray", fault.NotFound("there is no such tray"))
	}
	if err != nil {
		return documents.Document{}, working, err
	}
	upload, err := s.deps.Documents.BeginCopy(ctx, actor, doc, tray, audit.CheckOut)
	if err != nil {
		return documents.Document{}, working, err
	}
	defer func() { err = errors.Join(err, upload.Close()) }()
	if err := upload.CopyFiles(ctx, s.deps.Documents.Sources(doc)); err != nil {
		return documents.Document{}, working, err
	}
	change := s.checkingOut(actor)
	change.Match = etag.Match(doc.Tag())
	doc, err = database.Change(ctx, s.deps.DB, func(tx *database.Tx) (documents.Document, error) {
		doc, err := s.deps.Documents.ReviseIn(tx, actor, id, change)
		if err != nil {
			return doc, err
		}
		overlays, err := documents.OverlaysOf(tx, doc)
		if err != nil {
			return doc, err
		}
		filing := documents.Filing{Name: doc.Name, CopyOf: id, Overlays: onCopies(overlays, doc.Files, upload.Files())}
		if working, err = upload.StoreIn(tx, filing); err != nil {
			return doc, err
		}
		copied := doc.Event(audit.Download)
		copied.Detail = "to the tray " + working.Cabinet.Name
		return doc, s.deps.Audit.Record(tx, actor, copied)
	})
	return doc, working, err
}

// CheckInCopy checks in the original of a working copy, with the copy's files, and puts the copy in the trash. It returns the original.
func (s *Service) CheckInCopy(ctx context.Context, actor rights.Actor, id documents.ID, note Note) (_ documents.Document, err error) {
	working, err := database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) (documents.Document, error) {
		return s.deps.Documents.Authorize(tx, actor, id, rights.Export, audit.CheckIn)
	})
	if err == nil && working.CopyOf == "" {
		err = fault.Invalid("this document is not a working copy from a check-out")
	}
	if err != nil {
		return documents.Document{}, err
	}
	addition, err := s.deps.Documents.BeginAddition(ctx, actor, working.CopyOf, rights.CheckOut, audit.CheckIn)
	if err != nil {
		return documents.Document{}, err
	}
	defer func() { err = errors.Join(err, addition.Close()) }()
	if err := addition.CopyFiles(ctx, s.deps.Documents.Sources(working)); err != nil {
		return documents.Document{}, err
	}
	return addition.Revise(ctx, "", func(tx *database.Tx, draft *documents.Draft, files []documents.File) error {
		if draft.CheckedOut.At.After(working.Stored.At) {
			return fault.Conflict("this copy is from an earlier check-out, and the document may have changed since; download it, and check its files in on the document")
		}
		overlays, err := documents.OverlaysOf(tx, working)
		if err != nil {
			return err
		}
		follow(draft, onCopies(overlays, working.Files, files))
		if strays := documents.OverlaysWithout(overlays, draft.Overlays); len(strays) > 0 {
			draft.Remarks = append(draft.Remarks, fault.Say("annotations and stamps that only the working copy had (%d in all) stay with it in the trash", len(strays)))
		}
		if err := note.apply(actor, draft, files); err != nil {
			return err
		}
		return s.deps.Documents.DeleteIn(tx, actor, id, etag.Match(working.Tag()))
	})
}

// onCopies returns the overlays that lie on the files, as they lie on the copies of these.
func onCopies(overlays []documents.Overlay, files, copies []documents.File) (moved []documents.Overlay) {
	for _, o := range overlays {
		if i := slices.IndexFunc(files, func(f documents.File) bool { return string(f.ID) == o.File }); i >= 0 {
			o.File = string(copies[i].ID)
			moved = append(moved, o)
		}
	}
	return moved
}

// follow sends the draft's overlays where their pages have gone, which their twins from the working copy show.
// It takes nothing else from the twins, since a tray gives rights that the cabinet may not.
func follow(draft *documents.Draft, twins []documents.Overlay) {
	for i, o := range draft.Overlays {
		if j := slices.IndexFunc(twins, func(twin documents.Overlay) bool { return twin.ID == o.ID }); j >= 0 {
			o = o.Turned(twins[j].Turns - o.Turns)
			o.File, o.Page = twins[j].File, twins[j].Page
			draft.Overlays[i] = o
		}
	}
}

// GuardCopy is the documents.Guard that lets the overlays of a working copy change only with its pages, since a check-in takes no more.
func GuardCopy(_ *database.Tx, _ rights.Actor, doc documents.Document, touched documents.Aspect) error {
	if doc.CopyOf != "" && touched&(documents.Overlays|documents.Files) == documents.Overlays {
		return fault.Conflict("a working copy takes no annotations or stamps; put them on the original")
	}
	return nil
}

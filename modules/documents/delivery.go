package documents

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/storage/database"
	"strongroom/storage/keyring"
)

// Delivery is a parcel, and what is to become of it. The parcel's fields have the names of the cabinet's.
type Delivery struct {
	Parcel  Parcel
	Cabinet cabinets.ID
	// Into names the document to update. Without it, the parcel becomes a new one.
	Into  ID
	Match etag.Match
	// After is the number of the parcel's version that Into was last brought up to. Later ones are added to its history.
	After int
	// KeepName leaves Into its own name, and KeepContent its files and overlays.
	KeepName, KeepContent bool
	// Except holds the ids of overlays that go the other way than the files: with KeepContent they become
	// as the parcel has them, and without it they stay as Into has them. Either may mean that they are gone.
	Except []string
	// Whole refuses a value of an earlier version that does not fit its field, which is otherwise left out.
	Whole bool
	// Origin replaces the document's own, unless it is zero.
	Origin Origin
	// LiftHold lets a parcel without a hold end the document's.
	LiftHold bool
	// Detail says in the audit trail where the parcel came from.
	Detail string
}

// Wanted is a file whose bytes a delivery needs, with the number of a version that has it.
type Wanted struct {
	Version int        `json:"version"`
	File    ParcelFile `json:"file"`
}

// Reception is a delivery on its way in. Add what is Wanted, and Commit. It must be closed.
type Reception struct {
	arrived  arrivals
	actor    rights.Actor
	delivery Delivery
	present  []File
}

// BeginDelivery refuses at once most of what would be refused after the files have arrived.
//
// A parcel says who made each version and when, so taking one in needs Migrate, beside the rights that storing
// or changing it by hand would need. A hold or a retention date needs Hold.
func (s *Service) BeginDelivery(ctx context.Context, actor rights.Actor, d Delivery) (*Reception, error) {
	cabinet, err := s.deps.Cabinets.Definition(ctx, d.Cabinet)
	if err != nil {
		return nil, err
	}
	if err := mayDeliver(actor, cabinet, d.Parcel); err != nil {
		return nil, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.DB, actor, cabinet.Event(audit.Receive), audit.Refused))
	}
	if err := cmp.Or(d.Parcel.check(), checkOrigin(d.Origin)); err != nil {
		return nil, err
	}
	if _, faults := d.Parcel.valuesFor(cabinet.SeenBy(actor).Fields, d.Parcel.Current(), nil); len(faults) > 0 {
		return nil, faults.Err()
	}
	r := &Reception{actor: actor, delivery: d, arrived: arrivals{service: s, id: database.NewID[ID](), key: keyring.NewKey(), bits: cabinet.KeyBits}}
	for _, version := range r.versions() {
		if _, faults := d.Parcel.valuesFor(cabinet.SeenBy(actor).Fields, version, nil); d.Whole && len(faults) > 0 {
			return nil, fault.Invalid("in version %d, the value of %s does not fit the field", version.Number, faults[0].Name)
		}
	}
	if d.Into == "" {
		r.delivery.KeepName, r.delivery.KeepContent, r.delivery.Except = false, false, nil
		return r, nil
	}
	return r, s.deps.DB.Read(ctx, func(tx *database.Tx) error {
		doc, err := r.target(tx)
		if err != nil {
			return err
		}
		ids, err := database.Column[FileID](tx, `SELECT id FROM files WHERE document_id = ? ORDER BY id DESC`, doc.ID)
		if err != nil {
			return err
		}
		earlier, err := loadFiles(tx, doc.ID, slices.DeleteFunc(ids, func(id FileID) bool { return slices.Contains(doc.fileIDs, id) }))
		if err != nil {
			return err
		}
		r.present, r.arrived.id = slices.Concat(doc.Files, earlier), doc.ID
		_, r.arrived.key, err = s.keyOf(tx, doc)
		return err
	})
}

func mayDeliver(actor rights.Actor, to cabinets.Cabinet, p Parcel) error {
	switch err := actor.NeedIn(to.ID, rights.Migrate); {
	case err != nil:
		return err
	case to.Tray:
		return fault.Invalid("a filed document cannot go back to a tray")
	case p.HighSecurity && !to.HighSecurity:
		return fault.Forbidden("a high-security document can move only to a high-security cabinet")
	}
	return nil
}

func (r *Reception) target(tx *database.Tx) (Document, error) {
	doc, err := r.arrived.service.Authorize(tx, r.actor, r.delivery.Into, rights.Migrate, audit.Receive)
	if err == nil && doc.Cabinet.ID != r.delivery.Cabinet {
		return doc, errNoDocument()
	}
	return doc, cmp.Or(err, r.delivery.Match.Check(doc.Tag()))
}

// versions returns those of the parcel that are to be saved. An update needs only the later ones, or else the current state.
func (r *Reception) versions() []ParcelVersion {
	all := r.delivery.Parcel.Versions
	if r.delivery.Into == "" {
		return all
	}
	if first := slices.IndexFunc(all, func(v ParcelVersion) bool { return v.Number > r.delivery.After }); first >= 0 {
		return all[first:]
	}
	return all[len(all)-1:]
}

// Wanted returns the files that the document does not have yet, and that have not been added.
func (r *Reception) Wanted() (wanted []Wanted) {
	if r.delivery.KeepContent {
		return nil
	}
	pool := slices.Concat(r.present, r.arrived.files)
	for _, version := range r.versions() {
		_, missing := assign(pool, version.Files)
		for _, file := range missing {
			wanted = append(wanted, Wanted{Version: version.Number, File: file})
			pool = append(pool, File{ID: database.NewID[FileID](), Name: FileName(file.Name), SHA256: file.SHA256})
		}
	}
	return wanted
}

// assign finds a file of its own in the pool for each that a version has.
func assign(pool []File, wanted []ParcelFile) (files []File, missing []ParcelFile) {
	for _, want := range wanted {
		name := FileName(want.Name)
		i := slices.IndexFunc(pool, func(f File) bool {
			return f.SHA256 == want.SHA256 && f.Name == name && !slices.ContainsFunc(files, func(taken File) bool { return taken.ID == f.ID })
		})
		if i < 0 {
			missing = append(missing, want)
		} else {
			files = append(files, pool[i])
		}
	}
	return files, missing
}

// Add reads a wanted file, and holds it to its size and checksum.
func (r *Reception) Add(file ParcelFile, content io.Reader) error {
	one := r.arrived
	one.files = nil // FilesLimit holds for each version, not for all together.
	if err := one.AddFile(file.Name, io.LimitReader(content, file.Size+1)); err != nil {
		return err
	}
	if got := one.files[0]; got.SHA256 != file.SHA256 || got.Size != file.Size {
		return errors.Join(fault.Invalid("the file %q does not match its checksum", file.Name), one.Close())
	}
	r.arrived.files = append(r.arrived.files, one.files...)
	return nil
}

// Fetch adds all that is Wanted.
func (r *Reception) Fetch(open func(Wanted) (io.ReadCloser, error)) error {
	for _, want := range r.Wanted() {
		content, err := open(want)
		if err != nil {
			return err
		}
		if err := errors.Join(r.Add(want.File, content), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the files that have arrived, but were not stored.
func (r *Reception) Close() error { return r.arrived.Close() }

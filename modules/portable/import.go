package portable

import (
	"context"
	"errors"
	"io"
	"path"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
)

// Wish says how an archive is to be imported.
type Wish struct {
	Passphrase string
	// Cabinet takes all documents. Without it, each goes to the cabinet with the name of the one that it is from.
	Cabinet cabinets.ID
	// DropUnknown leaves out the values of fields that the cabinet lacks. Otherwise such a document is refused.
	DropUnknown bool
}

// Outcome says what an import has done with a document.
type Outcome string

// The outcomes.
const (
	Stored  Outcome = "stored"
	Updated Outcome = "updated"
	Present Outcome = "present"
	Failed  Outcome = "failed"
)

// Result is what became of one document of an archive.
type Result struct {
	// Folder is where it lies in the archive. Cabinet, Number and Name are as the archive has them.
	Folder, Cabinet, Name string
	Number                int64
	Outcome               Outcome
	// Document is empty after a failure, and for one that the actor may not see.
	Document documents.ID
	Err      error
	Remarks  []fault.Text
}

// Imported is the report on an import.
type Imported struct {
	Manifest    Manifest
	Fingerprint string
	Results     []Result
}

// Count returns how many documents have an outcome.
func (i Imported) Count(outcome Outcome) (n int) {
	for _, r := range i.Results {
		if r.Outcome == outcome {
			n++
		}
	}
	return n
}

// Upload is an archive on its way in. It must be closed.
type Upload struct {
	// Targets holds the cabinets that the actor may import into.
	Targets []cabinets.Cabinet

	service *Service
	actor   rights.Actor
	file    *blob.File
}

// BeginImport refuses an actor who has the right Migrate in no cabinet.
func (s *Service) BeginImport(ctx context.Context, actor rights.Actor) (*Upload, error) {
	all, err := s.deps.Cabinets.List(ctx, actor)
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(slices.Clone(all), func(c cabinets.Cabinet) bool { return c.Tray || !actor.In(c.ID).Has(rights.Migrate) })
	if len(all) == 0 {
		event := audit.Event{Scope: actor.Scope(), Action: audit.Receive, Object: audit.Object{Type: objectType}}
		return nil, errors.Join(actor.Lacks(rights.Migrate), s.deps.Audit.Note(ctx, s.deps.Data, actor, event, audit.Refused))
	}
	return &Upload{Targets: all, service: s, actor: actor}, nil
}

// objectType is that of an archive in the audit trail.
const objectType audit.ObjectType = "portable_archive"

// Receive reads the archive to its end. A ZIP file is read from there, so it waits on disk, encrypted.
func (u *Upload) Receive(_ string, content io.Reader) (err error) {
	if u.file != nil {
		return fault.At("file", fault.Invalid("choose only one file"))
	}
	u.file, err = u.service.deps.Blobs.Spool(content)
	return err
}

// Close removes the archive from the disk.
func (u *Upload) Close() error {
	if u.file == nil {
		return nil
	}
	return u.file.Close()
}

// Import stores the archive's documents, each in a transaction of its own. One that is refused does not stop the
// others. An import that has broken off is completed by repeating it.
func (u *Upload) Import(ctx context.Context, wish Wish) (done Imported, _ error) {
	if u.file == nil {
		return done, fault.At("file", fault.Invalid("choose the archive's file"))
	}
	if wish.Cabinet != "" && !slices.ContainsFunc(u.Targets, func(c cabinets.Cabinet) bool { return c.ID == wish.Cabinet }) {
		return done, fault.At("cabinet", fault.Invalid("choose a cabinet in which you have the right migrate"))
	}
	r, err := Open(u.file.SectionReader, wish.Passphrase)
	if err != nil {
		return done, err
	}
	event := audit.Event{Scope: u.actor.Scope(), Action: audit.Receive, Object: audit.Object{Type: objectType}, Detail: r.String()}
	if err := u.service.deps.Audit.Note(ctx, u.service.deps.Data, u.actor, event, audit.Success); err != nil {
		return done, err
	}
	done = Imported{Manifest: r.Manifest, Fingerprint: r.Fingerprint}
	for _, sum := range r.parcels() {
		result := Result{Folder: path.Dir(sum.path)}
		if result.Err = u.take(ctx, r, sum, wish, &result); ctx.Err() != nil {
			return done, ctx.Err()
		}
		if fault.Is(result.Err, fault.KindInternal) || fault.Is(result.Err, fault.KindFull) {
			return done, result.Err
		}
		if result.Err != nil {
			result.Outcome, result.Document = Failed, ""
		}
		done.Results = append(done.Results, result)
	}
	return done, nil
}

func (u *Upload) take(ctx context.Context, r *Reader, sum checksum, wish Wish, result *Result) error {
	parcel, err := r.parcel(sum)
	if err != nil {
		return err
	}
	result.Cabinet, result.Number, result.Name = parcel.CabinetName, parcel.Number, parcel.Current().Name
	i := slices.IndexFunc(u.Targets, func(c cabinets.Cabinet) bool {
		return c.ID == wish.Cabinet || wish.Cabinet == "" && fields.TextKey(c.Name) == fields.TextKey(parcel.CabinetName)
	})
	if i < 0 {
		return fault.Invalid("there is no cabinet %q that you may import into; create it, or choose another", parcel.CabinetName)
	}
	d := documents.Delivery{Cabinet: u.Targets[i].ID, Detail: r.String()}
	d.Parcel, result.Remarks = fitted(parcel, u.Targets[i].Fields, wish.DropUnknown)
	return u.service.deliver(ctx, u.actor, d, result, func(w documents.Wanted) (io.ReadCloser, error) {
		return r.file(sum, w.File)
	})
}

// fitted leaves out the fields that a cabinet lacks, if nothing is lost by that or the user has agreed.
func fitted(p documents.Parcel, schema fields.Schema, dropUnknown bool) (_ documents.Parcel, remarks []fault.Text) {
	if p.Withheld != (documents.Withheld{}) {
		remarks = append(remarks, fault.Say("the rights of whoever made the archive have kept fields, comments or earlier versions out of it"))
	}
	fit := p.Mapped(func(name string) string {
		_, known := schema.Find(name)
		filled := slices.ContainsFunc(p.Versions, func(v documents.ParcelVersion) bool { return len(v.Values[name]) > 0 })
		if known || filled && !dropUnknown {
			return name
		}
		if filled {
			remarks = append(remarks, fault.Say("the value of %s was left out, since the cabinet has no such field", name))
		}
		return ""
	})
	return fit, remarks
}

// String names the archive in the audit trail.
func (r *Reader) String() string {
	id, err := fields.ParseLine(r.Manifest.ID, titleLimit)
	if err != nil {
		id = "?"
	}
	return "portable archive " + id + ", signed by " + r.Fingerprint
}

package portable

import (
	"archive/zip"
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/fault"
	"strongroom/modules/filenames"
	"strongroom/modules/rights"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// packed is a document on its way into an archive.
type packed struct {
	doc    documents.Document
	parcel documents.Parcel
	// files holds each file of any version once, those of the current version first.
	files []*packedFile
}

type packedFile struct {
	source documents.Source
	// version is the newest that has the file.
	version documents.ParcelVersion
	// annotated is the file with its overlays, if it has any.
	annotated extract.Copy
	link      fileLink
}

func (p packed) file(id documents.FileID) *packedFile {
	if i := slices.IndexFunc(p.files, func(f *packedFile) bool { return f.source.File.ID == id }); i >= 0 {
		return p.files[i]
	}
	return nil
}

func drawsOn(version documents.ParcelVersion, file documents.FileID) bool {
	return slices.ContainsFunc(version.Overlays, func(o documents.Overlay) bool { return o.Page > 0 && o.File == string(file) })
}

// addDocument leaves out one that the actor may not export, or whose files cannot be had.
func (a *Archive) addDocument(ctx context.Context, id documents.ID) error {
	p, err := database.Change(ctx, a.service.deps.Data, func(tx *database.Tx) (packed, error) { return a.pack(tx, id) })
	if fault.Is(err, fault.KindNotFound) || fault.Is(err, fault.KindForbidden) {
		a.Manifest.LeftOut++
		return nil
	}
	if err != nil {
		return err
	}
	if err := a.ready(ctx, p); err != nil {
		if fault.Is(err, fault.KindInternal) || fault.Is(err, fault.KindUnavailable) {
			return err
		}
		a.Manifest.LeftOut++
		a.Manifest.Faults = append(a.Manifest.Faults, ArchiveFault{p.parcel.CabinetName, p.parcel.Number, fault.Of(err).Error()})
		return nil
	}
	err = a.writeDocument(ctx, p)
	if fault.Is(err, fault.KindDamaged) {
		return fault.Damaged("a file of document %d is damaged; ask an administrator to restore it from a backup", p.parcel.Number)
	}
	return err
}

func (a *Archive) pack(tx *database.Tx, id documents.ID) (p packed, err error) {
	docs := a.service.deps.Documents
	if p.doc, err = docs.Authorize(tx, a.actor, id, rights.Export, audit.Send); err != nil {
		return p, err
	}
	detail := "portable archive " + a.Manifest.ID
	if trailRight(p.doc) != "" {
		detail += ", with the audit trail"
	}
	if a.order.Passphrase != "" {
		detail += ", encrypted"
	}
	if p.parcel, err = docs.PackIn(tx, a.actor, id, detail); err != nil {
		return p, err
	}
	for _, version := range slices.Backward(p.parcel.Versions) {
		then, err := documents.AtVersion(tx, p.doc, version.Number)
		if err != nil {
			return p, err
		}
		for _, source := range docs.Sources(then) {
			if p.file(source.File.ID) == nil {
				p.files = append(p.files, &packedFile{source: source, version: version})
			}
		}
	}
	return p, nil
}

// ready meets what can go wrong with a document before any of it is written.
func (a *Archive) ready(ctx context.Context, p packed) error {
	for _, f := range p.files {
		content, err := f.source.Open(ctx)
		if err != nil {
			return err
		}
		if err := content.Close(); err != nil {
			return err
		}
		if !drawsOn(f.version, f.source.File.ID) {
			continue
		}
		// Without this copy, the original and the overlays in the parcel still say the same.
		f.annotated, _ = a.service.deps.Readers.Copy(ctx, a.actor, p.doc.ID, documents.Selector{File: f.source.File.ID, Version: f.version.Number})
	}
	return nil
}

func (a *Archive) writeDocument(ctx context.Context, p packed) error {
	a.Manifest.Documents++
	folder := fmt.Sprintf("documents/%06d", a.Manifest.Documents)
	var current, earlier, annotated filenames.Set
	for _, own := range []string{parcelName, "earlier", "annotated"} {
		current.Take(own)
	}
	for _, f := range p.files {
		f.link.Name = f.source.File.Name
		if f.annotated.PDF != nil {
			f.link.Annotated = folder + "/annotated/" + annotated.Take(f.annotated.Name)
			if err := a.zipper.add(f.link.Annotated, f.annotated.PDF); err != nil {
				return err
			}
		}
		if f.version.Number == p.doc.Version {
			f.link.Path = folder + "/" + current.Take(f.link.Name)
		} else {
			f.link.Path = folder + "/earlier/" + earlier.Take(fmt.Sprintf("v%d %s", f.version.Number, f.link.Name))
		}
		if err := a.writeFile(ctx, f.link.Path, f.source); err != nil {
			return err
		}
	}
	if err := addJSON(&a.zipper, folder+"/"+parcelName, p.parcel); err != nil {
		return err
	}
	a.trace(p.doc)
	listing := listingOf(p, folder)
	a.table.add(listing)
	listing.Text = a.textOf(ctx, p)
	return a.page.add(&a.zipper, listing)
}

func (a *Archive) writeFile(ctx context.Context, path string, source documents.Source) error {
	content, err := source.Open(ctx)
	if err != nil {
		return err
	}
	method := zip.Store
	if strings.HasPrefix(source.File.MediaType, "text/") { // Most other formats are compressed already.
		method = zip.Deflate
	}
	sha, err := a.zipper.stream(path, method, func(out io.Writer) error {
		_, err := io.Copy(out, bufio.NewReaderSize(content, int(min(bufferSize, source.File.Size))))
		return err
	})
	if err == nil && sha != source.File.SHA256 {
		err = blob.ErrDamaged
	}
	return errors.Join(err, content.Close())
}

// trace notes a document's cabinet, and whether its audit entries go along.
func (a *Archive) trace(doc documents.Document) {
	if a.traced[doc.Cabinet.ID] == nil {
		a.traced[doc.Cabinet.ID] = map[documents.ID]rights.Right{}
		a.Manifest.Cabinets = append(a.Manifest.Cabinets, ArchiveCabinet{ID: doc.Cabinet.ID, Name: doc.Cabinet.Name})
	}
	if right := trailRight(doc); right != "" {
		a.traced[doc.Cabinet.ID][doc.ID] = right
	}
}

// textOf returns the text of the current version, if the actor may display it. The page says so where it has none.
func (a *Archive) textOf(ctx context.Context, p packed) string {
	var pages []string
	for _, f := range p.files {
		if f.version.Number == p.doc.Version && p.doc.Access.Has(rights.Display) {
			if text, err := a.service.deps.Readers.Stored(ctx, f.source); err == nil {
				pages = append(pages, text...)
			}
		}
	}
	return strings.Join(strings.Fields(strings.Join(pages, " ")), " ")
}

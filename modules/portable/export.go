package portable

import (
	"archive/zip"
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

const (
	titleLimit = 200
	readPage   = 200
	bufferSize = 256 << 10
)

// Archive is an order that is ready to be written, once.
type Archive struct {
	// Manifest is complete after Write.
	Manifest Manifest
	// Progress, if set, is told how many of the chosen documents are done.
	Progress func(done, total int64)

	service *Service
	actor   rights.Actor
	order   Order
	zipper  zipper
	page    page
	table   table
	// traced holds, by cabinet, the documents whose audit entries go into the archive.
	traced map[cabinets.ID]map[documents.ID]rights.Right
}

// Prepare checks an order. If the actor may export none of its documents, it returns the first refusal.
func (s *Service) Prepare(ctx context.Context, actor rights.Actor, order Order) (_ *Archive, err error) {
	var faults fault.Fields
	order.Title, err = fields.ParseLine(order.Title, titleLimit)
	if faults.Check("title", err); order.Passphrase != "" {
		faults.Check("passphrase", CheckPassphrase(order.Passphrase))
	}
	order.Documents = distinct(order.Documents)
	if err := cmp.Or(checkCount(len(order.Documents)), faults.Err()); err != nil {
		return nil, err
	}
	if err := s.needAny(ctx, actor, order.Documents); err != nil {
		return nil, err
	}
	return &Archive{service: s, actor: actor, order: order, traced: map[cabinets.ID]map[documents.ID]rights.Right{}, Manifest: Manifest{
		Format: formatName, Version: formatVersion, ID: database.NewID[string](), Title: order.Title, MadeAt: s.deps.Now().UTC().Truncate(time.Second),
		MadeBy: actor.User.Name, Organization: actor.Organization.Name, Signer: s.deps.Signer.Signer().Key, Cabinets: []ArchiveCabinet{},
	}}, nil
}

func (s *Service) needAny(ctx context.Context, actor rights.Actor, ids []documents.ID) error {
	for page := range slices.Chunk(ids, readPage) {
		if docs, err := s.deps.Documents.Permitted(ctx, actor, page, rights.Export); err != nil || len(docs) > 0 {
			return err
		}
	}
	return s.deps.Data.Read(ctx, func(tx *database.Tx) error {
		_, err := s.deps.Documents.Authorize(tx, actor, ids[0], rights.Export, audit.Send)
		return err
	})
}

// FileName holds no word of the user's, since it shows even where the archive is encrypted.
func (a *Archive) FileName() string {
	name := "archive-" + a.Manifest.MadeAt.Format("2006-01-02T150405Z") + ".zip"
	if a.order.Passphrase != "" {
		name += ".age"
	}
	return name
}

// MediaType is that of the file that Write makes.
func (a *Archive) MediaType() string {
	if a.order.Passphrase != "" {
		return "application/octet-stream"
	}
	return "application/zip"
}

// Write streams the archive. Each document is put on record before any of it is written.
// After an error the archive has no end, so no program takes it for a whole one.
func (a *Archive) Write(ctx context.Context, out io.Writer) error {
	if a.order.Passphrase == "" {
		return a.writeZip(ctx, out)
	}
	encrypted, err := encrypt(out, a.order.Passphrase)
	if err != nil {
		return err
	}
	if err := a.writeZip(ctx, encrypted); err != nil {
		return err
	}
	return encrypted.Close()
}

func (a *Archive) writeZip(ctx context.Context, out io.Writer) error {
	buffered := bufio.NewWriterSize(out, bufferSize)
	a.zipper = zipper{zip: zip.NewWriter(buffered), made: a.Manifest.MadeAt}
	for i, id := range a.order.Documents {
		if a.Progress != nil {
			a.Progress(int64(i), int64(len(a.order.Documents)))
		}
		if err := a.addDocument(ctx, id); err != nil {
			return err
		}
	}
	if err := a.addEvidence(ctx); err != nil {
		return err
	}
	if err := a.finish(); err != nil {
		return err
	}
	return buffered.Flush()
}

// addEvidence comes after the documents, so that it shows their export too.
func (a *Archive) addEvidence(ctx context.Context) error {
	for i, cabinet := range a.Manifest.Cabinets {
		if len(a.traced[cabinet.ID]) == 0 {
			continue
		}
		path := "evidence/" + string(cabinet.ID) + ".jsonl"
		_, err := a.zipper.stream(path, zip.Deflate, func(out io.Writer) error {
			return a.service.deps.Trail.WriteExcerpt(ctx, out, a.actor, cabinet.ID, a.traced[cabinet.ID])
		})
		if err != nil {
			return err
		}
		a.Manifest.Cabinets[i].Evidence = path
	}
	return nil
}

func (a *Archive) finish() error {
	z, signer := &a.zipper, a.service.deps.Signer
	if err := a.page.finish(z, a.Manifest, signer.Signer().Fingerprint()); err != nil {
		return err
	}
	if _, err := z.stream(tableName, zip.Deflate, a.table.write); err != nil {
		return err
	}
	if err := addJSON(z, manifestName, a.Manifest); err != nil {
		return err
	}
	seal, err := signer.Sign(evidence.Statement{
		Kind: evidence.Archive, Stream: a.Manifest.ID, Sequence: int64(a.Manifest.Documents), Hash: z.sums.digest(), Time: a.service.deps.Now(),
	})
	if err != nil {
		return err
	}
	if err := cmp.Or(z.add(sumsName, []byte(z.sums.String())), z.add(sealName, []byte(seal.Note))); err != nil {
		return err
	}
	return z.zip.Close()
}

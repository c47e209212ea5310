package signing

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/extract/format"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/signing/pdfsig"
	"strongroom/storage/database"
)

const (
	// ReasonLimit is the length of a reason, in characters.
	ReasonLimit = 250
	// The room that a signature gets beside its certificates. All of it stays below PDF/A's limit for a string.
	signatureRoom, timestampRoom, roomLimit = 3 << 10, 12 << 10, 32000
)

// Order is how a user wants to sign.
type Order struct {
	Password, Reason string
	Timestamp        bool
}

// CanSign reports whether a file is of a kind that can be signed.
func CanSign(file documents.File) bool { return file.MediaType == "application/pdf" }

// Sign signs one file of a document, or each of its PDFs if none is named. It needs the right EditDocument.
func (s *Service) Sign(ctx context.Context, actor rights.Actor, id documents.ID, match etag.Match, file documents.FileID, order Order) (_ documents.Document, err error) {
	addition, err := s.deps.Documents.BeginAddition(ctx, actor, id, rights.EditDocument, audit.Sign)
	if err != nil {
		return documents.Document{}, err
	}
	defer func() { err = errors.Join(err, addition.Close()) }()
	docs, err := s.deps.Documents.Permitted(ctx, actor, []documents.ID{id}, rights.EditDocument)
	if err != nil || len(docs) == 0 {
		return documents.Document{}, errors.Join(err, errStale())
	}
	pen, err := s.Unlock(ctx, actor, order)
	if err != nil {
		return documents.Document{}, s.failed(ctx, actor, docs[0], err)
	}
	signed, err := pen.sign(ctx, addition, docs[0], match, file)
	return signed, s.failed(ctx, actor, docs[0], err)
}

// SignNew signs the PDFs of a document that the pen's user has just stored. The document stays stored
// whatever happens, so a failure is one of its warnings. A nil Pen signs nothing.
func (p *Pen) SignNew(ctx context.Context, doc documents.Document) documents.Document {
	if p == nil || doc.Revision > 1 { // A repeated request finds the work done.
		return doc
	}
	signed, err := p.signNew(ctx, doc)
	if err != nil {
		known := fault.Of(p.service.failed(ctx, p.actor, doc, err))
		doc.Remarks = append(doc.Remarks, fault.Say("the document is stored, but not signed"), known.Text)
		return doc
	}
	signed.Duplicates = doc.Duplicates
	return signed
}

func (p *Pen) signNew(ctx context.Context, doc documents.Document) (_ documents.Document, err error) {
	if !doc.Access.Shows() {
		return doc, fault.Forbidden("you can sign only what you may see")
	}
	addition, err := p.service.deps.Documents.BeginAddition(ctx, p.actor, doc.ID, rights.Store, audit.Sign)
	if err != nil {
		return doc, err
	}
	defer func() { err = errors.Join(err, addition.Close()) }()
	return p.sign(ctx, addition, doc, etag.Match(doc.Tag()), "")
}

// failed puts an attempt that has ended in err on record, and returns err.
func (s *Service) failed(ctx context.Context, actor rights.Actor, doc documents.Document, err error) error {
	if err == nil || doc.ID == "" {
		return err
	}
	event := doc.Event(audit.Sign)
	event.Detail = fault.Of(err).Error()
	return errors.Join(err, s.deps.Audit.Note(ctx, s.deps.Data, actor, event, audit.Failed))
}

func errStale() error {
	return fault.Stale("the document was changed while it was being signed; look at it, and sign again")
}

func (p *Pen) sign(ctx context.Context, addition *documents.Addition, doc documents.Document, match etag.Match, only documents.FileID) (documents.Document, error) {
	if err := match.Check(doc.Tag()); err != nil {
		return documents.Document{}, err
	}
	sources := slices.DeleteFunc(p.service.deps.Documents.Sources(doc), func(s documents.Source) bool { return only != "" && s.File.ID != only })
	if len(sources) == 0 {
		return documents.Document{}, fault.NotFound("the document has no such file")
	}
	if sources = slices.DeleteFunc(sources, func(s documents.Source) bool { return !CanSign(s.File) }); len(sources) == 0 {
		return documents.Document{}, ErrNoPDF()
	}
	for _, source := range sources {
		if err := p.addSigned(ctx, addition, source); err != nil {
			return documents.Document{}, err
		}
	}
	return addition.Revise(ctx, match, func(_ *database.Tx, draft *documents.Draft, signed []documents.File) error {
		for i, source := range sources {
			if !replace(draft, source.File.ID, signed[i]) {
				return errStale()
			}
		}
		if draft.Cabinet.Versioning != cabinets.Off {
			draft.Version++
		}
		draft.Comment, draft.Detail = p.order.Reason, describe(p.identity.chain[0]).String()
		return nil
	})
}

// ErrNoPDF is the refusal for a document without a file that can be signed.
func ErrNoPDF() error { return fault.Invalid("only PDF files can be signed") }

// replace keeps the overlays, since the pages are the same.
func replace(draft *documents.Draft, old documents.FileID, signed documents.File) bool {
	i := slices.IndexFunc(draft.Files, func(f documents.File) bool { return f.ID == old })
	if i < 0 {
		return false
	}
	draft.Files[i] = signed
	for j, overlay := range draft.Overlays {
		if overlay.File == string(old) {
			draft.Overlays[j].File = string(signed.ID)
		}
	}
	return true
}

// addSigned streams the original and its update into a new encrypted file.
func (p *Pen) addSigned(ctx context.Context, addition *documents.Addition, source documents.Source) error {
	update, err := p.update(ctx, source)
	if err != nil {
		return err
	}
	original, err := source.Open(ctx)
	if err != nil {
		return err
	}
	defer original.Close()
	return addition.AddFile(source.File.Name, io.MultiReader(original, bytes.NewReader(update)))
}

func (p *Pen) update(ctx context.Context, source documents.Source) ([]byte, error) {
	deps, room := p.service.deps, len(p.identity.rawChain())+signatureRoom
	if p.order.Timestamp {
		room += timestampRoom
	}
	request := pdfsig.Request{Name: describe(p.identity.chain[0]).Name, Reason: p.order.Reason, Time: deps.Now(), Room: min(room, roomLimit)}
	update, err := deps.Workers.PrepareSignature(ctx, source, request)
	if err != nil {
		return nil, blameFile(err)
	}
	signature, err := p.identity.sign(update.Digest)
	if err == nil && p.order.Timestamp {
		signature, err = addTimestamp(ctx, deps.Timestamps, signature)
	}
	if err != nil {
		return nil, err
	}
	if len(signature) > request.Room {
		return nil, fault.TooLarge("the signature with its certificates and timestamp is larger than the limit of %d bytes", request.Room)
	}
	hex.Encode(update.Bytes[update.Value:], signature)
	return update.Bytes, nil
}

// blameFile makes what a worker has found wrong with a file an error that can be shown.
func blameFile(err error) error {
	if unreadable, ok := errors.AsType[*format.Unreadable](err); ok {
		return &fault.Error{Kind: fault.KindInvalid, Text: unreadable.Cause}
	}
	return err
}

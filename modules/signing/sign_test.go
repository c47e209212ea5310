package signing_test

import (
	"crypto/rand"
	"crypto/rsa"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/signing"
	"strongroom/modules/signing/signingtest"
	"strongroom/modules/timestamp/timestamptest"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

const year = 366 * 24 * time.Hour

func TestTwoPeopleSignAndTheOriginalStays(t *testing.T) {
	d, ctx := newDesk(t), t.Context()
	original := d.store(signingtest.Form(""))
	d.finds(original)
	once := Must(d.try(original, signing.Order{Password: signingtest.Password, Reason: `Geprüft (ok) \`}))(t)
	first := d.finds(once, "intact nothing trusted")[0]
	if first.Signer.Name != "Jürgen 山田" || first.Reason != `Geprüft (ok) \` || time.Since(first.Time).Abs() > time.Hour {
		t.Errorf("got %+v", first)
	}

	kim := d.Give(d.User("kim"), d.cabinet, "Edit")
	_, err := d.Signing.Sign(ctx, kim, once.ID, "", "", order)
	Refused(t, err, fault.KindInvalid, "you have no certificate")
	d.equip(kim, signingtest.NewIssuer(t, "Other CA").Issue(t, "Kim", Must(rsa.GenerateKey(rand.Reader, 2048))(t)))
	twice := Must(d.Signing.Sign(ctx, kim, once.ID, "", "", order))(t)
	d.finds(twice, "intact signatures trusted", "intact nothing untrusted")

	earliest := Must(d.Documents.Use(ctx, kim, twice.ID, documents.Selector{Version: 1}, audit.Download))(t)
	if twice.Version != 3 || earliest[0].File.SHA256 != original.Files[0].SHA256 || !strings.HasPrefix(d.content(twice), signingtest.Form("")) {
		t.Errorf("the original is not kept; the version is %d", twice.Version)
	}
	if !strings.Contains(d.content(twice), "/Fields[6 0 R 8 0 R 11 0 R]") {
		t.Error("the form has lost a field")
	}
	popplerAccepts(t, d.content(twice), 2)
}

func TestWhatHappensAfterSigningShows(t *testing.T) {
	d := newDesk(t)
	signed := d.content(d.sign(d.store(signingtest.Form(""))))
	d.finds(d.store(strings.Replace(signed, "900", "100", 1)), "changed nothing untrusted")
	d.finds(d.store(signed[:len(signed)-1]), "changed nothing untrusted")
	d.finds(d.store(signed+"x"), "intact content trusted")
	for _, revised := range []string{
		signingtest.Revised(signed, signingtest.TextObject, signingtest.Text("The rent is 100 euros.")),
		signingtest.Revised(signed, signingtest.FieldObject, signingtest.Field("Someone else")),
		signingtest.Revised(signed, signingtest.CatalogObject, "<</Type/Catalog/Pages 2 0 R>>"),
	} {
		doc := d.store(revised)
		d.finds(doc, "intact content trusted")
		// A further signature does not make up for it.
		d.finds(d.sign(doc), "intact content trusted", "intact nothing trusted")
	}
	withValidationData := "<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[6 0 R 8 0 R]/SigFlags 3>>/DSS<</Certs[]>>>>"
	d.finds(d.store(signingtest.Revised(signed, signingtest.CatalogObject, withValidationData)), "intact signatures trusted")
}

func TestATrustedTimestampOutlastsTheCertificate(t *testing.T) {
	d, authority, ctx := newDesk(t), timestamptest.Start(t), t.Context()
	stamped := signing.Order{Password: signingtest.Password, Timestamp: true}
	doc := d.store(signingtest.Form(""))
	_, err := d.try(doc, stamped)
	Refused(t, err, fault.KindInvalid, "no timestamp authority")
	Must(d.Timestamps.SetAddress(ctx, d.Admin(), authority.URL))(t)
	doc = Must(d.try(doc, stamped))(t)
	authority.Close()
	_, err = d.try(doc, stamped)
	Refused(t, err, fault.KindUnavailable, "cannot be reached")

	d.Advance(2 * year)
	if s := d.finds(doc, "intact nothing expired")[0]; s.Timestamp == nil || s.Timestamp.Trusted {
		t.Errorf("got the timestamp %+v", s.Timestamp)
	}
	Must(d.Signing.Trust(ctx, d.Admin(), signingtest.PEM(authority.Certificate)))(t)
	d.finds(doc, "intact nothing trusted")
	for _, c := range Must(d.Signing.Trusted(ctx, d.Admin()))(t) {
		Check(t, d.Signing.Distrust(ctx, d.Admin(), c.Fingerprint))
	}
	d.finds(doc, "intact nothing untrusted")
	popplerAccepts(t, d.content(doc), 1)
}

func TestARefusalNamesItsCauseAndChangesNothing(t *testing.T) {
	d := newDesk(t)
	refused := func(doc documents.Document, order signing.Order, kind fault.Kind, cause string) {
		t.Helper()
		_, err := d.try(doc, order)
		Refused(t, err, kind, cause)
		if now := Must(d.Documents.Get(t.Context(), d.Admin(), doc.ID))(t); now.Tag() != doc.Tag() {
			t.Errorf("%s: the document has changed", cause)
		}
	}
	certified := func(p string) string {
		return signingtest.Form("/Perms<</DocMDP<</Reference[<</TransformMethod/DocMDP/TransformParams<</P " + p + ">>>>]>>>>")
	}
	refused(d.store(certified("1")), order, fault.KindInvalid, "certified against all changes")
	d.sign(d.store(certified("2")))
	refused(d.store(signingtest.Form("")[:300]), order, fault.KindInvalid, "damaged")
	refused(d.store("a letter"), order, fault.KindInvalid, "only PDF")

	doc := d.store(signingtest.Form(""))
	for range signing.AttemptLimit {
		refused(doc, signing.Order{Password: "guess"}, fault.KindInvalid, "password of the certificate is wrong")
	}
	refused(doc, order, fault.KindTooMany, "too many wrong passwords")
	d.Advance(2 * year)
	refused(doc, order, fault.KindInvalid, "the certificate expired on")
}

func TestTheFilesOfASignedDocumentAreFrozen(t *testing.T) {
	d, ctx := newDesk(t), t.Context()
	annotate := func(doc documents.Document) documents.Document {
		return Must(d.Documents.Revise(ctx, d.Admin(), doc.ID, documents.Change{Right: rights.Annotate, Action: audit.Annotate, Apply: func(_ *database.Tx, draft *documents.Draft) error {
			draft.Overlays = append(draft.Overlays, header.Overlay{ID: database.NewID[string](), Kind: header.Note, File: string(draft.Files[0].ID), Page: 1})
			return nil
		}}))(t)
	}
	replace := func(doc documents.Document) error {
		addition := Must(d.Documents.BeginReplace(ctx, d.Admin(), doc.ID))(t)
		defer addition.Close()
		Check(t, addition.AddFile("other.txt", strings.NewReader("other")))
		_, err := addition.Replace(ctx, "", doc.Files[0].ID)
		return err
	}
	doc := annotate(d.sign(annotate(d.store(signingtest.Form("")))))
	if len(doc.Overlays) != 2 || doc.Overlays[0].File != string(doc.Files[0].ID) {
		t.Errorf("got the overlays %+v", doc.Overlays)
	}
	Refused(t, replace(doc), fault.KindConflict, "the document is signed")

	outside := d.store(d.content(doc))
	if outside.Files[0].Reading != nil || signing.Frozen(outside) == nil {
		t.Error("a signed file is not known as one before it has been read")
	}
	Refused(t, replace(outside), fault.KindConflict, "the document is signed")
	d.sign(outside)

	lookalike := d.store(signingtest.Form("/Note(/ByteRange [0 10 20 30])"))
	d.Settle()
	Check(t, replace(lookalike))
}

func TestADeliveryThatReplacesASignedFileKeepsItInAVersion(t *testing.T) {
	d, ctx := newDesk(t), t.Context()
	Must(d.Cabinets.Update(ctx, d.Admin(), d.cabinet, "", cabinets.Settings{Versioning: new(cabinets.Off)}))(t)
	pdf := d.content(d.sign(d.store(signingtest.Form(""))))
	signed, other := d.store(pdf), d.Store(d.cabinet, "other.bin", "\x00other")
	parcel := Must(d.Documents.Pack(ctx, d.Admin(), other.ID, ""))(t)
	reception := Must(d.Documents.BeginDelivery(ctx, d.Admin(), documents.Delivery{Parcel: parcel, Cabinet: d.cabinet, Into: signed.ID, After: other.Version}))(t)
	defer reception.Close()
	Check(t, reception.Add(parcel.Current().Files[0], strings.NewReader("\x00other")))
	if now := Must(reception.Commit(ctx))(t); now.Version != signed.Version+1 || d.content(now) != "\x00other" {
		t.Fatalf("got version %d with %+v", now.Version, now.Files)
	}
	file := Must(d.Documents.Unpack(ctx, d.Admin(), signed.ID, signed.Version, signed.Files[0].ID))(t)
	defer file.Close()
	if string(Must(io.ReadAll(file))(t)) != pdf {
		t.Error("the signed file has changed")
	}
}

func TestRealPDFsAreSigned(t *testing.T) {
	d, tried := newDesk(t), 0
	for _, sample := range Corpus(t) {
		name := filepath.Base(sample.Path)
		if filepath.Ext(name) != ".pdf" {
			continue
		}
		tried++
		original := string(Must(os.ReadFile(sample.Path))(t))
		doc := d.Store(d.cabinet, name, original)
		before := Must(d.Signing.Check(t.Context(), d.Admin(), doc.ID, documents.Selector{}))(t)
		if strings.Contains(original, "/Encrypt") {
			_, err := d.try(doc, order)
			Refused(t, err, fault.KindInvalid, "the PDF is encrypted")
			continue
		}
		var want []string
		for range strings.Count(run(t, original, "pdfsig", "-nocert"), "Signature is Valid") {
			want = append(want, "intact signatures untrusted")
		}
		if len(before) != len(want) {
			t.Errorf("%s: found %+v, and pdfsig %d signatures", name, before, len(want))
		}
		doc, err := d.try(doc, order)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		doc = d.sign(doc)
		d.finds(doc, append(want, "intact signatures trusted", "intact nothing trusted")...)
		signed := d.content(doc)
		popplerAccepts(t, signed, len(want)+2)
		if run(t, signed, "pdfinfo", "-meta") != run(t, original, "pdfinfo", "-meta") {
			t.Errorf("%s: the metadata, which declare PDF/A, have changed, or the file has faults", name)
		}
	}
	if tried == 0 {
		t.Error("the corpus has no PDF")
	}
}

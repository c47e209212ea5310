package documents_test

import (
	"io"
	"reflect"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
)

func deliver(t *testing.T, o *Office, actor rights.Actor, d documents.Delivery) (documents.Document, error) {
	t.Helper()
	receipt, err := o.Documents.BeginDelivery(t.Context(), actor, d)
	if err != nil {
		return documents.Document{}, err
	}
	defer func() { Check(t, receipt.Close()) }()
	err = receipt.Fetch(func(w documents.Wanted) (io.ReadCloser, error) {
		return o.Documents.Unpack(t.Context(), o.Admin(), d.Parcel.ID, w.Version, w.File.ID)
	})
	if err != nil {
		return documents.Document{}, err
	}
	return receipt.Commit(t.Context())
}

func history(p documents.Parcel) []documents.ParcelVersion {
	for _, version := range p.Versions {
		for i := range version.Files {
			version.Files[i].ID = ""
		}
	}
	return p.Versions
}

func TestAParcelCarriesVersionsAndHoldsAndLaterOnlyWhatIsNew(t *testing.T) {
	o, ctx := New(t), t.Context()
	amount := fields.Field{Name: "Amount", Type: fields.Decimal}
	from, to := o.Cabinet("Master", amount), o.Cabinet("Branch", amount)
	o.Store(to.ID, "other.bin", "\x00")
	doc := o.Store(from.ID, "a.bin", "\x00one", "Amount", "1.5")
	addition := Must(o.Documents.BeginReplace(ctx, o.Admin(), doc.ID))(t)
	Check(t, addition.AddFile("a.bin", strings.NewReader("\x00two")))
	Must(addition.Replace(ctx, "", doc.Files[0].ID))(t)
	Must(o.Documents.PlaceHold(ctx, o.Admin(), doc.ID, "Dispute"))(t)
	pack := func(id documents.ID) documents.Parcel { return Must(o.Documents.Pack(ctx, o.Admin(), id, ""))(t) }

	d := documents.Delivery{Parcel: pack(doc.ID), Cabinet: to.ID, Origin: documents.Origin{CabinetName: "Master", Number: 1, ReadOnly: true}}
	copied := Must(deliver(t, o, o.Admin(), d))(t)
	if got := pack(copied.ID); copied.Number != 2 || got.HoldReason != "Dispute" || !reflect.DeepEqual(history(got), history(pack(doc.ID))) {
		t.Fatalf("got %+v", got)
	}
	_, err := o.Documents.Update(ctx, o.Admin(), copied.ID, "", documents.Edit{Values: Input("Amount", "9")})
	Refused(t, err, fault.KindConflict, "read-only")

	d.Into, d.After = copied.ID, 2
	if again := Must(deliver(t, o, o.Admin(), d))(t); again.Revision != copied.Revision {
		t.Error("the same parcel made a change")
	}
	Must(o.Documents.Update(ctx, o.Admin(), doc.ID, "", documents.Edit{Values: Input("Amount", "2")}))(t)
	d.Parcel = pack(doc.ID)
	if updated := Must(deliver(t, o, o.Admin(), d))(t); updated.Files[0].ID != copied.Files[0].ID || !reflect.DeepEqual(history(pack(copied.ID)), history(pack(doc.ID))) {
		t.Errorf("got %+v", pack(copied.ID))
	}
}

func TestAParcelThatDoesNotFitIsRefusedWithTheCause(t *testing.T) {
	o := New(t)
	from, to := o.Cabinet("A", fields.Field{Name: "Code", Type: fields.Text}), o.Cabinet("B", fields.Field{Name: "Code", Type: fields.Integer})
	doc := o.Store(from.ID, "a.bin", "\x00", "Code", "x1")
	d := documents.Delivery{Parcel: Must(o.Documents.Pack(t.Context(), o.Admin(), doc.ID, ""))(t), Cabinet: to.ID}
	_, err := deliver(t, o, o.Admin(), d)
	Refused(t, err, fault.KindInvalid, "x1")

	d.Parcel = d.Parcel.Mapped(func(string) string { return "" })
	_, err = deliver(t, o, o.Give(o.User("clerk"), to.ID, "Edit"), d)
	Refused(t, err, fault.KindForbidden, "migrate")

	d.Parcel.HighSecurity = true
	_, err = deliver(t, o, o.Admin(), d)
	Refused(t, err, fault.KindForbidden, "high-security")

	d.Parcel.HighSecurity, d.Parcel.Versions[0].Overlays = false, []documents.Overlay{{ID: "a", Kind: "box", File: string(doc.Files[0].ID), Page: 1, Colour: "red;"}}
	_, err = deliver(t, o, o.Admin(), d)
	Refused(t, err, fault.KindInvalid, "annotation")

	d.Parcel.Versions[0].Overlays, d.Parcel.Versions[0].Files[0].SHA256 = nil, strings.Repeat("0", 64)
	_, err = deliver(t, o, o.Admin(), d)
	Refused(t, err, fault.KindInvalid, "checksum")
}

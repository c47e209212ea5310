package ui_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/fields"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestAnAuditorFiltersDownloadsProvesAndErases(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := o.Cabinet("Personnel", fields.Field{Name: "Employee", Type: fields.Text}).ID
	for i := range 60 {
		o.Store(cabinet, fmt.Sprint("file ", i, ".bin"), fmt.Sprint("\x00", i), "Employee", fmt.Sprint("=Sample ", i, "x"))
		o.Advance(time.Duration(i%5) * 3 * time.Hour)
	}
	if _, err := o.StoreAs(o.Give(o.User("reader"), cabinet, "Read"), cabinet, "no.bin", "\x00"); err == nil {
		t.Fatal("a reader has stored")
	}
	b := browsertest.Start(t, webtest.Serve(t, o).URL)
	b.LogIn(AdminName, Password)
	b.Open("/settings/audit")
	b.Open("/settings/audit/cabinets/" + string(cabinet))
	b.See("file 59.bin", "Refused", "A bar is 1 day.")
	b.Screenshot("audit")
	b.Click("Older")
	b.See("file 0.bin")
	b.Choose("Action", "Stored")
	b.Fill("Object", "file 1")
	b.Click("Show")
	b.See("11 entries")
	b.Resize(390, 1400)
	b.Screenshot("audit-narrow")
	b.Resize(1280, 800)
	b.Click("Download CSV")
	if csv := string(b.Download("With semicolons, for German Excel").Content); strings.Count(csv, ";store;success;") != 11 || strings.Contains(csv, ";=Sample") {
		t.Errorf("the CSV file is:\n%s", csv)
	}
	b.Fill("From", "soon")
	b.Click("Show")
	b.See(`From: "soon"`)

	b.Click("Erase personal data")
	b.Fill("Entries that mention", "sample 17x")
	b.Fill("Reason", "Request 4")
	b.Click("Count the entries")
	b.See("This affects 1 entry")
	b.Screenshot("audit-erase")
	b.Click("Erase for good")
	b.See("Personal data was erased from 1 entry.")
	b.Click("Proof")
	b.Click("Check now")
	b.See("Nothing was changed, removed or added.", o.Proof.Signer().Fingerprint())
	b.Screenshot("audit-proof")
	file := b.Download("Download evidence file").Content
	if s := Must(evidence.Verify(bytes.NewReader(file), evidence.Expected{}))(t); s.Erased != 1 || bytes.Contains(file, []byte("Sample 17x")) {
		t.Errorf("%+v", s)
	}
}

package ui_test

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestAnArchiveIsExportedSearchedFromAFileAddressAndImported(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	o := server.Office
	schema := []fields.Field{{Name: "Partner", Type: fields.Text}, {Name: "Amount", Type: fields.Decimal}, {Name: "Due", Type: fields.Date}}
	cabinet := o.Cabinet("Contracts", schema...).ID
	o.Cabinet("Copies", schema...)
	o.Store(cabinet, "Büro #1 50%.txt", "Der Mietvertrag für die Hauptstraße endet im März.", "Partner", "Müller & Söhne", "Amount", "1234.50", "Due", "2027-03-01")
	o.Store(cabinet, "Order.txt", "The invoice covers three deliveries.</script><img src=x>", "Partner", "<b>Quill</b> Ltd", "Amount", "99")
	o.Settle()
	b := browsertest.Start(t, server.URL)
	b.LogIn(AdminName, Password)
	b.Click("Contracts")
	portray(b, "archive-list")
	b.Click("Export this list")
	b.See("The archive will hold 2 documents.")
	b.Fill("Title", "Audit 2026")
	b.Fill("Passphrase", "something")
	b.Click("Download")
	b.See("The two passphrases differ")
	b.Holds("Passphrase", "something")
	portray(b, "archive-export")
	b.Fill("Passphrase", "")
	archive, dir := b.Download("Download"), t.TempDir()
	Check(t, os.CopyFS(dir, Must(zip.NewReader(bytes.NewReader(archive.Content), int64(len(archive.Content))))(t)))

	b.Open("/settings/import-archive")
	b.Upload("Portable archive", archive)
	b.Choose("Store in", "Copies")
	portray(b, "archive-import")
	b.Click("Import")
	b.See("Stored: 2. Updated: 0.", "Order.txt")
	portray(b, "archive-imported")

	b.Open("file://" + filepath.ToSlash(dir) + "/index.html")
	b.See("Audit 2026", "2 of 2 documents", "<b>Quill</b> Ltd", "1,234.50")
	finds := func(label, query string, names ...string) {
		t.Helper()
		b.Fill(label, query)
		b.Press("\r")
		if got := browsertest.Eval[string](b, `[...document.querySelectorAll("#results h2")].map((h) => h.textContent.slice(0, 4)).join()`); got != strings.Join(names, ",") {
			t.Errorf("%s finds %q, want %q", query, got, names)
		}
	}
	for _, query := range []string{"mueller", "Verträge", "hauptstrasse maerz", "1.234,50", "01.03.2027", "2027-03", `"endet im"`, "-invoice"} {
		finds("Search", query, "Büro")
	}
	for _, query := range []string{"invoices", "delivery", "quill 99", "order"} {
		finds("Search", query, "Orde")
	}
	for _, query := range []string{"invoice müller", `"im endet"`, "34"} {
		finds("Search", query)
	}
	b.Choose("Search in", "Partner")
	finds("Search", "invoice")
	b.Choose("Search in", "Everything")
	b.Click("Deutsch")
	finds("Suchen", "söhne vertrag", "Büro")
	b.See("1 von 2 Dokumenten", "1.234,50", "01.03.2027")
	if marks := browsertest.Eval[string](b, `[...document.querySelectorAll("mark")].map((m) => m.textContent).join()`); marks != "Söhne,Mietvertrag" {
		t.Errorf("marked are %s", marks)
	}
	portray(b, "archive-page")
	address := browsertest.Eval[string](b, `document.querySelector("#results h2 a").href`)
	b.WithoutScripts()
	b.Open(address)
	b.See("Der Mietvertrag")
}

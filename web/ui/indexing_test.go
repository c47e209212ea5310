package ui_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestSuggestionsTemplatesAndAutoindexInTheBrowser(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Invoices", fields.Field{Name: "Invoice no.", Type: fields.Text}, fields.Field{Name: "Company", Type: fields.Text}, fields.Field{Name: "Amount", Type: fields.Decimal})
	doc := o.Store(c.ID, "mill.pdf", Booklet(t, "Samplemill Ltd\nInvoice no. K-17\nTotal EUR 99.50"))
	tray := Must(o.Trays.Personal(t.Context(), o.Admin()))(t)
	waiting := o.Store(tray.ID, "e.xml", string(Must(os.ReadFile("../../testdata/einvoice/ubl.xml"))(t)))
	o.Settle()
	b := browsertest.Start(t, server.URL)
	b.LogIn(AdminName, Password)
	b.Open("/documents/" + string(doc.ID))
	b.See("90 %, from the text")
	b.Click("K-17")
	b.Holds("Invoice no.", "K-17")
	b.Until("its place is framed", `document.querySelector(".suggestion-place") && document.querySelector(".word")`)
	b.Screenshot("suggestions")
	b.Fill("Company", "x")
	b.Drag(".word", browsertest.Spot{0.5, 0.5}, browsertest.Spot{0.5, 0.5})
	b.Holds("Company", "Samplemill")
	b.Click("Save")
	b.See("Saved.")
	b.Until("a saved value is left in peace", `document.querySelector(".suggestion")?.hidden`)
	b.Fill("Invoice no.", "K-71")
	b.See("90 %, from the text")
	b.Click("K-17")

	b.Open("/documents/" + string(waiting.ID))
	b.See("Invoice MM-0042", "Roggenmehl", "100 %, from the e-invoice")
	b.Holds("Company", "Mustermühle GmbH")
	b.Screenshot("e-invoice")
	b.Click("Save and next")
	b.See("is filed")
	admin.Get("/documents/"+string(waiting.ID)).Is("fields.Amount", "1070.00")

	o.Settle()
	if b.Open("/find?cabinet=invoices&field.Invoice+no.=mm-0042"); !strings.Contains(b.Path(), string(waiting.ID)) {
		t.Errorf("the search URL leads to %s", b.Path())
	}
	b.Open("/find?field.Company=Samplemill&field.Company=Musterm%C3%BChle+GmbH")
	b.See("2 documents")
	order := o.Store(o.Cabinet("Orders", fields.Field{Name: "Number", Type: fields.Text}).ID, "order.txt", "An order", "Number", "001")
	o.Settle()
	if b.Open("/find?field.Number=001"); !strings.Contains(b.Path(), string(order.ID)) {
		t.Errorf("a field that is named like a system entry leads to %s", b.Path())
	}
	b.Open("/find?cabinet=Invoices&field.Number=1")
	b.See(`There is no field "Number"`)

	automation := "/settings/cabinets/" + string(c.ID) + "/automation"
	b.Open(automation)
	b.Click("New template")
	b.Fill("Name", "Mill")
	b.Choose("Sample", "mill.pdf")
	b.Fill("Recognised by", "Samplemill")
	b.Choose("Field", "Amount")
	b.Until("the sample shows", `document.querySelector(".zone-sheet img").naturalWidth > 0 && (document.querySelector(".zone-sheet").scrollIntoView({block: "start"}), scrollBy(0, -80), true)`)
	b.Drag(".zone-sheet", browsertest.Spot{0.02, 0.115}, browsertest.Spot{0.6, 0.16})
	b.Screenshot("template-zone")
	b.Click("Test")
	b.See("The layout is recognised.", "99.50")
	b.Screenshot("template")
	b.Click("Save")
	b.See("is created")

	dir := t.TempDir()
	Check(t, os.WriteFile(filepath.Join(dir, "sums.csv"), []byte("No,Sum\nK-17,12.30\n"), 0o600))
	admin.Create("/intake-roots", webtest.Object{"name": "Exports", "definition": webtest.Object{"path": dir}})
	b.Open("/settings/data-sources/new")
	b.Fill("Name", "Sums")
	b.Fill("File within the root", "sums.csv")
	b.Fill("Key column", "No")
	b.Click("Test")
	b.See("The source gives 1 row.")
	b.Screenshot("data-source")
	b.Click("Save")
	b.See("is created")
	b.Open(automation)
	b.Click("New autoindex job")
	b.Fill("Name", "Sums")
	b.Choose("Data source", "Sums")
	b.Choose("Key field", "Invoice no.")
	b.Fill("Column", "sum")
	b.Choose("Goes into", "Amount")
	b.Click("Preview")
	b.See("1 document would be filled.", "12.30")
	b.Screenshot("autoindex")
	b.Click("Save")
	b.Click("Run now")
	b.See("Documents filled: 1")
}

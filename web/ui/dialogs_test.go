package ui_test

import (
	"net/http"
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

// inRow sets a control in the row of a list that starts with a text.
func inRow(b *browsertest.Browser, row, control, value string) {
	browsertest.Eval[bool](b, `(control => {
		control.type === "checkbox" ? control.click() : control.value = "`+value+`";
		return true;
	})([...document.querySelectorAll(".repeated li")].find(li => li.innerText.startsWith("`+row+`")).querySelector("[name$='.`+control+`']"))`)
}

func TestAnOwnerDesignsAStoreDialogAndAClerkUsesIt(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Bills", fields.Field{Name: "Supplier", Type: fields.Text}, fields.Field{Name: "Status", Type: fields.Text},
		fields.Field{Name: "Clerk", Type: fields.Text}, fields.Field{Name: "Amount", Type: fields.Decimal})
	o.Profile(c.ID, "Clerks", "", rights.Store, rights.Search)
	o.Give(o.User("Cleo"), c.ID, "Clerks")
	b := browsertest.Start(t, server.URL)
	b.LogIn(officetest.AdminName, officetest.Password)

	b.Open("/settings/select-lists")
	b.Screenshot("select-lists-empty")
	b.Click("New select list")
	b.Fill("Name", "Suppliers")
	b.Fill("Entries", "Example Roofing")
	b.Click("Save")
	b.Click("Load from CSV")
	b.Upload("CSV file", browsertest.File{Name: "firms.csv", Content: []byte("No;Firm\n1;Sample Paper\n")})
	b.Fill("Column", "firm")
	b.Click("are kept")
	b.Screenshot("select-list-load")
	b.Click("Load")
	b.Holds("Entries", "Example Roofing\nSample Paper")
	b.Click("Who may use it")
	b.Screenshot("object-rights")

	b.Open("/settings/cabinets/" + string(c.ID) + "/fields")
	b.Click("Supplier")
	b.Choose("Select list", "Suppliers")
	b.Screenshot("field-rules")
	b.Click("Save")
	b.Click("Add field")
	b.Fill("Name", "Reference")
	b.Fill("Pattern", "R-###")
	b.Click("Add field")

	b.Click("Dialogs")
	b.Click("New store dialog")
	b.Fill("Name", "Intake")
	b.Click("Move the row down")
	inRow(b, "Status", "mode", "fixed")
	inRow(b, "Status", "value", "New")
	inRow(b, "Clerk", "mode", "hidden")
	inRow(b, "Clerk", "variable", "user.name")
	inRow(b, "Amount", "value", "much")
	inRow(b, "Supplier", "required", "")
	b.Click("Save")
	b.See("is not a number")
	b.Screenshot("store-dialog-form")
	inRow(b, "Amount", "value", "1,000.50")
	b.Click("Save")
	b.Click("Remove the row")
	b.Click("Add someone")
	b.Choose("Who", "Clerks (profile)")
	b.Click("Save")
	b.See("Status, Clerk")
	b.Screenshot("dialogs")

	b.Click("Log out")
	b.LogIn("Cleo", officetest.Password)
	b.Open("/store")
	b.Choose("Store dialog", "Standard")
	b.Holds("Clerk", "")
	b.Choose("Store dialog", "Intake")
	b.Until("the fixed value comes first", `document.querySelector(".store-values input:first-of-type").matches("[disabled][value=New]")`)
	b.Upload("Choose files, or drop them anywhere", browsertest.File{Name: "bill.txt", Content: []byte("a bill")})
	b.Fill("Supplier", "pap")
	b.Click("Sample Paper")
	b.Fill("Reference", "17")
	b.Click("Store")
	b.See("write it like R-123")
	b.Screenshot("store-with-dialog")
	b.Fill("Reference", "R-017")
	b.Click("Store")
	b.See("The file is stored.")
	b.Holds("Amount", "1,000.50")
	admin.Get("/documents").Is("items.0.fields.Status", "New", "items.0.fields.Clerk", "Cleo", "items.0.fields.Amount", "1000.50", "items.0.fields.Supplier", "Sample Paper")
}

func TestDialogsShapeTheSearchPage(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Bills", fields.Field{Name: "Company", Type: fields.Text}, fields.Field{Name: "Day", Type: fields.Date}, fields.Field{Name: "Amount", Type: fields.Decimal})
	for _, bill := range []string{"roof.txt;Example Roofing;2025-05-01;900", "gutter.txt;Example Roofing;2026-02-01;40", "paper.txt;Sample Paper;2026-03-01;15"} {
		v := strings.Split(bill, ";")
		o.Store(c.ID, v[0], bill, "Company", v[1], "Day", v[2], "Amount", v[3])
	}
	b := browsertest.Start(t, server.URL)
	b.LogIn(officetest.AdminName, officetest.Password)
	b.Open("/settings/cabinets/" + string(c.ID) + "/dialogs")
	design := func(kind, name string, choices ...string) {
		b.Click(kind)
		b.Fill("Name", name)
		for i := 0; i < len(choices); i += 2 {
			b.Choose(choices[i], choices[i+1])
		}
	}
	design("New search dialog", "By amount", "Field", "Amount")
	b.Click("Everyone may use it")
	b.Click("Save")
	design("New result list", "Dearest", "Field", "Stored by", "Sorted by", "Amount, descending")
	b.Click("Everyone may use it")
	b.Click("Save")
	design("New link", "Same company", "This document's field", "Company", "has the same value as", "Bills › Company")
	b.Screenshot("link-form")
	b.Click("Save")
	design("New folder tree", "By company", "Field", "Company")
	b.Click("Add a level")
	b.Press("Day")
	b.Click("Save")
	b.See("Company › Day")

	b.Open("/search?cabinet=" + string(c.ID))
	b.Click("Search by fields")
	b.Fill("Company", "roof")
	b.Screenshot("search-by-fields")
	b.Press("\r")
	b.See("2 documents", "Company: contains roof")
	b.Click("Result list: Standard")
	b.Click("Dearest")
	b.Until("the dearest comes first", `/Stored by.*roof.txt.*admin.*gutter.txt/s.test(document.querySelector(".hits").innerText)`)
	b.Click("Search dialog: Standard")
	b.Click("By amount")
	b.Fill("Amount", "100")
	b.Click("Find")
	b.See("1 document", "Amount: from 100")

	b.Click("By company")
	b.Click("Example Roofing 2")
	b.Screenshot("folders")
	b.Click("2026 1")
	b.Miss("roof.txt")
	b.Click("gutter.txt")
	b.Click("Related")
	b.See("Same company", "roof.txt")
	b.Miss("paper.txt")
	b.Screenshot("related")

	for _, page := range []string{"", "/store/new", "/search/new", "/results/new", "/folders/new", "/links/new"} {
		get(admin, "/settings/cabinets/"+string(c.ID)+"/dialogs"+page, "Accept-Language", "de").Want(http.StatusOK, "Abmelden")
	}
}

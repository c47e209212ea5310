package ui_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/fulltext"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestNarrowingAndSavingASearchWithoutScripts(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Invoices", fields.Field{Name: "Company", Type: fields.Text}, fields.Field{Name: "Amount", Type: fields.Decimal})
	for i := range 30 {
		o.Store(c.ID, fmt.Sprintf("bill-%02d.txt", i), fmt.Sprint("harbour dues ", i), "Company", []string{"North", "South"}[i%2], "Amount", fmt.Sprint(i, ".50"))
	}
	o.Settle()
	b := browsertest.Start(t, server.URL)
	b.WithoutScripts()
	b.LogIn(officetest.AdminName, officetest.Password)

	b.Click("Invoices")
	b.Click("Next")
	b.See("25–30 of 30")
	b.Fill("Search", "harbuor")
	b.Press("\r")
	b.See(`Nothing matches "harbuor", so these are the results for harbour`, "30 documents")
	b.Click("harbour")
	b.Click("South 15")
	b.See("15 documents", "Company: South")
	b.Click("Amount")
	b.Until("the smallest is first", `document.querySelector(".row-link").innerText === "bill-01.txt"`)
	b.Click("Cards")
	b.Click("Amount")
	b.Fill("Amount from", "lots")
	b.Press("\r")
	b.See(`Amount: "lots" is not a number`)
	b.Fill("Amount from", "9.125")
	b.Press("\r")
	b.See("11 documents")
	b.Screenshot("results-narrowed")

	b.Speak("de-DE")
	b.Open(b.Path())
	b.See("11 Dokumente", "Amount: ab 9,125")
	b.Speak("en-GB")
	b.Open(b.Path())

	b.Click("Save this search")
	b.Fill("Name", "Dues")
	b.Click("Save")
	b.Click("Rename")
	b.Fill("Name", "Southern dues")
	b.Click("Save")
	b.Click("Home")
	b.Click("Southern dues")
	b.See("11 documents")
	b.Click("Remove the filter Company: South")
	b.See("21 documents")
	b.Click("Southern dues")
	b.Click("Delete")
	b.See(`Delete the saved search "Southern dues"?`)
	b.Screenshot("confirm")
	b.Click("Delete")
	b.See("is deleted")
	b.Miss("Saved searches")

	b.Resize(390, 800)
	b.Click("Store documents")
	b.Upload("Choose files, or drop them anywhere", browsertest.File{Name: "late.txt", Content: []byte("late")})
	b.Fill("Company", "West")
	b.Click("Store")
	b.See("1 document is stored.", "late.txt")
	b.Screenshot("store-unscripted")
	b.Click("Menu")
	b.Click("All documents")
	b.Click("Filters")
	b.Click("West 1")
	b.See("1 document")
}

func TestCompletingASearchAndSteppingThroughItsHits(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	pdf := invoice(t, "Example", "One lighthouse", "nothing", "nothing", "A lighthouse and another lighthouse", "nothing")
	doc := o.Store(o.Cabinet("Letters").ID, pdf.Name, string(pdf.Content))
	o.Settle()
	b := browsertest.Start(t, server.URL)
	b.LogIn(officetest.AdminName, officetest.Password)

	b.Fill("Search", "lighth")
	b.See("lighthouse")
	b.Screenshot("completion")
	b.Press(kb.ArrowDown + "\r")
	b.See("1 document")
	b.Holds("Search", "lighthouse")

	b.Open("/documents/" + string(doc.ID) + "?q=lighthouse")
	b.See("Hit 1 of 3")
	b.Click("Next hit")
	b.See("Hit 2 of 3")
	b.Holds("Page", "4")
	b.Click("Previous hit")
	b.Click("Previous hit")
	b.See("Hit 3 of 3")
	from := browsertest.Eval[[2]float64](b, `(box => [box.x + 1, box.y + box.height / 2])(document.querySelector("#page-4 mark").getBoundingClientRect())`)
	officetest.Check(t, chromedp.Do(b.Context, chromedp.DragAndDropXY(from[0], from[1], from[0]+380, from[1]+60, 5)))
	b.Until("dragging onto blank paper selects the rest of the line", `getSelection().toString().trim() === "lighthouse and another lighthouse"`)
	b.Click("Next page")
	b.Holds("Page", "5")
	width := `document.querySelector(".page").clientWidth`
	before := browsertest.Eval[float64](b, width)
	b.Click("Zoom in")
	b.Until("the page is wider", fmt.Sprint(width, " > ", 1.2*before))
	b.Click("Show the text")
	b.See("One lighthouse", "Hit 1 of 3")

	b.Click("Print")
	b.Until("every page is there to print", `[...document.querySelectorAll(".printout img")].filter(image => image.naturalWidth > 0).length === 5`)
	admin.Get("/documents/"+string(doc.ID)+"/audit.csv").Want(http.StatusOK, "print,success")
}

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	const markup = `"'><img src=x onerror=alert(1)>{{.}}%s`
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet(markup, fields.Field{Name: markup, Type: fields.Text}, fields.Field{Name: "Memo", Type: fields.Memo})
	doc := "/documents/" + string(o.Store(c.ID, markup, "needle "+markup, markup, markup, "Memo", "</textarea>"+markup).ID)
	saved := officetest.Must(o.Search.Save(t.Context(), o.Admin(), fulltext.Saved{Name: markup, Text: markup}))(t)
	o.Settle()
	in := "cabinet=" + string(c.ID)
	for _, path := range []string{
		"/", "/search?q=needle", "/search?view=cards&" + in, "/search?" + in, "/store?" + in, doc + "?q=needle", doc + "/history", doc + "/print",
		"/searches/" + string(saved.ID), "/searches/" + string(saved.ID) + "/delete", "/settings/cabinets/" + string(c.ID) + "/fields", "/settings/audit",
	} {
		if page := get(admin, path).Want(http.StatusOK, "&lt;img src=x onerror=alert(1)&gt;{{.}}%s"); strings.Contains(page.Body, "<img src=x") {
			t.Errorf("%s holds the user's markup", path)
		}
	}
	get(admin, "/search?filter=%7B").Want(http.StatusUnprocessableEntity, "The filter is not valid")
	get(admin, "/search?sort=nothing").Want(http.StatusUnprocessableEntity, "there is no field")
}

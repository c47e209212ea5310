package ui_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestStoringWithoutScripts(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	c := server.Office.Cabinet("Invoices", fields.Field{Name: "Company", Type: fields.Text, Required: true}, fields.Field{Name: "Amount", Type: fields.Decimal})
	company, amount, path := inputOf(c.Fields[0]), inputOf(c.Fields[1]), "/store?cabinet="+string(c.ID)
	pile := []webtest.File{{Name: "a.txt", Content: "same"}, {Name: "b.txt", Content: "same"}}
	store := func(as webtest.Client, files []webtest.File, parts ...string) webtest.Reply {
		return officetest.Must(as.Try(http.MethodPost, path, webtest.Form{Parts: parts, Files: files}))(t)
	}

	store(admin, pile, amount, "many").Want(http.StatusUnprocessableEntity, "A value is required.", "is not a number", `value="many"`)
	store(admin, nil, company, "Kept").Want(http.StatusUnprocessableEntity, "Choose at least one file.", `value="Kept"`)
	part := "--x\r\nContent-Disposition: form-data; name="
	cut := part + company + "\r\n\r\nKept\r\n" + part + "file; filename=a.txt\r\n\r\nwhole\r\n" + part + "file; filename=b.txt\r\n\r\nhal"
	officetest.Must(admin.Try(http.MethodPost, path, cut, "Content-Type", "multipart/form-data; boundary=x"))(t).
		Want(http.StatusUnprocessableEntity, "broke off", `value="Kept"`)
	server.Office.Give(server.Office.User("reader"), c.ID, "Read")
	store(server.Login("reader", officetest.Password), pile, company, "A").Want(http.StatusForbidden)
	admin.Get("/documents").Is("total", "0")

	next := store(admin, pile, company, "A").Want(http.StatusSeeOther).Header.Get("Location")
	get(admin, next).Want(http.StatusOK, "a.txt", "b.txt", "Duplicate: document 1 in Invoices has the same content.")
	store(admin, pile, company, "B", "grouping", "together").Want(http.StatusSeeOther)
	if got := admin.Get("/documents?sort=number").Items("files.1.name"); !slices.Equal(got, []string{"", "", "b.txt"}) {
		t.Errorf("the documents' second files are %q", got)
	}

	server.Office.Profile(c.ID, "Hand in", "", rights.Store)
	server.Office.Give(server.Office.User("courier"), c.ID, "Hand in")
	courier := server.Login("courier", officetest.Password)
	get(courier, store(courier, pile, company, "C").Want(http.StatusSeeOther).Header.Get("Location")).Want(http.StatusOK)
	if page := get(courier, next).Want(http.StatusOK); strings.Contains(page.Body, "a.txt") {
		t.Error("someone who may only store sees what others have stored")
	}
}

func TestDroppingFilesOnAnyPage(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	o.Cabinet("Contracts")
	c := o.Cabinet("Letters", fields.Field{Name: "Sender", Type: fields.Text}, fields.Field{Name: "Reference", Type: fields.Text, Unique: true})
	o.Store(c.ID, "old.txt", "an old letter", "Sender", "Example Roofing", "Reference", "R-1")
	b := browsertest.Start(t, server.URL)
	b.LogIn(officetest.AdminName, officetest.Password)

	b.Drop(browsertest.File{Name: "post/copy.txt", Content: []byte("an old letter")}, browsertest.File{Name: "post/in/broken.pdf", Content: []byte("%PDF-1.4 no more")},
		browsertest.File{Name: "<b>unwanted.txt", Content: []byte("x")})
	b.Choose("Cabinet", "Letters")
	b.Click("Remove <b>unwanted.txt")
	b.Fill("Sender", "roo")
	b.Click("Example Roofing")
	b.Holds("Sender", "Example Roofing")
	b.Click("Store 2 documents")
	b.See("Duplicate: document 1 in Letters has the same content. Stored with a warning", "The PDF is damaged")
	b.Screenshot("store-dialog")

	b.Upload("Choose files, or drop them anywhere", browsertest.File{Name: "front.txt", Content: []byte("first half")},
		browsertest.File{Name: "back.txt", Content: []byte("second half")})
	b.Click("one document together")
	b.Fill("Reference", "R-1")
	b.Click("Store")
	b.See("Stored: 0 of 2 files.", "the field must be unique")
	b.Fill("Reference", "R-2")
	b.Click("Store")
	b.See("back.txt Searchable")
	admin.Get("/documents?q=half").Is("total", "1", "items.0.fields.Reference", "R-2", "items.0.fields.Sender", "")
	b.Click("Close")
	b.See("4 documents")

	b.Click("front.txt")
	b.See("first half")
	b.Click("front.txt")
	b.Click("back.txt")
	b.See("second half")
	b.Screenshot("document-text")
	b.Click("Home")
	b.Click("broken.pdf")
	b.See("No preview", "The PDF is damaged")
	b.Screenshot("document-broken")
}

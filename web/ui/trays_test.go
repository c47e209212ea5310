package ui_test

import (
	"archive/zip"
	"bytes"
	"os"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/web/browsertest"
	"strongroom/web/htmlform"
	"strongroom/web/webtest"
)

// portray takes a wide and a narrow screenshot.
func portray(b *browsertest.Browser, name string) {
	if os.Getenv("SCREENSHOTS") == "" {
		return
	}
	b.Until("the images are loaded", `[...document.images].every((image) => image.complete)`)
	b.Screenshot(name)
	b.Resize(390, 800)
	b.Screenshot(name + "-narrow")
	b.Resize(1280, 800)
}

func TestFromTheTrayToACabinetThroughVersionsToTheTrash(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	server.Office.Cabinet("Letters", fields.Field{Name: "Sender", Type: fields.Text, Required: true}, fields.Field{Name: "Topic", Type: fields.Text})
	pdf := func(name string, pages ...string) browsertest.File {
		return browsertest.File{Name: name, Content: []byte(Booklet(t, pages...))}
	}
	b := browsertest.Start(t, server.URL)
	b.LogIn(AdminName, Password)

	b.Click("My tray")
	b.See("The tray is empty")
	b.Drop(pdf("post.pdf", "Pay ten euros", "Blank", "Second letter"))
	b.See("1 document")
	b.Click("Start filing")
	b.Click("More")
	b.Click("Edit pages")
	b.Click("Rotate page 3 right")
	b.Until("the boxes are ticked", `(document.querySelector('[name=remove][value="2"]').checked = document.querySelector('[name=split][value="3"]').checked = true)`)
	portray(b, "page-editor")
	b.Click("Save")
	b.See("1 new document is split off.", "post (2).pdf")
	portray(b, "tray")

	b.Click("Start filing")
	b.Until("the first field has the focus", `document.activeElement.name?.startsWith("field.")`)
	portray(b, "filing")
	b.Press("Example Roofing\r")
	b.See(`"post.pdf" is filed in Letters.`)
	b.Holds("Name", "post (2).pdf")
	b.Until("the first field has the focus", `document.activeElement.name?.startsWith("field.")`)
	b.Press("Example Bakery\r")
	b.See("The tray is empty")
	filed := admin.Get("/documents?sort=number").Is("total", "2", "items.0.fields.Sender", "Example Roofing", "items.1.fields.Sender", "Example Bakery")

	b.Open("/documents/" + filed.Text("items.0.id"))
	b.Click("More")
	portray(b, "document-menu")
	b.Click("Check out")
	b.See("Where the copy goes")
	if got := b.Download("Check out"); got.Name != "post.pdf" {
		t.Errorf("the check-out downloads %q", got.Name)
	}
	b.See("You checked this document out")
	b.Click("Check in")
	b.Upload("Changed files", pdf("post.pdf", "Pay nine euros"))
	b.Fill("Comment", "Cheaper now")
	b.Fill("Version number", "5")
	b.Click("Check in")
	b.See("checked in as version 5")
	b.Click("Files")
	b.See("Append files")
	portray(b, "files")
	b.Click("Versions")
	b.See("Cheaper now", "Up to date", "Out of date")
	portray(b, "versions")
	b.Click("Compare")
	b.Until("the changed word is marked", `document.querySelector(".difference del").textContent + document.querySelector(".difference ins").textContent === "ten nine "`)
	portray(b, "compare")
	b.Click("Versions")
	b.Click("Version 1")
	b.See("This is version 1, which is out of date.")
	b.Click("Make current")
	b.See("Make version 1 current")
	b.Click("Make current")
	b.See("Version 6")

	both := func(action string) {
		b.Click("Select post.pdf")
		b.Click("Select all")
		b.See("Selected: 2")
		portray(b, "selection-"+action)
		b.Click(action)
	}
	admin.Put("/documents/"+filed.Text("items.1.id")+"/hold", webtest.Object{"reason": "A dispute"}).Want(200)
	b.Click("Letters")
	both("Edit")
	b.Fill("Topic", "Autumn")
	portray(b, "bulk-edit")
	b.Click("Save")
	b.See("Done for all 2 documents.")
	admin.Get("/documents?q=autumn").Is("total", "2")
	b.Click("Back to the list")
	b.Click("Select post.pdf")
	packed := b.Download("Download as ZIP").Content
	if files := Must(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))(t).File; len(files) != 2 || files[0].Name != "post.pdf" {
		t.Errorf("the archive has %d files, the first %q", len(files), files[0].Name)
	}
	b.Click("Clear the selection")
	both("Delete")
	b.See("Delete 2 documents")
	b.Click("Delete")
	b.See("Done for 1 of 2 documents.", "has put the document on hold")
	portray(b, "bulk-results")

	b.Click("Trash")
	b.Click("Select post.pdf")
	portray(b, "trash")
	b.Click("Empty the trash")
	b.See("Destroy 1 document?", "post.pdf")
	b.Click("Empty the trash")
	b.See("1 document is destroyed.", "The trash is empty")
}

func TestThePageEditorWorksWithoutScripts(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	doc := server.Office.Store(server.Office.Cabinet("Letters").ID, "a.pdf", Booklet(t, "first", "second"))
	address := "/documents/" + string(doc.ID) + "/edit-pages"
	send := func(page webtest.Reply, pairs ...string) webtest.Reply {
		return Must(admin.Try("POST", address, htmlform.Fill(page.Body, address, pairs...).Encode(), "Content-Type", "application/x-www-form-urlencoded"))(t)
	}
	page := send(get(admin, address), "press", "earlier:2").Want(200)
	page = send(page, "press", "left:1").Want(200, `value="1:270"`)
	admin.Get("/documents/"+string(doc.ID)).Is("version", "1")
	send(page).Want(303)
	if text := admin.Get("/documents/" + string(doc.ID) + "/text").Body; !strings.HasPrefix(text, "second") {
		t.Errorf("the text is %q", text)
	}
	send(page).Want(412)
}

package ui_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/overlays"
	"strongroom/modules/settings"
	"strongroom/modules/versioning"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

type spot = browsertest.Spot

func handles(b *browsertest.Browser, n int) {
	b.Until(fmt.Sprint("there are ", n, " overlays"), fmt.Sprintf(`document.querySelectorAll(".handle").length === %d && !document.querySelector(".ghost") &&
		document.querySelector(".page img").complete`, n))
}

func pick(b *browsertest.Browser, tool string) {
	b.Click(tool)
	b.Until("the tool is picked", `document.querySelector("[data-drawing]")`)
}

// comeBack is what a person does who returns to the window.
func comeBack(b *browsertest.Browser) {
	browsertest.Eval[bool](b, `window.dispatchEvent(new Event("focus"))`)
}

// signatureScan returns a wavy line on grey paper.
func signatureScan(t *testing.T) browsertest.File {
	scan := image.NewRGBA(image.Rect(0, 0, 900, 600))
	draw.Draw(scan, scan.Rect, image.NewUniform(color.Gray{Y: 225}), image.Point{}, draw.Src)
	for step := 0.0; step < 30; step += 0.01 {
		x, y := int(200+step*15+30*math.Cos(step)), int(300+math.Sin(step)*(70-step*2))
		draw.Draw(scan, image.Rect(x, y, x+5, y+5), image.NewUniform(color.RGBA{R: 20, G: 30, B: 120, A: 255}), image.Point{}, draw.Src)
	}
	var out bytes.Buffer
	Check(t, png.Encode(&out, scan))
	return browsertest.File{Name: "signature.png", Content: out.Bytes()}
}

func TestTwoPeopleAnnotateStampAndTakeTurns(t *testing.T) {
	t.Parallel()
	o := New(t)
	url := webtest.Serve(t, o).URL
	cabinet := o.Cabinet("Invoices", fields.Field{Name: "Status", Type: fields.Text}, fields.Field{Name: "Project", Type: fields.Text})
	o.Give(o.User("Bea"), cabinet.ID, "Edit")
	doc := o.Store(cabinet.ID, "Invoice.pdf", string(invoice(t, "Nordlicht Paper", "Invoice 4711 over 1,234.50 EUR", "Terms").Content))
	o.Settle()
	address, layer := "/documents/"+string(doc.ID), func() []overlays.Item { return Must(o.Overlays.List(t.Context(), o.Admin(), doc.ID, 0))(t).Items }
	admin, bea := browsertest.Start(t, url), browsertest.Start(t, url)
	admin.LogIn(AdminName, Password)
	bea.LogIn("Bea", Password)

	admin.Open("/settings/stamps/new")
	admin.Fill("Name", "Paid")
	admin.Fill("Text", "PAID\n{date} by {user}\nAccount {Account}")
	admin.Choose("Colour", "Green")
	admin.Fill("Field name", "Account")
	admin.Choose("Index field", "Invoices: Status")
	admin.Fill("Value", "Paid from {Account}")
	admin.Click("Preview")
	admin.Until("the preview is shown", `document.querySelector(".stamp-preview")?.naturalWidth > 0`)
	wideAndNarrow(admin, "stamp-form")
	admin.Click("Save")
	admin.See(`"Paid" is created.`)

	bea.Open("/settings/my-stamps/new")
	bea.Fill("Name", "Signature")
	bea.Upload("Picture", signatureScan(t))
	bea.Click("Preview")
	bea.See("The stamp has a picture.")
	bea.Click("Save")
	bea.See(`"Signature" is created.`)

	admin.Open(address)
	pick(admin, "Highlight")
	admin.See("Locked for you")
	admin.Drag("#page-1", spot{0.11, 0.18}, spot{0.45, 0.181})
	handles(admin, 1)
	pick(admin, "Box")
	admin.Until("the box is picked", `document.querySelector("[data-tool=box]").ariaPressed === "true"`)
	admin.Drag("#page-1", spot{0.1, 0.08}, spot{0.42, 0.135})
	handles(admin, 2)
	admin.Click("Freehand")
	admin.Until("freehand is picked", `document.querySelector("[data-tool=freehand]").ariaPressed === "true"`)
	admin.Swipe("#page-1", spot{0.12, 0.3}, spot{0.16, 0.34}, spot{0.2, 0.29}, spot{0.26, 0.25})
	handles(admin, 3)
	admin.Click("Note")
	admin.See("Click where it should go.")
	admin.Drag("#page-1", spot{0.55, 0.2})
	admin.Fill("Text of the note", "Check the total: Ελλάδα, Москва, שלום, مرحبا")
	admin.Click("Save")
	handles(admin, 4)
	admin.Drag(".handle.selected", spot{0.5, 0.5}, spot{0.6, 0.2}, spot{0.7, -0.5})
	Eventually(t, "the note has moved", func() bool { return layer()[3].X > 0.58 && layer()[3].Y < 0.19 })
	handles(admin, 4)
	admin.Fill("Status", "Checked")
	admin.Click("Save")
	admin.See("Saved.") // One's own annotations have not made the form stale.
	Eventually(t, "leaving the page has ended the lock", func() bool {
		return Must(o.Versions.LockOf(t.Context(), o.Admin(), doc.ID))(t) == versioning.Lock{}
	})

	admin.Tolerate("status of 412")
	admin.Drag(`.handle[title^="Note"]`, spot{0.5, 0.5})
	admin.Click("Edit the note")
	admin.Fill("Text of the note", "The total is right")
	bea.Open(address)
	bea.See("admin is editing this document.")
	bea.Until("her tools are greyed out", `document.querySelector("[data-tool=note]").ariaDisabled === "true"`)
	wideAndNarrow(bea, "viewer-locked")

	o.Advance(versioning.LockTime + time.Second)
	comeBack(bea)
	bea.Miss("admin is editing this document.")
	bea.Drag(`.handle[title^="Note"]`, spot{0.5, 0.5})
	bea.Press("\r")
	bea.Fill("Text of the note", "Ask the supplier: Ελλάδα, Москва, שלום, مرحبا")
	bea.Click("Save")
	bea.Miss("Text of the note")
	bea.Fill("Project", "Roof")
	bea.Click("Stamp")
	pick(bea, "Paid")
	bea.Drag("#page-1", spot{0.72, 0.32})
	bea.Fill("Account", "1200")
	bea.Screenshot("viewer-stamping")
	bea.Click("Place the stamp")
	bea.Holds("Status", "Paid from 1200")
	bea.Holds("Project", "Roof")
	bea.Click("Save")
	bea.See("Saved.") // Her own stamp has not made the form stale.
	bea.Holds("Status", "Paid from 1200")

	browsertest.Eval[bool](bea, `(document.querySelector(".stamps summary").focus(), true)`)
	bea.Press("\r")
	bea.Press("\t\t\r")
	handles(bea, 6)
	bea.Until("the signature has the focus", `document.activeElement.title.includes("Signature")`)
	placed := layer()[5]
	bea.Press(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown)
	Eventually(t, "the signature has moved", func() bool { return math.Abs(layer()[5].Y-placed.Y-0.03) < 0.001 })
	handles(bea, 6)
	wideAndNarrow(bea, "viewer-stamped")
	downloaded := o.Store(cabinet.ID, "Copy.pdf", string(bea.Download("PDF").Content))
	o.Settle()
	if text := Must(o.Extract.Text(t.Context(), o.Admin(), downloaded.ID, documents.Selector{}))(t); !strings.Contains(text, "Account 1200") || !strings.Contains(text, "Invoice 4711") {
		t.Errorf("the downloaded PDF says %q", text)
	}
	bea.Click("Unlock")
	bea.Miss("Locked for you")

	admin.Click("Save")
	admin.See("Bea has changed this since you opened it", "Ask the supplier")
	admin.Holds("Text of the note", "The total is right")
	admin.Screenshot("viewer-stale")
	admin.Click("Save")
	Eventually(t, "the second save has worked", func() bool { return layer()[3].Text == "The total is right" })
	admin.Miss("Text of the note")
	handles(admin, 6)
	admin.Click("Delete the annotation")
	admin.See("Delete this?")
	admin.Click("Delete")
	handles(admin, 5)

	admin.Click("Hide annotations and stamps")
	admin.Until("the page is bare", `document.querySelector(".page img").currentSrc.includes("overlays=false")`)
	if bare := admin.Download("PDF"); !bytes.Equal(bare.Content[:5], []byte("%PDF-")) || int64(len(bare.Content)) != doc.Files[0].Size {
		t.Errorf("the PDF without overlays has %d bytes", len(bare.Content))
	}
}

func TestTheViewerModeDecidesWhenADocumentIsLocked(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet, bea := o.Cabinet("Invoices"), o.User("Bea")
	doc := o.Store(cabinet.ID, "Invoice.pdf", string(invoice(t, "Nordlicht Paper", "Invoice 4711").Content))
	o.Settle()
	b := browsertest.Start(t, webtest.Serve(t, o).URL)
	b.LogIn(AdminName, Password)
	holder := func() string { return Must(o.Versions.LockOf(t.Context(), o.Admin(), doc.ID))(t).User }
	open := func(mode string) {
		b.Open("/settings/cabinets/" + string(cabinet.ID))
		b.Click(mode)
		b.Click("Save")
		b.See("Saved.")
		b.Open("/documents/" + string(doc.ID))
	}

	open("Edit mode")
	b.See("Locked for you")
	o.Advance(versioning.LockTime - 30*time.Second)
	comeBack(b)
	Eventually(t, "the lock is renewed", func() bool {
		return Must(o.Versions.LockOf(t.Context(), o.Admin(), doc.ID))(t).Expires.After(o.Config.Now().Add(time.Minute))
	})
	b.Open("/")
	Eventually(t, "closing has ended the lock", func() bool { return holder() == "" })

	open("Read-only")
	if browsertest.Eval[bool](b, `!!document.querySelector("[data-tool]")`) || holder() != "" {
		t.Error("a read-only viewer has tools, or locks")
	}
	Must(o.Cabinets.Update(t.Context(), o.Admin(), cabinet.ID, "", cabinets.Settings{ViewerMode: new(cabinets.AdHoc)}))(t)
	Must(o.Versions.CheckOut(t.Context(), o.Give(bea, cabinet.ID, "Edit"), doc.ID))(t)
	b.Open("/documents/" + string(doc.ID))
	b.See("Bea has checked this document out.")
}

func TestCommentsAndStampsWorkWithoutScripts(t *testing.T) {
	t.Parallel()
	o := New(t)
	doc := o.Store(o.Cabinet("Letters").ID, "Letter.txt", "Dear colleague")
	b := browsertest.Start(t, webtest.Serve(t, o).URL)
	b.LogIn(AdminName, Password)
	b.WithoutScripts()
	b.Open("/documents/" + string(doc.ID))
	b.Click("Comments")
	b.Fill("Comment", "Is <b>this</b> final?")
	b.Click("Add comment")
	b.See("Is <b>this</b> final?")
	b.Click("Edit")
	b.Fill("Comment", "It is final.")
	b.Click("Save")
	b.See("It is final.", "changed")
	wideAndNarrow(b, "comments")
	b.Open(browsertest.Eval[string](b, `document.querySelector(".comment-list a[href$=delete]").href`))
	b.Click("Delete")
	b.See("No comments yet.")

	Must(o.Overlays.Public.Create(t.Context(), o.Admin(), "", settings.Change[overlays.Stamp]{Name: new("Answered"), Everyone: new(true), Form: &overlays.Stamp{
		Text: "ANSWERED on {Day}", Inputs: []overlays.StampInput{{Name: "Day", Type: fields.Date}},
	}}))(t)
	b.Tolerate("status of 422")
	b.Click("More")
	b.Click("Place a stamp")
	b.Screenshot("stamp-choice")
	b.Click("Answered")
	b.Fill("Day", "soon")
	b.Click("Place the stamp")
	b.Holds("Day", "soon")
	wideAndNarrow(b, "stamp-place")
	b.Fill("Day", "2026-03-04")
	b.Click("Place the stamp")
	b.See("The document is stamped.", `Stamp "Answered"`, "ANSWERED on")
}

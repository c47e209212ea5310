package ui_test

import (
	"bytes"
	"encoding/base64"
	"os"
	"path/filepath"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	. "strongroom/app/officetest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestPreviewsAndAPDFsPasswordInTheBrowser(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	o := server.Office
	cabinet := o.Cabinet("Post").ID
	b := browsertest.Start(t, server.URL)
	b.Tolerate(`status of 422`)
	b.LogIn(AdminName, Password)
	show := func(name, content, query string) {
		id := o.Store(cabinet, name, content).ID
		o.Settle()
		b.Open("/documents/" + string(id) + "?q=" + query)
	}

	letter := Must(os.ReadFile(filepath.Join(Root(), "testdata", "formats", "letter.docx")))(t)
	show("offer.eml", "From: Kim Example <kim@example.com>\nTo: office@example.com\nSubject: Your <b>lease</b>\nDate: Wed, 4 Mar 2026 10:30:00 +0100\n"+
		"Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/html\n\n<p>Dear Sam,<p>here is the lease.<img src='"+server.URL+"/pixel'>"+
		"<ul><li>Sign it<li>Send it back</ul><table><tr><th>Room<th>Rent<tr><td>Office<td>950.00</table><blockquote>Could you send it?</blockquote>\n"+
		"--b\nContent-Disposition: attachment; filename=Vertrag.docx\nContent-Transfer-Encoding: base64\n\n"+base64.StdEncoding.EncodeToString(letter)+"\n--b--\n", "lease")
	b.See("Kim Example <kim@example.com>", "Your <b>lease</b>", "1 attachment", "Vertrag.docx", "Hit 1 of 2")
	if n := browsertest.Eval[int](b, `document.querySelectorAll(".outline :is(img, a, b)").length`); n != 0 {
		t.Errorf("%d elements of the mail are on the page", n)
	}
	b.Screenshot("preview-mail")
	b.Click("Show all the text")
	b.See("Mietvertrag")

	show("letter.docx", string(letter), "Miete")
	if b.Screenshot("preview-office"); browsertest.Eval[bool](b, `document.querySelector(".page") !== null`) {
		b.See("Hit 1 of 1")
		b.Click("Show the text")
	}
	b.Until("the table is shown", `document.querySelector(".outline td mark")?.textContent === "Miete"`)
	b.Screenshot("preview-office-text")

	var locked bytes.Buffer
	pdf := fpdf.New("P", "pt", "A4", "")
	pdf.SetProtection(0, "sesame", "owner")
	pdf.SetFont("Helvetica", "", 12)
	pdf.AddPage()
	pdf.Text(50, 50, "Payslip")
	Check(t, pdf.Output(&locked))
	show("locked.pdf", locked.String(), "")
	b.Screenshot("preview-locked")
	b.Click("Enter the password")
	b.Fill("Password", "guess")
	b.Click("Read the PDF")
	b.See("This password does not open the PDF.")
	b.Screenshot("pdf-password")
	b.Fill("Password", "sesame")
	b.Click("Read the PDF")
	b.Until("its words are on the page", `document.querySelector(".word")?.textContent.includes("Payslip")`)

	b.Open("/settings/text-recognition")
	b.See("Deutsch (deu)")
	b.Screenshot("text-recognition")
}

package ui_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	"strongroom/app/officetest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

// invoice returns a PDF with a page for each text.
func invoice(t *testing.T, company string, pages ...string) browsertest.File {
	t.Helper()
	pdf := fpdf.New("P", "mm", "A4", "")
	for _, text := range pages {
		pdf.AddPage()
		pdf.SetFont("Helvetica", "B", 20)
		pdf.Text(25, 35, company)
		pdf.SetFont("Helvetica", "", 12)
		pdf.Text(25, 55, text)
	}
	var out bytes.Buffer
	officetest.Check(t, pdf.Output(&out))
	return browsertest.File{Name: company + ".pdf", Content: out.Bytes()}
}

func TestFromTheSetUpLinkToTheAuditFile(t *testing.T) {
	t.Parallel()
	o := officetest.Empty(t)
	b := browsertest.Start(t, webtest.Serve(t, o).URL)

	b.Open("/")
	b.See("Strongroom is not set up yet")
	b.Open("/setup?token=" + officetest.Must(o.Auth.SetupToken(t.Context()))(t))
	b.Fill("Organization", "Example Ltd")
	b.Fill("User name", "Alex Example")
	b.Fill("Password", officetest.Password)
	b.Fill("Repeat the password", officetest.Password)
	b.Screenshot("setup")
	b.Click("Set up")

	b.See("Print your recovery code", o.Config.KeyFile)
	b.Screenshot("recovery")
	b.Until("a code is shown", `document.querySelector(".recovery-code").innerText.length > 30`)
	browsertest.Eval[bool](b, `Boolean(window.print = () => { window.printed = true })`)
	b.Click("Print")
	b.Until("the page is printed", "window.printed")
	b.Click("I have kept the code")

	b.Click("Invoices")
	b.Screenshot("first-cabinet")
	b.Click("Create cabinet")
	b.See("ready for its first documents")

	wanted := invoice(t, "Example Roofing", "Invoice for the north roof", "Terms of payment", "Delivery of the zeppelin hangar door")
	b.Drop(wanted, invoice(t, "Sample Paper", "Invoice for envelopes"), invoice(t, "Fictional Tea", "Invoice for tea"))
	b.Fill("Amount", "twelve")
	b.Click("Store 3 documents")
	b.See(`"twelve" is not a number`, "Example Roofing.pdf Not stored yet")
	b.Screenshot("store-refused")
	b.Holds("Amount", "twelve")
	b.Fill("Amount", "1,234.50")
	b.Fill("Company", "Exmaple")
	b.Click("Store 3 documents")
	b.See("Example Roofing.pdf Searchable", "Sample Paper.pdf Searchable", "Fictional Tea.pdf Searchable")
	b.Screenshot("store-done")

	b.Fill("Search", "zeppelin")
	b.Press("\r")
	b.See("1 document", "Page 3")
	b.Until("the word is marked", `document.querySelector(".snippet mark").innerText === "zeppelin"`)
	b.Click("Example Roofing.pdf")

	b.See("Hit 1 of 1")
	b.Holds("Page", "3")
	b.Until("the hit is in sight, on the word, over the image", `(() => {
		const box = document.querySelector("#page-3 mark.current").getBoundingClientRect();
		return document.querySelector("#page-3 img").naturalWidth > 0 &&
			document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2).textContent.trim() === "zeppelin";
	})()`)
	b.Until("the text can be selected", `getSelection().selectAllChildren(document.querySelector("#page-3 .words")),
		getSelection().toString().includes("Delivery of the zeppelin hangar door")`)

	b.Holds("Amount", "1,234.50")
	b.Fill("Company", "Example Roofing")
	b.Click("Save")
	b.See("Saved.")
	b.Holds("Company", "Example Roofing")

	if got := b.Download("Download"); got.Name != wanted.Name || !bytes.Equal(got.Content, wanted.Content) {
		t.Errorf("downloaded %s with %d bytes, which is not the file that was stored", got.Name, len(got.Content))
	}
	b.Click("History")
	b.See("Exmaple → Example Roofing", "Downloaded")

	b.Click("Invoices")
	b.Click("Cabinet settings")
	trail := string(b.Download("Download audit CSV").Content)
	for _, row := range []string{"create,success,cabinet", "store,success,document,Fictional Tea.pdf", "search,success", "zeppelin", "Company,Exmaple,Example Roofing"} {
		if !strings.Contains(trail, row) {
			t.Errorf("the audit file lacks %q", row)
		}
	}
	for _, action := range []string{"store", "display", "index_change", "download"} {
		if row := fmt.Sprintf("Alex Example,Example Ltd,127.0.0.1,%s,success,document,%s", action, wanted.Name); !strings.Contains(trail, row) {
			t.Errorf("the audit file lacks %q", row)
		}
	}

	b.Click("Log out")
	b.Open("/settings/jobs")
	b.Fill("User name", "Alex Example")
	b.Fill("Password", officetest.Password)
	b.Screenshot("login")
	b.Click("Log in")
	b.See("Nothing is waiting")
}

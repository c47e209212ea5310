package ui_test

import (
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/signing/signingtest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestSigningAndSharingInTheBrowser(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	issuer, cabinet := signingtest.NewIssuer(t, "Example CA"), server.Office.Cabinet("Contracts")
	b := browsertest.Start(t, server.URL)
	b.Tolerate(`status of (401|404|422)`)
	b.LogIn(officetest.AdminName, officetest.Password)

	b.Open("/account/certificate")
	b.Upload("Certificate file", browsertest.File{Name: "kim.p12", Content: issuer.Issue(t, "Kim Example", nil).P12(t)})
	b.Fill("Password of the file", signingtest.Password)
	b.Click("Save")
	b.See("CN=Kim Example")
	wideAndNarrow(b, "certificate")

	b.Open("/store?cabinet=" + string(cabinet.ID))
	b.Drop(browsertest.File{Name: "lease.pdf", Content: []byte(signingtest.Form(""))}, browsertest.File{Name: "note.txt", Content: []byte("a note")})
	b.See("Store 2 documents")
	b.Click("Sign the PDFs as Kim Example")
	b.Fill("Password of your certificate", "guess")
	b.Click("Store 2 documents")
	b.See("The password of the certificate is wrong.")
	b.Fill("Password of your certificate", signingtest.Password)
	b.Click("Store 2 documents")
	b.See("All 2 files are stored.", "The document is stored, but not signed. Only PDF files can be signed.")
	wideAndNarrow(b, "store-signed")
	b.Click("lease.pdf")
	b.See("Signed by Kim Example", "The signer is not trusted. Nothing has been changed since.")
	document := b.Path()

	b.Open("/settings/trusted-certificates")
	b.Upload("Certificate file", browsertest.File{Name: "ca.pem", Content: signingtest.PEM(issuer.Certificate)})
	b.Click("Trust")
	b.See("Example CA")
	wideAndNarrow(b, "trusted")
	b.Open("/settings/sharing")
	b.Click("Allow share links")
	b.Click("Save")
	b.See("Saved.")

	b.Open(document + "/sign")
	b.Fill("Password of your certificate", signingtest.Password)
	b.Fill("Reason", "Approved")
	b.Press("\r")
	b.See("The signer is trusted. Only signatures have been added since.", "Approved")
	wideAndNarrow(b, "signatures")
	b.Open(document)
	wideAndNarrow(b, "signed-viewer")

	b.Open(document + "/share")
	b.Fill("Who it is for", "Tax adviser")
	b.Fill("Password", "open sesame")
	b.Click("Create a link")
	b.See("Copy the link now.", "Tax adviser")
	wideAndNarrow(b, "share")
	link := strings.TrimPrefix(browsertest.Eval[string](b, `document.querySelector("code.copy").textContent`), server.URL)

	b.Open(document + "/history")
	b.See("Expires")
	b.Miss("has_password")

	guest := browsertest.Start(t, server.URL)
	guest.Tolerate(`status of (401|404)`)
	guest.Resize(390, 800)
	guest.Open(link)
	guest.Miss("lease.pdf")
	guest.Fill("Password", "guess")
	guest.Click("Open")
	guest.See("The password is wrong.")
	guest.Fill("Password", "open sesame")
	guest.Click("Open")
	guest.See("lease.pdf")
	guest.Screenshot("shared-narrow")
	if file := guest.Download("Download"); !strings.HasPrefix(string(file.Content), signingtest.Form("")) {
		t.Errorf("downloaded %q, which is not the lease", file.Name)
	}

	b.Resize(390, 800)
	b.Open("/account/share-links")
	b.Screenshot("links-narrow")
	b.Click("Revoke")
	b.See("The link is revoked.")
	guest.Open(link)
	guest.See("This link does not work")
}

package api_test

import (
	"net/http"
	"testing"

	"strongroom/modules/signing/signingtest"
	"strongroom/web/webtest"
)

func TestSigningWhileStoring(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	path := "/cabinets/" + string(server.Office.Cabinet("Contracts").ID) + "/documents"
	p12 := signingtest.NewIssuer(t, "Example CA").Issue(t, "Kim", nil).P12(t)
	admin.Post("/me/certificate", webtest.Form{Parts: []string{"password", signingtest.Password}, Files: []webtest.File{{Name: "kim.p12", Content: string(p12)}}}).
		Want(http.StatusCreated).Is("name", "Kim")
	store := func(password, content, key string) webtest.Reply {
		form := webtest.Form{Parts: []string{"sign", `{"password": "` + password + `"}`}, Files: []webtest.File{{Name: "lease.pdf", Content: content}}}
		return admin.Do(http.MethodPost, path, form, "Idempotency-Key", key)
	}

	store("guess", signingtest.Form(""), "a").Want(http.StatusUnprocessableEntity, "password of the certificate is wrong")
	admin.Get("/documents").Is("total", "0")
	id := store(signingtest.Password, signingtest.Form(""), "a").Want(http.StatusCreated).Is("version", "2").Text("id")
	store(signingtest.Password, signingtest.Form(""), "a").Is("id", id, "version", "2")
	admin.Get("/documents/"+id+"/signatures").Is("total", "1", "items.0.signer.name", "Kim", "items.0.unchanged", "true", "items.0.trust", "untrusted")
	admin.Get("/documents/"+id+"/signatures?version=1").Is("total", "0")
	admin.Post("/documents/"+id+"/files", webtest.Form{Files: []webtest.File{{Name: "more.txt", Content: "more"}}}).Want(http.StatusConflict, "signed")
	store(signingtest.Password, signingtest.Form("")[:300], "b").Want(http.StatusCreated, "stored, but not signed", "the PDF is damaged").Is("version", "1")
}

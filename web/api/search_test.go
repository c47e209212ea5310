package api_test

import (
	"net/url"
	"slices"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

func TestDocumentsAreListedSearchedAndCompletedOnceNothingIsPending(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := invoices(admin)
	admin.Store(cabinet, object{"Company": "Müller", "Amount": "20"}, text("a.txt", "Die <b>Schlussrechnung</b> folgt")).Want(201)
	admin.Store(cabinet, object{"Company": "Brook", "Amount": "3"}, text("b.txt", "Eine Mahnung")).Want(201)
	Eventually(t, "nothing is pending", func() bool { return admin.Get("/status").Text("pending_jobs") == "0" })

	admin.Get("/documents?q=rechnung&cabinet="+cabinet).Want(200).Is("total", "1", "next", "", "items.0.fields.Company", "Müller",
		"items.0.snippet", "Die <b>Schlussrechnung</b> folgt", "items.0.snippet_segments.1.marked", "true", "items.0.snippet_page", "1")
	admin.Get("/documents?q=mahnugn").Is("corrected", "mahnung", "items.0.name", "b.txt")
	admin.Get("/documents?q="+url.QueryEscape(`"(:/`)).Want(200, `"items":[]`, `"next":null`)
	admin.Get("/documents?facets=true&filter="+url.QueryEscape(`{"field": "Amount", "op": "gt", "value": 5}`)).
		Is("total", "1", "cabinets.0.count", "1", "facets.0.values.0.filter.value", "Müller")
	first := admin.Get("/documents?sort=Amount&limit=1").Is("total", "2", "items.0.name", "b.txt")
	admin.Get("/documents?sort=Amount&limit=1&cursor="+first.Text("next")).Is("items.0.name", "a.txt", "next", "")
	admin.Get("/search/completions?q=mue").Is("items.0.text", `"Müller"`, "items.0.field", "Company")
	if got := admin.Get("/search/values?field=company").Items("value"); !slices.Equal(got, []string{"Brook", "Müller"}) {
		t.Errorf("values = %v", got)
	}

	admin.Get("/documents?filter=%7B").Want(422, "filter")
	admin.Get("/documents?sort=Size").Want(422, "Size")
	admin.Get("/documents?limit=501").Want(422, "500")
	admin.Get("/documents?cabinet=none").Want(404)
	for _, path := range []string{"/documents", "/search/completions?q=mu", "/search/values?field=Company", "/saved-searches"} {
		server.Get(path).Want(401)
	}
}

func TestASearchIsSavedChangedAndDeleted(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	large := object{"field": "Amount", "op": "gt", "value": 100}
	saved := admin.Post("/saved-searches", object{"name": "Large", "q": "paper", "cabinet": invoices(admin), "filter": large}).Want(201)
	path := "/saved-searches/" + saved.Text("id")
	admin.Patch(path, object{"name": "Larger", "sort": "-Amount"}).Want(200).Is("q", "paper", "filter.value", "100")
	admin.Do("PATCH", path, object{"name": "Late"}, "If-Match", saved.Header.Get("ETag")).Want(412)
	admin.Patch(path, object{"filter": object{}}).Want(200).Is("filter.field", "")
	admin.Post("/saved-searches", object{"name": "Odd", "filter": object{"field": "Size", "op": "empty"}}).Want(422, "Size")
	admin.Get("/saved-searches").Is("total", "1", "items.0.name", "Larger", "items.0.sort", "-Amount")
	admin.Delete(path).Want(204)
	admin.Get(path).Want(404)
}

package routewalk

import (
	"path"

	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

// settingAPI states the routes of one setting, and deletes it.
func (w *walk) settingAPI(need any, route, id string) {
	w.t.Helper()
	w.guarded(need, "GET "+route, id)
	w.settingUpkeep(need, route, id)
}

// settingUpkeep is the part of settingAPI for those who administer the setting.
func (w *walk) settingUpkeep(need any, route, id string) {
	w.t.Helper()
	w.guarded(need, "PATCH "+route, id, body(`{"name": "Renamed"}`))
	w.guarded(need, "GET "+route+"/grants", id)
	w.guarded(need, "PUT "+route+"/grants/:kind/:member", id, "user", w.colleague.ID, body(`{"rights": ["use"]}`))
	w.guarded(need, "DELETE "+route+"/grants/:kind/:member", id, "user", w.colleague.ID)
	w.guarded(need, "DELETE "+route, id)
}

// settingPages states the pages of one setting that is not for everyone, and deletes it.
func (w *walk) settingPages(need any, route string, ids ...any) {
	w.t.Helper()
	w.guarded(need, "FORM "+route, append(ids, typed("name", "Renamed"))...)
	w.guarded(need, "FORM "+route+"/rights", append(ids, typed("everyone", "on"))...)
	w.guarded(need, "FORM "+route+"/delete", ids...)
}

var _ = area("select-lists", func(w *walk) {
	const need = rights.ManageSelectLists
	file := body(webtest.Form{Files: []webtest.File{{Name: "list.csv", Content: "Entry " + ofOrganization}}})
	id := w.guarded(need, "POST /api/v1/select-lists", body(`{"name": "List of $caller"}`)).Text("id")
	w.personal("GET /api/v1/select-lists")
	w.guarded(need, "POST /api/v1/select-lists/:id/entries", id, file)
	w.guarded(beingItsUser, "GET /api/v1/select-lists/:id/entries", id)
	w.settingAPI(need, "/api/v1/select-lists/:id", id)
	w.guarded(anyOf{rights.Store, rights.EditIndex}, "GET /api/v1/cabinets/:id/fields/:field/entries", w.cabinet.ID, "Subject")
	w.guarded(anyOf{rights.Store, rights.EditIndex}, "GET /entries?field=Subject&cabinet=:id", w.cabinet.ID)

	w.personal("GET /settings/select-lists")
	w.guarded(need, "FORM /settings/select-lists/new", typed("name", "List of $caller"))
	id = w.client(w.Admin().User).Create("/select-lists", `{"name": "Second"}`)
	w.guarded(need, "FORM /settings/select-lists/:setting/load", id, file)
	w.settingPages(need, "/settings/select-lists/:setting", id)
})

var _ = area("dialogs", func(w *walk) {
	need, cabinet, admin := anyOf{rights.ManageDialogs, rights.Own}, w.cabinet.ID, w.client(w.Admin().User)
	const tree, link = `{"levels": [{"field": "Subject"}]}`, `{"matches": [{"field": "Subject"}]}`
	for _, kind := range []struct{ api, page, definition, input string }{
		{"/store-dialogs", "/store", "{}", "fields.0.value"},
		{"/search-dialogs", "/search", "{}", "fields.0.field"},
		{"/result-lists", "/results", "{}", "columns.0.field"},
		{"/folder-trees", "/folders", tree, "levels.0.field"},
		{"/document-links", "/links", link, "matches.0.field"},
	} {
		id := w.guarded(need, "POST /api/v1/cabinets/:id"+kind.api, cabinet, body(`{"name": "First", "definition": `+kind.definition+`}`)).Text("id")
		w.guarded(anyProfile, "GET /api/v1/cabinets/:id"+kind.api, cabinet)
		w.settingAPI(need, "/api/v1"+kind.api+"/:id", id)

		page := "/settings/cabinets/:id/dialogs" + kind.page
		w.guarded(anyProfile, "GET "+page, cabinet)
		w.guarded(need, "FORM "+page+"/new", cabinet, typed("name", "Second", kind.input, "Subject"))
		id = admin.Create(path.Join("/cabinets", string(cabinet), kind.api), `{"name": "Third", "definition": `+kind.definition+`}`)
		w.settingPages(need, page+"/:setting", cabinet, id)
	}
	w.guarded(need, "GET /settings/cabinets/:id/dialogs", cabinet)
	w.guarded(anyProfile, "GET /api/v1/cabinets/:id/dialogs", cabinet)

	id := admin.Get("/cabinets/" + string(cabinet) + "/folder-trees").Text("items.0.id")
	w.newDocument()
	w.guarded(rights.Search, "GET /api/v1/folder-trees/:id/folders", id).Want(200, ofDocument)
	w.guarded(rights.Search, "GET /search?tree=:id", id).Want(200, ofDocument)
	w.guarded(seeing, "GET /api/v1/documents/:id/related", w.doc.ID).Want(200, ofDocument)
	w.guarded(seeing, "FORM /documents/:id/related", w.doc.ID, typed("name", "Renamed"))
})

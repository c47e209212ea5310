package routewalk

import (
	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

var _ = area("portable", func(w *walk) {
	type object = webtest.Object
	const need = rights.ManageArchives
	admin, cabinet, chosen := w.client(w.Admin().User), w.cabinet.ID, object{"documents": []documents.ID{w.doc.ID}}
	archive := w.guarded(rights.Export, "POST /api/v1/portable-archives/export?of=:id", w.doc.ID, body(chosen), onlyReads)
	w.personal("POST /api/v1/portable-archives/preview", body(chosen), unrecorded("it only counts"))
	w.guarded(seeing, "GET /bulk/archive?id=:id", w.doc.ID)
	w.guarded(rights.Export, "POST /bulk/archive?id=:id", w.doc.ID, onlyReads)
	w.Settle()
	w.guarded(rights.Search, "GET /search/archive?cabinet=:id", cabinet)
	w.guarded(rights.Export, "POST /search/archive?cabinet=:id", cabinet, onlyReads)
	upload := body(webtest.Form{Files: []webtest.File{{Name: "archive.zip", Content: archive.Body}}})
	w.guarded(rights.Migrate, "POST /api/v1/portable-archives/import", upload).Is("present", "1")
	w.guarded(rights.Migrate, "GET /settings/import-archive")
	w.guarded(rights.Migrate, "POST /settings/import-archive", upload)

	named := func(name string, definition object) object { return object{"name": name, "definition": definition} }
	folder := object{"folder": w.t.TempDir()}
	id := w.guarded(systemAdmin, "POST /api/v1/archive-places", body(named("First", folder))).Text("id")
	w.guarded(systemAdmin, "POST /api/v1/archive-places/test", body(object{"definition": folder}))
	w.personal("GET /api/v1/archive-places")
	w.personal("GET /settings/archive-places")
	w.settingAPI(systemAdmin, "/api/v1/archive-places/:id", id)
	w.guarded(systemAdmin, "FORM /settings/archive-places/new", typed("name", "Second", "folder", w.t.TempDir()))
	w.settingPages(systemAdmin, "/settings/archive-places/:setting", admin.Create("/archive-places", named("Third", folder)))

	const passphrase = "four unrelated words here"
	place := admin.Create("/archive-places", named("Fourth", folder))
	job := object{"place": place, "passphrase": passphrase, "filter": object{"field": "Subject", "op": "eq", "value": "none"}}
	id = w.guarded(need, "POST /api/v1/cabinets/:id/archive-jobs", cabinet, body(named("First", job))).Text("id")
	w.guarded(need, "POST /api/v1/cabinets/:id/archive-jobs/preview", cabinet, body(object{"definition": job}))
	w.guarded(anyProfile, "GET /api/v1/cabinets/:id/archive-jobs", cabinet)
	w.guarded(anyProfile, "GET /settings/cabinets/:id/archive-jobs", cabinet, answers(303))
	w.guarded(need, "POST /api/v1/archive-jobs/:id/runs", id)
	w.guarded(need, "GET /api/v1/archive-jobs/:id/runs", id)
	w.guarded(need, "POST /settings/cabinets/:id/archive-jobs/:setting/run", cabinet, id)
	w.guarded(need, "GET /settings/cabinets/:id/archive-jobs/:setting/runs", cabinet, id)
	w.Settle()
	w.settingAPI(need, "/api/v1/archive-jobs/:id", id)
	w.guarded(need, "FORM /settings/cabinets/:id/archive-jobs/new", cabinet, typed("name", "Second", "place", place, "passphrase", passphrase, "passphrase_again", passphrase))
	w.settingPages(need, "/settings/cabinets/:id/archive-jobs/:setting", cabinet, admin.Create("/cabinets/"+string(cabinet)+"/archive-jobs", named("Third", job)))
})

package routewalk

import (
	"net/http"

	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

var _ = area("logs", func(w *walk) {
	admin, cabinet := w.client(w.Admin().User), w.cabinet.ID
	w.personal("GET /settings/logs")
	for level, need := range map[string]any{"/system": systemAdmin, "/organization": rights.ManageLogs} {
		api, page := "/api/v1"+level+"/logs", "/settings/logs"+level
		id := w.guarded(need, "POST "+api, body(`{"name": "Log of $caller"}`)).Text("id")
		w.personal("GET " + api)
		w.guarded(need, "GET "+api+"/:id/entries", id)
		w.guarded(need, "GET "+page+"/:setting/entries", id)
		w.settingAPI(need, api+"/:id", id)
		w.personal("GET " + page)
		w.guarded(need, "FORM "+page+"/new", typed("name", "Log of $caller"))
		w.settingPages(need, page+"/:setting", admin.Create(level+"/logs", `{"name": "Second"}`))
	}

	const page = "/settings/cabinets/:id/logs"
	need, reads := rights.Own, anyOf{rights.Audit, rights.Own}
	id := w.guarded(need, "POST /api/v1/cabinets/:id/logs", cabinet, body(`{"name": "First", "definition": {"level": "information"}}`)).Text("id")
	admin.Get("/documents/" + string(w.doc.ID) + "/content").Want(200)
	w.guarded(anyProfile, "GET /api/v1/cabinets/:id/logs", cabinet)
	w.guarded(reads, "GET /api/v1/logs/:id/entries", id).Want(200, ofDocument)
	w.guarded(reads, "GET "+page+"/:setting/entries", cabinet, id).Want(200, ofDocument)
	w.guarded(reads, "GET /api/v1/logs/:id", id)
	w.settingUpkeep(need, "/api/v1/logs/:id", id)
	w.guarded(anyProfile, "GET "+page, cabinet)
	w.guarded(need, "FORM "+page+"/new", cabinet, typed("name", "Second"))
	w.settingPages(need, page+"/:setting", cabinet, admin.Create("/cabinets/"+string(cabinet)+"/logs", `{"name": "Third"}`))

	file := webtest.Object{"type": "xml_file", "folder": w.t.TempDir()}
	w.guarded(systemAdmin, "POST /api/v1/log-targets/test", body(webtest.Object{"definition": file}))
	id = w.guarded(systemAdmin, "POST /api/v1/log-targets", body(webtest.Object{"name": "First", "definition": file})).Text("id")
	w.personal("GET /api/v1/log-targets")
	w.settingAPI(systemAdmin, "/api/v1/log-targets/:id", id)
	w.personal("GET /settings/logs/targets")
	w.guarded(systemAdmin, "FORM /settings/logs/targets/new", typed("name", "Second", "folder", w.t.TempDir()))
	w.settingPages(systemAdmin, "/settings/logs/targets/:setting", admin.Create("/log-targets", webtest.Object{"name": "Third", "definition": file}))

	w.guarded(systemAdmin, "GET /api/v1/system/status")
	w.guarded(systemAdmin, "GET /settings/status")
	w.guarded(systemAdmin, "POST /api/v1/system/metrics-token")
	w.guarded(systemAdmin, "GET /api/v1/system/metrics-token")
	w.guarded(systemAdmin, "DELETE /api/v1/system/metrics-token")
	w.guarded(systemAdmin, "FORM /settings/status/token")
	w.guarded(systemAdmin, "FORM /settings/status/token/revoke")
	w.public("GET /metrics", answers(http.StatusUnauthorized)) // No login opens it, only its own token.
})

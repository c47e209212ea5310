package routewalk

import (
	"net/http"

	"strongroom/web/webtest"
)

var _ = area("standby", func(w *walk) {
	admin := w.client(w.Admin().User)
	id := w.guarded(systemAdmin, "POST /api/v1/standbys", body(webtest.Object{"name": "First"})).Text("id")
	w.personal("GET /api/v1/standbys")
	w.guarded(systemAdmin, "POST /api/v1/standbys/test", body(`{"definition": {}}`), answers(http.StatusUnprocessableEntity))
	w.guarded(systemAdmin, "GET /api/v1/standbys/preview")
	w.guarded(systemAdmin, "POST /api/v1/standbys/:id/token", id)
	w.guarded(systemAdmin, "GET /api/v1/standbys/:id/state", id)
	w.guarded(systemAdmin, "GET /api/v1/standbys/:id/runs", id)
	w.guarded(systemAdmin, "DELETE /api/v1/standbys/:id/token", id)
	w.guarded(systemAdmin, "FORM /settings/standbys/:setting/token", id)
	w.guarded(systemAdmin, "GET /settings/standbys/:setting/state", id)
	w.guarded(systemAdmin, "GET /settings/standbys/:setting/runs", id)
	w.guarded(systemAdmin, "FORM /settings/standbys/:setting/revoke", id)
	w.settingAPI(systemAdmin, "/api/v1/standbys/:id", id)
	w.personal("GET /settings/standbys")
	w.guarded(systemAdmin, "FORM /settings/standbys/new", typed("name", "Second"))
	w.settingPages(systemAdmin, "/settings/standbys/:setting", admin.Create("/standbys", webtest.Object{"name": "Third"}))

	w.public("POST /api/standby/1/:step", "keyring", answers(http.StatusUnauthorized), unrecorded("no login opens it, but only a standby's token"))
})

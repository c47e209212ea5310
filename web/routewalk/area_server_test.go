package routewalk

import (
	"net/http"

	. "strongroom/app/officetest"
	"strongroom/modules/jobs"
	"strongroom/modules/mail"
	"strongroom/modules/mail/mailtest"
	"strongroom/modules/rights"
	"strongroom/storage/database"
	"strongroom/web/webtest"
)

var _ = area("server", func(w *walk) {
	same := unrecorded("it is the same for everyone")
	w.public("GET /healthz", same)
	w.public("GET /readyz", same)
	w.public("GET /static/:hash/:name", "any", "style.css", same)
	for _, name := range []string{"openapi.json", "openapi.yaml", "openapi-3.0.json", "openapi-3.0.yaml"} {
		w.public("GET /api/v1/"+name, same)
	}
	w.public("FORM /setup", answers(http.StatusConflict), unrecorded("it works only once, and this office is set up"))
	w.personal("GET /")
	w.personal("GET /settings")
	w.personal("GET /api/v1/status")

	Check(w.t, w.Dir.Data.Write(w.t.Context(), func(tx *database.Tx) error {
		return w.Jobs.Add(tx, jobs.Job{Kind: "unhandled", Organization: w.cabinet.Organization})
	}))
	job := w.guarded(rights.ManageJobs, "GET /api/v1/jobs").Text("items.0.id")
	w.guarded(rights.ManageJobs, "POST /api/v1/jobs/:id/retry", job)
	w.guarded(rights.ManageJobs, "GET /settings/jobs")
	w.guarded(rights.ManageJobs, "POST /settings/jobs/:id/retry", job)

	smtp := mailtest.Start(w.t, mail.StartTLS).Setting
	w.guarded(systemAdmin, "PUT /api/v1/system/mail", body(webtest.Object{
		"host": smtp.Host, "port": smtp.Port, "security": smtp.Security, "user": smtp.User, "password": smtp.Password, "from": smtp.From, "certificate": smtp.Certificate,
	}))
	w.guarded(systemAdmin, "GET /api/v1/system/mail")
	w.guarded(systemAdmin, "POST /api/v1/system/mail/test", body(`{"to": "kim@example.com"}`))
	w.guarded(systemAdmin, "FORM /settings/mail", typed("from_name", "Archive"))
	w.guarded(systemAdmin, "PUT /api/v1/system/public-address", body(`{"public_address": "https://one.example.com"}`))
	w.personal("GET /api/v1/system/public-address")
	w.guarded(systemAdmin, "FORM /settings/address", typed("public_address", "https://two.example.com"))
})

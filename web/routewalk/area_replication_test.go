package routewalk

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"

	. "strongroom/app/officetest"
	"strongroom/modules/documents"
	"strongroom/modules/replication"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

var _ = area("replication", func(w *walk) {
	type object = webtest.Object
	const need = rights.ManageReplication
	admin, cabinet := w.client(w.Admin().User), string(w.cabinet.ID)
	named := func(name string, definition object) object { return object{"name": name, "definition": definition} }

	other := httptest.NewServer(http.HandlerFunc(func(answer http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(answer).Encode(replication.Greeting{Protocol: replication.Protocol})
	}))
	defer other.Close()
	connection := object{"url": other.URL, "token": "any"}
	id := w.guarded(need, "POST /api/v1/connections", body(named("First", connection))).Text("id")
	w.guarded(need, "POST /api/v1/connections/test", body(object{"definition": connection}))
	w.guarded(need, "GET /api/v1/connections/:id/cabinets", id)
	w.personal("GET /api/v1/connections")
	w.personal("GET /settings/connections")
	w.guarded(need, "FORM /settings/connections/new", typed("name", "Second", "url", other.URL, "token", "none"))
	w.settingPages(need, "/settings/connections/:setting", admin.Create("/connections", named("Third", connection)))
	w.settingAPI(need, "/api/v1/connections/:id", id)

	satellite := admin.Create("/cabinets", object{"name": "Satellite", "versioning": "off", "fields": []object{{"name": "Subject", "type": "text"}}})
	admin.Patch("/cabinets/"+cabinet, object{"versioning": "off"}).Want(http.StatusOK)
	api, page := "/api/v1/cabinets/:id/replication-jobs", "/settings/cabinets/:id/replication-jobs"
	copying := object{"kind": "copy", "other_cabinet": satellite}
	id = w.guarded(need, "POST "+api, cabinet, body(named("First", copying))).Text("id")
	w.guarded(need, "POST "+api+"/preview", cabinet, body(object{"definition": copying}))
	w.guarded(anyProfile, "GET "+api, cabinet)
	w.guarded(anyProfile, "GET "+page, cabinet, answers(http.StatusSeeOther))
	w.settingAPI(need, "/api/v1/replication-jobs/:id", id)
	w.guarded(need, "FORM "+page+"/new", cabinet, typed("name", "Second", "kind", "copy", "other", "/"+satellite, "role", "source", "step", "details"))
	w.settingPages(need, page+"/:setting", cabinet, admin.Create("/cabinets/"+cabinet+"/replication-jobs", named("Third", copying)))
	w.guarded(rights.Own, "POST /api/v1/cabinets/:id/release", cabinet)
	w.guarded(rights.Own, "FORM /settings/cabinets/:id/release", cabinet)

	id = admin.Create("/cabinets/"+cabinet+"/replication-jobs", named("Fourth", object{"kind": "synchronization", "other_cabinet": satellite, "deletions": true, "wave_limit": 1}))
	job := "/replication-jobs/" + id
	run := func() {
		admin.Post(job+"/runs", nil).Want(http.StatusNoContent)
		Eventually(w.t, "the job has run", func() bool {
			return !slices.Contains([]string{"running", "waiting"}, admin.Get(job+"/status").Text("state"))
		})
	}
	w.guarded(need, "POST /api/v1/replication-jobs/:id/runs", id)
	w.guarded(need, "POST /replication/:setting/run", id)
	run()
	copied := admin.Get("/documents?cabinet=" + satellite).Text("items.0.id")
	clash := func(value string) (key string) {
		admin.Patch("/documents/"+string(w.doc.ID), object{"fields": object{"Subject": "Here " + value}}).Want(http.StatusOK)
		admin.Patch("/documents/"+copied, object{"fields": object{"Subject": "There " + value}}).Want(http.StatusOK)
		run()
		return admin.Get(job + "/conflicts").Text("items.0.key")
	}
	key := clash("first")
	for _, list := range []string{"runs", "status", "conflicts", "problems", "wave"} {
		w.guarded(need, "GET /api/v1/replication-jobs/:id/"+list, id)
	}
	w.guarded(need, "GET /replication/:setting", id)
	file := w.guarded(need, "GET /api/v1/replication-jobs/:id/conflicts/:key", id, key).Text("target.files.0.id")
	w.guarded(rights.Export, "GET /api/v1/replication-jobs/:id/conflicts/:key/files/:file", id, key, file)
	w.guarded(rights.Export, "GET /replication/:setting/conflicts/:key/files/:file", id, key, file)
	w.guarded(rights.EditIndex, "POST /api/v1/replication-jobs/:id/conflicts/:key", id, key, body(`{"keep": "source"}`))
	run()
	w.guarded(need, "FORM /replication/:setting/conflicts/:key", id, clash("second"))

	wave := func() {
		doc := w.newDocument()
		run()
		admin.Delete("/documents/" + string(doc.ID)).Want(http.StatusNoContent)
		run()
	}
	wave()
	w.guarded(need, "POST /api/v1/replication-jobs/:id/wave", id, body(`{"verdict": "skip"}`))
	wave()
	w.guarded(need, "FORM /replication/:setting/wave", id)
})

var _ = area("peer", func(w *walk) {
	doc, cabinet := w.doc, w.cabinet.ID
	peer := func(need any, step string, content any, options ...any) webtest.Reply {
		return w.guarded(need, "POST /api/v1/peer/cabinets/:id/"+step+"?kind=mirror&side=0&other="+string(doc.ID), append(options, cabinet, body(content))...)
	}
	w.personal("GET /api/v1/peer")
	peer(anyProfile, "survey", `{}`, unrecorded("it tells nothing of a document"))
	peer(anyProfile, "changes", `{}`, unrecorded("it tells nothing of a document but its id"))
	expect := replication.Expect{Key: replication.Key(doc.ID) + "-1", Document: doc.ID, Revision: doc.Revision}
	peer(anyProfile, "look", replication.LookRequest{Refs: []replication.Ref{{Key: expect.Key}}}, onlyReads)
	var handed replication.Handed
	Check(w.t, json.Unmarshal([]byte(peer(rights.Export, "hand", replication.HandRequest{Expect: expect}).Body), &handed))
	peer(rights.Export, "file", replication.FileRequest{Document: doc.ID})
	peer(rights.Migrate, "check", replication.CheckRequest{Document: doc.ID, Checksums: []string{doc.Files[0].SHA256}})
	shipment := replication.Shipment{Expect: replication.Expect{Key: "new"}, Parcel: handed.Parcel, Files: []documents.ParcelFile{handed.Parcel.Current().Files[0]}}
	peer(rights.Migrate, "receive", webtest.Form{Files: []webtest.File{
		{Name: "shipment", Content: string(Must(json.Marshal(shipment))(w.t))}, {Name: "0", Content: "ledger " + ofDocument},
	}})
	peer(rights.Delete, "amend", replication.Amendment{Expect: expect, Operation: replication.Trash})
})

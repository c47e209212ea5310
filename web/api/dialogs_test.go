package api_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"strongroom/web/webtest"
)

const billFields = `"fields": [{"name": "Company", "type": "text"}, {"name": "Status", "type": "text"}, {"name": "Clerk", "type": "text"},
	{"name": "Day", "type": "date"}, {"name": "Order", "type": "text"}]`

func TestFixedAndRequiredValuesHoldInTheAPI(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", `{"name": "Bills", `+billFields+`}`)
	in := "/cabinets/" + cabinet
	clerk, clerks := withProfile(server, admin, cabinet, "clerk", webtest.Object{"rights": []string{"store", "search"}, "field_rights": webtest.Object{"Clerk": []string{"read"}}})
	editor, editors := withProfile(server, admin, cabinet, "editor", webtest.Object{
		"rights": []string{"store", "search", "edit_index"}, "field_rights": webtest.Object{"Clerk": []string{"read", "write"}},
	})
	standard := admin.Get(in + "/store-dialogs").Text("items.0.id")
	intake := admin.Create(in+"/store-dialogs", `{"name": "Intake", "definition": {"fields": [{"field": "status", "fixed": true, "value": "New"},
		{"field": "Clerk", "hidden": true, "variable": "user.name"}, {"field": "Day", "variable": "today"}, {"field": "Company", "required": true}]}}`)
	for _, profile := range []string{clerks, editors} {
		admin.Put("/store-dialogs/"+intake+"/grants/profile/"+profile, `{"rights": ["use"]}`).Want(http.StatusNoContent)
	}
	admin.Patch("/store-dialogs/"+standard, `{"everyone": false}`).Want(http.StatusOK)
	admin.Create(in+"/fields", `{"name": "Later", "type": "text"}`)
	admin.Patch(in+"/fields/Status", `{"name": "State"}`).Want(http.StatusOK)
	store := func(as webtest.Client, dialog string, values webtest.Object) webtest.Reply {
		return as.Post(in+"/documents?dialog="+dialog, webtest.Filing(values, scan))
	}

	clerk.Get(in+"/dialogs").Is("store_dialogs.0.fields.0.field", "State", "store_dialogs.0.fields.0.overridable", "false",
		"store_dialogs.0.fields.1.field", "Day", "store_dialogs.0.fields.4.field", "Later", "store_dialogs.1", "", "search_dialogs.0.fields.4", "Later")
	store(clerk, "", nil).Want(http.StatusUnprocessableEntity, "Company: a value is required")
	before := time.Now().UTC().Format(time.DateOnly)
	stored := store(clerk, "", webtest.Object{"Company": "A", "State": nil}).Want(http.StatusCreated).Is("fields.State", "New", "fields.Clerk", "clerk")
	if day := stored.Text("fields.Day"); day != before && day != time.Now().UTC().Format(time.DateOnly) {
		t.Errorf("today is %q", day)
	}
	store(clerk, "intake", webtest.Object{"Company": "A", "State": "new", "Day": nil}).Want(http.StatusCreated).Is("fields.State", "New", "fields.Day", "")
	store(clerk, "", webtest.Object{"Company": "A", "State": "Paid"}).Want(http.StatusForbidden, "fixes this value")
	store(clerk, standard, webtest.Object{"State": "Paid"}).Want(http.StatusUnprocessableEntity, "no such store dialog")
	store(editor, "", webtest.Object{"Company": "A", "State": "Paid"}).Want(http.StatusCreated).Is("fields.State", "Paid")
	store(editor, "", webtest.Object{"Company": "A", "Clerk": "clerk"}).Want(http.StatusForbidden, "fixes this value")
	store(admin, "", nil).Want(http.StatusCreated).Is("fields.State", "")
	admin.Get(in+"/audit.csv").Want(http.StatusOK, "store,refused", "store_dialog,Intake")

	inbox := admin.Create("/cabinets", `{"name": "Inbox", "fields": [{"name": "Company", "type": "text"}, {"name": "State", "type": "text"}]}`)
	loose := admin.Store(inbox, webtest.Object{"Company": "B", "State": "Paid"}, scan).Text("id")
	admin.Post("/documents/"+loose+"/move", webtest.Object{"cabinet": cabinet, "dialog": intake}).Is("fields.State", "New", "fields.Company", "B")

	for entry, words := range map[string]string{
		`{"field": "Day", "variable": "user.name"}`:            "does not fit",
		`{"field": "Day", "value": "soon"}`:                    "fields.0.value",
		`{"field": "Day", "hidden": true, "required": true}`:   "needs a value",
		`{"field": "Day"}, {"field": "day"}, {"field": "Nix"}`: "given twice",
	} {
		admin.Post(in+"/store-dialogs", `{"name": "Bad", "definition": {"fields": [`+entry+`]}}`).Want(http.StatusUnprocessableEntity, words)
	}
	editor.Post(in+"/store-dialogs", `{"name": "Mine"}`).Want(http.StatusForbidden, "manage_dialogs")
}

func TestSearchingAndStoringNeedADialog(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", `{"name": "Bills"}`)
	in := "/cabinets/" + cabinet
	clerk, clerks := withProfile(server, admin, cabinet, "clerk", webtest.Object{"rights": []string{"store", "search", "display"}})
	designer, _ := withProfile(server, admin, cabinet, "designer", webtest.Object{"rights": []string{"manage_dialogs"}})
	clerk.Store(cabinet, nil, scan).Want(http.StatusCreated)
	clerk.Get("/documents").Is("total", "1")
	store, search := "/store-dialogs/"+admin.Get(in+"/store-dialogs").Text("items.0.id"), "/search-dialogs/"+admin.Get(in+"/search-dialogs").Text("items.0.id")

	designer.Patch(store, `{"everyone": false}`).Want(http.StatusOK)
	clerk.Store(cabinet, nil, scan).Want(http.StatusForbidden, "no dialog")
	clerk.Get("/documents").Is("total", "1")
	designer.Patch(search, `{"everyone": false}`).Want(http.StatusOK)
	clerk.Get("/documents").Is("total", "0")
	clerk.Get("/documents?cabinet="+cabinet).Want(http.StatusForbidden, "no dialog")
	designer.Delete(search).Want(http.StatusConflict, "at least one")

	designer.Put(search+"/grants/profile/"+clerks, `{"rights": ["use"]}`).Want(http.StatusNoContent)
	clerk.Get("/documents").Is("total", "1")
	// The owner may use the dialog anyway, so joining its profile is no gain.
	admin.Put(in+"/profiles/"+clerks+"/users/"+string(server.Office.Admin().User.ID), nil).Want(http.StatusNoContent)
}

func TestFoldersLinksAndListsRevealNothingHidden(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", `{"name": "Bills", `+billFields+`}`)
	orders := admin.Create("/cabinets", `{"name": "Orders", "fields": [{"name": "Numbers", "type": "keywords"}]}`)
	in := "/cabinets/" + cabinet
	var ids []string
	for _, bill := range []string{"Acme open 2025-02-28 7", "acme open 2026-03-01 7", "Acme secret 2026-03-31 7", "Zeta secret 2026-04-01 8", "Acme open 2026-04-30 "} {
		v := strings.Split(bill, " ")
		ids = append(ids, admin.Store(cabinet, webtest.Object{"Company": v[0], "Status": v[1], "Day": v[2], "Order": v[3], "Clerk": "Jo"}, scan).Text("id"))
	}
	admin.Store(orders, webtest.Object{"Numbers": "7, 9"}, scan).Want(http.StatusCreated)
	clerk, _ := withProfile(server, admin, cabinet, "clerk", webtest.Object{
		"rights": []string{"search"}, "filter": webtest.Object{"field": "Status", "op": "eq", "value": "open"}, "field_rights": webtest.Object{"Clerk": []string{}},
	})
	add := func(kind, name, definition string) string {
		return admin.Create(in+kind, `{"name": "`+name+`", "everyone": true, "definition": `+definition+`}`)
	}

	folders := "/folder-trees/" + add("/folder-trees", "By company", `{"levels": [{"field": "Company"}, {"field": "Day"}, {"field": "Day", "months": true}]}`) + "/folders"
	byClerk := add("/folder-trees", "By clerk", `{"levels": [{"field": "Clerk"}]}`)
	wantItems(t, admin.Get(folders), "count", "4", "1")
	wantItems(t, clerk.Get(folders), "count", "3")
	wantItems(t, clerk.Get(folders+"?in=Zeta"), "name")
	wantItems(t, clerk.Get(folders+"?in=Acme"), "name", "2026", "2025")
	admin.Get(folders+"?in=Acme&in=2026").Is("items.0.name", "2026-04", "items.1.name", "2026-03", "items.1.count", "2")
	leaf := admin.Get(folders + "?in=Acme&in=2026&in=2026-03").Want(http.StatusOK).Body
	within := strings.TrimSuffix(strings.TrimSpace(leaf[strings.Index(leaf, `"filter":`)+len(`"filter":`):]), "}")
	admin.Get("/documents?cabinet="+cabinet+"&filter="+url.QueryEscape(within)).Is("total", "2")
	admin.Get(folders + "?in=Acme&in=soon").Want(http.StatusNotFound)
	wantItems(t, clerk.Get("/folder-trees/"+byClerk+"/folders"), "name")

	add("/result-lists", "Short", `{"columns": ["Clerk", "Day", "number"], "sort": "-Clerk"}`)
	admin.Get(in+"/dialogs").Is("result_lists.1.columns", "[Clerk Day $number]", "result_lists.1.sort", "-Clerk")
	clerk.Get(in+"/dialogs").Is("result_lists.1.columns", "[Day $number]", "result_lists.1.sort", "", "folder_trees.1", "")

	add("/document-links", "A: same order", `{"matches": [{"field": "Order"}]}`)
	add("/document-links", "B: the order", `{"cabinet": "`+orders+`", "matches": [{"field": "Order", "other": "Numbers"}]}`)
	add("/document-links", "C: same clerk", `{"matches": [{"field": "Clerk"}]}`)
	wantItems(t, admin.Get("/documents/"+ids[0]+"/related"), "total", "2", "1", "4")
	wantItems(t, admin.Get("/documents/"+ids[4]+"/related"), "total", "0", "0", "4")
	wantItems(t, clerk.Get("/documents/"+ids[0]+"/related").Is("items.0.documents.0.id", ids[1]), "total", "1")
	clerk.Get("/documents/" + ids[2] + "/related").Want(http.StatusNotFound)
	admin.Post(in+"/document-links", `{"name": "Bad", "definition": {"matches": [{"field": "Order", "other": "Day"}]}}`).Want(http.StatusUnprocessableEntity, "different types")
}

package api_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

var scan = webtest.File{Name: "scan.txt", Content: "a scan"}

// withProfile adds a user who has one new profile in a cabinet, and returns their client and the profile's id.
func withProfile(server webtest.Server, owner webtest.Client, cabinet, name string, profile webtest.Object) (webtest.Client, string) {
	owner.T.Helper()
	profile["name"] = name
	id := owner.Create("/cabinets/"+cabinet+"/profiles", profile)
	owner.Put("/cabinets/"+cabinet+"/profiles/"+id+"/users/"+string(server.Office.User(name).ID), nil).Want(http.StatusNoContent)
	return server.Login(name, officetest.Password), id
}

func wantItems(t *testing.T, reply webtest.Reply, path string, want ...string) {
	t.Helper()
	if got := reply.Items(path); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSelectListsAndMasksHoldOnEveryWayIn(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	list := admin.Create("/select-lists", `{"name": "Suppliers", "definition": {"entries": ["Müller Tools", " Acme ", "ACME", "", "Tools & Co"]}}`)
	cabinet := admin.Create("/cabinets", `{"name": "Bills", "fields": [{"name": "Supplier", "type": "text", "select_list": "`+list+`"},
		{"name": "Tags", "type": "keywords", "select_list": "`+list+`"}, {"name": "Number", "type": "text", "mask": "R-###"}]}`)
	inbox := admin.Create("/cabinets", `{"name": "Inbox", "fields": [{"name": "Supplier", "type": "text"}, {"name": "Number", "type": "text"}]}`)
	listed := []string{"read", "search", "write", "modify"}
	clerk, _ := withProfile(server, admin, cabinet, "clerk", webtest.Object{
		"rights": []string{"store", "search", "display", "edit_index", "edit_document", "check_out", "history"}, "field_rights": webtest.Object{"Supplier": listed, "Tags": listed},
	})

	clerk.Get("/cabinets/"+cabinet+"/fields/Supplier/entries?q=tools").Is("items", "[Tools & Co Müller Tools]")
	clerk.Get("/cabinets/"+cabinet+"/fields/Supplier/entries?q=muell").Is("items", "[Müller Tools]")
	clerk.Get("/select-lists/" + list + "/entries").Want(http.StatusNotFound)
	clerk.Store(cabinet, webtest.Object{"Supplier": "Other"}, scan).Want(http.StatusUnprocessableEntity, "is not in the select list")
	clerk.Store(cabinet, webtest.Object{"Tags": "Acme, Other"}, scan).Want(http.StatusUnprocessableEntity, "is not in the select list")
	admin.Store(cabinet, webtest.Object{"Number": "R-1"}, scan).Want(http.StatusUnprocessableEntity, "write it like R-123")
	clerk.Store(cabinet, webtest.Object{"Supplier": "acme", "Number": "R-001"}, scan).Want(http.StatusCreated).Is("fields.Supplier", "Acme")

	doc := "/documents/" + admin.Store(cabinet, webtest.Object{"Supplier": "Other", "Tags": "Old"}, scan).Want(http.StatusCreated).Text("id")
	clerk.Patch(doc, `{"fields": {"Supplier": "Third"}}`).Want(http.StatusUnprocessableEntity, "is not in the select list")
	clerk.Patch(doc, `{"fields": {"Number": "7"}}`).Want(http.StatusUnprocessableEntity, "does not fit the pattern")
	clerk.Patch(doc, `{"fields": {"Tags": "Old, acme"}}`).Want(http.StatusOK).Is("fields.Tags", "[Old Acme]", "fields.Supplier", "Other")
	clerk.Post(doc+"/checkout", nil)
	clerk.Post(doc+"/checkin", webtest.Filing(webtest.Object{"Supplier": "Third"}, scan)).Want(http.StatusUnprocessableEntity, "is not in the select list")
	loose := admin.Store(inbox, webtest.Object{"Number": "7"}, scan).Text("id")
	admin.Post("/documents/"+loose+"/move", webtest.Object{"cabinet": cabinet}).Want(http.StatusUnprocessableEntity, "does not fit the pattern")

	admin.Delete("/select-lists/"+list).Want(http.StatusConflict, "an index field uses this select list")
	admin.Post("/cabinets/"+cabinet+"/fields", `{"name": "Sum", "type": "decimal", "mask": "#"}`).Want(http.StatusUnprocessableEntity, "only a text or keywords")
	admin.Patch("/cabinets/"+cabinet+"/fields/Number", `{"default": "none"}`).Want(http.StatusUnprocessableEntity, "does not fit")
	server.Office.User("owner", rights.CreateCabinets)
	attaching := `{"name": "Mine", "fields": [{"name": "Supplier", "type": "text", "select_list": "` + list + `"}]}`
	owner := server.Login("owner", officetest.Password)
	owner.Post("/cabinets", attaching).Want(http.StatusUnprocessableEntity, "among those that you may use")
	admin.Patch("/select-lists/"+list, `{"everyone": true}`).Want(http.StatusOK)
	owner.Create("/cabinets", attaching)
}

func TestASelectListIsLoadedFromCSV(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	list := "/select-lists/" + admin.Create("/select-lists", `{"name": "Suppliers", "everyone": true}`)
	load := func(as webtest.Client, query, content string) webtest.Reply {
		return as.Post(list+"/entries?"+query, webtest.Form{Files: []webtest.File{{Name: "list.csv", Content: content}}})
	}
	for content, query := range map[string]string{
		"Smith, Jo\r\n\r\nMüller\r\nmüller\r\n":                        "",
		"\"Smith, Jo\",,\n,,\nM\xfcller,,\n":                           "",
		"\ufeffOur suppliers\nNo;  NAME \n1;Smith, Jo\n2;\n3;Müller\n": "column=name",
	} {
		load(admin, query, content).Want(http.StatusOK).Is("entries", "[Smith, Jo Müller]")
	}
	load(admin, "", "No;Name\n1;Acme\n").Want(http.StatusUnprocessableEntity, "several columns")
	load(admin, "column=Firm", "No;Name\n1;Acme\n").Want(http.StatusUnprocessableEntity, "no header row")
	load(admin, "", "\n").Want(http.StatusUnprocessableEntity, "no entries")
	load(admin, "", "Fine\n\"Open\n"+strings.Repeat("x", 1001)).Want(http.StatusUnprocessableEntity, "row 2", "row 3")
	server.Office.User("clerk")
	clerk := server.Login("clerk", officetest.Password)
	load(clerk, "", "Mine").Want(http.StatusForbidden)
	load(admin, "add=true", "Acme").Want(http.StatusOK)
	clerk.Get(list+"/entries").Is("items", "[Smith, Jo Müller Acme]")
}

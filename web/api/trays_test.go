package api_test

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

func putInTray(c webtest.Client, tray, name, content string) webtest.Reply {
	return c.Post("/trays/"+tray+"/documents", form(one(name, content)))
}

func TestAPersonalTrayIsItsUsersAloneAndNoCabinet(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	stored := putInTray(w.ann.Client, "personal", "scan.txt", "a quince").Want(201)
	doc, tray := "/documents/"+stored.Text("id"), stored.Text("cabinet")
	w.ann.Get("/trays").Is("total", "1", "items.0.id", tray, "items.0.personal", "true")
	w.ann.Get("/trays/personal/documents").Is("total", "1", "items.0.name", "scan.txt")
	for _, other := range []webtest.Client{w.admin, w.bob.Client} {
		other.Get(doc).Want(404)
		other.Get("/trays/" + tray + "/documents").Want(404)
		other.Put("/shared-trays/"+tray+"/grants/user/"+w.bob.id, object{"rights": []string{"use"}}).Want(404)
	}
	w.server.Office.Settle()
	w.ann.Get("/cabinets").Is("total", "1")
	w.ann.Get("/cabinets/" + tray).Want(404)
	w.ann.Get("/documents?q=quince").Is("total", "0")
	w.admin.Create("/cabinets", object{"name": "Tray of Ann"})
	if roster := Must(w.server.Office.Rights.Roster(t.Context(), w.server.Office.Admin()))(t); len(roster.Cabinets) != 2 {
		t.Errorf("the rights pages list %v", roster.Cabinets)
	}

	w.ann.Post(doc+"/move", object{"cabinet": w.cabinet, "fields": object{"Partner": "A"}}).Want(409, "unique")
	w.ann.Post(doc+"/move", object{"cabinet": w.cabinet, "fields": object{"Partner": "B"}}).Want(200).Is("version", "1", "number", "2")
	w.ann.Get("/trays/personal/documents").Is("total", "0")
	w.server.Office.Settle()
	w.bob.Get("/documents?q=quince").Is("total", "1")
}

func TestAPersonalTrayDoesNotKeepAUserManagerFromHelping(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	ann := server.Office.User("ann")
	server.Office.User("helpdesk", rights.ManageUsers)
	server.Login("ann", Password).Get("/trays").Want(200)
	server.Login("helpdesk", Password).Patch("/users/"+string(ann.ID), object{"password": "another long phrase"}).Want(200)
}

func TestASharedTrayFollowsItsObjectRightsAndIsDeletedOnlyWhenEmpty(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	o := w.server.Office
	tray := w.admin.Create("/shared-trays", object{"name": "Contracts"})
	grant := "/shared-trays/" + tray + "/grants/user/" + w.ann.id
	putInTray(w.ann.Client, tray, "a.txt", "post").Want(404)
	w.admin.Put(grant, object{"rights": []string{"use"}}).Want(204)
	id := putInTray(w.ann.Client, tray, "a.txt", "post").Want(201).Text("id")
	w.admin.Patch("/shared-trays/"+tray, object{"name": "Post"}).Want(200)
	if name := Must(o.Cabinets.Definition(t.Context(), cabinets.ID(tray)))(t).Name; name != "Post" {
		t.Errorf("a rebuild would call the tray %q", name)
	}
	w.admin.Get("/cabinets/"+tray+"/audit.csv").Want(200, "Ann", "a.txt")
	w.admin.Delete(grant).Want(204)
	w.ann.Get("/documents/" + id).Want(404)

	w.bob.Delete("/shared-trays/" + tray).Want(404)
	w.admin.Delete("/documents/" + id).Want(204)
	w.admin.Delete("/shared-trays/"+tray).Want(409, "in the trash")
	w.admin.Delete("/trash/" + id).Want(204)
	late := Must(o.Documents.Begin(t.Context(), o.Admin(), cabinets.ID(tray)))(t)
	defer late.Close()
	Check(t, late.AddFile("late.txt", strings.NewReader("late")))
	w.admin.Delete("/shared-trays/" + tray).Want(204)
	if _, err := late.Store(t.Context(), documents.Filing{}); !fault.Is(err, fault.KindNotFound) {
		t.Errorf("an upload into a deleted tray ends with %v", err)
	}
}

func TestACheckOutToATrayIsCheckedInFromThere(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "manual")
	checkOut := func() string {
		return "/documents/" + w.ann.Post(w.doc+"/checkout/tray", object{"tray": "personal"}).Want(201).Text("id")
	}
	earlier := checkOut()
	w.bob.Post(w.doc+"/checkout/tray", object{"tray": "personal"}).Want(409, "Ann")
	w.bob.Get("/trays/personal/documents").Is("total", "0")
	w.ann.Delete(w.doc + "/checkout").Want(200)
	w.server.Office.Advance(time.Second)
	working, annex := checkOut(), w.ann.Get(w.doc).Text("files.1.id")
	w.ann.Post(earlier+"/checkin/tray", object{}).Want(409, "earlier check-out")

	w.ann.Post(working+"/files/"+w.ann.Get(working).Text("files.0.id")+"/replace", form(one("a.txt", "pay nine euros"))).Want(200)
	w.ann.Post(working+"/checkin/tray", object{"version": 1}).Want(422, "higher than 1")
	w.ann.Post(working+"/checkin/tray", object{"version": 7, "comment": "Cheaper"}).Want(200).Is("version", "7", "checked_out_by", "", "files.1.id", annex)
	w.bob.Get(w.doc+"/content").Want(200, "nine")
	w.ann.Get(working).Want(404)
}

func TestABulkActionHasAResultForEachDocument(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	notes := w.admin.Create("/cabinets", object{"name": "Notes", "fields": []object{{"name": "Topic", "type": "text"}}})
	var ids []string
	for range 2 {
		ids = append(ids, w.admin.Store(notes, nil, text("CON.txt", "note")).Text("id"))
	}
	hidden := putInTray(w.ann.Client, "personal", "private.txt", "private").Text("id")
	ids = append(ids, strings.TrimPrefix(w.doc, "/documents/"), hidden, ids[0])
	statuses := func(action string, more object, want string) {
		t.Helper()
		more["documents"] = ids
		reply := w.admin.Post("/bulk/"+action, more).Want(200)
		if got := fmt.Sprint(reply.Items("status")); got != want || strings.Contains(reply.Body, "private") {
			t.Errorf("%s gives %s, want %s", action, reply.Body, want)
		}
	}
	statuses("edit", object{"fields": object{"Topic": "Roof"}}, "[200 200 422 404]")

	packed := w.admin.Get("/bulk/zip?documents=" + strings.Join(ids, ",")).Want(200).Body
	archive := Must(zip.NewReader(strings.NewReader(packed), int64(len(packed))))(t)
	var names, contents []string
	for _, file := range archive.File {
		names, contents = append(names, file.Name), append(contents, string(Must(io.ReadAll(Must(file.Open())(t)))(t)))
	}
	if !slices.Equal(names, []string{"_CON.txt", "_CON (2).txt", "a/a.txt", "a/b.txt", "results.csv"}) || contents[3] != "annex" ||
		!strings.Contains(contents[4], hidden+",,,failed,there is no such document") {
		t.Errorf("the archive has %q with %q", names, contents)
	}

	w.admin.Put("/documents/"+ids[1]+"/hold", object{"reason": "A dispute"}).Want(200)
	archived := w.admin.Create("/cabinets", object{"name": "Archive", "fields": []object{{"name": "Topic", "type": "text"}}})
	statuses("move", object{"cabinet": archived}, "[200 409 200 404]")
	w.admin.Get("/documents/"+ids[0]).Is("cabinet", archived, "fields.Topic", "Roof")
	bare, note := w.admin.Create("/cabinets", object{"name": "Bare"}), w.admin.Store(notes, object{"Topic": "Gutter"}, text("c.txt", "c")).Text("id")
	w.admin.Post("/bulk/move", object{"cabinet": bare, "documents": []string{note}}).Is("items.0.warnings.0", "Bare has no field for these values, which were left behind: Topic")
	w.admin.Get("/cabinets/"+notes+"/audit?action=move").Is("items.0.changes.0.old_value", "Gutter")
	statuses("delete", object{}, "[200 409 200 404]")
	statuses("restore", object{}, "[200 404 200 404]")
	w.admin.Post("/bulk/delete", object{"documents": make([]string, 501)}).Want(413, "500")
}

package api_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/versioning"
	"strongroom/web/webtest"
)

// team is a cabinet with one document, its owner, and two users with the profile Edit.
type team struct {
	server       webtest.Server
	admin        webtest.Client
	ann, bob     person
	cabinet, doc string
}

func newTeam(t *testing.T, mode string) team {
	server, admin := webtest.New(t)
	w := team{server: server, admin: admin, ann: hire(admin, "Ann"), bob: hire(admin, "Bob")}
	w.cabinet = admin.Create("/cabinets", object{"name": "Contracts", "versioning": mode, "fields": []object{{"name": "Partner", "type": "text", "unique": true}}})
	for _, p := range []person{w.ann, w.bob} {
		admin.Put(profilePath(admin, w.cabinet, "Edit")+"/users/"+p.id, nil).Want(204)
	}
	w.doc = "/documents/" + admin.Store(w.cabinet, partner("A")["fields"].(object), text("a.txt", "pay ten euros"), text("b.txt", "annex")).Want(201).Text("id")
	return w
}

func partner(name string) object { return object{"fields": object{"Partner": name}} }

func form(files []webtest.File, parts ...string) webtest.Form {
	return webtest.Form{Parts: parts, Files: files}
}

func one(name, content string) []webtest.File { return []webtest.File{text(name, content)} }

func (w team) history() string {
	reply := w.admin.Get(w.doc + "/versions")
	return fmt.Sprint(reply.Items("version"), reply.Items("status"))
}

func TestEachKindOfVersioningMakesItsVersions(t *testing.T) {
	t.Parallel()
	for mode, want := range map[string]string{
		"automatic": "[4 3 2 1] [up_to_date out_of_date out_of_date out_of_date]", "manual": "[2 1] [up_to_date out_of_date]", "off": "[1] [up_to_date]",
	} {
		w := newTeam(t, mode)
		w.ann.Patch(w.doc, partner("B")).Want(200)
		w.ann.Patch(w.doc, partner("B")).Want(200)
		w.ann.Post(w.doc+"/files", form(one("c.txt", "more"))).Want(200).Is("files.2.name", "c.txt")
		w.ann.Post(w.doc+"/checkout", nil).Want(200)
		w.ann.Post(w.doc+"/checkin", form(one("new.txt", "all new"))).Want(200).Is("files.0.name", "new.txt", "files.1.name", "")
		if got := w.history(); got != want {
			t.Errorf("%s: %s", mode, got)
		}
	}
}

func TestACheckOutKeepsOthersFromChangingButNotFromReading(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "manual")
	annex := w.ann.Get(w.doc).Text("files.1.id")
	w.ann.Post(w.doc+"/checkin", form(one("a.txt", "x"))).Want(409, "not checked out")
	w.ann.Post(w.doc+"/checkout", nil).Want(200).Is("checked_out_by", "Ann")
	w.ann.Post(w.doc+"/checkout", nil).Want(200)
	w.bob.Get(w.doc + "/content").Want(200)
	for _, refused := range []webtest.Reply{
		w.bob.Post(w.doc+"/checkout", nil), w.bob.Patch(w.doc, partner("B")), w.bob.Post(w.doc+"/checkin", form(one("a.txt", "x"))),
		w.bob.Delete(w.doc + "/checkout"), w.bob.Post(w.doc+"/files", form(one("c.txt", "x"))), w.bob.Put(w.doc+"/lock", nil), w.admin.Delete(w.doc),
	} {
		refused.Want(409, "Ann has checked")
	}
	if got := w.history(); got != "[1] [in_progress]" {
		t.Error(got)
	}
	for _, number := range []string{"1", "0", "1.5", "x"} {
		w.ann.Post(w.doc+"/checkin", form(one("a.txt", "x"), "version", number)).Want(422, "higher than 1")
	}
	w.ann.Post(w.doc+"/checkin", form([]webtest.File{text("a.txt", "pay twenty euros"), text("b.txt", "annex")}, "version", "5", "comment", "Dearer", "fields", `{"Partner": "B"}`)).
		Want(200).Is("version", "5", "checked_out_by", "", "files.1.id", annex)
	w.bob.Get(w.doc+"/versions").Is("items.0.comment", "Dearer", "items.0.stored_by", "Ann", "items.1.stored_by", AdminName)
	w.bob.Get(w.doc+"/content?version=1").Want(200, "ten")
	w.bob.Get(w.doc+"/versions/1/compare/5").Want(200).Is("fields.0", "Partner", "from.fields.Partner", "A",
		"text.1.edit", "removed", "text.1.text", "ten ", "text.2.edit", "added", "text.2.text", "twenty ")
	w.bob.Post(w.doc+"/versions/1/restore", nil).Want(200).Is("version", "6", "fields.Partner", "A")
	w.bob.Get(w.doc+"/content").Want(200, "ten")

	w.ann.Post(w.doc+"/checkout", nil).Want(200)
	w.bob.Post(w.doc+"/checkout/break", nil).Want(403)
	w.admin.Post(w.doc+"/checkout/break", nil).Want(200)
	w.admin.Get(w.doc+"/audit.csv").Want(200, "break_check_out,success", "checked_out_by,Ann", "index_change,refused", "version 5: Dearer")
	broken := w.admin.Get(w.doc + "/audit?action=break_check_out&result=success").Text("items.0.time")
	day := Must(time.Parse(time.RFC3339, broken))(t).In(w.server.Office.Admin().Locale.Location()).Format(time.DateOnly)
	for span, total := range map[string]string{"from=" + day + "&to=" + day: "1", "from=" + broken: "1", "to=2001-12-24": "0", "from=2201-12-24T09:30:00+01:00": "0"} {
		w.admin.Get(w.doc+"/audit?action=break_check_out&result=success&"+span).Want(200).Is("total", total)
	}
	w.admin.Get(w.doc+"/audit.csv?from=soon").Want(422, "write 2026-12-24")
}

func TestOfTwentySimultaneousCheckOutsOneWins(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := o.Cabinet("A").ID
	doc := o.Store(cabinet, "a.bin", "\x00")
	start, results := make(chan struct{}), make([]error, 20)
	var all sync.WaitGroup
	for i := range results {
		actor := o.Give(o.User(fmt.Sprint("user ", i)), cabinet, "Edit")
		all.Go(func() { <-start; _, results[i] = o.Versions.CheckOut(t.Context(), actor, doc.ID) })
	}
	close(start)
	all.Wait()
	winner := fmt.Sprint("user ", slices.Index(results, nil))
	o.Stop()
	o.Start()
	if holder := Must(o.Documents.Get(t.Context(), o.Admin(), doc.ID))(t).CheckedOut.User; holder != winner {
		t.Errorf("after a restart %q has it, not %q", holder, winner)
	}
	if lost := slices.DeleteFunc(results, func(err error) bool { return err == nil || !strings.Contains(err.Error(), winner+" has checked") }); len(lost) != 19 {
		t.Errorf("%d were refused", len(lost))
	}
}

func TestALockEndsOnClosingOrByItself(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	w.ann.Put(w.doc+"/lock", nil).Want(200)
	w.bob.Delete(w.doc + "/lock").Want(204)
	w.bob.Patch(w.doc, partner("B")).Want(409, "Ann is editing")
	w.ann.Patch(w.doc, partner("C")).Want(200)
	w.ann.Delete(w.doc + "/lock").Want(204)
	w.bob.Put(w.doc+"/lock", nil).Want(200)
	w.server.Office.Advance(versioning.LockTime - 30*time.Second)
	w.bob.Put(w.doc+"/lock", nil).Want(200)
	w.server.Office.Advance(time.Minute)
	w.ann.Get(w.doc+"/lock").Is("locked_by", "Bob")
	w.server.Office.Advance(time.Minute)
	w.ann.Patch(w.doc, partner("D")).Want(200)
	w.admin.Patch("/cabinets/"+w.cabinet, object{"viewer_mode": "read_only"}).Want(200)
	w.ann.Put(w.doc+"/lock", nil).Want(409, "read-only")
}

func TestFilesAreReplacedReorderedAndRemoved(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	before := w.ann.Get(w.doc)
	first, second := before.Text("files.0.id"), before.Text("files.1.id")
	third := w.ann.Post(w.doc+"/files/"+first+"/replace", form(one("c.txt", "fresh"))).Want(200).Is("files.1.id", second).Text("files.0.id")
	w.ann.Put(w.doc+"/files", object{"files": []string{second, third}}).Want(200).Is("files.1.name", "c.txt")
	w.ann.Put(w.doc+"/files", object{"files": []string{first}}).Want(422)
	w.ann.Put(w.doc+"/files", object{"files": []string{}}).Want(422, "between 1 and")
	w.server.Office.Settle()
	w.ann.Get("/documents?q=fresh").Is("total", "1")
	w.ann.Get("/documents?q=euros").Is("total", "0")
}

func TestTheTrashRestoresAndEmptyingItLeavesOnlyAMarker(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	inTrash := strings.Replace(w.doc, "documents", "trash", 1)
	w.ann.Delete(w.doc).Want(403)
	w.admin.Put(w.doc+"/hold", object{"reason": "Lawsuit"}).Want(200).Is("hold", "Lawsuit", "version", "1")
	w.admin.Delete(w.doc).Want(409, "on hold")
	w.ann.Post(w.doc+"/files", form(one("c.txt", "x"))).Want(409, "on hold")
	w.ann.Delete(w.doc + "/hold").Want(403)
	w.admin.Delete(w.doc + "/hold").Want(200)
	w.admin.Delete(inTrash).Want(404)
	w.admin.Delete(w.doc).Want(204)
	w.admin.Get(w.doc + "/content").Want(404)
	w.admin.Get("/documents?q=euros").Is("total", "0")
	w.ann.Get("/trash").Is("total", "0")
	w.ann.Post(inTrash+"/restore", nil).Want(404)
	w.admin.Get("/trash").Is("total", "1", "items.0.deleted_by", AdminName)

	other := "/documents/" + w.admin.Store(w.cabinet, object{"Partner": "A"}, text("b.txt", "annex")).Want(201).Is("warnings.0", "").Text("id")
	w.admin.Post(inTrash+"/restore", nil).Want(409, "unique")
	w.admin.Patch(other, partner("B")).Want(200)
	w.admin.Post(inTrash+"/restore", nil).Want(200)
	w.server.Office.Settle()
	w.admin.Get("/documents?q=euros").Is("total", "1")

	w.admin.Delete(w.doc).Want(204)
	w.admin.Delete("/trash").Want(200).Is("destroyed", "1")
	w.server.Office.Settle()
	id, data := filepath.Base(w.doc), w.server.Office.Dir.Path
	left := append(Must(filepath.Glob(data+"/blobs/*/*/*/"+id+"/*"))(t), Must(filepath.Glob(data+"/cache/*/"+id))(t)...)
	if len(left) != 1 || !strings.HasPrefix(filepath.Base(left[0]), "destroyed-") {
		t.Errorf("left on disk: %v", left)
	}
	w.admin.Store(w.cabinet, nil, text("a.txt", "next")).Want(201).Is("number", "3")
}

func TestAMovedDocumentTakesItsValuesAndTheTargetsRights(t *testing.T) {
	t.Parallel()
	w := newTeam(t, "automatic")
	archive := w.admin.Create("/cabinets", object{"name": "Archive", "fields": []object{{"name": "partner", "type": "text"}, {"name": "Box", "type": "integer", "required": true}}})
	w.admin.Store(archive, object{"Box": 1}, text("a.txt", "first")).Want(201)
	w.ann.Post(w.doc+"/move", object{"cabinet": archive}).Want(403)
	w.admin.Post(w.doc+"/move", object{"cabinet": archive}).Want(422, "Box: a value is required")
	w.admin.Post(w.doc+"/move", object{"cabinet": archive, "fields": object{"Box": 7}}).Want(200).Is("number", "2", "fields.partner", "A", "cabinet", archive)
	w.ann.Get(w.doc).Want(404)
	w.admin.Get(w.doc+"/content").Want(200, "ten euros")
	w.admin.Patch(w.doc, object{"fields": object{"Box": 8}}).Want(200)
	w.server.Office.Settle()
	w.admin.Get("/documents?q=euros&cabinet="+archive).Is("total", "1")
	w.ann.Get("/documents?q=euros").Is("total", "0")
	w.admin.Get("/cabinets/"+w.cabinet+"/audit.csv").Want(200, "to Archive, as number 2")
}

package automation

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
	"strongroom/storage/database"
	"strongroom/web/webtest"
)

func TestASatelliteInAnotherSystemKeepsInStepBothWays(t *testing.T) {
	t.Parallel()
	head, headAdmin := webtest.New(t)
	branch, _ := webtest.New(t)
	branch.Office.Advance(-400 * 24 * time.Hour)
	branchAdmin := branch.Login(AdminName, Password)
	master := newShelf(headAdmin, "Contracts", "off", "Branch:text", "Customer:text", "Amount:text", "Internal:text")
	satellite := newShelf(branchAdmin, "Ours", "off", "Branch:text", "Client:text", "Amount:decimal", "Note:text")
	master.store("south", object{"Branch": "South"})
	north := master.store("north", object{"Branch": "North", "Customer": "Alder", "Amount": "12.50", "Internal": "kept"})
	odd := master.store("odd", object{"Branch": "North", "Amount": "a lot"})
	definition := object{
		"kind": "synchronization", "role": "target", "connection": connect(branchAdmin, headAdmin, head.URL, "replicate"), "deletions": true,
		"filter": is("Branch", "eq", "North"), "mapping": []object{{"source": "Customer", "target": "Client"}}, "other_cabinet": master.id,
	}
	satellite.Post("/cabinets/"+satellite.id+"/replication-jobs/preview", object{"definition": definition}).Is("target.create", "2", "unjoined.0", "Internal")
	satellite.has()
	job := satellite.job(master, definition)
	job.run().Is("problems", "1")
	job.Get(job.path+"/problems").Want(http.StatusOK, "odd", "Amount", "a lot")
	satellite.get("north").Is("number", "1", "master.number", "2", "master.document", north, "fields.Client", "Alder", "fields.Amount", "12.50")

	copied := satellite.find("north")
	satellite.edit(copied, object{"Client": "Birch", "Note": "ours"})
	satellite.append(copied, "annex").Want(http.StatusOK)
	satellite.store("born", object{"Branch": "North"})
	satellite.store("private", object{"Branch": "None"})
	master.edit(odd, object{"Amount": "7"})
	master.Patch("/cabinets/"+master.id+"/fields/Customer", object{"name": "Party"}).Want(http.StatusOK)
	job.settle()
	master.has("south", "north", "odd", "born")
	master.get("north").Is("fields.Party", "Birch", "fields.Internal", "kept", "files.1.name", "annex")
	satellite.get("born").Is("master.number", "4")
	job.try().Is("items.0.summary", "nothing to do")

	master.edit(north, object{"Party": "Cedar", "Amount": "1"})
	satellite.edit(copied, object{"Client": "Damson"})
	satellite.append(copied, "letter").Want(http.StatusOK)
	master.hold(north)
	job.run().Is("conflicts", "1")
	master.get("north").Is("fields.Party", "Cedar")
	satellite.get("north").Is("fields.Client", "Damson", "hold", "Lawsuit")
	master.Delete("/documents/" + north + "/hold")
	job.run()
	conflict := job.Get(job.conflict()).Is("differences.0.part", "content", "differences.1.field", "Client", "differences.1.source.0", "Cedar", "differences.2.changed_in.0", "source")
	job.Get(job.conflict()+"/files/"+conflict.Text("source.files.0.id")).Want(http.StatusOK, "content of north")
	job.Post(job.conflict(), object{"keep": "target"}).Want(http.StatusNoContent)
	job.settle()
	master.get("north").Is("fields.Party", "Damson", "fields.Amount", "1", "files.2.name", "letter")
	satellite.get("north").Is("fields.Client", "Damson", "fields.Amount", "1", "fields.Note", "ours", "hold", "")

	master.edit(north, object{"Branch": "South"})
	satellite.delete(satellite.find("born"))
	satellite.edit(satellite.find("odd"), object{"Amount": "8"})
	master.delete(odd)
	job.run().Is("conflicts", "1")
	satellite.has("odd", "private")
	master.has("south", "north")
	job.Post(job.conflict(), object{"keep": "target"}).Want(http.StatusNoContent)
	master.edit(north, object{"Branch": "North", "Amount": "2"})
	job.settle()
	master.get("odd").Is("id", odd, "fields.Amount", "8")
	satellite.get("north").Is("id", copied, "fields.Amount", "2")

	delete(definition, "filter")
	definition["mapping"] = []object{{"source": "Party", "target": "Client"}, {"source": "Internal", "target": "Note"}}
	job.Patch(job.path, object{"definition": definition}).Want(http.StatusOK)
	job.run().Is("conflicts", "1") // The fields that are now joined have two values.
	satellite.has("south", "north", "odd", "private")
	master.has("south", "north", "odd", "private")

	headAdmin.Delete("/me/tokens/" + headAdmin.Get("/me/tokens").Text("items.0.id")).Want(http.StatusNoContent)
	branchAdmin.Get("/connections/"+definition["connection"].(string)+"/cabinets").Want(http.StatusServiceUnavailable, "does not accept the token")
	job.Post(job.path+"/runs", nil).Want(http.StatusNoContent)
	Eventually(t, "the status says why", func() bool {
		return strings.Contains(job.Get(job.path+"/status").Text("failure"), "does not accept the token")
	})
	if waiting := Must(branch.Office.Replication.Waiting(t.Context(), branch.Office.Admin()))(t); len(waiting) != 1 || !waiting[0].History.Runs[0].Failed {
		t.Errorf("the home page gets %+v", waiting)
	}
}

func TestVersionedSatellitesAreReadOnlyAndFollowTheMaster(t *testing.T) {
	t.Parallel()
	_, admin := webtest.New(t)
	master, first, second := newShelf(admin, "Master", "automatic", "Subject:text"), newShelf(admin, "First", "off", "Subject:text"), newShelf(admin, "Second", "automatic", "Subject:text")
	one, two := master.job(first, object{"kind": "synchronization", "deletions": true}), second.job(master, object{"kind": "synchronization", "role": "target"})
	admin.Post(one.path+"/runs", nil).Want(http.StatusConflict, "both cabinets must have the same setting")
	admin.Get(one.path+"/runs").Is("items.0.state", "failed")
	admin.Patch("/cabinets/"+first.id, object{"versioning": "automatic"}).Want(http.StatusOK)

	doc := master.store("plan", object{"Subject": "one"})
	master.edit(doc, object{"Subject": "two"})
	first.store("born", nil)
	one.settle()
	master.edit(doc, object{"Subject": "three"})
	master.append(doc, "annex").Want(http.StatusOK)
	one.settle()
	two.settle()
	for _, satellite := range []*shelf{first, second} {
		satellite.has("plan", "born")
		satellite.get("plan").Is("version", "4", "fields.Subject", "three", "master.read_only", "true")
		admin.Get("/documents/"+satellite.find("plan")+"/versions").Is("total", "4")
		admin.Patch("/documents/"+satellite.find("born"), object{"name": "other"}).Want(http.StatusConflict, "read-only", "document 2")
	}
	first.delete(first.find("born"))
	one.settle()
	master.has("plan", "born")

	admin.Post("/cabinets/"+first.id+"/release", nil).Is("released", "1")
	first.edit(first.find("plan"), object{"Subject": "ours"})
	one.run().Is("conflicts", "1")
	admin.Post(one.conflict(), object{"keep": "target"}).Want(http.StatusNoContent)
	one.settle()
	master.get("plan").Is("fields.Subject", "ours", "version", "5")
	first.get("plan").Is("master.read_only", "true")
}

func TestAScheduledJobWorksWithNoMoreThanTheRightsThatItNeeds(t *testing.T) {
	t.Parallel()
	head, headAdmin := webtest.New(t)
	branch, branchAdmin := webtest.New(t)
	master, satellite := newShelf(headAdmin, "Master", "off", "Subject:text", "Salary:text"), newShelf(branchAdmin, "Satellite", "off", "Subject:text", "Salary:text")
	profile := headAdmin.Create("/cabinets/"+master.id+"/profiles", object{
		"name": "Branch", "filter": object{"not": is("Subject", "eq", "board")}, "field_rights": object{"Salary": []string{}},
		"rights": strings.Fields("export history migrate store display edit_index edit_document change_annotations hold delete"),
	})
	headAdmin.Put("/cabinets/"+master.id+"/profiles/"+profile+"/users/"+string(head.Office.User("branch").ID), nil).Want(http.StatusNoContent)
	annotate := func(s *shelf, id, text string) {
		s.Post("/documents/"+id+"/overlays", object{"kind": "note", "page": 1, "text": text}).Want(http.StatusCreated)
	}
	master.store("minutes", object{"Subject": "board"})
	doc := master.Store(master.id, object{"Salary": "high"}, webtest.File{Name: "contract.pdf", Content: Booklet(t, "Contract")}).Text("id")
	head.Office.Settle()
	annotate(master, doc, "Checked")
	job := satellite.job(master, object{
		"kind": "synchronization", "role": "target", "deletions": true, "every_minutes": 1, "connection": connect(branchAdmin, head.Login("branch", Password), head.URL, "replicate"),
	})
	Eventually(t, "the job has run by itself", func() bool {
		branch.Office.Advance(time.Second)
		return job.Get(job.path+"/runs").Text("items.0.state") == "succeeded"
	})
	satellite.has("contract.pdf")
	copied := satellite.get("contract.pdf").Is("fields.Salary", "").Text("id")
	branch.Office.Settle()
	annotate(satellite, copied, "Seen")
	satellite.edit(copied, object{"Subject": "signed", "Salary": "low"})
	satellite.store("born", nil)
	job.settle()
	master.get("contract.pdf").Is("fields.Subject", "signed", "fields.Salary", "high")
	master.Get("/documents/"+doc+"/overlays").Is("items.0.text", "Checked", "items.1.text", "Seen")

	satellite.Post("/documents/"+copied+"/checkout", nil).Want(http.StatusOK)
	master.edit(doc, object{"Subject": "renewed"})
	job.run().Is("problems", "1")
	satellite.Delete("/documents/" + copied + "/checkout")
	job.settle()
	satellite.get("contract.pdf").Is("fields.Subject", "renewed")
	master.edit(doc, object{"Subject": "board"})
	job.settle()
	satellite.has("born")
	master.has("minutes", "contract.pdf", "born")
}

func TestAConflictIsForThoseWhoMayUseTheJobAndChangeTheDocument(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	master, satellite := newShelf(admin, "Master", "off", "Subject:text"), newShelf(admin, "Satellite", "off", "Subject:text")
	doc, job := master.store("secret", nil), master.job(satellite, object{"kind": "synchronization"})
	job.settle()
	master.edit(doc, object{"Subject": "here"})
	satellite.edit(satellite.find("secret"), object{"Subject": "there"})
	job.run()
	o, conflict := server.Office, job.conflict()
	o.Profile(cabinets.ID(master.id), "Others", `{"field": "Subject", "op": "eq", "value": "other"}`, rights.Search, rights.EditIndex)
	as := func(name, profile string) webtest.Client {
		o.Give(o.User(name), cabinets.ID(master.id), profile)
		return server.Login(name, Password)
	}
	blind, reader, editor := as("blind", "Others"), as("reader", "Read"), as("editor", "Edit")
	editor.Get(conflict).Want(http.StatusNotFound)
	admin.Patch(job.path, object{"everyone": true}).Want(http.StatusOK)
	blind.Get(job.path+"/conflicts").Is("items.0.hidden", "true", "items.0.name", "")
	blind.Get(conflict).Want(http.StatusNotFound)
	reader.Post(conflict, object{"keep": "both"}).Want(http.StatusForbidden)
	editor.Do(http.MethodPost, conflict, object{"keep": "both"}, "If-Match", `"older"`).Want(http.StatusPreconditionFailed)
	editor.Post(conflict, object{"keep": "both"}).Want(http.StatusNoContent)
	job.settle()
	master.has("secret", "secret")
	satellite.has("secret", "secret")
}

func TestASystemThatIsPutBackGetsWhatItHasLost(t *testing.T) {
	t.Parallel()
	head, headAdmin := webtest.New(t)
	_, branchAdmin := webtest.New(t)
	master, satellite := newShelf(headAdmin, "Master", "off", "Subject:text"), newShelf(branchAdmin, "Satellite", "off", "Subject:text")
	wire, o := newLine(t, head.URL), head.Office
	job := satellite.job(master, object{"kind": "synchronization", "role": "target", "deletions": true, "connection": connect(branchAdmin, headAdmin, wire.url, "replicate")})
	restart := func(between func(data string)) {
		data := o.Config.Data
		o.Stop()
		between(data)
		o.Start()
		master.URL = webtest.Serve(t, o).URL
		wire.leadTo(master.URL)
	}
	sent, both, backup := master.store("sent", nil), master.store("both", nil), filepath.Join(t.TempDir(), "backup")
	master.store("received", nil)
	job.settle()
	restart(func(data string) { Check(t, os.CopyFS(backup, os.DirFS(data))) })
	master.edit(sent, object{"Subject": "newer"})
	master.edit(both, object{"Subject": "newer"})
	master.store("younger", nil)
	satellite.edit(satellite.find("received"), object{"Subject": "newer"})
	job.settle()
	restart(func(data string) {
		Check(t, os.RemoveAll(data))
		Check(t, os.Rename(backup, data))
	})
	master.edit(both, object{"Subject": "afterwards"})
	job.run().Is("conflicts", "1", "problems", "0")
	job.Get(job.path+"/conflicts").Is("items.0.name", "both")
	master.has("sent", "both", "received", "younger")
	master.get("sent").Is("fields.Subject", "newer")
	master.get("received").Is("fields.Subject", "newer")
	satellite.get("younger").Is("master.document", master.find("younger"))
}

// A database that is rebuilt from the stored files has its documents, but no links.
func TestCabinetsThatHaveLostTheirLinksFindTheirPartnersAgain(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	master, satellite := newShelf(admin, "Master", "off", "Subject:text"), newShelf(admin, "Satellite", "off", "Subject:text")
	master.store("theirs", nil)
	satellite.store("ours", nil)
	job := master.job(satellite, object{"kind": "synchronization", "deletions": true})
	job.settle()
	for _, lost := range [][]string{{master.id}, {satellite.id}, {master.id, satellite.id}} {
		in, ids := database.In(lost)
		Check(t, server.Office.Dir.Data.Write(t.Context(), func(tx *database.Tx) error {
			return tx.Exec(`DELETE FROM replication_links WHERE cabinet_id IN `+in, ids...)
		}))
		admin.Delete(job.path).Want(http.StatusNoContent)
		job = master.job(satellite, object{"kind": "synchronization", "deletions": true})
		job.settle()
		master.edit(master.find("ours"), object{"Subject": in + lost[0]})
		job.settle()
		master.has("theirs", "ours")
		satellite.has("theirs", "ours")
		satellite.get("ours").Is("fields.Subject", in+lost[0])
	}
}

func TestLinksKeepNoDigestsOfADestroyedDocument(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	master, satellite := newShelf(admin, "Master", "off", "Salary:text"), newShelf(admin, "Satellite", "off", "Salary:text")
	doc, job := master.store("file", object{"Salary": "1"}), master.job(satellite, object{"kind": "synchronization", "deletions": true})
	job.settle()
	satellite.edit(satellite.find("file"), object{"Salary": "2"})
	job.settle()
	master.delete(doc)
	admin.Delete("/trash/" + doc).Want(http.StatusNoContent)
	job.settle()
	satellite.has()
	left := Must(database.Fetch(t.Context(), server.Office.Dir.Data, func(tx *database.Tx) (int, error) {
		return database.Value[int](tx, `SELECT count(*) FROM replication_links WHERE json_extract(agreement, '$.parts') IS NOT NULL OR cabinet_id = ? AND mark <> ''`, master.id)
	}))(t)
	if left != 0 {
		t.Errorf("%d links have digests", left)
	}
}

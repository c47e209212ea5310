package automation

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

func TestAPeriodEndsAtMidnightWhereItsRuleWasMade(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.travel("2131-12-31 23:30")
	for _, c := range []struct {
		name, date string
		period     object
		until      string
	}{
		{"year end", "2131-03-04", object{"field": "Date", "years": 10, "from_year_end": true}, "2141-12-31T23:00:00Z"},
		{"short month", "2132-01-31", object{"field": "Date", "months": 1}, "2132-02-29T23:00:00Z"},
		{"into summer", "2132-03-01", object{"field": "Date", "days": 60}, "2132-04-30T22:00:00Z"},
		{"no date", "", object{"field": "Date", "years": 1}, "2132-12-31T23:00:00Z"},
		{"storing", "", object{"from_year_end": true}, "2131-12-31T23:00:00Z"},
	} {
		c.period["filter"] = is("Company", "eq", c.name)
		d.setting("retention-rules", c.name, c.period)
		d.admin.Get("/documents/"+d.store(d.admin, "a.txt", object{"Company": c.name, "Date": c.date})).Is("retained_until", c.until)
	}
	d.travel("2132-01-01 00:30") // In UTC it is still the old year.
	d.admin.Get("/documents/"+d.store(d.admin, "b.txt", object{"Company": "storing"})).Is("retained_until", "2132-12-31T23:00:00Z")
	d.admin.Post("/cabinets/"+d.cabinet+"/retention-rules", object{"name": "Mine", "definition": object{"years": 1, "filter": object{"field": "Company", "op": "eq", "variable": "user.name"}}}).Want(422, "no variable")
}

func TestEveryWayToRemoveARetainedOrHeldDocumentIsRefused(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.travel("2130-06-01 12:00")
	other := d.admin.Create("/cabinets", object{"name": "Other", "versioning": "off"})
	pdf := func(company string) string {
		return d.admin.Store(d.cabinet, object{"Company": company, "Date": "2130-01-15"}, webtest.File{Name: "a.pdf", Content: Booklet(t, company)}).Want(201).Text("id")
	}
	retained, moved, trashed, held, free := pdf("Kept"), pdf("Kept"), pdf("Kept"), pdf("Held"), pdf("Free")
	d.admin.Delete("/documents/" + trashed).Want(204)
	rule := d.setting("retention-rules", "Tax", object{"field": "Date", "years": 1, "filter": is("Company", "eq", "Kept")})
	d.admin.Put("/documents/"+held+"/hold", object{"reason": "lawsuit"}).Want(200)

	// Neither another date, nor leaving the rule's filter or its cabinet, nor the end of the rule shortens it.
	d.admin.Patch("/documents/"+retained, object{"fields": object{"Date": "2001-01-01", "Company": "Other"}}).Want(200).Is("retained_until", "2131-01-15T23:00:00Z")
	d.admin.Post("/documents/"+moved+"/move", object{"cabinet": other}).Want(200).Is("retained_until", "2131-01-15T23:00:00Z")
	d.admin.Post("/documents/"+held+"/move", object{"cabinet": other}).Want(409)
	d.Settle()
	d.admin.Delete("/retention-rules/" + rule).Want(204)
	for _, id := range []string{retained, moved, held} {
		d.admin.Delete("/documents/" + id).Want(409)
	}
	d.admin.Post("/bulk/delete", object{"documents": list{retained, moved, held}}).Want(200)
	d.admin.Post("/bulk/merge", object{"documents": list{free, retained}}).Want(409)
	d.admin.Post("/bulk/merge", object{"documents": list{free, held}}).Want(409)
	d.admin.Delete("/trash/" + trashed).Want(409)
	d.admin.Delete("/trash").Want(200)
	d.admin.Post("/data-requests/erasure", object{"terms": list{"Kept", "Held"}, "documents": list{retained, moved, trashed, held}, "reason": "request"}).Want(200).Is("destroyed", "[]")
	policy := d.setting("deletion-policies", "All", object{"filter": is("name", "eq", "a.pdf")})
	d.admin.Post("/deletion-policies/"+policy+"/runs", nil).Want(204)
	sees(d.admin, "/cabinets/"+d.cabinet+"/deletions", "state", "finished")
	for _, path := range []string{"/cabinets/" + d.cabinet, "/organizations/" + string(d.Admin().Organization.ID), "/organization"} {
		if reply := d.admin.Delete(path); reply.Status < 400 {
			t.Errorf("DELETE %s: %d", path, reply.Status)
		}
	}
	for _, id := range []string{retained, moved, held} {
		d.admin.Get("/documents/" + id).Want(200)
	}
	d.admin.Get("/documents/" + free).Want(404)
	sees(d.admin, "/trash", "id", trashed)

	// Where no versions are kept, replacing its files makes one all the same.
	before := d.admin.Get("/documents/" + moved)
	d.admin.Post("/documents/"+moved+"/files/"+before.Text("files.0.id")+"/replace", webtest.Form{Files: []webtest.File{{Name: "empty.txt", Content: "gone"}}}).Want(200)
	d.admin.Get("/documents/"+moved+"/content?version="+before.Text("version")).Want(200, "%PDF")

	d.travel("2131-01-15 23:59")
	d.admin.Delete("/documents/"+retained).Want(409, "through 2131-01-15")
	d.travel("2131-01-16 00:01")
	d.admin.Delete("/documents/" + retained).Want(204)
	d.admin.Delete("/trash/" + trashed).Want(204)
}

func TestAPolicyDestroysOnlyWhatWasApprovedAndLeavesARecord(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.travel("2130-06-01 12:00")
	d.Profile(cabinets.ID(d.cabinet), "Most", `{"not": {"field": "Company", "op": "eq", "value": "Secret"}}`, rights.Search, rights.Display)
	approver, reader := d.person("approver", "Most"), d.person("reader", "Read")
	ids := map[string]string{}
	for _, c := range [][2]string{{"Old", "2120-01-01"}, {"Edited", "2120-01-01"}, {"Out", "2120-01-01"}, {"Held", "2120-01-01"}, {"Secret", "2120-01-01"}, {"New", "2130-01-01"}, {"Undated", ""}} {
		ids[c[0]] = d.store(d.admin, c[0], object{"Company": c[0], "Date": c[1]})
	}
	d.admin.Post("/documents/"+ids["Out"]+"/checkout", nil).Want(200)
	d.admin.Put("/documents/"+ids["Held"]+"/hold", object{"reason": "lawsuit"}).Want(200)
	definition := object{"field": "Date", "years": 6, "schedule": object{"every": "day", "at": "03:00"}, "approvers": list{approver.addressee()}}
	definition["filter"] = object{"not": is("Company", "eq", "Classified")}
	d.admin.Post("/cabinets/"+d.cabinet+"/deletion-policies/preview", object{"definition": definition}).Want(200).Is("total", "3", "skipped", "2")
	d.admin.Post("/cabinets/"+d.cabinet+"/deletion-policies", object{"name": "Typo", "definition": object{}}).Want(422, "every document")
	d.setting("deletion-policies", "Six years", definition)
	deletions := "/cabinets/" + d.cabinet + "/deletions"
	d.scheduled()
	d.travel("2130-06-02 03:01")
	sees(d.admin, deletions, "state", "proposed")
	deletion := "/deletions/" + approver.Get(deletions).Text("items.0.id")
	sees(*approver.Client, "/me/inbox", "page", deletion)
	sees(*approver.Client, deletion+"/documents", "name", "Old", "Edited")
	for owns, actor := range map[bool]rights.Actor{true: d.Admin(), false: d.Actor(approver.user)} {
		proposed, _, err := d.Retention.Deletion(t.Context(), actor, strings.TrimPrefix(deletion, "/deletions/"))
		Check(t, err)
		terms := Must(d.Retention.Terms(t.Context(), actor, proposed))(t)
		if terms.Period == nil || reflect.ValueOf(terms.Filter).IsZero() == owns {
			t.Errorf("%s is told %+v", actor.User.Name, terms)
		}
	}
	reader.Post(deletion+"/decision", object{"approve": true}).Want(404)
	d.admin.Post(deletion+"/decision", object{"approve": true}).Want(403)
	d.admin.Patch("/documents/"+ids["Edited"], object{"fields": object{"Status": "needed"}}).Want(200)
	approver.Post(deletion+"/decision", object{"approve": true}).Want(204)
	sees(d.admin, deletions, "state", "finished")
	var results []string
	for _, row := range d.admin.Get(deletion + "/record.csv").Want(200).Rows() {
		results = append(results, row["document"]+" "+row["result"]+" "+row["approved_by"])
	}
	if got := strings.Join(results, ", "); got != "1 destroyed approver, 2 skipped_changed approver, 3 skipped_locked approver, 4 skipped_held approver, 5 skipped_not_approved approver" {
		t.Error(got)
	}
	sees(d.admin, "/documents?sort=number", "name", "Edited", "Out", "Held", "Secret", "New", "Undated")
	sees(d.admin, "/trash", "name")
}

func TestARequestFindsExportsAndErasesAPerson(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	user := d.person("erika", "Edit")
	d.setting("retention-rules", "Tax", object{"years": 10, "filter": is("Status", "eq", "booked")})
	letter := d.admin.Store(d.cabinet, nil, webtest.File{Name: "letter.txt", Content: "Dear Erika Mustermann"}).Text("id")
	booked, renamed := d.store(d.admin, "booked.txt", object{"Company": "Erika Mustermann", "Status": "booked"}), d.store(d.admin, "renamed.txt", object{"Company": "Erika Mustermann"})
	d.admin.Patch("/documents/"+renamed, object{"fields": object{"Company": "Unknown"}}).Want(200)
	trashed := d.store(d.admin, "trashed.txt", object{"Company": "erika mustermann"})
	d.admin.Delete("/documents/" + trashed).Want(204)
	d.store(*user.Client, "hers.txt", object{"Company": "Amerika Mustermanns"})
	d.Settle()

	person := object{"terms": list{"Erika Mustermann"}}
	user.Post("/data-requests/search", person).Want(403)
	d.admin.Post("/data-requests/search", person).Want(200).Is("documents.0.id", letter, "documents.1.id", booked, "documents.2.id", renamed, "documents.3.id", trashed, "documents.4.id", "", "gaps", "[]")
	person["user"] = user.user.ID
	packed := d.admin.Post("/data-requests/export", person).Want(200).Body
	archive := Must(zip.NewReader(bytes.NewReader([]byte(packed)), int64(len(packed))))(t)
	for name, want := range map[string]string{"documents/Invoices 1/letter.txt": "Dear Erika", "values.csv": "Erika Mustermann", "account.csv": "erika@example.com", "audit/Invoices.csv": "hers.txt"} {
		if got := string(Must(io.ReadAll(Must(archive.Open(name))(t)))(t)); !strings.Contains(got, want) {
			t.Errorf("%s holds %q", name, got)
		}
	}

	unfiled := d.admin.Post("/trays/personal/documents", webtest.Form{Files: []webtest.File{{Name: "Erika Mustermann.txt", Content: "unfiled"}}}).Want(201)
	hers := user.Post("/trays/personal/documents", webtest.Form{Files: []webtest.File{{Name: "a.txt", Content: "a"}}}).Want(201).Text("cabinet")
	user.Post("/cabinets/"+hers+"/audit/erase", object{"text": "a.txt", "reason": "none"}).Want(403)
	person["documents"], person["reason"] = list{letter, booked, renamed, trashed, unfiled.Text("id")}, "request 7"
	d.admin.Post("/data-requests/erasure", person).Want(200, "must be kept").Is("destroyed.2", unfiled.Text("id"), "destroyed.3", trashed, "gaps", "[]")
	for _, path := range []string{"/cabinets/" + d.cabinet + "/audit.csv", "/cabinets/" + unfiled.Text("cabinet") + "/audit.csv", "/organization/audit.csv"} {
		for _, row := range d.admin.Get(path).Rows() {
			said := strings.ToLower(row["user"] + row["object_name"] + row["old_value"] + row["new_value"] + row["detail"])
			if row["document"] != booked && (strings.Contains(strings.ReplaceAll(said, "amerika", ""), "erika") || strings.Contains(said, "letter")) {
				t.Errorf("%s still has %v", path, row)
			}
		}
	}
	d.admin.Get("/documents/"+booked+"/audit.csv").Want(200, "Erika Mustermann")
	if findings := Must(d.Proof.Check(t.Context(), ""))(t); len(findings) > 0 {
		t.Error(findings)
	}
}

package automation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

func approval(name string, people ...object) object {
	return object{"name": name, "kind": "approval", "people": people}
}

func set(name, status string) object {
	return object{"name": name, "kind": "set", "values": list{object{"field": "Status", "value": status}}}
}

func with(step object, pairs ...any) object {
	for pair := range slices.Chunk(pairs, 2) {
		step[pair[0].(string)] = pair[1]
	}
	return step
}

// decide waits for a person's only task, and answers it.
func (p person) decide(step, decision string, more ...any) webtest.Reply {
	p.T.Helper()
	sees(*p.Client, "/tasks", "step", step)
	task := p.Get("/tasks")
	return p.Post("/tasks/"+task.Text("items.0.id")+"/decision", with(object{"decision": decision, "seen": task.Text("items.0.seen")}, more...))
}

func TestInvalidDefinitionsAreRefusedWithThePlaceAndTheCause(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	stranger := d.person("stranger", "")
	ask := func(name string) object { return approval(name, stranger.addressee()) }
	for words, steps := range map[string]list{
		"steps.0.next: there is no step of this name": {with(ask("A"), "next", "Absent")},
		"steps.1.name: no way leads to this step":     {with(ask("A"), "next", "end"), ask("B")},
		"steps.1.name: this is a dead end":            {ask("A"), with(ask("B"), "next", "B", "else", "B")},
		"steps.0.name: this step leads back":          {set("A", "x"), object{"name": "B", "kind": "condition", "condition": is("Amount", "gt", 1), "next": "A"}},
		"steps.1.name: the name":                      {ask("A"), ask("a")},
		"steps.0.name: the name":                      {ask("End")},
		"steps.0.people.0":                            {approval("A", object{"kind": "field", "id": "Amount"})},
		"steps.0.days: to escalate":                   {with(ask("A"), "escalate_to", list{stranger.addressee()})},
		"steps.0.values.0.value":                      {object{"name": "A", "kind": "set", "values": list{object{"field": "Date", "value": "soon"}}}},
		"steps.0.stamp":                               {object{"name": "A", "kind": "stamp"}},
	} {
		d.admin.Post("/cabinets/"+d.cabinet+"/workflows", object{"name": "W", "definition": object{"steps": steps}}).Want(422, words)
	}
	d.admin.Post("/cabinets/"+d.cabinet+"/workflows/preview", object{"definition": object{"steps": list{ask("A")}}}).Want(200, "A: stranger may not display")
}

func TestStepsRunWithTheDefinitionThatTheyStartedWith(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	clerk, anna, ben, stranger := d.person("clerk", "Edit"), d.person("anna", "Read"), d.person("ben", "Read"), d.person("stranger", "")
	role := d.admin.Create("/workflow-roles", object{"name": "Board", "definition": object{"users": list{anna.user.ID, ben.user.ID, clerk.user.ID}}})
	stamp := d.admin.Create("/stamps", object{"name": "Approved", "definition": object{"text": "Approved"}})
	id := d.setting("workflows", "Invoice", object{"on_stored": true, "filter": object{"field": "Status", "op": "empty"}, "steps": list{
		object{"name": "Enter", "kind": "task", "people": list{object{"kind": "field", "id": "Company"}, stranger.addressee()}, "fields": list{object{"field": "Amount", "required": true}},
			"decisions": list{object{"label": "Done"}, object{"label": "Not ours", "next": "end", "rejects": true}}},
		object{"name": "Large?", "kind": "condition", "condition": is("Amount", "gt", 1000), "else": "Stamp"},
		with(approval("Board", object{"kind": "role", "id": role}), "by_all", true, "four_eyes", true),
		object{"name": "Stamp", "kind": "stamp", "stamp": stamp}, set("Book", "approved"),
		object{"name": "Tell", "kind": "notify", "people": list{object{"kind": "submitter"}}, "text": "It is approved."},
	}})
	d.store(*clerk.Client, "unmatched.txt", object{"Status": "paid", "Company": "clerk"})
	doc := "/documents/" + d.store(*clerk.Client, "oven.txt", object{"Company": "CLERK"})
	clerk.decide("Enter", "Done").Want(422, "Amount")
	sees(*stranger.Client, "/tasks", "step") // A task grants no access.
	stranger.Get("/tasks/" + clerk.Get("/tasks").Text("items.0.id")).Want(404)
	d.admin.Patch("/workflows/"+id, object{"definition": object{"steps": list{set("Other", "other")}}}).Want(200)
	clerk.decide("Enter", "Done", "fields", object{"Status": "approved"}).Want(422, "no field")
	clerk.decide("Enter", "Done", "fields", object{"Amount": "5000"}).Want(204)
	sees(*clerk.Client, "/tasks", "step") // Four eyes.

	// Each decision is bound to what was seen.
	seen := ben.Get("/tasks")
	anna.decide("Board", "approve").Want(204)
	clerk.Patch(doc, object{"fields": object{"Amount": "9000"}}).Want(200)
	ben.Post("/tasks/"+seen.Text("items.0.id")+"/decision", object{"decision": "approve", "seen": seen.Text("items.0.seen")}).Want(412)
	ben.decide("Board", "approve", "comment", "Fine.").Want(204)
	clerk.Post(doc+"/checkout", nil).Want(200)
	anna.decide("Board", "approve").Want(204)
	Eventually(t, "the stamp waits for the check-out", func() bool { return strings.Contains(d.admin.Get("/jobs").Body, "checked out or locked") })
	clerk.Patch(doc, object{"fields": object{"Amount": "9999"}}).Want(200)
	clerk.Delete(doc + "/checkout")
	d.Advance(time.Minute)
	anna.decide("Board", "approve").Want(204)
	ben.decide("Board", "approve").Want(204)

	sees(*anna.Client, doc+"/workflow-runs", "state", "done")
	anna.Get(doc+"/workflow-runs").Want(200, `"user":"ben","text":"approved","comment":"Fine.","version":3`, "the four-eyes setting leaves out clerk")
	anna.Get(doc).Is("fields.Status", "approved")
	sees(*anna.Client, doc+"/overlays", "text", "Approved")
	clerk.Get("/me/inbox").Is("items.0.text", "Invoice: It is approved.")
	d.admin.Get(doc+"/audit.csv").Want(200, "decide", "Invoice: Board: approved: Fine. (version 3)")
}

func TestDeadlinesRemindersEscalationAndSubstitutesAcrossTheEndOfSummerTime(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.travel("2131-10-26 09:00") // The clocks go back on the 28th.
	anna, ben, boss, clerk := d.person("anna", "Read"), d.person("ben", "Read"), d.person("boss", "Read"), d.person("clerk", "Edit")
	id := d.setting("workflows", "Check", object{"steps": list{
		with(approval("First", anna.addressee()), "days", 3, "remind_days", 2, "escalate_to", list{boss.addressee()}, "four_eyes", true), set("Book", "approved"),
	}})
	doc := "/documents/" + d.store(*clerk.Client, "a.txt", nil)
	clerk.Post(doc+"/workflow-runs", object{"workflow": id}).Want(201)
	clerk.Post(doc+"/workflow-runs", object{"workflow": id}).Want(409, "already running")
	if due := anna.Get("/tasks").Text("items.0.due_at"); !strings.HasPrefix(due, "2131-10-29T08:0") {
		t.Errorf("the deadline is %s, not nine o'clock in winter time", due)
	}
	for _, substitute := range []person{ben, clerk} {
		anna.Create("/absences", object{"substitute": substitute.user.ID, "from": "2131-10-28", "until": "2131-10-28"})
	}
	ben.Post("/absences", object{"user": boss.user.ID, "substitute": ben.user.ID, "from": "2131-10-28", "until": "2131-10-28"}).Want(403)
	sees(*ben.Client, "/tasks", "step")

	d.travel("2131-10-28 09:30")
	sees(*anna.Client, "/me/inbox", "text", "Reminder: First (Check)", "New task: First (Check)")
	sees(*ben.Client, "/tasks", "substitute", "true")
	sees(*clerk.Client, "/tasks", "step") // Standing in does not get round four eyes.
	sees(*boss.Client, "/tasks", "step")
	d.travel("2131-10-29 09:30")
	sees(*boss.Client, "/me/inbox", "text", "Overdue: First (Check)")
	sees(*ben.Client, "/tasks", "step")
	boss.decide("First", "reject").Want(204)
	sees(*anna.Client, "/tasks", "step")
	clerk.Get(doc).Is("fields.Status", "")
}

func TestOneApprovalIsEnoughAndAStalledRunCanBeSteered(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	anna, ben := d.person("anna", "Read"), d.person("ben", "Read")
	id := d.setting("workflows", "Check", object{"on_stored": true, "steps": list{
		approval("Any", anna.addressee(), ben.addressee()), approval("Named", object{"kind": "field", "id": "Company"}),
	}})
	doc := "/documents/" + d.store(d.admin, "a.txt", object{"Company": "nobody here"})
	anna.decide("Any", "reject").Want(204)
	ben.decide("Any", "approve").Want(204)
	sees(d.admin, "/workflows/"+id+"/open-runs", "state", "stalled")
	sees(d.admin, "/me/inbox", "cause", "there is no active user who may decide this step")
	run := "/workflow-runs/" + anna.Get(doc+"/workflow-runs").Text("items.0.id")
	anna.Post(run+"/assignees", object{"user": anna.user.ID}).Want(403)
	d.admin.Post(run+"/assignees", object{"user": anna.user.ID}).Want(204)
	sees(*anna.Client, "/tasks", "step", "Named")
	d.admin.Patch(doc, object{"fields": object{"Company": "ben"}}).Want(200)
	d.admin.Post(run+"/resume", nil).Want(204)
	sees(*anna.Client, "/tasks", "step")
	sees(*ben.Client, "/tasks", "step", "Named")
	d.admin.Delete(doc).Want(204)
	d.Settle()
	d.admin.Post("/trash/"+strings.TrimPrefix(doc, "/documents/")+"/restore", nil).Want(200)
	sees(*ben.Client, doc+"/workflow-runs", "state", "cancelled")
}

func TestWorkflowsThatSetEachOtherOffAreStoppedAndReported(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	ping := d.setting("workflows", "Ping", object{"on_stored": true, "on_changed": true, "filter": is("Status", "eq", "ping"), "steps": list{set("Set", "pong")}})
	d.setting("workflows", "Pong", object{"on_changed": true, "filter": is("Status", "eq", "pong"), "steps": list{set("Set", "ping")}})
	doc := "/documents/" + d.store(d.admin, "a.txt", object{"Status": "ping"})
	sees(d.admin, "/me/inbox", "text", "Ping needs your attention")
	d.Settle()
	sees(d.admin, doc+"/workflow-runs", "name", "Ping", "Pong")
	d.admin.Get("/workflows/"+ping+"/runs").Want(200, "sets itself off again")
}

func TestAKillAtAnyStepLosesNoTaskAndRepeatsNoStep(t *testing.T) {
	t.Parallel()
	site, random := binarytest.NewSite(t).Init(), rand.New(rand.NewPCG(9, 9))
	server := site.Serve()
	admin := server.Admin()
	cabinet, me := admin.Create("/cabinets", object{"template": "invoices"}), object{"kind": "submitter"}
	stamp := admin.Create("/stamps", object{"name": "Seen", "definition": object{"text": "Seen"}})
	for kind, definition := range map[string]object{
		"notifications": {"on_stored": true, "inbox": true, "recipients": list{me}},
		"workflows":     {"on_stored": true, "steps": list{set("Begin", "begun"), approval("Ask", me), object{"name": "Stamp", "kind": "stamp", "stamp": stamp}, set("Book", "booked")}},
	} {
		admin.Create("/cabinets/"+cabinet+"/"+kind, object{"name": "Rule", "definition": definition})
	}
	decideAll := func() error {
		tasks, err := admin.Try("GET", "/api/v1/tasks", nil)
		for i := 0; err == nil && i < len(tasks.Items("id")); i++ {
			_, err = admin.Try("POST", "/api/v1/tasks/"+tasks.Items("id")[i]+"/decision", object{"decision": "approve", "seen": tasks.Items("seen")[i]})
		}
		return err
	}
	for round := range 6 {
		ended := make(chan struct{})
		go func() {
			defer close(ended)
			for i := 0; decideAll() == nil; i++ {
				if i < 8 {
					_, _ = admin.Try("POST", "/api/v1/cabinets/"+cabinet+"/documents", webtest.Filing(nil, webtest.File{Name: "a.txt", Content: fmt.Sprint(round, i)}))
				}
				time.Sleep(20 * time.Millisecond)
			}
		}()
		time.Sleep(time.Duration(200+random.IntN(600)) * time.Millisecond)
		server.Kill()
		<-ended
		server = site.Serve()
		admin.URL = server.Admin().URL
	}
	binarytest.Settle(admin)
	ids := admin.Get("/documents?limit=500").Items("id")
	if len(ids) < 6 {
		t.Fatalf("only %d documents were stored", len(ids))
	}
	for _, id := range ids {
		runs := "/documents/" + id + "/workflow-runs"
		Eventually(t, "the run is done", func() bool { return decideAll() == nil && admin.Get(runs).Text("items.0.state") == "done" })
		admin.Get(runs).Is("total", "1", "items.0.events.6.text", "finished")
		admin.Get("/documents/"+id).Is("version", "4", "fields.Status", "booked")
	}
	if told := strings.Count(admin.Get("/me/inbox?limit=500").Body, "a document was stored"); told != len(ids) {
		t.Errorf("%d notifications for %d documents", told, len(ids))
	}
}

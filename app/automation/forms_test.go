package automation

import (
	"strings"
	"testing"

	"strongroom/modules/forms"
	"strongroom/web/webtest"
)

func TestAFormStoresAPDFWithItsValuesAndStartsAWorkflow(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	employee, boss := d.person("employee", ""), d.person("boss", "Read")
	workflow := d.setting("workflows", "Expenses", object{"on_stored": true, "steps": list{
		with(approval("Approve", boss.addressee()), "four_eyes", true), object{"name": "Tell", "kind": "notify", "people": list{object{"kind": "submitter"}}, "text": "Approved."},
	}})
	definition := object{"cabinet": d.cabinet, "attachments": true, "submitter_field": "Company", "workflow": workflow, "values": list{object{"field": "Status", "value": "claimed"}}, "questions": list{
		object{"label": "How much?", "type": "decimal", "required": true, "field": "Amount"},
		object{"label": "Kind", "type": "choice", "options": list{"Travel", "Meals"}}, object{"label": "Why", "type": "memo"}, object{"label": "True", "type": "checkbox", "required": true},
	}}
	form := "/forms/" + d.admin.Create("/forms", object{"name": "Claim", "everyone": true, "definition": definition})
	answers, receipt := object{"How much?": "12.50", "Kind": "Travel", "Why": "Zugfahrt nach Köln <b>", "True": "yes"}, webtest.File{Name: "ticket.txt", Content: "ticket"}
	employee.Post(form+"/submissions", webtest.Filing(object{"How much?": "much", "Kind": "Yacht"}, receipt)).Want(422, "How much?", "Kind", "True")
	doc := "/documents/" + employee.Post(form+"/submissions", webtest.Filing(answers, receipt)).Want(201).Text("receipt")
	employee.Get(doc).Want(404)
	d.Settle()
	boss.Get(doc).Is("name", "Claim, employee", "fields.Amount", "12.50", "fields.Company", "employee", "fields.Status", "claimed", "files.0.media_type", "application/pdf", "files.1.name", "ticket.txt")
	boss.Get(doc+"/text").Want(200, "Zugfahrt nach Köln <b>", "Sent by employee")
	boss.decide("Approve", "approve").Want(204)
	sees(*employee.Client, "/me/inbox", "text", "Expenses: Approved.")
	sees(*boss.Client, doc+"/workflow-runs", "state", "done")

	d.admin.Get(form+"/link").Is("token", "")
	definition["public"] = true
	d.admin.Patch(form, object{"definition": definition}).Want(200)
	token := d.admin.Get(form + "/link").Text("token")
	public, stranger := "/public-forms/"+token, d.server.Client
	questions := stranger.Get(public + "/questions").Want(200).Body
	if strings.Contains(questions+d.admin.Get("/organization/audit.csv").Body, token) || strings.Contains(questions, "Amount") {
		t.Error("the token is in the audit, or a field's name is in the public form")
	}
	stranger.Post(public+"/submissions", webtest.Filing(answers, webtest.File{Name: "huge", Content: strings.Repeat("x", forms.SizeLimit+1)})).Want(413)
	doc = "/documents/" + stranger.Post(public+"/submissions", webtest.Filing(answers)).Want(201).Text("receipt")
	d.admin.Get(doc+"/audit.csv").Want(200, "submit_form")
	for range forms.AddressBurst - 2 {
		stranger.Post(public+"/submissions", webtest.Filing(nil)).Want(422)
	}
	stranger.Post(public+"/submissions", webtest.Filing(answers)).Want(429)
	definition["public"] = false
	d.admin.Patch(form, object{"definition": definition}).Want(200)
	stranger.Get(public + "/questions").Want(404)
	d.Settle()
	d.admin.Get("/documents").Is("total", "2")
}

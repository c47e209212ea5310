package disaster

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/signing/signingtest"
	"strongroom/modules/timestamp/timestamptest"
	"strongroom/web/webtest"
)

func upload(name, content string, parts ...string) webtest.Form {
	return webtest.Form{Parts: parts, Files: []webtest.File{{Name: name, Content: content}}}
}

// addCabinets adds what fill has left out of the headers and descriptions.
func (m *maker) addCabinets() {
	a, list := m.admin, m.define("/select-lists", "Codes", object{"entries": []string{"K-100", "K-200"}})
	m.done(a.Put("/select-lists/"+list+"/grants/user/"+m.ids["clerk"], object{"rights": []string{"use"}}))
	secure := a.Create("/cabinets", object{"name": "Personnel", "key_bits": 192, "high_security": true, "viewer_mode": "edit", "fields": []object{
		{"name": "Code", "type": "text", "mask": "K-###", "select_list": list, "required": true, "unique": true},
		{"name": "Count", "type": "integer", "default": "1"}, {"name": "Due", "type": "date"}, {"name": "Seen", "type": "datetime"}, {"name": "Notes", "type": "memo"},
	}})
	values := object{"Code": "K-100", "Due": "2026-03-04", "Seen": "2026-03-04T09:30:00Z", "Notes": "two\nlines"}
	booklet := webtest.File{Name: "booklet.pdf", Content: Booklet(m.t, "one", "two")}
	doc := "/documents/" + a.Do("POST", "/cabinets/"+secure+"/documents", webtest.Filing(values, booklet), "Idempotency-Key", "first").Want(201).Text("id")
	rest(m.t, m.inner)
	a.Create(doc+"/overlays", object{"kind": "box", "page": 1, "x": 0.1, "y": 0.1, "width": 0.2, "height": 0.2})
	a.Create(doc+"/overlays", object{"kind": "line", "page": 1, "points": []object{{"x": 0.1, "y": 0.1}, {"x": 0.5, "y": 0.5}}})
	m.done(a.Put(doc+"/pages", object{"pages": []object{{"page": 2}, {"page": 1, "rotate": 90}}}))
	m.done(a.Patch("/cabinets/"+secure, object{"key_bits": 128}))
	m.done(a.Post(doc+"/files", upload("short key.txt", "")))

	m.define("/shared-trays", "Post", object{})
	a.Post("/trays/"+m.ids["Post"]+"/documents", upload("letter.txt", "A letter in a tray")).Want(201)
	m.done(a.Post("/documents/"+m.store("copied")+"/checkout/tray", object{"tray": "personal"}))
	m.define("/personal-stamps", "Seen", object{"text": "SEEN {date}"})
	a.Create("/saved-searches", object{"name": "Words", "q": "word", "cabinet": m.cabinet, "filter": subjectIs("held"), "sort": "-Amount"})
	m.done(a.Put("/system/text-recognition", object{"languages": []string{"deu", "eng"}}))

	m.done(a.Put("/organization/sharing", object{"allowed": true, "max_days": 60}))
	m.ShareToken = a.Post("/documents/"+m.edited+"/share-links", object{"password": Password, "note": "For the auditor"}).Want(201).Text("token")
}

func (m *maker) addSignatures() {
	t, a, issuer := m.t, m.admin, signingtest.NewIssuer(m.t, "Example CA")
	m.done(a.Put("/system/timestamp-authority", object{"address": timestamptest.Start(t).URL}))
	m.done(a.Post("/trusted-certificates", upload("ca.cer", string(issuer.Certificate.Raw))))
	m.done(a.Post("/me/certificate", upload("own.p12", string(issuer.Issue(t, "Example Signer", nil).P12(t)), "password", signingtest.Password)))
	store := func(name string) string {
		return a.Store(m.cabinet, object{"Subject": name}, webtest.File{Name: name + ".pdf", Content: signingtest.Form("")}).Want(201).Text("id")
	}
	m.Unsigned = store("unsigned")
	a.Post("/documents/"+store("signed")+"/signatures", object{"password": signingtest.Password, "reason": "Agreed", "timestamp": true}).Want(201)
	m.run("/checkpoint-plans/" + m.define("/checkpoint-plans", "Timestamps", object{"timestamp": true, "schedule": never()}) + "/runs")
	m.done(a.Put("/system/timestamp-authority", object{"address": "https://time.example.invalid"}))
}

func (m *maker) addDialogs() {
	m.define(m.in("store-dialogs"), "Quick", object{"fields": []object{{"field": "Subject", "required": true}, {"field": "Amount", "value": "1", "fixed": true}}})
	m.define(m.in("search-dialogs"), "By subject", object{"fields": []string{"Subject"}})
	m.define(m.in("result-lists"), "Amounts", object{"columns": []string{"Subject", "Amount"}, "sort": "-Amount"})
	m.define(m.in("folder-trees"), "Subjects", object{"levels": []object{{"field": "Subject"}}})
	m.define(m.in("document-links"), "Same subject", object{"matches": []object{{"field": "Subject"}}})
}

func (m *maker) addIndexing() {
	source := m.define("/data-sources", "Contracts", object{"kind": "cabinet", "cabinet": m.cabinet, "key": "Subject"})
	m.define("/data-sources", "Accounts", object{
		"kind": "postgresql", "host": "db.example.invalid", "database": "accounts", "user": "reader", "password": "database secret", "query": "SELECT * FROM customers", "key": "id",
	})
	list := m.define("/select-lists", "Fed", object{})
	m.run("/list-feeds/" + m.define("/list-feeds", "Feed", object{"select_list": list, "source": source, "schedule": never()}) + "/runs")
	m.define(m.in("recognition-templates"), "Ledger", object{
		"phrases": []string{"ledger"}, "sample": m.Unsigned, "zones": []object{{"field": "Subject", "page": 1, "x": 0, "y": 0, "width": 1, "height": 0.5}},
	})
	job := object{"filter": subjectIs("unsigned"), "fills": []object{{"column": "number", "field": "Amount"}}, "schedule": never()}
	m.run("/autoindex-jobs/" + m.define(m.in("autoindex-jobs"), "Numbers", job) + "/runs")
}

// addIntake leaves both ways paused.
func (m *maker) addIntake() {
	t, a, earlier := m.t, m.admin, time.Now().Add(-time.Hour)
	Check(t, os.MkdirAll("scans/in", 0o700))
	Check(t, os.WriteFile("scans/in/scanned.txt", []byte("A scan from a folder"), 0o600))
	Check(t, os.Chtimes("scans/in/scanned.txt", earlier, earlier))
	root := m.define("/intake-roots", "Scans", object{"path": here + "/scans"})
	folder := object{"root": root, "path": "in", "target": m.cabinet, "afterwards": "leave", "code_prefix": "SEP", "values": []object{{"field": "Subject", "value": "scanned"}}}
	path := "/watched-folders/" + m.define("/watched-folders", "Scanner", folder)
	Eventually(t, "the scan has arrived", func() bool { return len(column(t, m.inner.Dir.Data, `SELECT name FROM arrivals`)) > 0 })
	folder["paused"] = true
	m.done(a.Patch(path, object{"definition": folder}))

	provider := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"access_token": "access", "refresh_token": "refresh secret", "token_type": "Bearer"}`)
	}))
	defer provider.Close()
	mailbox := object{
		"host": "imap.example.invalid", "user": "post", "login": "oauth_user", "client_id": "office", "password": "mailbox secret", "target": m.cabinet, "paused": true,
		"authorize_url": "https://id.example.invalid/consent", "token_url": provider.URL, "certificate": string(signingtest.PEM(provider.Certificate())),
		"subject_field": "Subject", "rules": []object{{"from": "example", "files": "*.pdf", "take": "attachments"}},
	}
	path = "/mailboxes/" + m.define("/mailboxes", "Invoices", mailbox)
	consent := Must(url.Parse(a.Post(path+"/consent", object{"redirect_uri": "https://" + publicHost}).Want(200).Text("url")))(t)
	m.done(a.Post("/mailboxes/consent", object{"state": consent.Query().Get("state"), "code": "given"}))
	mailbox["token_url"] = "https://id.example.invalid/token"
	m.done(a.Patch(path, object{"definition": mailbox}))
}

// addWorkflows leaves a run at its second step.
func (m *maker) addWorkflows() {
	a := m.admin
	hook := m.define("/webhook-targets", "Accounting", object{"url": "https://hooks.example.invalid/new", "secret": "the secret of a webhook"})
	m.define(m.in("notifications"), "Calls", object{"on_stored": true, "webhook": hook, "paused": true})
	m.define(m.in("notifications"), "Requests", object{"on_stored": true, "on_changed": true, "inbox": true, "filter": subjectIs("request"), "recipients": m.user(AdminName)})
	role := m.define("/workflow-roles", "Approvers", object{"users": []string{m.ids[AdminName]}})
	flow := m.define(m.in("workflows"), "Approval", object{"on_stored": true, "filter": subjectIs("request"), "steps": []object{
		{"name": "Check", "kind": "approval", "people": m.user(AdminName)},
		{"name": "Price", "kind": "set", "values": []object{{"field": "Amount", "value": "5"}}},
		{"name": "Release", "kind": "approval", "people": []object{{"kind": "role", "id": role}}, "days": 30, "remind_days": 10, "escalate_to": m.user(AdminName)},
	}})
	m.store("request")
	Eventually(m.t, "there is a task", func() bool { return len(column(m.t, m.inner.Dir.Data, `SELECT id FROM tasks`)) > 0 })
	task := a.Get("/tasks")
	m.done(a.Post("/tasks/"+task.Text("items.0.id")+"/decision", object{"decision": "approve", "seen": task.Text("items.0.seen"), "comment": "In order"}))
	form := m.define("/forms", "Leave", object{"cabinet": m.cabinet, "public": true, "workflow": flow, "questions": []object{{"label": "Why", "field": "Subject"}}})
	m.done(a.Post("/forms/"+form+"/submissions", webtest.Filing(object{"Why": "holiday"})))
}

func (m *maker) addDeletions() {
	m.store("expired")
	policy := m.define(m.in("deletion-policies"), "Old", object{"filter": subjectIs("expired"), "approvers": m.user(AdminName), "schedule": never()})
	m.run("/deletion-policies/" + policy + "/runs")
}

// addReplication leaves a conflict open.
func (m *maker) addReplication() {
	a := m.admin
	m.define("/connections", "Branch", object{"url": "https://branch.example.invalid", "token": "connection-secret"})
	cabinet := func(name, versioning string) string {
		return a.Create("/cabinets", object{"name": name, "versioning": versioning, "fields": []object{{"name": "Subject", "type": "text"}}})
	}
	master, satellite := cabinet("Master", "off"), cabinet("Satellite", "off")
	doc := a.Store(master, object{"Subject": "both"}, webtest.File{Name: "both.txt", Content: "In both places"}).Want(201).Text("id")
	job := func(kind, own, other string) string {
		definition := object{"kind": kind, "other_cabinet": other, "schedule": never()}
		return "/replication-jobs/" + m.define("/cabinets/"+own+"/replication-jobs", kind, definition)
	}
	m.run(job("mirror", master, cabinet("Mirror", "off")) + "/runs")
	versioned := cabinet("Versioned master", "automatic")
	a.Store(versioned, nil, webtest.File{Name: "original.txt", Content: "Its copy is read-only"}).Want(201)
	m.run(job("synchronization", versioned, cabinet("Read-only satellite", "automatic")) + "/runs")
	both := job("synchronization", master, satellite)
	m.run(both + "/runs")
	m.edit(doc, "here")
	m.edit(a.Get("/documents?cabinet="+satellite).Text("items.0.id"), "there")
	m.done(a.Post(both+"/runs", nil))

	m.done(a.Post("/standbys/"+m.define("/standbys", "Second site", object{"warn_minutes": 1})+"/token", nil))
}

func (m *maker) addArchives() {
	a := m.admin
	place := m.define("/archive-places", "Safe", object{"folder": here + "/archives"})
	job := object{"place": place, "passphrase": "four unrelated words here", "filter": subjectIs("scanned"), "schedule": never()}
	m.run("/archive-jobs/" + m.define(m.in("archive-jobs"), "Yearly", job) + "/runs")
	doc := m.store("exported")
	rest(m.t, m.inner)
	archive := a.Post("/portable-archives/export", object{"documents": []string{doc}}).Want(200).Body
	m.destroy(doc)
	m.done(a.Post("/portable-archives/import", upload("archive.zip", archive)))
}

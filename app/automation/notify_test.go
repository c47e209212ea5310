package automation

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/mail/mailtest"
	"strongroom/modules/rule"
	"strongroom/web/webtest"
)

func (d *desk) hidingAmount(name string) person {
	p := d.person(name, "")
	profile := d.admin.Create("/cabinets/"+d.cabinet+"/profiles", object{"name": "For " + name, "rights": list{"search", "display", "history"}, "field_rights": object{"Amount": list{}}})
	d.admin.Put("/cabinets/"+d.cabinet+"/profiles/"+profile+"/users/"+string(p.user.ID), nil).Want(204)
	return p
}

func TestARecipientIsToldOnlyWhatTheyMaySeeAndAnOutageLosesNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	smtp := mailtest.For(t, d.Office)
	reader, blind, stranger := d.person("reader", "Read"), d.hidingAmount("blind"), d.person("stranger", "")
	everyone := list{reader.addressee(), blind.addressee(), stranger.addressee()}
	d.store(d.admin, "before.txt", nil)
	d.setting("notifications", "New", object{"on_stored": true, "mail": true, "recipients": list{blind.addressee(), stranger.addressee()}})
	d.setting("notifications", "Large", object{"on_stored": true, "on_changed": true, "inbox": true, "filter": is("Amount", "gt", 1000), "recipients": everyone})
	smtp.Outage(true)
	id := d.store(d.admin, "flour.txt", object{"Company": "Mustermühle", "Amount": "4711"})
	sees(*reader.Client, "/me/inbox", "text", "Large: a document was stored")
	Eventually(t, "sending has failed", func() bool { return strings.Contains(d.admin.Get("/jobs").Body, "mail server") })
	smtp.Outage(false)
	d.Advance(time.Minute)
	mail := smtp.Next()
	if mail.To[0] != "blind@example.com" || !strings.Contains(mail.Text, "Mustermühle") || strings.Contains(mail.Text, "4711") || mail.Path() != "/documents/"+id {
		t.Errorf("%v", mail)
	}

	d.admin.Put("/documents/"+id+"/hold", object{"reason": "no change to it"}).Want(200)
	d.Settle()
	d.admin.Patch("/documents/"+id, object{"fields": object{"Status": "paid"}}).Want(200)
	sees(*reader.Client, "/me/inbox", "text", "Large: a document was changed", "Large: a document was stored")
	reader.Post("/me/inbox/read", object{"up_to": reader.Get("/me/inbox").Text("items.1.id")}).Want(204)
	sees(*reader.Client, "/me/inbox", "unread", "true", "false")
	sees(*blind.Client, "/me/inbox", "text") // The rule's name would tell of the amount.
	sees(*stranger.Client, "/me/inbox", "text")
	d.admin.Delete("/documents/" + id + "/hold")
	d.admin.Delete("/documents/" + id).Want(204)
	if sees(*reader.Client, "/me/inbox", "text"); smtp.Waiting() > 0 {
		t.Errorf("one more mail: %v", smtp.Next())
	}
}

func TestDigestsAndRemindersComeOnceWhenTheClocksChange(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.travel("2131-03-24 12:00") // The hour from 02:00 is left out in the night after this day.
	smtp, reader := mailtest.For(t, d.Office), d.person("reader", "Read")
	to := list{reader.addressee()}
	d.setting("notifications", "Daily", object{"on_stored": true, "mail": true, "digest": true, "at": "02:30", "recipients": to})
	due := d.setting("notifications", "Due", object{"date_field": "Due date", "days_before": 3, "inbox": true, "at": "02:30", "recipients": to})
	d.store(d.admin, "near.txt", object{"Due date": "2131-03-28"})
	d.store(d.admin, "far.txt", object{"Due date": "2131-04-10"})
	d.store(d.admin, "past.txt", object{"Due date": "2131-03-01"})
	d.Settle()
	d.scheduled()
	if smtp.Waiting() > 0 {
		t.Fatal("a digest has come at once")
	}
	d.travel("2131-03-25 04:00")
	if mail := smtp.Next(); mail.Subject != "3 notifications from Strongroom" || !strings.Contains(mail.Text, "far.txt") {
		t.Errorf("%v", mail)
	}
	sees(*reader.Client, "/me/inbox", "document.name", "near.txt")
	d.travel("2131-04-20 04:00") // As if the server had been down.
	sees(*reader.Client, "/me/inbox", "document.name", "far.txt", "near.txt")
	sees(d.admin, "/notifications/"+due+"/runs", "summary", "documents told of: 1", "documents told of: 1")
}

func TestWebhooksAreSignedRepeatedAndStoppedInALoop(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	const secret = "sixteen letters and more"
	calls, down := make(chan string, 100), atomic.Bool{}
	target := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		sum := hmac.New(sha256.New, []byte(secret))
		fmt.Fprintf(sum, "%s.%s.%s", r.Header.Get("webhook-id"), r.Header.Get("webhook-timestamp"), body)
		if down.Swap(false) || r.Header.Get("webhook-signature") != "v1,"+base64.StdEncoding.EncodeToString(sum.Sum(nil)) {
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
			return
		}
		calls <- string(body)
	}))
	defer target.Close()
	d.admin.Post("/webhook-targets/test", object{"definition": object{"url": target.URL, "secret": "not the right secret"}}).Want(422, "307")
	d.admin.Post("/webhook-targets", object{"name": "Plain", "definition": object{"url": "http://erp.example", "secret": secret}}).Want(422, "https://")
	id := d.admin.Create("/webhook-targets", object{"name": "ERP", "definition": object{"url": target.URL, "secret": secret}})
	definition := object{"on_stored": true, "on_changed": true, "webhook": id}
	clerk := d.person("clerk", "Edit")
	d.admin.Patch("/users/"+string(clerk.user.ID), object{"rights": list{"manage_notifications"}}).Want(200)
	clerk.Post("/cabinets/"+d.cabinet+"/notifications", object{"name": "Mine", "definition": definition}).Want(422, "lets you use")

	notification := d.setting("notifications", "To the ERP", definition)
	down.Store(true)
	doc := d.store(d.admin, "flour.txt", object{"Amount": "12.50"})
	Eventually(t, "the call is repeated", func() bool { d.Advance(time.Second); return len(calls) > 0 })
	if call := <-calls; !strings.Contains(call, `"type":"document.stored"`) || !strings.Contains(call, `"Amount":["12.50"]`) {
		t.Error(call)
	}
	for i := range rule.LoopLimit { // The program answers each call with a change.
		d.admin.Patch("/documents/"+doc, object{"fields": object{"Status": fmt.Sprint(i)}}).Want(200)
		if i < rule.LoopLimit-1 {
			<-calls
		}
	}
	sees(d.admin, "/me/inbox", "cause", rule.ErrLoop().Error())
	if d.admin.Get("/notifications/"+notification+"/runs").Is("items.0.state", "failed"); len(calls) > 0 {
		t.Error("the stopped rule has called again")
	}
}

// BenchmarkStoringUnderRules stores in turns in an office without rules and in one with 100. Each matches one company of a hundred.
func BenchmarkStoringUnderRules(b *testing.B) {
	plain, ruled := newDesk(b), newDesk(b)
	to := list{ruled.person("reader", "Read").addressee()}
	for i := range 100 {
		kind, definition := "notifications", object{"on_stored": true, "inbox": true, "recipients": to}
		switch i % 3 {
		case 1:
			kind, definition = "retention-rules", object{"years": 10}
		case 2:
			kind, definition = "workflows", object{"on_stored": true, "steps": list{object{"name": "Check", "kind": "approval", "people": to}}}
		}
		definition["filter"] = is("Company", "eq", fmt.Sprint("Company ", i))
		ruled.setting(kind, fmt.Sprint("Rule ", i), definition)
	}
	ruled.Settle()
	took, stored := map[*desk]time.Duration{}, 0
	for b.Loop() {
		for _, d := range []*desk{plain, ruled} {
			start := time.Now()
			for i := range 300 {
				d.admin.Store(d.cabinet, object{"Company": fmt.Sprint("Company ", i%100)}, webtest.File{Name: "a.txt", Content: fmt.Sprint("text ", stored+i)}).Want(201)
			}
			took[d] += time.Since(start)
			d.Settle()
		}
		stored += 300
	}
	b.ReportMetric(took[plain].Seconds()*1000/float64(stored), "ms/store")
	b.ReportMetric(took[ruled].Seconds()/took[plain].Seconds(), "ruled/plain")
}

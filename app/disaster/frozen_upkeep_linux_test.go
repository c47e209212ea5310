package disaster

import (
	"os"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/logs"
	"strongroom/modules/mail"
	"strongroom/modules/mail/mailtest"
	"strongroom/storage/database"
)

// addStorage adds a second location, and a document that has come back from a backup.
func (m *maker) addStorage() {
	a := m.admin
	location := m.define("/storage-locations", "Second disk", object{"folder": here + "/location"})
	m.done(a.Patch(m.in("storage"), object{"location": location}))
	m.store("elsewhere")
	revived := m.store("revived")
	plan := "/backup-plans/" + m.define("/backup-plans", "Nightly", object{
		"place": object{"folder": here + "/backup"}, "schedule": never(), "drill": never(), "keep": object{"last": 3},
	})
	m.run(plan + "/backups")
	m.destroy(revived)
	m.done(a.Post(plan+"/snapshots/"+a.Get(plan+"/snapshots").Text("items.0.id")+"/cabinets/"+m.cabinet+"/documents/"+revived+"/restore", nil))
	m.define("/archive-places", "Bucket", object{"endpoint": "https://s3.example.invalid", "bucket": "archives", "access_key": "office", "secret_key": "bucket secret"})
	m.done(a.Put("/system/verification/schedule", never()))
	m.run("/system/verification/runs")
}

// addLoss has a file given up that then turns up again. A rebuild forgets accepted losses, and has to end without a fault.
func (m *maker) addLoss() {
	t, file := m.t, m.fileOf(m.edited, "*.enc")
	Check(t, m.inner.Dir.Settle(t.Context()))
	Check(t, os.Rename(file, "mislaid"))
	Check(t, m.inner.Recovery.AcceptLosses(t.Context(), func(int64, int64) {}))
	Check(t, os.Rename("mislaid", file))
}

func (m *maker) addLogs() {
	a := m.admin
	Check(m.t, os.Mkdir("logs", 0o700))
	target := m.define("/log-targets", "File", object{"type": "xml_file", "folder": here + "/logs"})
	m.define("/system/logs", "Mailed errors", object{"level": "error", "mail_to": []string{"admin@example.invalid"}, "target": target})
	m.define("/organization/logs", "Own warnings", object{"level": "warning"})
	m.define(m.in("logs"), "Storing", object{"level": "information", "events": []string{"store"}, "details": []string{"user", "name"}})
	m.store("logged")
	m.MetricsToken = a.Post("/system/metrics-token", nil).Text("token")
}

func (m *maker) addErasure() {
	m.destroy(m.store("Mustermann"))
	m.done(m.admin.Post(m.in("audit/erase"), object{"text": "Mustermann", "reason": "A request"}))
	m.done(m.admin.Put(m.in("audit/retention"), object{"days": 4000}))
}

// addMail comes last: the mail server turns everybody away, so from here on mail waits in the queue.
func (m *maker) addMail() {
	t := m.t
	server := mailtest.Start(t, mail.StartTLS)
	server.Outage(true)
	Must(m.inner.Mail.SetServer(t.Context(), m.inner.Admin(), "", server.Setting))(t)
	m.done(m.api.Post("/password-resets", object{"name": "forgetful"}))
	m.define("/checkpoint-plans", "Mailed", object{"mail_to": []string{"auditor@example.invalid"}, "schedule": never()})
	Check(t, m.inner.Dir.Data.Write(t.Context(), func(tx *database.Tx) error {
		attached := []mail.Attachment{{Name: "note.txt", MediaType: "text/plain", Content: []byte("A note")}}
		return m.inner.Mail.QueueIn(tx, "", mail.Message{To: []string{"auditor@example.invalid"}, Subject: "A note", Text: "It is attached.", Attachments: attached})
	}))
	m.inner.Config.Log.Error().Msg("an error for the log to mail")
	m.inner.Advance(logs.AlertInterval + time.Minute)
	Eventually(t, "the log has been mailed", func() bool { return len(column(t, m.inner.Dir.Data, `SELECT log_id FROM log_mailings`)) > 0 })
	Check(t, m.inner.Health.Mail(t.Context()))
}

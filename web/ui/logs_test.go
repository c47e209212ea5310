package ui_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestAnAdministratorSendsALogToAFileAndSeesItsFailure(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet, folder := o.Cabinet("Invoices").ID, filepath.Join(t.TempDir(), "logs")
	b := browsertest.Start(t, webtest.Serve(t, o).URL)
	look := func(name string) {
		b.Resize(1280, 1500)
		b.Screenshot(name)
		b.Resize(390, 1500)
		b.Screenshot(name + "-narrow")
		b.Resize(1280, 800)
	}
	b.LogIn(AdminName, Password)
	b.Open("/settings/logs")
	b.Click("New target")
	b.See("not encrypted")
	b.Miss("Syslog server")
	b.Fill("Name", "Server file")
	b.Fill("Folder", folder)
	b.Click("Test")
	b.See("A file was written")
	look("log-target")
	b.Click("Save")
	b.See("is created")

	b.Open("/settings/logs")
	b.Click("New log")
	b.Fill("Name", "Stores")
	b.Click("Information")
	b.Click("Events: all")
	b.Click("Stored")
	b.Miss("not encrypted")
	b.Choose("Target", "Server file")
	b.See("not encrypted")
	b.Fill("Mail errors to", "it@example.com; nobody")
	b.Click("Save")
	b.See(`"nobody" is not a mail address`, "Events: Stored")
	b.Fill("Mail errors to", "")
	look("log-form")
	b.Click("Save")
	b.See("is created")
	o.Store(cabinet, "first.bin", "\x00a")
	Eventually(t, "the file has the entry", func() bool {
		files, _ := filepath.Glob(filepath.Join(folder, "strongroom-*.log"))
		return len(files) == 1 && strings.Contains(string(Must(os.ReadFile(files[0]))(t)), "information store success document name=first.bin")
	})

	Check(t, errors.Join(os.RemoveAll(folder), os.WriteFile(folder, nil, 0o600)))
	o.Store(cabinet, "second.bin", "\x00b")
	Eventually(t, "the target fails", func() bool { return len(Must(o.Logs.Alerts(t.Context()))(t)) > 0 })
	b.Open("/settings/status")
	b.See(`The log target "Server file" fails`, "Last backup", "Last verification", "tesseract", "soffice", "Data directory")
	look("status")
	b.Click("New token")
	b.Click("Make the token")
	b.See("Copy the token now")
	b.Open("/settings/logs")
	look("logs")
	b.Open("/settings/cabinets/" + string(cabinet) + "/logs")
	b.Click("Entries")
	b.See("2 entries", "second.bin")
	look("log-entries")
	b.Open("/settings/checkpoints/new")
	b.Fill("Name", "Auditor")
	b.Click("Save")
	b.See("Name a recipient")
	look("checkpoint-plan")
}

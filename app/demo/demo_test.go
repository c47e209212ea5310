package demo_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"strongroom/app/demo"
	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

func TestTheSampleOfficeOpensWithItsLoginsAndEverySampleCanBeRead(t *testing.T) {
	o := Empty(t)
	logins := Must(demo.Fill(t.Context(), o.Office))(t)
	server := webtest.Serve(t, o)
	seen := map[string]string{}
	for _, login := range logins {
		seen[login.Name] = strings.Join(slices.Sorted(slices.Values(server.Login(login.Name, login.Password).Get("/cabinets").Items("name"))), " ")
	}
	if want := (map[string]string{"admin": "Contracts Documents Invoices Personnel", "auditor": "Contracts Invoices", "clerk": "Contracts Documents Invoices", "hr": "Documents Personnel", "manager": "Contracts Invoices"}); !maps.Equal(seen, want) {
		t.Errorf("cabinets = %v", seen)
	}
	admin := server.Login(logins[0].Name, logins[0].Password)
	Eventually(t, "all is read", func() bool { return admin.Get("/status").Text("pending_jobs") == "0" })
	ids := admin.Get("/documents?limit=100").Items("id")
	var all strings.Builder
	for _, id := range ids {
		doc := admin.Get("/documents/"+id).Want(200).Is("warnings", "[]")
		text := admin.Get("/documents/"+id+"/text").Want(200, doc.Text("fields.Company"), doc.Text("fields.Invoice number"), doc.Text("fields.Employee"))
		all.WriteString(text.Body)
	}
	if text := all.String(); len(ids) < 36 || !strings.Contains(text, "Grüßen") || !strings.Contains(text, "€") || strings.Contains(text, "%!") {
		t.Errorf("%d samples, with the text %s", len(ids), text)
	}
}

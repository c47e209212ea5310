package ui_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

func TestEveryPageIsShownInBothLanguages(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	c := server.Office.Cabinet("Invoices", fields.Field{Name: "Amount", Type: fields.Decimal})
	cabinet := "/settings/cabinets/" + string(c.ID)
	for _, path := range []string{
		"/", "/store", "/search", "/search?q=none", "/searches/new?q=none", "/settings", "/settings/jobs", "/settings/audit", "/settings/cabinets", "/settings/cabinets/new",
		cabinet, cabinet + "/fields", cabinet + "/fields/new", cabinet + "/fields/" + string(c.Fields[0].ID),
	} {
		get(admin, path).Want(http.StatusOK, `lang="en"`, "Log out")
		get(admin, path, "Accept-Language", "de-DE").Want(http.StatusOK, `lang="de"`, "Abmelden")
		get(server.Client, path).Want(http.StatusSeeOther)
	}
	get(admin, "/nowhere").Want(http.StatusNotFound, "There is nothing at this address.")
}

func TestWhatCannotWorkIsGreyedOutWithItsReason(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Invoices")
	o.Store(c.ID, "bill.txt", "A bill")
	o.Give(rights.User{ID: rights.UserID(admin.Create("/users", webtest.Object{"name": "reader", "password": officetest.Password})), Organization: o.Admin().Organization.ID}, c.ID, "Read")
	o.Settle()
	offered := regexp.MustCompile(`formaction="/bulk/(\w+)"`)
	reader := server.Login("reader", officetest.Password)
	for want, client := range map[string]webtest.Client{"edit move merge zip archive delete": admin, "zip archive": reader} {
		var got []string
		for _, match := range offered.FindAllStringSubmatch(get(client, "/search").Body, -1) {
			got = append(got, match[1])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("the selection offers %q, want %q", got, want)
		}
	}
	get(reader, "/search").Want(http.StatusOK, "You lack the right")
	get(admin, "/settings/audit/organization/proof").Want(http.StatusOK, "has no timestamp yet")
}

func TestOnlyStaticFilesOfThisBuildAreCached(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	address := regexp.MustCompile(`/static/\w+/style\.css`).FindString(get(server.Client, "/login").Body)
	if got := get(server.Client, address).Want(http.StatusOK).Header.Get("Cache-Control"); got != "public, max-age=31536000, immutable" {
		t.Errorf("the style sheet is cached as %q", got)
	}
	if got := get(server.Client, "/static/old/style.css").Want(http.StatusOK).Header.Get("Cache-Control"); got != "no-store" {
		t.Errorf("an outdated address is cached as %q", got)
	}
}

func get(c webtest.Client, path string, headers ...string) webtest.Reply {
	c.T.Helper()
	return officetest.Must(c.Try(http.MethodGet, path, nil, headers...))(c.T)
}

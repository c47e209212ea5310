package ui_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/web/webtest"
)

var textInput = regexp.MustCompile(`<input type="(?:hidden|text)"[^>]*? name="([^"]*)"[^>]*? value="([^"]*)"`)

// submit sends a page's form as a browser would: with what it holds, and the pairs typed over that.
func submit(c webtest.Client, path string, page webtest.Reply, pairs ...string) webtest.Reply {
	c.T.Helper()
	form := url.Values{}
	for _, match := range textInput.FindAllStringSubmatch(page.Body, -1) {
		form.Set(match[1], html.UnescapeString(match[2]))
	}
	for i := 0; i+1 < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	language := regexp.MustCompile(`lang="(\w+)"|$`).FindStringSubmatch(page.Body)[1]
	return officetest.Must(c.Try(http.MethodPost, path, form.Encode(), "Content-Type", "application/x-www-form-urlencoded", "Accept-Language", language))(c.T)
}

func inputOf(field fields.Field) string { return "field." + string(field.ID) }

func TestSetUpKeepsWhatWasTypedAndWorksOnce(t *testing.T) {
	t.Parallel()
	o := officetest.Empty(t)
	c := webtest.Serve(t, o).Client
	get(c, "/setup").Want(http.StatusOK, "The server printed a set-up link")
	submit(c, "/setup?token=wrong", webtest.Reply{}, "organization", "A", "name", "b", "password", officetest.Password, "repeated", officetest.Password).
		Want(http.StatusForbidden, "This link is not the current one.")

	link := "/setup?token=" + officetest.Must(o.Auth.SetupToken(t.Context()))(t)
	page := submit(c, link, get(c, link), "organization", "Müller & Söhne", "name", "kim", "password", "s3cr", "repeated", "s3cr").
		Want(http.StatusUnprocessableEntity, "Use at least 8 characters.", `value="Müller &amp; Söhne"`)
	if strings.Contains(page.Body, "s3cr") {
		t.Error("the password is sent back")
	}
	submit(c, link, page, "password", officetest.Password, "repeated", "another one").Want(http.StatusUnprocessableEntity, "The two passwords differ.")
	good := []string{"password", officetest.Password, "repeated", officetest.Password, "locale", "de-AT", "time_zone", "Europe/Vienna"}
	submit(c, link, page, good...).Want(http.StatusOK, "Wiederherstellungscode", o.Config.KeyFile)
	submit(c, link, page, good...).Want(http.StatusConflict, "already set up")
}

func TestLoginLeadsOnlyToPagesOfThisServer(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	if got := get(server.Client, "/search?q=a+b").Want(http.StatusSeeOther).Header.Get("Location"); got != "/login?next=%2Fsearch%3Fq%3Da%2Bb" {
		t.Errorf("a visitor is sent to %s", got)
	}
	submit(server.Client, "/login", webtest.Reply{}, "name", "admin", "password", "wrong").
		Want(http.StatusUnauthorized, "The name or the password is wrong.", `value="admin"`)
	reply := submit(server.Client, "/login?next=%2Fsettings", webtest.Reply{}, "name", "admin", "password", officetest.Password).Want(http.StatusSeeOther)
	if reply.Header.Get("Location") != "/settings" || !strings.Contains(reply.Header.Get("Set-Cookie"), "HttpOnly") {
		t.Errorf("logging in answers with %v", reply.Header)
	}
	for _, next := range []string{"https://example.invalid/", "//example.invalid", `/\example.invalid`, "/\t/example.invalid", "settings"} {
		if got := get(admin, "/login?next="+url.QueryEscape(next)).Want(http.StatusSeeOther).Header.Get("Location"); got != "/" {
			t.Errorf("%q leads to %q", next, got)
		}
	}
	submit(admin, "/logout", webtest.Reply{}).Want(http.StatusSeeOther)
	get(admin, "/settings").Want(http.StatusSeeOther)
}

func TestAnIndexFormKeepsInvalidInputAndReadsTheBrowsersFormat(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	c := server.Office.Cabinet("Invoices", fields.Field{Name: "Amount", Type: fields.Decimal}, fields.Field{Name: "Date", Type: fields.Date})
	path := "/documents/" + string(server.Office.Store(c.ID, "a.txt", "text", "Amount", "1.2340", "Date", "2026-03-04").ID)
	page := get(admin, path, "Accept-Language", "de").Want(http.StatusOK, `value="1,2340"`, `value="04.03.2026"`)
	page = submit(admin, path, page, inputOf(c.Fields[0]), "1.234", inputOf(c.Fields[1]), "31.02.2026").
		Want(http.StatusUnprocessableEntity, `value="1.234"`, `value="31.02.2026"`, "ist kein Datum", `aria-invalid="true"`)
	submit(admin, path, page, inputOf(c.Fields[1]), "5.3.2026").Want(http.StatusSeeOther)
	admin.Get(path).Is("fields.Amount", "1234", "fields.Date", "2026-03-05")
}

func TestAStaleSaveShowsTheOtherChangeAndDoesNotUndoIt(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	c := server.Office.Cabinet("Invoices", fields.Field{Name: "Company", Type: fields.Text}, fields.Field{Name: "Status", Type: fields.Text})
	path := "/documents/" + string(server.Office.Store(c.ID, "a.txt", "text", "Company", "Old", "Status", "open").ID)
	page := get(admin, path)
	admin.Patch(path, webtest.Object{"fields": webtest.Object{"Status": "paid"}}).Want(http.StatusOK)

	page = submit(admin, path, page, inputOf(c.Fields[0]), "Mine").
		Want(http.StatusPreconditionFailed, "Someone else has changed this to &#34;paid&#34;.", `value="Mine"`)
	admin.Get(path).Is("fields.Company", "Old")
	submit(admin, path, page).Want(http.StatusSeeOther)
	admin.Get(path).Is("fields.Company", "Mine", "fields.Status", "paid")
}

func TestCabinetsAndFieldsAreSetThroughForms(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	create := "/settings/cabinets/new"
	page := submit(admin, create, get(admin, create), "template", "own", "name", "Deeds", "field1", "Plot", "field2", "plot", "type2", "decimal").
		Want(http.StatusUnprocessableEntity, "There is already a field with this name.", `value="Deeds"`, `value="decimal" selected`, `value="own" checked`)
	submit(admin, create, page, "template", "own", "field2", "Area", "type2", "decimal").Want(http.StatusSeeOther)
	api := "/cabinets/" + admin.Get("/cabinets").Items("id")[0]
	path := "/settings" + api

	submit(admin, path, get(admin, path), "key_bits", "512").Want(http.StatusUnprocessableEntity, "Choose one of the options.")
	submit(admin, path, get(admin, path), "name", "Land", "versioning", "off", "key_bits", "128", "readable_headers", "on").Want(http.StatusSeeOther)
	submit(admin, path+"/fields/new", webtest.Reply{}, "name", "Signed", "type", "date", "default", "today", "required", "on").Want(http.StatusSeeOther)
	area := path + "/fields/" + admin.Get(api).Text("fields.1.id")
	submit(admin, area, get(admin, area, "Accept-Language", "de"), "name", "Size", "default", "1,234").Want(http.StatusSeeOther)
	submit(admin, area, get(admin, area, "Accept-Language", "de"), "required", "on").Want(http.StatusSeeOther)
	admin.Get(api).Is("name", "Land", "versioning", "off", "key_bits", "128", "readable_headers", "true",
		"fields.1.name", "Size", "fields.1.default", "1.234", "fields.1.required", "true", "fields.2.default", "today")

	server.Office.Give(server.Office.User("reader"), rights.CabinetID(strings.TrimPrefix(api, "/cabinets/")), "Read")
	reader := server.Login("reader", officetest.Password)
	submit(reader, path, get(reader, path).Want(http.StatusOK, `aria-disabled="true"`), "name", "Mine").Want(http.StatusForbidden)
}

func TestAReaderSeesWhyActionsAreGreyedOut(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	o := server.Office
	c := o.Cabinet("Invoices", fields.Field{Name: "Company", Type: fields.Text})
	path := "/documents/" + string(o.Store(c.ID, "a.txt", "the secret sum").ID)
	o.Settle()
	o.Profile(c.ID, "Look", "", rights.Search, rights.Display)
	o.Profile(c.ID, "List", "", rights.Search)
	o.Give(o.User("looks"), c.ID, "Look")
	o.Give(o.User("lists"), c.ID, "List")
	o.User("outside")

	looks := server.Login("looks", officetest.Password)
	page := get(looks, path).Want(http.StatusOK, "the secret sum", "You lack the right &#34;Download and print&#34;", "You lack the right &#34;Edit index values&#34;")
	submit(looks, path, page, inputOf(c.Fields[0]), "Mine").Want(http.StatusForbidden)
	for _, denied := range []string{path + "/print", path + "/content", path + "/history", path + "/audit.csv", "/settings/jobs", "/settings/audit/system/audit.csv"} {
		get(looks, denied).Want(http.StatusForbidden)
		get(admin, denied).Want(http.StatusOK)
	}
	if page := get(server.Login("lists", officetest.Password), path).Want(http.StatusOK, "No preview"); strings.Contains(page.Body, "secret") {
		t.Error("the text is shown without the right to display it")
	}
	outside := server.Login("outside", officetest.Password)
	get(outside, path).Want(http.StatusNotFound)
	get(outside, "/").Want(http.StatusOK, "No cabinet is open to you yet")
	admin.Get(path+"/audit.csv").Want(http.StatusOK, "print,success", "print,refused")
}

package ui

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"strongroom/app/officetest"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

type checklist struct {
	Steps []string `json:"steps"`
}

// checklists serves a kind of setting of the test's own.
type checklists struct {
	t       *testing.T
	office  *officetest.Office
	store   settings.Store[checklist, checklist]
	echo    *echo.Echo
	cabinet rights.CabinetID
	base    string
}

func serveChecklists(t *testing.T, o *officetest.Office, level settings.Level) checklists {
	t.Helper()
	c := checklists{t: t, office: o, echo: echo.New(), base: "/settings/checklists"}
	c.store = settings.New(o.Settings, settings.Kind[checklist, checklist]{
		Name: "checklist", Level: level, Function: rights.ManageSelectLists, Right: rights.ManageDialogs,
		Show: func(list checklist, _ fields.Schema) checklist { return list },
		Parse: func(_ settings.Edit[checklist], list checklist) (checklist, error) {
			if i := slices.Index(list.Steps, "bad"); i >= 0 {
				return list, fault.At("steps."+strconv.Itoa(i)+".text", fault.Invalid("not this one"))
			}
			return list, nil
		},
	})
	path := c.base
	if level == settings.Cabinet {
		c.cabinet = o.Cabinet("Invoices").ID
		path, c.base = cabinetsPath+"/:id/checklists", at(cabinetsPath, c.cabinet, "checklists")
	}
	ui := officetest.Must(Register(c.echo, &o.Set))(t)
	c.echo.HTTPErrorHandler = func(err error, e echo.Context) { ui.Fail(e, err) }
	settingRoutes(routes{ui: ui, echo: c.echo}.public(), path, func(v *visit) settingPages[checklist, checklist] {
		v.become(officetest.Must(o.Rights.Actor(v, rights.UserID(v.echo.Request().Header.Get("User")), o.Admin().Organization.ID))(t))
		return settingPages[checklist, checklist]{
			Store: c.store, Title: "Checklists", New: "New checklist", Help: "Steps to take",
			Inputs: func(f *form, s *settingDraft[checklist]) error {
				rows(f, "steps", "Steps", &s.Form.Steps, "", func(prefix string, step *string) { f.text(prefix+"text", "Step", step) }).ordered()
				return nil
			},
			Columns: []settingColumn[checklist]{{"Steps", func(s settings.Shown[checklist]) cell { return cell{Text: strings.Join(s.Form.Steps, "→")} }}},
			Trials: []settingTrial[checklist]{{"Preview", func(s settingDraft[checklist]) ([]block, error) {
				return []block{info("Would do " + strings.Join(s.Form.Steps, "→"))}, nil
			}}},
		}
	})
	return c
}

// call gets a page, or posts a body to it, and wants a status and words.
func (c checklists) call(user rights.User, path, body string, status int, words ...string) string {
	c.t.Helper()
	request, answer := httptest.NewRequestWithContext(c.t.Context(), http.MethodGet, c.base+path, strings.NewReader(body)), httptest.NewRecorder()
	if body != "" {
		request.Method = http.MethodPost
	}
	request.Header.Set(echo.HeaderContentType, echo.MIMEApplicationForm)
	request.Header.Set("User", string(user.ID))
	c.echo.ServeHTTP(answer, request)
	page := answer.Body.String()
	if answer.Code != status || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(page, word) }) {
		c.t.Fatalf("%s %s: want %d with %q, got %d: %s", request.Method, path, status, words, answer.Code, page[max(0, strings.Index(page, "<main")):])
	}
	return page
}

func (c checklists) tag(user rights.User, path string) string {
	c.t.Helper()
	found := regexp.MustCompile(`name="tag" value="&#34;(.*?)&#34;"`).FindStringSubmatch(c.call(user, path, "", http.StatusOK))
	return "tag=" + url.QueryEscape(`"`+found[1]+`"`)
}

func TestASettingIsCreatedSharedChangedAndDeletedAtEveryLevel(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	admin, ann := o.Admin().User, o.User("Ann")
	for _, level := range []settings.Level{settings.Organization, settings.Private, settings.Cabinet, settings.System} {
		c := serveChecklists(t, o, level)
		if level == settings.Cabinet {
			o.Give(ann, c.cabinet, "Read")
		}
		c.call(admin, "", "", http.StatusOK, "None yet", "New checklist")
		c.call(ann, "/new", "", http.StatusForbidden)
		c.call(ann, "/new", "name=Mine", http.StatusForbidden)
		const typed = "name=Opening&steps=a&steps=b&steps=c&steps.a.text=&steps.b.text=unlock&steps.c.text="
		c.call(admin, "/new", typed+"bad", http.StatusUnprocessableEntity, `aria-invalid="true" value="bad"`)
		c.call(admin, "/new?try=0", typed+"air", http.StatusOK, "Would do unlock→air")
		c.call(admin, "/new", typed+"air", http.StatusSeeOther)
		id := officetest.Must(c.store.List(t.Context(), o.Admin(), c.cabinet))(t)[0].ID
		page := "/" + string(id)
		c.call(ann, page, "", http.StatusNotFound)

		tag := c.tag(admin, page+"/rights")
		grants := "&grants=0&grants.0.grantee=" + string(admin.ID) + "&grants.0.use=on&grants.0.administer=on&grants=n0&grants.n0.use=on&grants.n0.grantee=" + string(ann.ID)
		c.call(admin, page+"/rights", tag+grants, http.StatusSeeOther)
		c.call(admin, page+"/rights", tag+"&everyone=on&grants=", http.StatusPreconditionFailed, "Someone else has changed these rows.")
		officetest.Must(c.store.Use(t.Context(), o.Actor(ann), id))(t)
		if list := c.call(ann, "", "", http.StatusOK, "Opening"); strings.Contains(list, "unlock") {
			t.Error("a user reads the definition")
		}
		c.call(ann, page+"/rights", "", http.StatusForbidden)
		c.call(ann, page+"/delete", "sure=1", http.StatusForbidden)

		c.call(admin, page, c.tag(admin, page)+"&steps=1&steps=0", http.StatusSeeOther)
		c.call(admin, "", "", http.StatusOK, "air→unlock")
		c.call(admin, page+"/delete", "", http.StatusOK, "Delete &#34;Opening&#34;?")
		c.call(admin, page+"/delete", "sure=1", http.StatusSeeOther)
		c.call(admin, page, "", http.StatusNotFound)
	}
}

func TestRowsAreArrangedWithoutScriptsAndWithoutSaving(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	c := serveChecklists(t, o, settings.Organization)
	for step, want := range map[string]string{"add": "one two ", "remove+a": "two", "up+b": "two one", "down+a": "two one", "up+a": "one two"} {
		page := c.call(o.Admin().User, "/new", "name=A&steps=a&steps=b&steps.a.text=one&steps.b.text=two&steps.arrange="+step, http.StatusOK)
		var got []string
		for _, match := range regexp.MustCompile(`name="steps\.\w\d?\.text"[^>]* value="(\w*)"`).FindAllStringSubmatch(page, -1) {
			got = append(got, match[1])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %q, want %q", step, got, want)
		}
	}
	c.call(o.Admin().User, "", "", http.StatusOK, "None yet")
}

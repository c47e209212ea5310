package ui

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"strongroom/app/officetest"
	"strongroom/modules"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/web/htmlform"
)

// filterPage is a German form with a filter editor.
type filterPage struct {
	t      *testing.T
	echo   *echo.Echo
	stored filter.Bound
	saves  int
	html   string
}

var filterSchema = fields.Schema{
	{ID: "e", Name: "Employee", Type: fields.Text}, {ID: "a", Name: "Amount", Type: fields.Decimal}, {ID: "d", Name: "Due", Type: fields.Date},
}

func openFilter(t *testing.T, stored string) *filterPage {
	t.Helper()
	p := &filterPage{t: t, echo: echo.New()}
	p.stored = officetest.Must(officetest.Must(filter.Parse(stored))(t).Bind(filterSchema, fields.Locale{Decimal: '.', Canonical: true}))(t)
	routes{ui: officetest.Must(Register(p.echo, &modules.Set{}))(t), echo: p.echo}.public().form("/sample", func(v *visit) error {
		var typed filter.Filter
		f := v.form("Go")
		f.filter("filter", "Filter", filterSchema, p.stored, &typed)
		f.saved(func() (err error) {
			p.saves++
			p.stored, err = typed.Bind(filterSchema, v.actor.Locale)
			return err
		})
		return v.show(screen{Title: "Sample"}, f)
	})
	p.request(http.MethodGet, nil)
	return p
}

func (p *filterPage) request(method string, form url.Values) {
	request, answer := httptest.NewRequestWithContext(p.t.Context(), method, "/sample", strings.NewReader(form.Encode())), httptest.NewRecorder()
	request.Header.Set(echo.HeaderContentType, echo.MIMEApplicationForm)
	request.Header.Set("Accept-Language", "de-DE")
	p.echo.ServeHTTP(answer, request)
	p.html = answer.Body.String()
}

func (p *filterPage) send(pairs ...string) {
	p.request(http.MethodPost, htmlform.Fill(p.html, "/sample", pairs...))
}

func (p *filterPage) holds(saves int, want string) {
	p.t.Helper()
	if got := string(officetest.Must(json.Marshal(p.stored.Named(filterSchema)))(p.t)); got != want || p.saves != saves {
		p.t.Errorf("after %d saves the filter is %s, want %s after %d", p.saves, got, want, saves)
	}
}

func TestAnUntouchedFilterKeepsItsExactForm(t *testing.T) {
	t.Parallel()
	for _, stored := range []string{
		`{}`, `{"any":[]}`, `{"all":[{"field":"Amount","op":"ge","value":"1.234"}]}`, `{"not":{"not":{"field":"Due","op":"empty"}}}`,
		`{"not":{"all":[{"field":"stored_at","op":"lt","value":"2026-03-04"},{"any":[{"field":"Employee","op":"eq","variable":"user.name"},{"all":[]}]}]}}`,
	} {
		p := openFilter(t, stored)
		p.send()
		p.holds(1, stored)
	}
}

func TestEditingOneValueKeepsTheNesting(t *testing.T) {
	t.Parallel()
	const nested = `{"all":[{"field":"Amount","op":"gt","value":"1234.5"},{"not":{"any":[{"field":"Due","op":"le","value":"2026-03-04"},{"not":{"field":"Employee","op":"contains","value":"old"}}]}}]}`
	p := openFilter(t, nested)
	p.send("filter.1.1.value", `<new> "x"`)
	p.holds(1, strings.Replace(nested, "old", `\u003cnew\u003e \"x\"`, 1))
}

func TestRowsAreAddedAndRemovedWithoutSaving(t *testing.T) {
	t.Parallel()
	p := openFilter(t, "")
	p.send("filter.0.field", "e", "filter.0.variable", "user.name", "filter.step", "group filter")
	p.send("filter.1.0.field", "a", "filter.1.0.value", "1.000,50", "filter.1.1.field", "d", "filter.1.1.op", "not_empty", "filter.step", "condition filter.1")
	p.send("filter.1.2.field", "e", "filter.step", "condition filter")
	p.send("filter.step", "remove filter.1.2")
	p.holds(0, `{}`)
	p.send()
	p.holds(1, `{"all":[{"field":"Employee","op":"eq","variable":"user.name"},{"any":[{"field":"Amount","op":"eq","value":"1000.50"},{"not":{"field":"Due","op":"empty"}}]}]}`)
	p.send("filter.step", "remove filter.1")
	p.send("filter.step", "remove filter.0")
	p.send()
	p.holds(2, `{}`)
}

func TestEachFaultyConditionIsMarkedAndKept(t *testing.T) {
	t.Parallel()
	p := openFilter(t, "")
	p.send("filter.step", "group filter")
	p.send("filter.step", "group filter")
	p.send("filter.0.value", "orphan", "filter.1.0.field", "a", "filter.1.0.value", "viel", "filter.1.1.field", "d", "filter.1.1.variable", "user.name")
	p.holds(0, `{}`)
	for _, want := range []string{"Wählen Sie ein Feld.", `value="orphan"`, "ist keine Zahl", "Due lässt sich nicht mit", "Geben Sie dieser Gruppe eine Bedingung"} {
		if !strings.Contains(p.html, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

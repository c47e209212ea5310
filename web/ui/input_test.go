package ui

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"strongroom/app/officetest"
	"strongroom/modules"
)

type sample struct {
	Note     string
	Days     int
	Weekdays []int
}

// fillIn serves a form of the inputs that settings share, and returns the variables after the body was posted to it.
func fillIn(t *testing.T, body string) (s sample, saved bool, page string) {
	t.Helper()
	e := echo.New()
	routes{ui: officetest.Must(Register(e, &modules.Set{}))(t), echo: e}.public().form("/sample", func(v *visit) error {
		s = sample{Note: "old", Days: 30, Weekdays: []int{1}}
		f := v.form("Go")
		f.textarea("note", "Note", &s.Note)
		f.number("days", "Days", &s.Days)
		checkboxes(f, "on", "On", &s.Weekdays, opt(1, "Monday"), opt(2, "Tuesday"), opt(3, "Wednesday"))
		saved = f.saved(func() error { return nil })
		return v.show(screen{Title: "Sample"}, f)
	})
	request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/sample", strings.NewReader(body)), httptest.NewRecorder()
	request.Header.Set(echo.HeaderContentType, echo.MIMEApplicationForm)
	e.ServeHTTP(answer, request)
	return s, saved, answer.Body.String()
}

func TestInputsSetTheirVariables(t *testing.T) {
	t.Parallel()
	if s, saved, _ := fillIn(t, "note=new&days=1,000&on=2&on=3"); !saved || s.Note != "new" || s.Days != 1000 || !slices.Equal(s.Weekdays, []int{2, 3}) {
		t.Errorf("got %+v, saved %t", s, saved)
	}
	if s, saved, _ := fillIn(t, ""); !saved || s.Note != "old" || s.Days != 30 || len(s.Weekdays) != 0 {
		t.Errorf("an empty form should only untick the boxes, but gives %+v, saved %t", s, saved)
	}
}

func TestUnreadableInputIsKeptAndNotSaved(t *testing.T) {
	t.Parallel()
	_, saved, page := fillIn(t, "note=kept&days=1.5&on=2&on=9")
	if saved {
		t.Error("the form was saved")
	}
	for _, want := range []string{"kept</textarea>", `value="1.5"`, "is not a whole number", `value="2" checked`, "Choose one of the options."} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

package routewalk

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	. "strongroom/app/officetest"
	"strongroom/modules/rights"
	"strongroom/web/htmlform"
	"strongroom/web/webtest"
)

// call is one request for one route.
type call struct {
	method, address string
	// route is the method and the path as they are registered.
	route string
	// hasIDs says that the address names something of this office.
	hasIDs bool

	body                 any
	typed                []string
	permitted            rights.User
	status               int
	unrecorded           string
	greyedOut, onlyReads bool
	isForm, byLink       bool
}

var placeholder = regexp.MustCompile(`:\w+`)

// guarded states a route that needs a rights.Right, a rights.Function, a standing or anyOf them. It returns the permitted answer.
func (w *walk) guarded(need any, pattern string, args ...any) webtest.Reply {
	w.t.Helper()
	needs, several := need.(anyOf)
	if !several {
		needs = anyOf{need}
	}
	return w.run(pattern, args, func(c call) { w.t.Helper(); w.checkGuarded(c, needs) })
}

// personal states a route for everyone who is logged in.
func (w *walk) personal(pattern string, args ...any) webtest.Reply {
	w.t.Helper()
	return w.run(pattern, args, w.checkPersonal)
}

// public states a route that needs no login.
func (w *walk) public(pattern string, args ...any) webtest.Reply {
	w.t.Helper()
	return w.run(pattern, append([]any{as(rights.User{})}, args...), func(call) {})
}

func (w *walk) run(pattern string, args []any, checkOthers func(call)) (reply webtest.Reply) {
	w.t.Helper()
	c := w.parse(pattern, args)
	methods := []string{c.method}
	if c.isForm {
		methods = []string{http.MethodGet, http.MethodPost}
	}
	path := c.route
	for _, c.method = range methods {
		c.route = c.method + " " + path
		w.stated(c.route)
		if !w.audits {
			checkOthers(c)
		}
		if reply = w.checkPermitted(c); w.look != nil {
			w.look(c, reply)
		}
	}
	return reply
}

func (w *walk) parse(pattern string, args []any) call {
	w.t.Helper()
	c := call{permitted: w.Admin().User}
	c.method, c.address, _ = strings.Cut(pattern, " ")
	c.route, _, _ = strings.Cut(c.address, "?")
	c.isForm = c.method == "FORM"
	var ids []string
	for _, arg := range args {
		if apply, ok := arg.(option); ok {
			apply(&c)
		} else {
			ids = append(ids, url.PathEscape(fmt.Sprint(arg)))
		}
	}
	if wanted := placeholder.FindAllString(c.address, -1); len(wanted) != len(ids) {
		w.t.Fatalf("%s takes the ids %v, but is given %d", pattern, wanted, len(ids))
	}
	c.hasIDs = len(ids) > 0
	c.address = placeholder.ReplaceAllStringFunc(c.address, func(string) (id string) {
		id, ids = ids[0], ids[1:]
		return id
	})
	return c
}

// prepare returns a function that sends the call as a user. A form is filled in on the page that filler is shown.
func (w *walk) prepare(c call, user, filler rights.User) func() webtest.Reply {
	w.t.Helper()
	content, headers := c.body, []string(nil)
	switch text, isText := content.(string); {
	case c.method == http.MethodGet:
		content = nil
	case isText:
		content = strings.ReplaceAll(text, "$caller", user.Name)
	case content == nil && (c.isForm || c.typed != nil):
		page := Must(w.client(filler).Try(http.MethodGet, c.address, nil))(w.t)
		form := htmlform.Fill(page.Body, c.address, c.typed...).Encode()
		content = strings.ReplaceAll(form, url.QueryEscape("$caller"), url.QueryEscape(user.Name))
		headers = []string{"Content-Type", "application/x-www-form-urlencoded"}
	}
	client := w.client(user)
	return func() webtest.Reply { return Must(client.Try(c.method, c.address, content, headers...))(w.t) }
}

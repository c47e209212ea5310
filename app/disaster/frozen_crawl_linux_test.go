package disaster

import (
	"fmt"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"strongroom/web/webtest"
)

// unasked is the routes that ask another server or need a secret in their address, and those that answer nothing stored.
var unasked = regexp.MustCompile(`^/(openapi|schemas|docs|shared/|public-forms|bulk/zip|peer|search/)|^/(directories/:id/preview|connections/:id/cabinets)$` +
	`|/(audit|migration|compare/:other|snapshots/:snapshot/.*|conflicts/:key/files/:file)$`)

// sampled is the routes that are dear, and store nothing of their own. One object is enough for each.
var sampled = regexp.MustCompile(drawn.String() + `|/(pages/:n|related|overlays/:overlay)$|^/documents/:id/access`)

var searches = []string{
	"/documents?q=word&sort=number", "/documents?q=Payslip", "/documents?q=M%C3%BCller&sort=-number", "/documents?q=%22the+word+is+replaced%22", "/documents?q=destroyed",
	"/documents?sort=number&filter=" + url.QueryEscape(`{"field": "Amount", "op": "gt", "value": "100"}`),
	"/documents?sort=number&filter=" + url.QueryEscape(`{"field": "Due", "op": "lt", "value": "2030-01-01"}`),
	"/search/completions?q=repl", "/search/values?field=Subject",
}

// crawler asks every route that only reads, for every object that the lists name.
type crawler struct {
	webtest.Client
	answers map[string]answer
	// named holds the ids in the lists, by a list's last word: /cabinets/1/workflows names those of /workflows/:id.
	named map[string][]string
}

// crawl fails for a route that has nothing to show. Each kind of setting has routes, so it fails for a kind that has no setting.
func crawl(s webtest.Server, admin webtest.Client) map[string]answer {
	c := crawler{admin, map[string]answer{}, map[string][]string{}}
	var routes []string
	for _, route := range s.Echo.Routes() {
		if rest, ok := strings.CutPrefix(route.Path, "/api/v1"); ok && route.Method == "GET" && !unasked.MatchString(rest) {
			routes = append(routes, rest)
		}
	}
	slices.Sort(routes)
	for range 2 { // The second round has the ids that the first has found.
		routes = slices.DeleteFunc(routes, func(route string) bool { return c.visit("", route) })
	}
	if len(routes) > 0 {
		s.T.Errorf("the office has nothing for %s", strings.Join(routes, ", "))
	}
	for _, search := range searches {
		if !c.ask(search) {
			s.T.Errorf("%s is refused", search)
		}
	}
	for _, id := range c.ids("/documents") {
		c.askVersions("/documents/" + id)
	}
	return c.answers
}

func (c crawler) askVersions(doc string) {
	for _, version := range c.ids(doc + "/versions") {
		c.ask(doc + "/overlays?version=" + version)
		for _, file := range c.answers[doc+"/versions/"+version].JSON.(object)["files"].([]any) {
			if id := file.(object)["id"]; !c.ask(fmt.Sprint(doc, "/content?version=", version, "&file=", id)) {
				c.T.Errorf("%s does not give its file %s", doc, id)
			}
		}
	}
}

func (c crawler) visit(begun, rest string) (answered bool) {
	list, after, open := strings.Cut(rest, "/:")
	if !open {
		return c.ask(begun + rest)
	}
	_, after, _ = strings.Cut(after, "/")
	for _, id := range c.ids(begun + list) {
		answered = c.visit(begun+list+"/"+url.PathEscape(id), strings.TrimSuffix("/"+after, "/")) || answered
		if answered && sampled.MatchString(rest) {
			break
		}
	}
	return answered
}

func (c crawler) ids(list string) []string {
	switch word := path.Base(list); {
	case word == "pages":
		return []string{"1"}
	case word == "fields":
		return []string{"Subject"}
	case c.ask(list):
		return idsIn(c.answers[list])
	default:
		return c.named[word]
	}
}

func (c crawler) ask(address string) bool {
	if _, known := c.answers[address]; known {
		return true
	}
	a := ask(c.Client, address)
	if a.Status == 200 {
		c.answers[address] = a
		c.named[path.Base(address)] = append(c.named[path.Base(address)], idsIn(a)...)
	}
	return a.Status == 200
}

func idsIn(list answer) (ids []string) {
	body, _ := list.JSON.(object)
	items, _ := body["items"].([]any)
	for _, item := range items {
		members, _ := item.(object)
		for _, name := range []string{"id", "key", "version"} {
			if members[name] != nil {
				ids = append(ids, fmt.Sprint(members[name]))
				break
			}
		}
	}
	return ids
}

var ofRights = regexp.MustCompile(`^/(me|cabinets|tasks|trays|users|documents)(\?|$)|^/documents/\w+(/content)?$`)

// before leaves out the audit entries of the moment at which the clock has stopped: they are those of the asking itself.
func before(end time.Time, answers map[string]answer) map[string]answer {
	stamp := end.Format("2006-01-02T15:04:05")
	for address, a := range answers {
		a.Lines = slices.DeleteFunc(a.Lines, func(line string) bool { return strings.Contains(line, stamp) })
		if list, ok := a.JSON.(object); ok && growing.MatchString(address) {
			items, _ := list["items"].([]any)
			list["items"] = slices.DeleteFunc(items, func(item any) bool { return strings.Contains(fmt.Sprint(item), stamp) })
		}
		answers[address] = a
	}
	return answers
}

// askAgain records what a user with few rights is told, and refused, of what the administrator has seen.
func askAgain(c webtest.Client, seen map[string]answer) map[string]answer {
	answers := map[string]answer{}
	for address := range maps.Keys(seen) {
		if ofRights.MatchString(address) {
			answers[address] = ask(c, address)
		}
	}
	return answers
}

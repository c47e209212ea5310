package disaster

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// answer is what a GET has given: JSON, the lines of a text, or a file's checksum. With none of them, only its status counts.
type answer struct {
	Status int      `json:"status"`
	JSON   any      `json:"json,omitempty"`
	Lines  []string `json:"lines,omitempty"`
	SHA256 string   `json:"sha256,omitempty"`
}

var (
	// drawn is what a later release may draw, guess or measure otherwise, and what tells of the moment.
	drawn = regexp.MustCompile(`/(pages/\d+|layout|thumbnail|pdf|outline|suggestions|separator|activity|checkpoint|standing|cabinet-templates|workflow-templates)$` +
		`|^/(status|standbys/preview|system/(status|storage|alerts))$`)
	// growing is the lists to which reading adds.
	growing = regexp.MustCompile(`/(audit|entries)(\?|$)`)
	// passing is the members that reading changes.
	passing = regexp.MustCompile(`^(accessed_at|accessed_by|used_at|installed)$`)
)

func ask(c webtest.Client, path string) answer {
	reply := c.Get(path)
	a, media := answer{Status: reply.Status}, reply.Header.Get("Content-Type")
	switch {
	case reply.Status != 200 || drawn.MatchString(path):
	case strings.Contains(path, "/content"):
		a.SHA256 = fmt.Sprintf("%x", sha256.Sum256([]byte(reply.Body)))
	case strings.HasPrefix(media, "application/json") && !strings.HasSuffix(path, "/evidence"):
		Check(c.T, json.Unmarshal([]byte(reply.Body), &a.JSON))
	default:
		a.Lines = strings.Split(reply.Body, "\n")
	}
	return a
}

// scope says which answers must have lasted.
type scope struct{ only, but *regexp.Regexp }

var (
	everything = scope{}
	// A restore gathers the disks in the data directory.
	afterRestore = scope{but: regexp.MustCompile(`/disks`)}
	afterRebuild = scope{only: regexp.MustCompile(`^/(cabinets|trash|documents)(\?|$)|^/documents/\w+($|/(versions|content|overlays|text|signatures|audit\.csv))|^/cabinets/\w+/audit\.csv`)}
)

func (s scope) compare(c webtest.Client, user string, answers map[string]answer) (compared int) {
	var all sync.WaitGroup
	defer all.Wait()
	turns := make(chan struct{}, 8) // Requests that arrive together share the commit of their audit entries.
	for _, path := range slices.Sorted(maps.Keys(answers)) {
		if s.only != nil && !s.only.MatchString(path) || s.but != nil && s.but.MatchString(path) {
			continue
		}
		compared++
		turns <- struct{}{}
		all.Go(func() {
			defer func() { <-turns }()
			if loss := answers[path].lostIn(ask(c, path), growing.MatchString(path)); loss != "" {
				c.T.Errorf("%s, GET %s: %.600s", user, path, loss)
			}
		})
	}
	return compared
}

func (a answer) lostIn(now answer, grows bool) string {
	if a.Status != now.Status || a.SHA256 != now.SHA256 {
		return fmt.Sprintf("it was %d %s, and is %d %s", a.Status, a.SHA256, now.Status, now.SHA256)
	}
	lines := map[string]bool{}
	for _, line := range now.Lines {
		lines[line] = true
	}
	for _, line := range a.Lines {
		if !lines[line] {
			return "it has lost the line " + line
		}
	}
	if list, ok := a.JSON.(object); ok && grows {
		return lost("items", list["items"], now.JSON.(object)["items"])
	}
	return lost("", a.JSON, now.JSON)
}

// lost describes the first part of a JSON value that is no longer there. Members and items may have been added.
func lost(at string, was, is any) (loss string) {
	switch was := was.(type) {
	case object:
		members, _ := is.(object)
		for name, member := range was {
			if !passing.MatchString(name) {
				loss = cmp.Or(loss, lost(at+"."+name, member, members[name]))
			}
		}
	case []any:
		items, _ := is.([]any)
		for i, item := range was {
			found := slices.IndexFunc(items, func(other any) bool { return lost("", item, other) == "" })
			if len(items) == 0 {
				return fmt.Sprintf("%s has lost %v", at, item)
			}
			if found < 0 {
				return lost(fmt.Sprint(at, ".", i), item, items[0])
			}
			items = items[found+1:]
		}
	default:
		if was != is {
			return fmt.Sprintf("%s was %v, and is %v", at, was, is)
		}
	}
	return loss
}

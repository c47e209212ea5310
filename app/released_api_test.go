package app_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

// comparison walks two OpenAPI documents side by side, and collects what would break a client of the older.
type comparison struct {
	before, now object
	breaks      []string
	open        map[string]bool
}

func apiBreaks(t *testing.T, before, now string) []string {
	c := &comparison{open: map[string]bool{}}
	Check(t, json.Unmarshal([]byte(before), &c.before))
	Check(t, json.Unmarshal([]byte(now), &c.now))
	c.compare("", c.before["paths"], c.now["paths"])
	return c.breaks
}

func (c *comparison) report(where, what string) { c.breaks = append(c.breaks, where+": "+what) }

// resolve follows a reference, since the name of a schema is no part of the API.
func resolve(document object, value any) (any, string) {
	if o, ok := value.(object); ok && o["$ref"] != nil {
		name := strings.TrimPrefix(o["$ref"].(string), "#/components/schemas/")
		return document["components"].(object)["schemas"].(object)[name], name
	}
	return value, ""
}

func (c *comparison) compare(where string, before, now any) {
	before, name := resolve(c.before, before)
	now, _ = resolve(c.now, now)
	if name != "" {
		if c.open[name] {
			return
		}
		c.open[name] = true
		defer delete(c.open, name)
	}
	was, isObject := before.(object)
	is, stillObject := now.(object)
	switch list, isList := before.([]any); {
	case now == nil && before != nil:
		c.report(where, "gone")
	case isObject && stillObject:
		c.members(where, was, is)
	case isList:
		others, _ := now.([]any)
		for i, item := range list {
			c.compare(fmt.Sprint(where, "/", i), item, append(others, make([]any, len(list))...)[i])
		}
	case fmt.Sprint(before) != fmt.Sprint(now):
		c.report(where, fmt.Sprint("was ", before, ", is ", now))
	}
}

func (c *comparison) members(where string, before, now object) {
	sent, named := !strings.Contains(where, "/responses/"), strings.HasSuffix(where, "/properties")
	for _, key := range slices.Sorted(maps.Keys(before)) {
		switch {
		case named:
			c.compare(where+"/"+key, before[key], now[key])
		case slices.Contains([]string{"description", "summary", "tags", "examples", "additionalProperties"}, key) && !isSchema(before[key]):
		case key == "parameters":
			c.compare(where+"/"+key, byName(before[key]), byName(now[key]))
		case key == "enum" && now[key] != nil, key == "required" && !sent:
			for _, item := range lacking(before[key], now[key]) {
				c.report(where, fmt.Sprint(key, " has lost ", item))
			}
		case key != "required" && key != "enum":
			c.compare(where+"/"+key, before[key], now[key])
		}
	}
	if sent && !named {
		c.demands(where, before, now)
	}
}

// demands reports what a request must newly have, or keep to.
func (c *comparison) demands(where string, before, now object) {
	for _, item := range lacking(now["required"], before["required"]) {
		c.report(where, fmt.Sprint("newly required: ", item))
	}
	for name, parameter := range byName(now["parameters"]) {
		if parameter.(object)["required"] == true && byName(before["parameters"])[name] == nil {
			c.report(where, "newly required: "+name)
		}
	}
	for _, limit := range []string{"enum", "pattern", "minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems"} {
		if now[limit] != nil && before[limit] == nil {
			c.report(where, "newly limited by "+limit)
		}
	}
}

func isSchema(value any) bool { _, is := value.(object); return is }

func byName(parameters any) object {
	named := object{}
	list, _ := parameters.([]any)
	for _, parameter := range list {
		named[fmt.Sprint(parameter.(object)["in"], " ", parameter.(object)["name"])] = parameter
	}
	return named
}

// lacking returns the items of the first list that the second lacks. True counts as a list of itself.
func lacking(all, among any) []any {
	asList := func(value any) []any {
		if value == true {
			return []any{true}
		}
		list, _ := value.([]any)
		return slices.Clone(list)
	}
	return slices.DeleteFunc(asList(all), func(item any) bool { return slices.Contains(asList(among), item) })
}

func TestTheAPIIsOnlyAddedTo(t *testing.T) {
	var now bytes.Buffer
	Check(t, json.Indent(&now, []byte(webtest.Serve(t, Empty(t)).Get("/openapi.json").Want(200).Body), "", " "))
	for _, broken := range apiBreaks(t, released(t, "openapi.json", now.String()), now.String()) {
		t.Error(broken)
	}
}

func TestTheComparisonTellsAnAdditionFromABreak(t *testing.T) {
	const document = `{"paths": {"/a": {"post": {"parameters": [{"in": "query", "name": "q"}],
		"requestBody": {"$ref": "#/components/schemas/In"}, "responses": {"201": {"$ref": "#/components/schemas/Out"}}}}},
		"components": {"schemas": {"In": {"required": ["name"], "properties": {"name": {"type": "string"}, "kind": {"enum": ["x", "y"]}}},
		"Out": {"required": ["id"], "properties": {"id": {"type": "string", "description": "Its id"}, "description": {"type": "boolean"}}}}}}`
	for _, change := range []struct{ from, to, want string }{
		{`"paths": {`, `"paths": {"/b": {}, `, ""}, {`"y"]`, `"y", "z"]`, ""}, {`Its id`, `The id`, ""}, {`Out`, `Answer`, ""},
		{`["name"]`, `[]`, ""}, {`["id"]`, `["id", "more"]`, ""}, {`[{"in"`, `[{"in": "query", "name": "r"}, {"in"`, ""},
		{`"post"`, `"put"`, "gone"}, {`"q"`, `"r"`, "gone"}, {`"201"`, `"200"`, "gone"}, {`"description": {`, `"text": {`, "gone"},
		{`"boolean"`, `"string"`, "was boolean"}, {`, "y"`, ``, "lost y"}, {`["id"]`, `[]`, "lost id"},
		{`["name"]`, `["name", "kind"]`, "newly required"}, {`"q"`, `"q", "required": true`, "newly required"},
		{`{"type": "string"}`, `{"type": "string", "maxLength": 3}`, "newly limited"},
	} {
		got := strings.Join(apiBreaks(t, document, strings.ReplaceAll(document, change.from, change.to)), "\n")
		if !strings.Contains(got, change.want) || change.want == "" && got != "" {
			t.Errorf("%s to %s: %q", change.from, change.to, got)
		}
	}
}

package ui

import (
	"cmp"
	"slices"
	"strings"

	"strongroom/modules/fields"
	"strongroom/modules/filter"
)

// filterChoice is an option of the filter editor. Kind, "text", "date" or "number",
// is that of a field, or of the fields that the option is limited to.
type filterChoice struct{ Value, Label, Kind string }

type filterChoices []filterChoice

func (c filterChoices) find(value string) (filterChoice, bool) {
	i := slices.IndexFunc(c, func(choice filterChoice) bool { return choice.Value == value })
	if i < 0 {
		return filterChoice{Value: value, Label: value}, false
	}
	return c[i], true
}

func (c filterChoices) label(value string) string {
	choice, _ := c.find(value)
	return choice.Label
}

// filterWords holds what each part of a filter is called.
type filterWords struct {
	Modes, Fields, Ops, Variables filterChoices
	// exact has better words for some of the Ops, where the kind of field is known.
	exact filterChoices
}

func (v *visit) filterWords(schema fields.Schema) filterWords {
	w := filterWords{
		Modes: filterChoices{
			{Value: matchAll, Label: v.t("All of these")}, {Value: matchAny, Label: v.t("Any of these")},
			{Value: negation + matchAny, Label: v.t("None of these")}, {Value: negation + matchAll, Label: v.t("Not all of these")},
		},
		Variables: filterChoices{
			{Label: v.t("this value:")},
			{string(filter.UserName), v.t("the user's name"), "text"}, {string(filter.UserEmail), v.t("the user's mail address"), "text"},
			{string(filter.UserGroups), v.t("one of the user's groups"), "text"}, {string(filter.Today), v.t("today"), "date"},
			{string(filter.SecurityGroup), v.t("the user's security group"), "text"}, {string(filter.SecurityKeywords), v.t("one of the user's security keywords"), "text"},
		},
	}
	below, above := string(filter.Lt), string(filter.Gt)
	w.exact = filterChoices{
		{below, v.t("is below"), "number"}, {negation + below, v.t("is not below"), "number"},
		{above, v.t("is above"), "number"}, {negation + above, v.t("is not above"), "number"},
		{below, v.t("is before"), "date"}, {negation + below, v.t("is not before"), "date"},
		{above, v.t("is after"), "date"}, {negation + above, v.t("is not after"), "date"},
	}
	var negated filterChoices
	for _, op := range []struct {
		filter.Op
		plain, negated, kind string
	}{
		{filter.Eq, v.t("is"), v.t("is not"), ""},
		{filter.Contains, v.t("contains"), v.t("does not contain"), "text"},
		{filter.StartsWith, v.t("starts with"), v.t("does not start with"), "text"},
		{filter.Empty, v.t("is empty"), v.t("is not empty"), ""},
		{filter.Lt, v.t("is below or before"), v.t("is not below or before"), ""},
		{filter.Le, v.t("is at most"), v.t("is not at most"), ""},
		{filter.Gt, v.t("is above or after"), v.t("is not above or after"), ""},
		{filter.Ge, v.t("is at least"), v.t("is not at least"), ""},
	} {
		w.Ops = append(w.Ops, filterChoice{string(op.Op), op.plain, op.kind})
		negated = append(negated, filterChoice{negation + string(op.Op), op.negated, op.kind})
	}
	w.Ops = append(w.Ops, negated...)
	entries := map[fields.ID]string{
		fields.Number: v.t("Document number"), fields.Name: v.t("Document name"),
		fields.StoredBy: v.t("Stored by"), fields.StoredAt: v.t("Stored on"), fields.ModifiedBy: v.t("Last changed by"), fields.ModifiedAt: v.t("Last changed on"),
	}
	for _, field := range schema.WithSystem() {
		kind := "number"
		if field.Type.IsText() {
			kind = "text"
		} else if field.Type == fields.Date || field.Type == fields.DateTime {
			kind = "date"
		}
		w.Fields = append(w.Fields, filterChoice{string(field.ID), cmp.Or(entries[field.ID], field.Name), kind})
	}
	return w
}

// describeFilter says a filter in words, and returns "" for none.
func (v *visit) describeFilter(b filter.Bound, schema fields.Schema) string {
	return v.filterWords(schema).describeWhole(v.filterTree(b))
}

func (w filterWords) describeWhole(root *filterNode) string {
	if len(root.filled()) == 0 {
		return ""
	}
	return w.describe(root)
}

func (w filterWords) comparison(n *filterNode) string {
	field, _ := w.Fields.find(n.Field)
	if i := slices.IndexFunc(w.exact, func(op filterChoice) bool { return op.Value == n.Op && op.Kind == field.Kind }); i >= 0 {
		return w.exact[i].Label
	}
	return w.Ops.label(n.Op)
}

func (w filterWords) describe(n *filterNode) string {
	if n.Mode == "" {
		text := w.Fields.label(n.Field) + " " + w.comparison(n)
		switch {
		case strings.TrimPrefix(n.Op, negation) == string(filter.Empty):
			return text
		case n.Variable != "":
			return text + " " + w.Variables.label(n.Variable)
		}
		return text + ` "` + n.Value + `"`
	}
	var terms []string
	for _, term := range n.filled() {
		terms = append(terms, w.describe(term))
	}
	if len(terms) == 1 && !strings.HasPrefix(n.Mode, negation) {
		return terms[0]
	}
	return w.Modes.label(n.Mode) + " (" + strings.Join(terms, "; ") + ")"
}

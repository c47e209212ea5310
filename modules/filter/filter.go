package filter

import (
	"bytes"
	"encoding/json"

	"strongroom/modules/fault"
)

// Limits on a filter.
const (
	DepthLimit = 16
	TermLimit  = 500
)

// Op compares a field with a value. A field with several values matches when one of them does.
type Op string

// The operators. Text is compared without regard to case. On a keywords field,
// Contains asks for a whole keyword.
const (
	Eq         Op = "eq"
	Lt         Op = "lt"
	Le         Op = "le"
	Gt         Op = "gt"
	Ge         Op = "ge"
	StartsWith Op = "starts_with"
	Contains   Op = "contains"
	Empty      Op = "empty"
)

// Ops lists the operators.
func Ops() []Op { return []Op{Eq, Lt, Le, Gt, Ge, StartsWith, Contains, Empty} }

// Variable stands for a value that depends on who asks, or when.
type Variable string

// The variables.
const (
	UserName   Variable = "user.name"
	UserEmail  Variable = "user.email"
	UserGroups Variable = "user.groups"
	Today      Variable = "today"

	SecurityGroup    Variable = "user.security_group"
	SecurityKeywords Variable = "user.security_keywords"
)

// Variables lists the variables.
func Variables() []Variable {
	return []Variable{UserName, UserEmail, UserGroups, SecurityGroup, SecurityKeywords, Today}
}

// Filter has exactly one of All, Any, Not and Field. The zero Filter matches everything.
type Filter struct {
	All      []Filter `json:"all,omitzero"`
	Any      []Filter `json:"any,omitzero"`
	Not      *Filter  `json:"not,omitzero"`
	Field    string   `json:"field,omitzero"`
	Op       Op       `json:"op,omitzero"`
	Value    Literal  `json:"value,omitzero"`
	Variable Variable `json:"variable,omitzero"`
}

// IsZero reports whether the filter has no condition at all.
func (f Filter) IsZero() bool {
	return f.All == nil && f.Any == nil && f.Not == nil && f.Field == "" && f.Op == "" && f.Value == "" && f.Variable == ""
}

// UnmarshalJSON refuses unknown members: with a misspelt one, the filter would match more than was meant.
func (f *Filter) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var read written
	err := decoder.Decode(&read)
	*f = read.filter()
	return err
}

// written is a Filter without its method, so that one pass reads all levels.
type written struct {
	All, Any []written
	Not      *written
	Field    string
	Op       Op
	Value    Literal
	Variable Variable
}

func (w written) filter() Filter {
	each := func(terms []written) (filters []Filter) {
		if terms != nil {
			filters = make([]Filter, len(terms))
		}
		for i, term := range terms {
			filters[i] = term.filter()
		}
		return filters
	}
	f := Filter{All: each(w.All), Any: each(w.Any), Field: w.Field, Op: w.Op, Value: w.Value, Variable: w.Variable}
	if w.Not != nil {
		f.Not = new(w.Not.filter())
	}
	return f
}

// Literal is a value as typed. In JSON it is a string or a number.
type Literal string

// UnmarshalJSON implements json.Unmarshaler.
func (l *Literal) UnmarshalJSON(data []byte) error {
	var number json.Number
	if !bytes.HasPrefix(data, []byte(`"`)) && json.Unmarshal(data, &number) == nil {
		*l = Literal(number)
		return nil
	}
	return json.Unmarshal(data, (*string)(l))
}

// Parse reads a filter from JSON. Empty text is the zero Filter.
func Parse(text string) (f Filter, err error) {
	if text == "" {
		return f, nil
	}
	decoder := json.NewDecoder(bytes.NewReader([]byte(text)))
	if err := decoder.Decode(&f); err != nil {
		return f, fault.Invalid("the filter is not valid: %s", err)
	}
	if decoder.More() {
		return f, fault.Invalid("the filter is not valid: text follows its end")
	}
	return f, nil
}

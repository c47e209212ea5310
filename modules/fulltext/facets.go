package fulltext

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/storage/index"
)

func (s *selection) cabinetCounts(found index.Set) (counts []CabinetCount) {
	for i, cabinet := range s.scope {
		if count := found.IntersectionCardinality(s.searchable[i]); count > 0 {
			counts = append(counts, CabinetCount{ID: cabinet.ID, Name: cabinet.Name, Count: int(count)})
		}
	}
	fields.SortByName(counts, func(c CabinetCount) string { return c.Name })
	return counts
}

// facets counts the values of the text, keywords and date fields. A unique text has nothing to count.
func (s *selection) facets(found index.Set, zone *time.Location) (facets []Facet) {
	for _, field := range s.scope.schema() {
		same, _ := s.scope.find(field.Name)
		same = slices.DeleteFunc(same, func(other named) bool {
			words := (other.Type == fields.Text || other.Type == fields.Keywords) && !other.Unique
			return other.ID.IsSystem() || !words && !isDated(other.Type)
		})
		if len(same) == 0 {
			continue
		}
		t := tally{fields: same, years: isDated(same[0].Type), zone: zone}
		t.fields = slices.DeleteFunc(same, func(other named) bool { return isDated(other.Type) != t.years })
		order := commonestFirst
		if t.years {
			order = func(a, b counted) int { return inOrder(b, a) }
		}
		if values := t.values(s.count(t, found), order, FacetLimit); len(values) > 0 {
			facets = append(facets, Facet{Field: field.Name, Type: same[0].Type, Values: values})
		}
	}
	return facets
}

// tally says which values to count: those of the fields that share a name.
type tally struct {
	fields []named
	years  bool
	zone   *time.Location
	// keep is nil to keep every value.
	keep func(value string) bool
}

// counted is a term of a valueField, or a year.
type counted struct {
	term  string
	count int
}

func inOrder(a, b counted) int        { return cmp.Compare(a.term, b.term) }
func commonestFirst(a, b counted) int { return cmp.Or(b.count-a.count, inOrder(a, b)) }

// count returns the values of the found documents. Of spellings that a filter takes for the same, one stands for all.
func (s *selection) count(t tally, found index.Set) []counted {
	byKey, keys := map[string]counted{}, map[string]string{}
	for _, field := range t.fields {
		within := found.Intersection(s.withField(field.cabinet, field.ID))
		if within.None() {
			continue
		}
		clear(keys) // Each segment brings the same values again.
		s.view.Column(valueField(field.Field)).Count(within, func(term string, count int) {
			if field.Type == fields.DateTime || field.Type == fields.Date && t.years {
				term = yearOf(term, t.zone)
			}
			value := valueIn(term)
			if value == "" || t.keep != nil && !t.keep(value) {
				return
			}
			key, seen := keys[value]
			if !seen {
				key = field.Type.Key(value)
				keys[value] = key
			}
			known, ok := byKey[key]
			if !ok || term < known.term {
				known.term = term
			}
			byKey[key] = counted{term: known.term, count: known.count + count}
		})
	}
	return slices.Collect(maps.Values(byKey))
}

func yearOf(value string, zone *time.Location) string {
	if len(value) > len(time.DateOnly) {
		if moment, err := time.Parse(time.RFC3339, value); err == nil {
			return moment.In(zone).Format("2006")
		}
	}
	return value[:len("2006")]
}

func (t tally) values(counts []counted, order func(a, b counted) int, limit int) []Value {
	slices.SortFunc(counts, order)
	values := make([]Value, min(limit, len(counts)))
	for i := range values {
		field, value := t.fields[0], valueIn(counts[i].term)
		compare := func(op filter.Op, value string) filter.Filter {
			return filter.Filter{Field: field.Name, Op: op, Value: filter.Literal(value)}
		}
		values[i] = Value{Value: value, Count: counts[i].count, Filter: compare(filter.Eq, value)}
		if field.Type == fields.DateTime || field.Type == fields.Date && t.years {
			values[i].Filter = filter.Filter{All: []filter.Filter{compare(filter.Ge, value+"-01-01"), compare(filter.Le, value+"-12-31")}}
		}
	}
	return values
}

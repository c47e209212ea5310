package index

import (
	"iter"
	"slices"
	"sort"
)

// IDField is the field whose one key is the document's id.
const IDField = "_id"

// column holds the keys of one field in one segment, by document.
type column struct {
	// The keys lie in order in one string. Key i runs from bounds[i] to bounds[i+1].
	text   string
	bounds []int32
	// The numbers of document d's keys are keys[starts[d]:starts[d+1]], in order.
	starts, keys []int32
}

func (c *column) size() int          { return len(c.bounds) - 1 }
func (c *column) key(i int32) string { return c.text[c.bounds[i]:c.bounds[i+1]] }

func (c *column) of(doc Doc) []int32 {
	if len(c.keys) == 0 {
		return nil
	}
	return c.keys[c.starts[doc]:c.starts[doc+1]]
}

func (v *View) uninvert(p *part, field string) *column {
	type pair struct{ doc, key int32 }
	var pairs []pair
	var text []byte
	c := &column{bounds: []int32{0}}
	for term := range v.terms(p, field, "") {
		v.docs(p, field, term, func(doc uint32) { pairs = append(pairs, pair{doc: int32(doc), key: int32(c.size())}) })
		text = append(text, term...)
		c.bounds = append(c.bounds, int32(len(text)))
	}
	if c.text, c.bounds = string(text), slices.Clone(c.bounds); len(pairs) == 0 {
		return c
	}
	c.starts, c.keys = make([]int32, p.Segment().Count()+1), make([]int32, len(pairs))
	for _, one := range pairs {
		c.starts[one.doc+1]++
	}
	for i := 1; i < len(c.starts); i++ {
		c.starts[i] += c.starts[i-1]
	}
	next := slices.Clone(c.starts)
	for _, one := range pairs {
		c.keys[next[one.doc]] = one.key
		next[one.doc]++
	}
	return c
}

// Column reads the keys of one field by document, for comparing, counting and sorting.
type Column struct {
	view    *View
	columns []*column
}

// Column returns the keys of a field.
func (v *View) Column(field string) Column {
	columns := make([]*column, len(v.parts))
	for i, p := range v.parts {
		t := v.index.derived.of(p)
		columns[i] = remember(v, t, t.columns, field, func() *column { return v.uninvert(p, field) })
	}
	return Column{view: v, columns: columns}
}

// rows yields the documents of a set that lie in part i, with the numbers of their keys.
func (c Column) rows(i int, within Set) iter.Seq2[Doc, []int32] {
	return func(yield func(Doc, []int32) bool) {
		first, keys := c.view.parts[i].first, c.columns[i]
		end := first + Doc(max(0, len(keys.starts)-1))
		for doc, more := within.NextSet(first); more && doc < end; doc, more = within.NextSet(doc + 1) {
			if !yield(doc, keys.of(doc-first)) {
				return
			}
		}
	}
}

// Where returns the documents of a set that have a key for which match is true.
func (c Column) Where(within Set, match func(key string) bool) Set {
	found := c.view.None()
	for i, keys := range c.columns {
		for doc, numbers := range c.rows(i, within) {
			if slices.ContainsFunc(numbers, func(n int32) bool { return match(keys.key(n)) }) {
				found.Set(doc)
			}
		}
	}
	return found
}

// Between returns the documents of a set that have a key from the first up to, but without, the second.
func (c Column) Between(within Set, from, to string) Set {
	found := c.view.None()
	for i, keys := range c.columns {
		number := func(key string) int32 {
			return int32(sort.Search(keys.size(), func(n int) bool { return keys.key(int32(n)) >= key }))
		}
		first, end := number(from), number(to)
		// To go through all documents without a branch is several times quicker than to skip those outside the set.
		words, doc := found.Words(), c.view.parts[i].first
		for d := 1; d < len(keys.starts); d, doc = d+1, doc+1 {
			for _, n := range keys.keys[keys.starts[d-1]:keys.starts[d]] {
				words[doc/64] |= uint64(uint32(^(n-first)&(n-end))>>31) << (doc % 64) // 1 if first <= n < end
			}
		}
	}
	found.InPlaceIntersection(within)
	return found
}

// Count visits the keys of the documents of a set, with how many have each. A key may come several times.
func (c Column) Count(within Set, visit func(key string, count int)) {
	for i, keys := range c.columns {
		counts := make([]int32, keys.size())
		for _, numbers := range c.rows(i, within) {
			for _, n := range numbers {
				counts[n]++
			}
		}
		for n, count := range counts {
			if count > 0 {
				visit(keys.key(int32(n)), int(count))
			}
		}
	}
}

// Each visits the documents of a set that have a key, with the lowest or the highest.
func (c Column) Each(within Set, highest bool, visit func(doc Doc, key string)) {
	for i, keys := range c.columns {
		for doc, numbers := range c.rows(i, within) {
			if highest && len(numbers) > 0 {
				visit(doc, keys.key(numbers[len(numbers)-1]))
			} else if len(numbers) > 0 {
				visit(doc, keys.key(numbers[0]))
			}
		}
	}
}

// Of returns the lowest key of a document, or "" if it has none.
func (c Column) Of(doc Doc) string {
	parts := c.view.parts
	i := sort.Search(len(parts), func(i int) bool { return parts[i].first > doc }) - 1
	numbers := c.columns[i].of(doc - parts[i].first)
	if len(numbers) == 0 {
		return ""
	}
	return c.columns[i].key(numbers[0])
}

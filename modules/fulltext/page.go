package fulltext

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"hash/crc32"
	"slices"
	"strings"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/storage/index"
)

// cursor says where a page starts. It follows the last document of the page
// before, so that new documents shift nothing; if that one has gone or moved, Offset counts.
type cursor struct {
	Offset int    `json:"o"`
	After  string `json:"a,omitempty"`
	// Check stands for the value that After was sorted by.
	Check uint32 `json:"c,omitempty"`
}

func (c cursor) String() string {
	text, _ := json.Marshal(c) // Numbers and a string cannot fail.
	return base64.RawURLEncoding.EncodeToString(text)
}

func parseCursor(text string, offset int) (c cursor, err error) {
	if text == "" {
		return cursor{Offset: max(0, offset)}, nil
	}
	data, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || json.Unmarshal(data, &c) != nil || c.Offset < 0 {
		return c, fault.At("cursor", fault.Invalid("use the value of next from the answer before"))
	}
	return c, nil
}

// row is a matching document with what it is sorted by.
type row struct {
	doc   index.Doc
	score float32
	// key is empty where the document has no value, or the actor may not search it.
	key string
}

func (r row) check() uint32 { return crc32.ChecksumIEEE([]byte(r.key)) }

// ranking puts the documents that a search has found in order.
type ranking struct {
	rows       []row
	ids        index.Column
	descending bool
}

func (s *selection) rank(found index.Set, scores []float32, o order) ranking {
	r := ranking{rows: make([]row, 0, found.Count()), ids: s.view.Column(index.IDField), descending: o.descending}
	rest := found.Clone()
	for _, field := range o.by {
		column, known := s.view.Column(valueField(field.Field)), found.Intersection(s.withField(field.cabinet, field.ID))
		column.Each(known, o.descending, func(doc index.Doc, key string) {
			r.rows = append(r.rows, row{doc: doc, key: key})
			rest.Clear(doc)
		})
	}
	for doc := range rest.EachSet() {
		one := row{doc: doc}
		if len(o.by) == 0 {
			one.score = scores[doc]
		}
		r.rows = append(r.rows, one)
	}
	return r
}

func (r ranking) id(of row) string { return r.ids.Of(of.doc) }

// compare is a total order. Documents without a value come last in either direction, and ids settle ties by age.
func (r ranking) compare(a, b row) int {
	if (a.key == "") != (b.key == "") {
		return cmp.Compare(b.key, a.key)
	}
	if r.descending {
		a, b = b, a
	}
	if a.score != b.score {
		return cmp.Compare(a.score, b.score)
	}
	if order := strings.Compare(a.key, b.key); order != 0 {
		return order
	}
	return cmp.Compare(r.id(a), r.id(b))
}

// offsetOf returns the number of documents before a cursor.
func (r ranking) offsetOf(c cursor, view *index.View) int {
	if c.After == "" {
		return min(c.Offset, len(r.rows))
	}
	doc, exists := view.With(index.IDField, c.After).NextSet(0)
	at := slices.IndexFunc(r.rows, func(one row) bool { return exists && one.doc == doc })
	if at < 0 || r.rows[at].check() != c.Check {
		return min(c.Offset, len(r.rows))
	}
	offset := 0
	for _, one := range r.rows {
		if r.compare(one, r.rows[at]) <= 0 {
			offset++
		}
	}
	return offset
}

// first returns the first n rows in order, without sorting the rest.
func (r ranking) first(n int) []row {
	// The index holds documents roughly by age. Starting from the better end, most rows cost one comparison.
	if last := len(r.rows) - 1; last > 0 && r.compare(r.rows[last], r.rows[0]) < 0 {
		slices.Reverse(r.rows)
	}
	var best []row
	sorted := false
	for _, one := range r.rows {
		if sorted && r.compare(one, best[n-1]) > 0 {
			continue
		}
		if best = append(best, one); len(best) == 2*n {
			slices.SortFunc(best, r.compare)
			best, sorted = best[:n], true
		}
	}
	slices.SortFunc(best, r.compare)
	return best[:min(n, len(best))]
}

// page returns the ids of one page, and fills in where it lies.
func (r ranking) page(view *index.View, c cursor, limit int, result *Result) (ids []documents.ID) {
	result.Total, result.Offset = len(r.rows), r.offsetOf(c, view)
	rows := r.first(result.Offset + limit)
	for _, one := range rows[result.Offset:] {
		ids = append(ids, documents.ID(r.id(one)))
	}
	if end := len(rows); end < result.Total {
		result.Next = cursor{Offset: end, After: r.id(rows[end-1]), Check: rows[end-1].check()}.String()
	}
	if result.Offset > 0 {
		result.Previous = cursor{Offset: max(0, result.Offset-limit)}.String()
	}
	return ids
}

package index

import segment "github.com/blevesearch/scorch_segment_api/v2"

// detail says how much of a term's postings to decode.
type detail int

const (
	docsOnly detail = iota
	withCounts
	withPlaces
)

// open returns the postings of a term in a part, if it has any. They are valid until it is next called for that part.
func (v *View) open(p *part, field, term string, want detail) (segment.PostingsIterator, bool) {
	dictionary, ok := v.dictionary(p, field)
	if !ok {
		return nil, false
	}
	list, err := dictionary.PostingsList([]byte(term), nil, p.list)
	if !v.ok(err) || list.Count() == 0 { // Bleve cannot iterate over a reused list that is empty.
		return nil, false
	}
	p.list = list
	p.postings = list.Iterator(want >= withCounts, want >= withCounts, want == withPlaces, p.postings)
	return p.postings, true
}

// docs visits the documents of a part that have a term, deleted ones too, by their numbers in the part.
func (v *View) docs(p *part, field, term string, visit func(number uint32)) {
	if postings, ok := v.open(p, field, term, docsOnly); ok {
		v.each(postings, visit)
	}
}

// add puts those documents into a set, 64 at a time where they are many.
func (v *View) add(to Set, p *part, field, term string) {
	postings, ok := v.open(p, field, term, docsOnly)
	if !ok {
		return
	}
	quick, is := postings.(segment.OptimizablePostingsIterator)
	if !is || quick.ActualBitmap() == nil || quick.ActualBitmap().GetCardinality() < p.Segment().Count()/16 {
		v.each(postings, func(number uint32) { to.Set(p.first + Doc(number)) })
		return
	}
	words, shift := to.Words()[p.first/64:], p.first%64
	for i, word := range quick.ActualBitmap().ToDense() {
		if low := word << shift; low != 0 {
			words[i] |= low
		}
		if high := word >> (64 - shift); high != 0 {
			words[i+1] |= high
		}
	}
}

func (v *View) each(postings segment.PostingsIterator, visit func(number uint32)) {
	if quick, is := postings.(segment.OptimizablePostingsIterator); is && quick.ActualBitmap() != nil {
		quick.ActualBitmap().Iterate(func(number uint32) bool { visit(number); return true })
		return
	}
	for ok := true; ok; {
		posting, err := postings.Next()
		if ok = v.ok(err) && posting != nil; ok {
			visit(uint32(posting.Number()))
		}
	}
}

// With returns the documents that have one of the terms in a field.
func (v *View) With(field string, terms ...string) Set {
	found := v.None()
	for _, p := range v.parts {
		for _, term := range terms {
			v.add(found, p, field, term)
		}
	}
	found.InPlaceDifference(v.deleted)
	return found
}

// Count returns how many documents of a set have a term in a field.
func (v *View) Count(field, term string, within Set) (count int) {
	for _, p := range v.parts {
		v.docs(p, field, term, func(number uint32) {
			if within.Test(p.first + Doc(number)) {
				count++
			}
		})
	}
	return count
}

// Frequencies visits the documents of a set that have a word, with how often, and the length of their field.
func (v *View) Frequencies(field, term string, within Set, visit func(doc Doc, count, length int)) {
	for _, p := range v.parts {
		for postings, ok := v.open(p, field, term, withCounts); ok; {
			posting, err := postings.Next()
			if !v.ok(err) || posting == nil {
				break
			}
			if doc := p.first + Doc(posting.Number()); within.Test(doc) {
				visit(doc, int(posting.Frequency()), lengthOf(posting))
			}
		}
	}
}

// lengthOf returns the length of a posting's field. The norm is its inverse square root.
func lengthOf(posting segment.Posting) int {
	if quick, is := posting.(interface{ NormUint64() uint64 }); is {
		return int(quick.NormUint64())
	}
	norm := posting.Norm()
	return int(1/(norm*norm) + 0.5)
}

// Places visits each occurrence of a word in the documents of a set, with the length of their field.
func (v *View) Places(field, term string, within Set, visit func(doc Doc, at Place, length int)) {
	for _, p := range v.parts {
		end := p.first + Doc(p.Segment().Count())
		next, more := within.NextSet(p.first)
		if !more || next >= end {
			continue
		}
		for postings, ok := v.open(p, field, term, withPlaces); ok && more && next < end; {
			posting, err := postings.Advance(uint64(next - p.first))
			if !v.ok(err) || posting == nil {
				break
			}
			doc := p.first + Doc(posting.Number())
			if within.Test(doc) {
				length := lengthOf(posting)
				for _, at := range posting.Locations() {
					visit(doc, Place{Position: int(at.Pos()), Width: int(at.End()), Flags: uint8(at.Start())}, length)
				}
			}
			next, more = within.NextSet(doc + 1)
		}
	}
}

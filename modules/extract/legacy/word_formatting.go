package legacy

import (
	"sort"
)

// formatting finds the properties of a place in the main stream. They lie in pages, which bins lists.
type formatting struct {
	main, bins data
	// The answer of deleted holds from start to end.
	start, end int
	isDeleted  bool
}

// within returns which of count ranges holds a place, or -1. Their bounds are at the start of list.
func within(list data, count, at int) int {
	i := sort.Search(max(count, 0), func(i int) bool { return list.U32(4*i+4) > at })
	if i >= count || list.U32(4*i) > at {
		return -1
	}
	return i
}

// run returns the page for a place, how many runs it has, and which of them holds the place, or -1.
func (f *formatting) run(at int) (page data, count, index int) {
	const pageSize = 512
	bins := (len(f.bins) - 4) / 8
	if bin := within(f.bins, bins, at); bin >= 0 {
		page = f.main.Slice(f.bins.U32(4*(bins+1)+4*bin)&0x3fffff*pageSize, pageSize)
	}
	count = page.U8(pageSize - 1)
	return page, count, within(page, count, at)
}

func (f *formatting) paragraph(at int) (style int, properties data) {
	page, count, index := f.run(at)
	offset := 2 * page.U8(4*(count+1)+13*index)
	if index < 0 || offset == 0 {
		return 0, nil
	}
	properties = page.Slice(offset+1, 2*page.U8(offset)-1)
	if page.U8(offset) == 0 {
		properties = page.Slice(offset+2, 2*page.U8(offset+1))
	}
	return properties.U16(0), properties.From(2)
}

// deleted reports a character that a tracked change has removed.
func (f *formatting) deleted(at int) bool {
	if at < f.start || at >= f.end {
		page, count, index := f.run(at)
		if index < 0 {
			return false
		}
		offset := 2 * page.U8(4*(count+1)+index)
		f.start, f.end = page.U32(4*index), page.U32(4*index+4)
		f.isDeleted = offset > 0 && property(page.Slice(offset+1, page.U8(offset)), sprmDeleted)&1 != 0
	}
	return f.isDeleted
}

// property returns the first byte of a property's value, or 0.
func property(list data, wanted int) int {
	for len(list) > 2 {
		code := list.U16(0)
		if code == wanted {
			return list.U8(2)
		}
		size := [8]int{1, 1, 2, 4, 2, 2, 1 + list.U8(2), 3}[code>>13]
		if code == sprmTable {
			size = 1 + list.U16(2)
		}
		list = list.From(2 + size)
	}
	return 0
}

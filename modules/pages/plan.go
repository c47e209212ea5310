package pages

import (
	"fmt"
	"path"
	"strconv"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/fault"
)

// Page is a page that stays.
type Page struct {
	// Number is its present place in the file, from 1.
	Number int
	// Rotate is in degrees clockwise, and a multiple of 90.
	Rotate int
}

// Plan says what becomes of one file of a document.
type Plan struct {
	// File is the first if it is empty.
	File documents.FileID
	// Pages are those that stay, in their new order. Nil leaves all as they are.
	Pages []Page
	// SplitBefore names, by their present numbers, the pages at which a new document starts.
	SplitBefore []int
	// Tray takes the new documents. Without one they are stored beside the document, with its index values.
	Tray cabinets.ID
}

// handedOn returns the overlays on the parts, if those stay under the rights of the document's cabinet.
func (p Plan) handedOn(parts []sheaf, doc documents.Document) (overlays []documents.Overlay) {
	if p.Tray != "" && !doc.Cabinet.Tray {
		return nil
	}
	for _, part := range parts {
		overlays = append(overlays, part.follow(doc.Overlays, "")...)
	}
	return overlays
}

func allLeaves(source, count int) []extract.Leaf {
	leaves := make([]extract.Leaf, count)
	for i := range leaves {
		leaves[i] = extract.Leaf{Source: source, Page: i}
	}
	return leaves
}

// sheaves checks the plan against a file of count pages, and returns the pages of each resulting file.
func (p Plan) sheaves(source documents.Source, count int) (sheaves []sheaf, _ error) {
	if p.Pages == nil {
		for number := range count {
			p.Pages = append(p.Pages, Page{Number: number + 1})
		}
	}
	if len(p.Pages) == 0 {
		return nil, fault.Invalid("at least one page must stay; to get rid of all, delete the document or remove the file")
	}
	stays, starts := map[int]bool{}, map[int]bool{}
	for _, number := range p.SplitBefore {
		starts[number] = true
	}
	for i, page := range p.Pages {
		switch {
		case page.Number < 1 || page.Number > count:
			return nil, fault.Invalid("there is no page %d; the last page is %d", page.Number, count)
		case stays[page.Number]:
			return nil, fault.Invalid("page %d is named twice", page.Number)
		case page.Rotate%90 != 0:
			return nil, fault.Invalid("a page can be rotated only by a multiple of 90 degrees")
		case i == 0 || starts[page.Number]:
			sheaves = append(sheaves, sheaf{sources: []documents.Source{source}, attachments: i == 0})
		}
		last := &sheaves[len(sheaves)-1]
		stays[page.Number], last.leaves = true, append(last.leaves, extract.Leaf{Page: page.Number - 1, Turns: (page.Rotate/90%4 + 4) % 4})
	}
	for _, number := range p.SplitBefore {
		if !stays[number] || number == p.Pages[0].Number {
			return nil, fault.Invalid("the document cannot be split before page %d; name a page that stays, other than the first", number)
		}
	}
	if len(sheaves) > PartsLimit {
		return nil, fault.TooLarge("a document can be split into at most %d at a time", PartsLimit)
	}
	return sheaves, nil
}

// numbered returns a name such as "scan (2).pdf".
func numbered(name string, n int) string {
	extension := ""
	if strings.EqualFold(path.Ext(name), ".pdf") {
		extension = path.Ext(name)
	}
	suffix, stem := fmt.Sprintf(" (%d)%s", n, extension), []rune(strings.TrimSuffix(name, extension))
	return string(stem[:min(len(stem), documents.NameLimit-len(suffix))]) + suffix
}

// describe words the result for the audit, as in "pages 1-3, 5 (90°) | 6 of 6".
func describe(sheaves []sheaf, count int) string {
	var parts []string
	for _, sh := range sheaves {
		var runs []string
		for rest := sh.leaves; len(rest) > 0; {
			first, n := rest[0], 1
			for n < len(rest) && rest[n].Page == first.Page+n && rest[n].Turns == first.Turns {
				n++
			}
			run := strconv.Itoa(first.Page + 1)
			if n > 1 {
				run += "-" + strconv.Itoa(first.Page+n)
			}
			if first.Turns != 0 {
				run += fmt.Sprintf(" (%d°)", 90*first.Turns)
			}
			runs, rest = append(runs, run), rest[n:]
		}
		parts = append(parts, strings.Join(runs, ", "))
	}
	return fmt.Sprintf("pages %s of %d", strings.Join(parts, " | "), count)
}

package legacy

import (
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"

	"strongroom/modules/extract/format"
)

// Places and flags in the file information block, with which a doc begins.
const (
	fibVersion       = 0x02
	fibFlags         = 0x0a
	fibTextStart     = 0x18
	fibTextEnd       = 0x1c
	fibMainLength    = 0x4c
	fibCharacterBins = 0xfa
	fibParagraphBins = 0x102
	fibPieces        = 0x1a2

	fibEncrypted   = 0x0100
	fibSecondTable = 0x0200
	// firstWord97 is above the versions of Word 6 and 95.
	firstWord97 = 0xc0
)

// The properties that are looked at.
const (
	sprmDeleted = 0x0800
	sprmInTable = 0x2416
	sprmEndsRow = 0x2417
	sprmList    = 0x460b
	sprmTable   = 0xd608
)

// document turns the characters of a doc into paragraphs.
type document struct {
	out                   *format.Writer
	paragraphs, character formatting
	units                 []uint16
	// fields holds, for each open field, whether its instruction is still being read.
	fields      []bool
	instructing int
	// left counts the characters of the main text. Notes, headers, comments and text boxes follow it.
	left      int
	tableOpen bool
}

func readDocument(main, table data, out *format.Writer) error {
	if main.U16(fibFlags)&fibEncrypted != 0 {
		return format.Encrypted()
	}
	out.Extension = "doc"
	d := &document{out: out}
	defer d.endParagraph(-1, false)
	if main.U16(fibVersion) < firstWord97 {
		start := main.U32(fibTextStart)
		d.left = len(main)
		return d.piece(main, start, main.U32(fibTextEnd)-start, 1)
	}
	part := func(at int) data { return table.Slice(main.U32(at), main.U32(at+4)) }
	d.left = main.U32(fibMainLength)
	d.paragraphs, d.character = formatting{main: main, bins: part(fibParagraphBins)}, formatting{main: main, bins: part(fibCharacterBins)}
	pieces := part(fibPieces)
	for pieces.U8(0) == 1 { // properties, before the list of pieces
		pieces = pieces.From(3 + pieces.U16(1))
	}
	pieces = pieces.Slice(5, pieces.U32(1))
	count, room := (len(pieces)-4)/12, 2*len(main)
	if count <= 0 {
		return format.Damaged()
	}
	for i := range count {
		const narrow = 1 << 30
		at, length, width := pieces.U32(4*(count+1)+8*i+2), pieces.U32(4*i+4)-pieces.U32(4*i), 2
		if at&narrow != 0 {
			at, width = (at-narrow)/2, 1
		}
		if room -= length; room < 0 {
			return format.Damaged()
		}
		if err := d.piece(main, at, length, width); err != nil {
			return err
		}
	}
	return nil
}

// piece reads characters of one or two bytes.
func (d *document) piece(main data, start, length, width int) error {
	text := main.Slice(start, length*width)
	for i := 0; i+width <= len(text) && !d.out.Full(); i += width {
		c := rune(text.U16(i))
		if width == 1 {
			c = charmap.Windows1252.DecodeByte(text[i])
		}
		if !d.character.deleted(start + i) {
			d.take(c, start+i)
		}
		d.left--
	}
	if len(text) != length*width {
		return format.Damaged()
	}
	return nil
}

func (d *document) take(c rune, at int) {
	const cellEnd, fieldStart, fieldResult, fieldEnd, hardHyphen = 0x07, 0x13, 0x14, 0x15, 0x1e
	switch last := len(d.fields) - 1; {
	case c == fieldStart:
		d.fields = append(d.fields, true)
		d.instructing++
	case (c == fieldResult || c == fieldEnd) && last >= 0:
		if d.fields[last] {
			d.instructing--
		}
		if d.fields[last] = false; c == fieldEnd {
			d.fields = d.fields[:last]
		}
	case c == '\r' || c == cellEnd:
		d.endParagraph(at, c == cellEnd)
	case d.instructing > 0:
	case c == hardHyphen:
		d.units = append(d.units, '-')
	default:
		d.units = append(d.units, uint16(c))
	}
}

// endParagraph is called at a paragraph's mark, which carries its properties.
func (d *document) endParagraph(at int, endsCell bool) {
	style, properties := d.paragraphs.paragraph(at)
	inTable := endsCell || property(properties, sprmInTable) != 0
	if inTable && !d.tableOpen {
		d.out.StartTable()
	} else if !inTable && d.tableOpen {
		d.out.EndTable()
	}
	d.out.Add(string(utf16.Decode(d.units)))
	d.units, d.tableOpen = d.units[:0], inTable
	switch {
	case endsCell && property(properties, sprmEndsRow) != 0:
		d.out.EndRow()
	case endsCell:
		d.out.EndCell()
	case d.left <= 0:
		d.out.End(format.Aside)
	case style >= 1 && style <= 9:
		d.out.End(format.Heading)
	case property(properties, sprmList) != 0:
		d.out.End(format.Item)
	default:
		d.out.End(format.Paragraph)
	}
}

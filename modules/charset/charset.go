package charset

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"strongroom/modules/fault"
)

// Decode returns the text of a file. If only the look of its words tells the
// encoding, guessed names the one that was chosen. Bytes that make no sense become U+FFFD.
func Decode(data []byte) (text, guessed string) {
	if wide := wideEncoding(data); wide != nil {
		return decode(data, wide), ""
	}
	if utf8.Valid(data) {
		return decode(data, utf.UTF8), ""
	}
	if bytes.HasPrefix(data, []byte("\ufeff")) || mostlyUTF8(data) {
		return decode(mended(data), utf.UTF8), "utf-8 mixed with windows-1252"
	}
	if named := declared(data); named != nil {
		return decode(data, named), ""
	}
	page := guess(data)
	return decode(data, page.encoding), page.name
}

// DecodeAs returns the text of a file in the named encoding, such as windows-1250.
func DecodeAs(data []byte, name string) (string, error) {
	named := byName(name)
	if named == nil {
		return "", fault.Invalid("%q is not a known encoding; write for instance utf-8, windows-1252 or cp850", name)
	}
	return decode(data, named), nil
}

// IsText reports whether the start of a file looks like text rather than other data.
func IsText(start []byte) bool {
	text, _ := Decode(start)
	odd := 0
	for _, r := range text {
		if r == utf8.RuneError || !unicode.IsGraphic(r) && !unicode.IsSpace(r) && !unicode.Is(unicode.Cf, r) {
			odd++
		}
	}
	// One may be an end-of-file mark, or a character that was cut in two.
	length := utf8.RuneCountInString(text)
	return odd*8 < length && odd <= 1+length/100
}

func decode(data []byte, from encoding.Encoding) string {
	text, err := from.NewDecoder().Bytes(data)
	if err != nil {
		text = bytes.ToValidUTF8(data, []byte("\ufffd"))
	}
	return strings.TrimLeft(string(text), "\ufeff")
}

func byName(name string) encoding.Encoding {
	if known, err := htmlindex.Get(name); err == nil && known != encoding.Replacement {
		return known
	}
	if known, err := ianaindex.IANA.Encoding(name); err == nil {
		return known
	}
	return nil
}

// mostlyUTF8 forgives a file that was cut inside a character, or has a few stray bytes.
func mostlyUTF8(data []byte) bool {
	good, bad := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			good++
		} else if r == utf8.RuneError {
			bad++
		}
		data = data[size:]
	}
	return good >= 4*bad
}

// mended reads the stray bytes in UTF-8 as Windows-1252, which an older program may have added.
func mended(data []byte) []byte {
	whole := make([]byte, 0, len(data))
	for len(data) > 0 && utf8.FullRune(data) {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		whole, data = utf8.AppendRune(whole, r), data[size:]
	}
	return append(whole, data...)
}

// declarationLimit is how far into a file the name of its encoding is looked for.
const declarationLimit = 4 << 10

var declaration = regexp.MustCompile(`(?i)(?:<\?xml[^>]*encoding|<meta[^>]*charset|content-type:[^>]{0,80}charset)\s*=\s*["']?([\w-]+)`)

// declared returns the legacy encoding that XML, HTML or a mail names, or nil.
func declared(data []byte) encoding.Encoding {
	match := declaration.FindSubmatch(data[:min(len(data), declarationLimit)])
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return nil
	}
	if bytes.Contains(bytes.ToLower(match[1]), []byte("ascii")) {
		return nil // It is not, or it would have passed as UTF-8.
	}
	return byName(string(match[1]))
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, and UTF-16 also by its high bytes.
func wideEncoding(data []byte) encoding.Encoding {
	little, big := utf.UTF16(utf.LittleEndian, utf.IgnoreBOM), utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	switch start := string(data[:min(len(data), 4)]); {
	case start == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(start, "\xff\xfe"):
		return little
	case strings.HasPrefix(start, "\xfe\xff"):
		return big
	}
	// In most alphabets the high byte is below the tab, which no other text has in numbers.
	sample := data[:min(len(data), declarationLimit)]
	var low [2]int
	for i, b := range sample {
		if b < '\t' {
			low[i%2]++
		}
	}
	switch least := len(sample)/16 + 1; {
	case low[1] >= least && low[1] > 4*low[0]:
		return little
	case low[0] >= least && low[0] > 4*low[1]:
		return big
	}
	return nil
}

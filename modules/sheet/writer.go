package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"

	"strongroom/modules/fault"
)

// Separator stands between the cells of a row. English Excel expects a comma, German Excel a semicolon.
type Separator rune

// ParseSeparator reads "comma", "semicolon" or "tab", or the character itself. The default is a comma.
func ParseSeparator(name string) (Separator, error) {
	switch name {
	case "", "comma", ",":
		return ',', nil
	case "semicolon", ";":
		return ';', nil
	case "tab", "\t":
		return '\t', nil
	}
	return 0, fault.At("separator", fault.Invalid("choose comma, semicolon or tab"))
}

// Writer writes UTF-8 with a byte-order mark, in which no cell runs as a formula.
type Writer struct{ csv *csv.Writer }

// NewWriter starts a file with its header row.
func NewWriter(out io.Writer, separator Separator, header ...string) (*Writer, error) {
	if _, err := io.WriteString(out, "\uFEFF"); err != nil {
		return nil, err
	}
	w := &Writer{csv.NewWriter(out)}
	w.csv.Comma, w.csv.UseCRLF = rune(separator), true
	return w, w.Row(header...)
}

var (
	negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
	// A spreadsheet that splits at another separator than the file's would start a cell there.
	innerFormula = regexp.MustCompile(`([,;\t\n]"?)([=@]|[-+][^\d\s]|[-+]\d+[-+*/(])`)
)

// Row writes one row. Text that a spreadsheet would run gets an apostrophe before it.
func (w *Writer) Row(cells ...string) error {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		if strings.ContainsAny(cell, "=+-@") {
			cell = innerFormula.ReplaceAllString(cell, "$1'$2")
			if start := strings.TrimSpace(cell); strings.ContainsRune("=+-@", rune(start[0])) && !negativeNumber.MatchString(cell) {
				cell = "'" + cell
			}
		}
		safe[i] = cell
	}
	return w.csv.Write(safe)
}

// Flush writes what is buffered.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

var guarded = regexp.MustCompile(`(^|[,;\t\n]"?)'([-+=@])`)

// Unguard takes out of a row the apostrophes that Row has put in.
func Unguard(cells []string) {
	for i, cell := range cells {
		cells[i] = guarded.ReplaceAllString(cell, "$1$2")
	}
}

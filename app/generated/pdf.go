package generated

import (
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/goregular"
)

// PDF sets the invoice on two compressed pages, in an embedded subset of a font as office programs do.
func (i Invoice) PDF() (string, error) {
	pdf := fpdf.New("P", "pt", "A4", "")
	made := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	pdf.SetCreationDate(made)
	pdf.SetModificationDate(made)
	pdf.SetCatalogSort(true)
	pdf.AddUTF8FontFromBytes("Text", "", goregular.TTF)
	pdf.SetFont("Text", "", 9)
	pdf.SetAutoPageBreak(false, 0)
	lines := strings.Split(i.Text, "\n")
	for _, page := range [][]string{lines[:len(lines)/2], lines[len(lines)/2:]} {
		pdf.AddPage()
		pdf.MultiCell(0, 11, strings.Join(page, "\n"), "", "L", false)
	}
	var out strings.Builder
	err := pdf.Output(&out)
	return out.String(), err
}

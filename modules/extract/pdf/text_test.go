//go:build speed

package pdf_test

import (
	"io"
	"strings"
	"testing"

	. "strongroom/app/checks"
	"strongroom/app/generated"
	"strongroom/modules/extract/pdf"
)

// BenchmarkText is PDFium's share of an import: it reads the text of two pages, with no worker around it.
func BenchmarkText(b *testing.B) {
	engine, invoices := pdf.NewEngine(b.TempDir(), func(uint64) {}), generated.NewInvoices()
	read := func(content string) {
		file := Must(engine.Open(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))))(b)
		if text := Must(file.Read())(b).Text; !strings.Contains(strings.Join(text, " "), generated.Everywhere) {
			b.Fatalf("got %q", text)
		}
		Check(b, file.Close())
	}
	files := make([]string, 50)
	for n := range files {
		files[n] = Must(invoices.Invoice(n).PDF())(b)
	}
	read(files[0])
	for n := 0; b.Loop(); n++ {
		read(files[n%len(files)])
	}
}

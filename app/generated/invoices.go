// Package generated makes any number of invoices from a seed, for benchmarks and tests. The product does not import it.
package generated

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

const vocabularySize = 60000

// Departments is how many different tags the invoices have.
const Departments = 25

// Everywhere is a word that every invoice has.
const Everywhere = "Rechnung"

// Invoices makes invoices of some 350 words, whose frequencies follow Zipf's law as those of real text do.
type Invoices struct {
	// Vocabulary starts with the commonest word.
	Vocabulary []string
}

// NewInvoices returns the same generator each time.
func NewInvoices() Invoices {
	random := rand.New(rand.NewPCG(1, 1))
	starts := strings.Fields("b br d f fl g gr h k kl l m n p pr r s sch st t tr v w z")
	vowels, ends := strings.Fields("a e e i o u ä ü ei au"), strings.Fields("n r l s t ch ng nd rt m")
	g := Invoices{Vocabulary: make([]string, vocabularySize)}
	for i := range g.Vocabulary {
		for range 1 + min(i/100, 1+random.IntN(3)) {
			g.Vocabulary[i] += starts[random.IntN(len(starts))] + vowels[random.IntN(len(vowels))] + ends[random.IntN(len(ends))]
		}
	}
	return g
}

// Invoice is one generated document.
type Invoice struct {
	Name, Number, Text string
	// Values holds pairs of a field's name and its value: Company, Amount, Date and Tags.
	Values []string
}

// Number returns what invoice n is called in its text.
func Number(n int) string { return fmt.Sprintf("RE-2026-%06d", n) }

// Invoice returns the n-th invoice.
func (g Invoices) Invoice(n int) Invoice {
	random := rand.New(rand.NewPCG(2, uint64(n)))
	rank := rand.NewZipf(random, 1.1, 3, vocabularySize-1)
	company := g.Vocabulary[1000+random.IntN(500)]
	amount := fmt.Sprintf("%d.%03d,%02d", 1+random.IntN(20), random.IntN(1000), random.IntN(100))
	date := time.Date(2018, 1, 1+random.IntN(3000), 0, 0, 0, 0, time.UTC).Format("02.01.2006")
	var text strings.Builder
	fmt.Fprintf(&text, "%s GmbH, info@%s.example\n%s vom %s\n", company, company, Number(n), date)
	length := 150 + random.IntN(400)
	common := random.IntN(length)
	for i := range length {
		if i == common {
			text.WriteString(Everywhere + " ")
		}
		text.WriteString(g.Vocabulary[rank.Uint64()] + []string{" ", " ", " ", " ", " ", ", ", ".\n"}[random.IntN(7)])
	}
	fmt.Fprintf(&text, "\nSumme %s EUR\nIBAN DE%02d 3704 0044 %04d %04d 00", amount, random.IntN(100), random.IntN(10000), random.IntN(10000))
	return Invoice{Name: fmt.Sprint("Scan ", n), Number: Number(n), Text: text.String(), Values: []string{
		"Company", company + " GmbH", "Amount", amount, "Date", date, "Tags", fmt.Sprint("department ", n%Departments),
	}}
}

package demo

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// article is a line of an invoice, with the usual quantity and the price in cents.
type article struct {
	name            string
	quantity, price int
}

type supplier struct {
	party
	prefix   string
	tax      int // per cent
	articles []article
}

func suppliers() []supplier {
	return []supplier{
		{mill, "RE", 7, []article{{"Weizenmehl Type 550, 25 kg", 40, 1890}, {"Roggenvollkornmehl, 25 kg", 16, 2140}, {"Dinkelmehl Type 630, 25 kg", 8, 3420}, {"Kürbiskerne, 5 kg", 3, 4150}}},
		{dairy, "SD", 7, []article{{"Unsalted butter, 10 kg", 12, 7450}, {"Whole milk, 10 litres", 30, 1180}, {"Double cream, 5 litres", 6, 2675}}},
		{utility, "SW", 19, []article{{"Ökostrom, Kilowattstunden", 5200, 27}, {"Trinkwasser, Kubikmeter", 46, 215}, {"Grundpreis", 1, 4800}}},
		{packaging, "PP", 19, []article{{"Printed paper bags, box of 1,000", 9, 3890}, {"Cake boxes with window, pack of 100", 5, 4425}, {"Allergen labels, roll", 12, 690}}},
		{ovens, "OF", 19, []article{{"Wartung des Etagenofens, Stunden", 4, 8900}, {"Türdichtung, hitzebeständig", 2, 6450}, {"Anfahrt", 1, 4500}}},
		{vans, "FV", 19, []article{{"Lease of a refrigerated van, quarter", 1, 146700}, {"Tyre change", 2, 3900}}},
	}
}

const invoiceCount = 24

// invoices returns a year of invoices, from each supplier in turn.
func invoices(today time.Time) (all []sample) {
	const daysApart = 14
	from := suppliers()
	for i := range invoiceCount {
		issued := today.AddDate(0, 0, (i-invoiceCount)*daysApart+daysApart-3)
		status := "Paid"
		switch {
		case i == invoiceCount-6:
			status = "Disputed"
		case i >= invoiceCount-3:
			status = "Open"
		}
		all = append(all, from[i%len(from)].invoice(i, issued, status))
	}
	return all
}

func (s supplier) invoice(serial int, issued time.Time, status string) sample {
	number, due := fmt.Sprintf("%s-%d-%04d", s.prefix, issued.Year(), 310+serial*37), issued.AddDate(0, 0, 30)
	table := [][]string{{s.say("Item", "Bezeichnung"), s.say("Quantity", "Menge"), s.say("Price", "Preis"), s.say("Amount", "Betrag")}}
	net := 0
	for line, a := range s.articles {
		quantity := a.quantity + a.quantity*((serial*7+line*3)%5)/8
		net += quantity * a.price
		table = append(table, []string{a.name, strconv.Itoa(quantity), s.money(a.price), s.money(quantity * a.price)})
	}
	tax := (net*s.tax + 50) / 100
	word := s.say("Invoice", "Rechnung")
	return sample{
		name: word + " " + number,
		paper: paper{
			from: s.party, to: bakery.address(), title: word + " " + number,
			facts: [][2]string{{s.say("Date", "Datum"), s.date(issued)}, {s.say("Due", "Fällig am"), s.date(due)}, {s.say("Customer no.", "Kundennummer"), s.prefix + "0042"}},
			text:  []string{s.say("Thank you for your order. We charge for the following:", "Vielen Dank für Ihren Auftrag. Wir berechnen Ihnen folgende Leistungen:")},
			sums:  1,
			table: slices.Concat(table, [][]string{
				{s.say("Net", "Nettobetrag"), s.money(net)},
				{fmt.Sprintf(s.say("VAT %d%%", "Umsatzsteuer %d %%"), s.tax), s.money(tax)},
				{s.say("Total", "Gesamtbetrag"), s.money(net + tax)},
			}),
			closing: []string{fmt.Sprintf(s.say(
				"Please pay by %s to IBAN XX00 0000 0000 0000 %04d, and quote the invoice number.",
				"Bitte überweisen Sie den Betrag bis zum %s auf IBAN XX00 0000 0000 0000 %04d. Die Ware bleibt bis zur Bezahlung unser Eigentum.",
			), s.date(due), s.colour[0])},
		},
		values: map[string]string{"Company": s.name, "Invoice number": number, "Date": iso(issued), "Amount": decimal(net + tax), "Due date": iso(due), "Status": status},
	}
}

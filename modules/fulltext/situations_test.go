package fulltext_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "strongroom/app/officetest"
	"strongroom/modules/fulltext"
)

// situation is a text with queries that find it, and near misses that those must not find.
type situation struct {
	text    string
	queries []string
	misses  []string
}

func situations() map[string][]situation {
	muller := []string{"Müller", "Mueller", "muller", "MÜLLER", "Mu\u0308ller", `"mueller"`, "muel*", "mül*"}
	return map[string][]situation{
		"spellings": {
			{text: "Frau Müller", queries: muller}, {text: "Frau Mueller", queries: muller}, {text: "Frau muller", queries: muller},
			{text: "Frau Mu\u0308ller", queries: muller},
			{text: "Lange Straße 1", queries: []string{"Straße", "strasse", "STRASSE", "STRAẞE"}},
			{text: "LANGE STRASSE 1", queries: []string{"Straße", "strasse"}},
			{text: "Öl geübt Europäer Menü", queries: []string{"oel", "geuebt", "europaeer", "menue", "menu"}},
			{text: "Café Łódź Søren", queries: []string{"cafe", "lodz", "soren", "soeren"}},
			{text: "the oﬃce certiﬁcate", queries: []string{"office", "certificate", "oﬃce"}},
			{text: "a workflow", queries: []string{"workﬂow"}},
			{text: "payment is due", queries: []string{"due"}, misses: []string{"hast du"}},
		},
		"hyphenation": {
			{text: "eine Pflegever-\nsicherung abschließen", queries: []string{"Pflegeversicherung", `"eine pflegeversicherung abschliessen"`}},
			{text: "die Kündi- \r\n  gungsfrist", queries: []string{"Kündigungsfrist"}},
			{text: "das Darle-\fhen", queries: []string{"Darlehen"}},
			{text: "Ge\u00adschäfts\u00adführer", queries: []string{"Geschäftsführer"}},
			{text: "Baden-\nWürttemberg", queries: []string{"Baden-Württemberg", "Württemberg", "baden"}},
			{text: "per E-Mail an O'Brien", queries: []string{"email", "e-mail", "obrien", "O’Brien"}},
			{text: "a cooperative", queries: []string{"co-operative"}},
		},
		"forms": {
			{text: "zwei Verträge für Häuser", queries: []string{"vertrag", "Verträgen", "haus", "vertraege"}},
			{text: "the company is running late", queries: []string{"companies", "runs", "run"}},
			{text: "several policies were signed", queries: []string{"policy", "signing"}},
		},
		"compounds": {
			{
				text: "Die Schlussrechnung", queries: []string{"rechnung", "Rechnungen", "schluss", "*nung", "Schluss-Rechnung"},
				misses: []string{"Der Taschenrechner"},
			},
			{text: "Ihre Lieferscheinnummer", queries: []string{"lieferschein", "nummer", "schein"}},
			{text: "Büroeinrichtung im Krankenhaus", queries: []string{"einrichtung", "büro", "haus"}},
			{text: "her voice", queries: []string{"voice"}, misses: []string{"an invoice"}},
		},
		"scripts": {
			{text: "東京都の請求書です", queries: []string{"請求書", "東京", "書", "東京 請求"}, misses: []string{"求請。京東"}},
			{text: "宮\n澤\r\n賢\n治\n", queries: []string{"宮澤賢治", "賢治"}, misses: []string{"宮澤。賢。治"}},
			{text: "ｺﾝﾋﾟｭｰﾀ２０２６年", queries: []string{"コンピュータ", "2026年"}},
			{text: "계약서를 보냅니다", queries: []string{"계약서", "\u1100\u1168\u110b\u1163\u11a8"}},
			{text: "ใบแจ้งหนี้เลขที่", queries: []string{"แจ้งหนี้"}},
			{text: "Договор аренды ΟΔΟΣ", queries: []string{"договор", "АРЕНДЫ", "οδός"}},
			{text: "فَاتُورَة חֶשְׁבּוֹן किताब", queries: []string{"فاتورة", "חשבון", "किताब"}, misses: []string{"कुतुब"}},
		},
		"codes": {
			{
				text: "Rechnung Nr.RE-2026-0042.", queries: []string{"RE-2026-0042", "re-2026-0042", "(RE-2026-0042)", "#RE-2026-0042,"},
				misses: []string{"RE-2026-0043", "RE-2026-00421", "RE-2026-0042-1", "RE-2026-0042a", "RE-2025-0042 RE-2026-0001", "AR-2026-0042", "RE 2026 0042"},
			},
			{text: "Beleg 2026/17", queries: []string{"2026/17"}, misses: []string{"2026/170", "1/2026/17", "17/2026", "2026 17"}},
			{text: "order 4711093", queries: []string{"4711093", "47110*"}, misses: []string{"4711193", "14711093"}},
			{text: "INV20260007", queries: []string{"INV20260007", "20260007"}, misses: []string{"INV20260008", "INV202600071"}},
			{
				text: "IBAN: DE89 3704 0044 0532 0130 00 BIC", queries: []string{"DE89 3704 0044 0532 0130 00", "DE89370400440532013000", "iban de89 3704 0044 0532 0130 00 bic"},
				misses: []string{"DE89 3704 0044 0532 0130 01 00", "DE89 0044 3704 0532 0130 00", "DE89370400440532013001"},
			},
			{
				text: "GB29NWBK60161331926819", queries: []string{"GB29 NWBK 6016 1331 9268 19", "gb29nwbk60161331926819"},
				misses: []string{"GB29 NWBK 6016 1331 9268 18"},
			},
			{
				text: "Write to <anna.berg@example.com>.", queries: []string{"anna.berg@example.com", "Anna.Berg@Example.com", "<anna.berg@example.com>"},
				misses: []string{"jo.anna.berg@example.com", "anna.berg@example.com.au", "anna-berg@example.com", "anna.burg@example.com", "anna berg example com"},
			},
			{
				text: "Summe: 1.234,50 €", queries: []string{"1.234,50", "1.234,50 €", "1234,50", "1,234.50", "1 234,50 €", "€1.234,50"},
				misses: []string{"11.234,50", "1.234,51", "234,50 und 1", "1.234,00 50", "123.450"},
			},
			{text: "Total 7 345,60 EUR", queries: []string{"7 345,60", "7 345,60 EUR"}, misses: []string{"17 345,60 EUR 7"}},
			{text: "Gutschrift -88,20", queries: []string{"-88,20", "88,20"}, misses: []string{"1.088,20", "88 20"}},
			{text: "Miete 650,00", queries: []string{"650", "650,00", "650,-"}, misses: []string{"1.650,00", "650,01"}},
			{text: "01.01.2031-31.12.2031", queries: []string{"31.12.2031", "01.01.2031"}, misses: []string{"31.12.2032"}},
		},
		"punctuation": {
			{text: `Subject: (draft) 27" screen and/or C:\temp [final]`, queries: []string{
				`subject:`, `Subject:(draft)`, `(draft`, `draft)`, `27"`, `"screen`, `and/or`, `C:\temp`, `[final`, `final]]`, `{final}`,
				`screen ~ ^ + - "`, `screen OR`, `/screen/`, `screen?`, `'screen'`, `screen ""`, "screen\x00\xff", `--screen`,
			}},
		},
	}
}

func TestRealTextsAreFoundAsPeopleTypeThemAndNearMissesAreNot(t *testing.T) {
	t.Parallel()
	o := New(t)
	for kind, all := range situations() {
		cabinet := o.Cabinet(kind).ID
		for i, s := range all {
			o.Store(cabinet, fmt.Sprintf("text %c", 'a'+i), s.text)
			for _, miss := range s.misses {
				o.Store(cabinet, fmt.Sprintf("miss %c", 'a'+i), miss)
			}
		}
		o.Settle()
		t.Run(kind, func(t *testing.T) {
			for i, s := range all {
				for _, query := range s.queries {
					result := search(t, o, o.Admin(), fulltext.Query{Text: query, Cabinet: cabinet, Limit: 100})
					at := slices.Index(names(result), fmt.Sprintf("text %c", 'a'+i))
					switch {
					case at < 0 || result.Corrected != "":
						t.Errorf("%q does not find %q (corrected to %q)", query, s.text, result.Corrected)
					case !strings.Contains(marked(result.Hits[at].Snippet), "[") || result.Hits[at].Page != 1:
						t.Errorf("%q marks nothing in %q", query, s.text)
					}
					if at := slices.Index(names(result), fmt.Sprintf("miss %c", 'a'+i)); at >= 0 {
						t.Errorf("%q finds the near miss %q", query, marked(result.Hits[at].Snippet))
					}
				}
			}
		})
	}
}

func TestNamesAreFoundAsThePersonSeesThem(t *testing.T) {
	t.Parallel()
	o := New(t)
	cabinet := o.Cabinet("Files").ID
	for name, queries := range map[string][]string{
		"Gru\u0308ße_aus_Ko\u0308ln.txt": {"Grüße", "koeln", "Grüße_aus_Köln.txt"},
		"M\xe4rz-Bericht.txt":            {"märz", "bericht"},
		"Scan2026-03-04_RE-77.pdf":       {"scan", "2026-03-04", "RE-77", "Scan2026-03-04_RE-77.pdf"},
		"AngebotMeier (Kopie).docx":      {"angebot", "meier", "AngebotMeier (Kopie).docx"},
		"見積書.txt":                        {"見積"},
		"счёт.txt":                       {"счет"},
	} {
		stored := o.Store(cabinet, name, name[:1])
		for _, query := range queries {
			if result := finds(t, o, o.Admin(), text(query), stored.Name); result.Corrected != "" {
				t.Errorf("%q was corrected", query)
			}
		}
	}
}

func TestEveryPDFOfTheCorpusIsFoundByEachOfItsWords(t *testing.T) {
	t.Parallel()
	samples := slices.DeleteFunc(Corpus(t), func(s Sample) bool { return !strings.HasSuffix(s.Path, ".pdf") || s.Needs != "none" })
	if len(samples) == 0 {
		t.Fatal("the corpus has no PDF")
	}
	o := New(t)
	cabinet := o.Cabinet("Corpus").ID
	for i, sample := range samples {
		o.Store(cabinet, fmt.Sprint(i), string(Must(os.ReadFile(sample.Path))(t)))
	}
	o.Settle()
	for i, sample := range samples {
		for _, word := range sample.Words {
			result := search(t, o, o.Admin(), text(word))
			if at := slices.Index(names(result), fmt.Sprint(i)); at < 0 || result.Corrected != "" || result.Hits[at].Page == 0 {
				t.Errorf("%q does not find %s", word, filepath.Base(sample.Path))
			}
		}
	}
}

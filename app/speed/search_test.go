//go:build speed

package speed_test

import (
	"fmt"
	"net/url"
	"testing"
	"time"

	"strongroom/app/generated"
	"strongroom/web/webtest"
)

type query struct {
	name, filter, sort string
	facets             bool
	text               func(i int) string
}

func everywhere(int) string { return generated.Everywhere }

var queries = []query{
	{name: "rare", text: func(i int) string { return invoices.Vocabulary[5000+i%5000] }},
	{name: "everywhere", text: everywhere},
	{
		name: "filtered", text: func(i int) string { return generated.Everywhere + " " + invoices.Vocabulary[100+i%100] },
		filter: `{"all": [{"field": "Amount", "op": "gt", "value": 5000}, {"field": "Date", "op": "ge", "value": "2022-01-01"}]}`,
	},
	{name: "sorted", text: func(int) string { return "" }, sort: "-Amount"},
	{name: "code", text: func(i int) string { return generated.Number(i % (*large / 10)) }},
	{name: "typo", text: func(i int) string { return "x" + invoices.Vocabulary[1000+i%500] }},
	{name: "facets", text: everywhere, facets: true},
}

func (q query) path(i int) string {
	return "/documents?" + url.Values{"q": {q.text(i)}, "filter": {q.filter}, "sort": {q.sort}, "facets": {fmt.Sprint(q.facets)}}.Encode()
}

// BenchmarkSearch asks the large office and one of a tenth its size in turn, for pages of 50 documents with their snippets.
func BenchmarkSearch(b *testing.B) {
	small, big := start(b, filled(b, *large/10)), start(b, filled(b, *large))
	defer big.Stop()
	for _, who := range []struct {
		name    string
		clients [2]webtest.Client
	}{{"owner", [2]webtest.Client{small.admin, big.admin}}, {"filtered", [2]webtest.Client{small.clerk("clerk"), big.clerk("clerk")}}} {
		for _, q := range queries {
			b.Run(q.name+"/"+who.name, func(b *testing.B) {
				var times [2][]time.Duration
				for i := 0; b.Loop(); i++ {
					for size, client := range who.clients {
						client.T = b
						times[size] = append(times[size], timed(func() { client.Get(q.path(i)).Want(200, `"incomplete":false`) }))
					}
				}
				b.ReportMetric(milliseconds(percentile(times[0], 95)), "tenth-p95-ms")
				b.ReportMetric(milliseconds(percentile(times[1], 95)), "p95-ms")
				b.ReportMetric(milliseconds(percentile(times[1], 100)), "slowest-ms")
				b.ReportMetric(float64(percentile(times[1], 95))/float64(percentile(times[0], 95)), "times-tenth")
			})
		}
	}
}

//go:build speed

package speed_test

import (
	"net/http"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/extract/worker"
)

// BenchmarkStore stores 100 documents one by one and waits until they are searchable, in the large office and one of a hundredth its size in turn.
func BenchmarkStore(b *testing.B) {
	const round = 100
	offices := []office{start(b, filled(b, *large/100)), start(b, filled(b, *large))}
	defer offices[1].Stop()
	var spent [2]time.Duration
	for b.Loop() {
		for size, o := range offices {
			first := o.total("")
			spent[size] += timed(func() {
				for n := range round {
					Must(o.store(o.admin, first+n))(b).Want(http.StatusCreated)
				}
				o.settle()
			})
		}
	}
	b.ReportMetric(milliseconds(spent[0])/float64(round*b.N), "hundredth-ms")
	b.ReportMetric(milliseconds(spent[1])/float64(round*b.N), "ms")
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "times-hundredth")
}

// BenchmarkStart times the large office from the start of its process to an answer, and then to a document found by a word.
func BenchmarkStart(b *testing.B) {
	o := start(b, filled(b, *large))
	var answered, found []time.Duration
	for b.Loop() {
		o.Stop()
		began := time.Now()
		o.Server = o.site.Serve()
		o.admin.URL = o.URL
		o.admin.Get("/cabinets").Want(200, "Invoices")
		answered = append(answered, time.Since(began))
		o.admin.Get(queries[0].path(0)).Want(200, `"incomplete":false`, `"snippet"`)
		found = append(found, time.Since(began))
	}
	o.Stop()
	b.ReportMetric(milliseconds(percentile(answered, 50)), "answer-ms")
	b.ReportMetric(milliseconds(percentile(found, 50)), "search-ms")
}

// BenchmarkIdle uses the large office for every kind of search and for an import, and then leaves it alone.
func BenchmarkIdle(b *testing.B) {
	const pause = worker.IdleLimit + 15*time.Second
	o := start(b, filled(b, *large))
	defer o.Stop()
	for b.Loop() {
		for i := range 20 * len(queries) {
			o.admin.Get(queries[i%len(queries)].path(i)).Want(200)
		}
		folder := folderOfPDFs(b, o.total(""), 1000)
		stop := watchMemory(o.Process.Pid, 250*time.Millisecond)
		output(b, o.importing(folder))
		o.settle()
		b.ReportMetric(percentile(stop(), 100), "import-MiB")
		time.Sleep(pause)
		b.ReportMetric(memory(o.Process.Pid), "idle-MiB")
		b.ReportMetric(mebibytes(o.Process.Pid, "smaps_rollup", "Pss_File"), "of-it-files-MiB")
		b.ReportMetric(milliseconds(timed(func() { o.admin.Get(queries[0].path(1)).Want(200) })), "next-search-ms")
	}
}

package automation

import (
	"flag"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

var large = flag.Int("documents", 100000, "the size of the large cabinet in BenchmarkRunWithNothingToDo; the small one has a hundredth of it")

// BenchmarkRunWithNothingToDo synchronizes two real servers, and then times runs as their log has them.
func BenchmarkRunWithNothingToDo(b *testing.B) {
	const runs = 41
	small, _ := synchronized(b, *large/100)
	big, first := synchronized(b, *large)
	for b.Loop() {
		var times [2][]time.Duration
		for range runs { // In turns, so that both meet the same machine.
			for i, job := range []replica{small, big} {
				run := job.try().Is("items.0.summary", "nothing to do")
				at := func(member string) time.Time { return Must(time.Parse(time.RFC3339, run.Text("items.0."+member)))(b) }
				times[i] = append(times[i], at("ended_at").Sub(at("started_at")))
			}
		}
		median := func(all []time.Duration) float64 { return slices.Sorted(slices.Values(all))[runs/2].Seconds() * 1000 }
		b.ReportMetric(median(times[0]), "small-ms")
		b.ReportMetric(median(times[1]), "large-ms")
		b.ReportMetric(median(times[1])/median(times[0]), "ratio")
		b.ReportMetric(float64(*large)/first.Seconds(), "first-run-documents/s")
	}
}

// synchronized returns a satellite's job that has fetched so many documents, and how long that took.
func synchronized(b *testing.B, documents int) (replica, time.Duration) {
	const clerks = 16
	master, satellite := newSite(b, "Subject"), newSite(b, "Subject")
	job := satellite.job(master.shelf, object{"kind": "synchronization", "role": "target", "deletions": true, "connection": connect(satellite.Client, master.Client, master.URL, "replicate")})
	for _, one := range []*site{master, satellite} { // A login would time out.
		one.Token = one.Post("/me/tokens", object{"name": "Benchmark", "scopes": []string{"replicate", "admin"}}).Want(http.StatusCreated).Text("token")
	}
	var storing sync.WaitGroup
	for clerk := range clerks {
		storing.Go(func() {
			for i := clerk; i < documents; i += clerks {
				master.Store(master.id, object{"Subject": fmt.Sprint("Letter ", i)}, webtest.File{Name: "note.bin", Content: fmt.Sprint("\x00", i)}).Want(http.StatusCreated)
			}
		})
	}
	storing.Wait()
	start := time.Now()
	job.Post(job.path+"/runs", nil).Want(http.StatusNoContent)
	for state := ""; state != "idle"; time.Sleep(time.Second) {
		if state = job.Get(job.path + "/status").Text("state"); state == "failed" {
			b.Fatal(job.Get(job.path + "/runs").Body)
		}
	}
	took := time.Since(start)
	for _, one := range []*site{master, satellite} {
		for one.Get("/status").Text("pending_jobs") != "0" {
			time.Sleep(time.Second)
		}
		one.Get("/documents?limit=1&cabinet="+one.id).Is("total", fmt.Sprint(documents))
	}
	job.settle()
	return job, took
}

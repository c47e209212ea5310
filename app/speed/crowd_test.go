//go:build speed

package speed_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"strongroom/app/generated"
	"strongroom/web/webtest"
)

var crowdTime = flag.Duration("crowd-time", 5*time.Minute, "how long BenchmarkCrowd runs")

// tally collects the times of requests by their kind.
type tally struct {
	sync.Mutex
	times map[string][]time.Duration
}

func (t *tally) ask(b *testing.B, kind string, request func() (webtest.Reply, error)) (reply webtest.Reply, ok bool) {
	var err error
	took := timed(func() { reply, err = request() })
	if ok = err == nil && reply.Status < 300; !ok {
		b.Errorf("%s: %v %d %s", kind, err, reply.Status, reply.Body)
	}
	t.Lock()
	defer t.Unlock()
	t.times[kind] = append(t.times[kind], took)
	return reply, ok
}

// work searches, opens a hit with its text or its first page, and each third time stores a document. It pauses from 1 to 5 seconds after each step.
func (t *tally) work(b *testing.B, o office, clerk webtest.Client, seed int, end time.Time) {
	random := rand.New(rand.NewPCG(3, uint64(seed)))
	pause := func() { time.Sleep(time.Second + time.Duration(random.IntN(4000))*time.Millisecond) }
	get := func(kind, path string) (webtest.Reply, bool) {
		return t.ask(b, kind, func() (webtest.Reply, error) { return clerk.Try("GET", "/api/v1"+path, nil) })
	}
	for round := seed; time.Now().Before(end); round++ {
		pause()
		found, ok := get("search", queries[random.IntN(len(queries))].path(random.IntN(5000)))
		if !ok {
			continue
		}
		if ids := found.Items("id"); len(ids) > 0 {
			pause()
			path, content := "/documents/"+ids[random.IntN(len(ids))], "/text"
			if doc, ok := get("view", path); ok && doc.Text("files.0.media_type") == "application/pdf" {
				content = "/pages/1"
			}
			get("view", path+content)
		}
		if round%3 == 0 {
			pause()
			t.ask(b, "store", func() (webtest.Reply, error) { return o.store(clerk, coveredInvoice(random)) })
		}
	}
}

// coveredInvoice returns the number of one that a clerk's profiles cover.
func coveredInvoice(random *rand.Rand) int {
	for {
		n := (*large + random.IntN(1<<20)) * generated.Departments
		var thousands int
		if _, err := fmt.Sscanf(invoices.Invoice(n).Values[3], "%d", &thousands); err == nil && thousands < 15 {
			return n
		}
	}
}

func (o office) backUp(b *testing.B, plan string) {
	for o.admin.Post(plan+"/backups", nil); ; time.Sleep(time.Second) {
		switch runs := o.admin.Get(plan + "/backups").Want(200); runs.Text("items.0.state") {
		case "succeeded":
			return
		case "failed":
			b.Error(runs.Text("items.0.summary"))
			return
		}
	}
}

// BenchmarkCrowd has 50 filtered users work in the large office. In each minute 1,000 PDFs are imported, and backups run without a pause.
func BenchmarkCrowd(b *testing.B) {
	o := start(b, filled(b, *large))
	defer o.Stop()
	clerks := make([]webtest.Client, 50)
	for i := range clerks {
		clerks[i] = o.clerk(fmt.Sprint("clerk", i))
	}
	for i, query := range queries { // The first search by a field builds its table.
		clerks[i].Get(query.path(i)).Want(200)
	}
	var folders []string
	for first := o.total(""); len(folders) < max(1, int(crowdTime.Minutes())); first += 1000 {
		folders = append(folders, folderOfPDFs(b, first, 1000))
	}
	plan := "/backup-plans/" + o.admin.Create("/backup-plans", object{"name": b.Name(), "definition": object{"place": object{"folder": b.TempDir()}}})
	defer o.admin.Delete(plan)
	for b.Loop() {
		t, end, stop := &tally{times: map[string][]time.Duration{}}, time.Now().Add(*crowdTime), watchMemory(o.Process.Pid, time.Second)
		var all sync.WaitGroup
		for i, clerk := range clerks {
			all.Go(func() { t.work(b, o, clerk, i, end) })
		}
		all.Go(func() {
			for _, folder := range folders {
				minute := time.After(time.Minute)
				if out, err := o.importing(folder).CombinedOutput(); err != nil {
					b.Errorf("import: %v\n%s", err, out)
				}
				<-minute
			}
		})
		backups := 0
		for ; time.Now().Before(end); backups++ {
			o.backUp(b, plan)
		}
		all.Wait()
		samples := stop()
		var every []time.Duration
		for kind, times := range t.times {
			b.ReportMetric(milliseconds(percentile(times, 99)), kind+"-p99-ms")
			every = append(every, times...)
		}
		b.ReportMetric(float64(len(every)), "requests")
		b.ReportMetric(float64(backups), "backups")
		b.ReportMetric(milliseconds(percentile(every, 50)), "p50-ms")
		b.ReportMetric(milliseconds(percentile(every, 99)), "p99-ms")
		for i, fifth := range slices.Collect(slices.Chunk(samples, len(samples)/5+1)) {
			b.ReportMetric(percentile(fifth, 50), fmt.Sprintf("fifth-%d-MiB", i+1))
		}
	}
}

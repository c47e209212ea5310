package disaster

import (
	"flag"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

var earlierDocuments = flag.Int("documents", 0, "how many documents the office has before BenchmarkStandbyLag")

// BenchmarkStandbyLag stores 20 documents of 100 kB a second for a minute, and asks the standby ten times a second how far behind it is.
func BenchmarkStandbyLag(b *testing.B) {
	const rate, seconds = 20, 60
	o := plainOffice(b)
	var storing sync.WaitGroup
	var earlier atomic.Int64
	for range 16 {
		storing.Go(func() {
			for earlier.Add(1) <= int64(*earlierDocuments) {
				o.admin.Store(o.cabinet, object{"Subject": "earlier"}, webtest.File{Name: "a.bin", Content: "\x00\x01"}).Want(201)
			}
		})
	}
	storing.Wait()
	for o.admin.Get("/status").Text("pending_jobs") != "0" {
		time.Sleep(time.Second)
	}
	start := time.Now()
	s := o.newSpare(o.RecoveryCode)
	s.awaitNow()
	b.ReportMetric(time.Since(start).Seconds(), "set-up-s")

	var lags []float64
	random, content := rand.NewChaCha8([32]byte{}), make([]byte, 100_000)
	start = time.Now()
	for i := range rate * seconds {
		time.Sleep(time.Until(start.Add(time.Duration(i) * time.Second / rate)))
		Must(random.Read(content))(b)
		file := webtest.File{Name: "scan.bin", Content: string(content)}
		storing.Go(func() { o.admin.Store(o.cabinet, object{"Subject": "A"}, file).Want(201) })
		if i%2 == 0 {
			lags = append(lags, time.Since(s.status().Received.Until).Seconds())
		}
	}
	storing.Wait()
	b.ReportMetric(rate*seconds/time.Since(start).Seconds(), "stores/s")
	slices.Sort(lags)
	b.ReportMetric(lags[len(lags)/2], "median-behind-s")
	b.ReportMetric(slices.Max(lags), "most-behind-s")

	o.server.Stop()
	start = time.Now()
	o.server = o.Serve("--listen", o.server.URL[len("http://"):])
	for restarted := time.Now(); s.status().Received.Until.Before(restarted); {
		time.Sleep(50 * time.Millisecond)
	}
	b.ReportMetric(time.Since(start).Seconds(), "after-restart-s")
	o.server.Kill()
	start = time.Now()
	s.Run("", "standby", "promote").Want(0)
	s.promoted(*o)
	b.ReportMetric(time.Since(start).Seconds(), "promotion-s")
}

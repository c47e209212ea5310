package office

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// A minute in which less than restBelow bytes are allocated counts as idle.
const (
	restInterval = time.Minute
	restBelow    = 32 << 20
)

// rest gives memory back whenever the server is idle. Go would keep its heap at twice what is in use, and the system every page that was ever read.
func (o *Office) rest(ctx context.Context) {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	for before, tick := uint64(0), time.Tick(restInterval); ; before = allocated[0].Value.Uint64() {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		if metrics.Read(allocated); allocated[0].Value.Uint64()-before < restBelow {
			o.Search.Rest(ctx)
			_, _ = o.Dir.Data.Rest(ctx), o.Dir.System.Rest(ctx) // A failure only leaves the memory in use.
			debug.FreeOSMemory()
			releaseProgram()
		}
	}
}

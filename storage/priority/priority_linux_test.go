package priority_test

import (
	"runtime"
	"testing"

	"golang.org/x/sys/unix"

	"strongroom/storage/priority"
)

func niceness() int {
	inverted, _ := unix.Getpriority(unix.PRIO_PROCESS, unix.Gettid())
	return 20 - inverted
}

func TestWorkBehindLeavesItsCallerAsItWas(t *testing.T) {
	own, slots := niceness(), runtime.GOMAXPROCS(0)
	for range 20 {
		priority.Behind(func() {
			if got := niceness(); got != min(19, own+5) || runtime.GOMAXPROCS(0) != slots+1 {
				t.Errorf("the work has niceness %d, beside %d, and %d slots", got, own, runtime.GOMAXPROCS(0))
			}
		})
		if niceness() != own || runtime.GOMAXPROCS(0) != slots {
			t.Fatalf("the caller has niceness %d, and %d slots", niceness(), runtime.GOMAXPROCS(0))
		}
	}
	defer func() {
		if p := recover(); p != "broken" {
			t.Errorf("the caller got the panic %v", p)
		}
	}()
	priority.Behind(func() { panic("broken") })
}

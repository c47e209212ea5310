// Package priority lets work that nobody waits for give way to requests. It has an effect only on Linux.
package priority

import (
	"runtime"
	"sync"
)

// Lower ties the calling goroutine to its thread, and gives that and the processes that it starts a lower priority.
// A priority cannot be raised again, so the thread ends with the goroutine.
func Lower() {
	runtime.LockOSThread()
	lowerThread()
}

// Behind runs long work at a lower priority, and waits for it. The work must hold no lock that requests need.
func Behind(work func()) {
	addSlots(1) // A thread that the kernel holds back keeps its slot.
	defer addSlots(-1)
	ended := make(chan any) // with what the work has panicked, if it has
	go func() {
		defer func() { ended <- recover() }()
		Lower()
		work()
	}()
	if p := <-ended; p != nil {
		panic(p)
	}
}

var slots sync.Mutex

// addSlots changes how many goroutines run at a time.
func addSlots(n int) {
	slots.Lock()
	defer slots.Unlock()
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + n)
}

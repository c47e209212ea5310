//go:build speed

package speed_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// mebibytes reads a line such as VmRSS from a file on a process. It is 0 for one that has ended.
func mebibytes(pid int, file, line string) float64 {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file))
	found := regexp.MustCompile(`(?m)^` + line + `:\s*(\d+)`).FindSubmatch(text)
	if found == nil {
		return 0
	}
	kibibytes, _ := strconv.ParseFloat(string(found[1]), 64)
	return kibibytes / 1024
}

// family returns a process and those that it has started.
func family(pid int) []int {
	all := []int{pid}
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range stats {
		text, _ := os.ReadFile(path)
		if after := strings.Fields(string(text[strings.LastIndexByte(string(text), ')')+1:])); len(after) > 1 && after[1] == strconv.Itoa(pid) {
			child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			all = append(all, child)
		}
	}
	return all
}

// memory adds up the proportional set size of a server and its workers: all their pages in memory, mapped files too, and shared ones once.
func memory(pid int) (total float64) {
	for _, member := range family(pid) {
		total += mebibytes(member, "smaps_rollup", "Pss")
	}
	return total
}

// watchMemory takes a sample at each interval, until the function that it returns is called.
func watchMemory(pid int, interval time.Duration) (stop func() []float64) {
	done, result := make(chan struct{}), make(chan []float64)
	go func() {
		var samples []float64
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				samples = append(samples, memory(pid))
			case <-done:
				result <- append(samples, memory(pid))
				return
			}
		}
	}()
	return func() []float64 { close(done); return <-result }
}

func timed(work func()) time.Duration {
	start := time.Now()
	work()
	return time.Since(start)
}

func percentile[T time.Duration | float64](samples []T, percent int) T {
	return slices.Sorted(slices.Values(samples))[min(len(samples)-1, len(samples)*percent/100)]
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

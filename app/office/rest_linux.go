package office

import (
	"fmt"
	"os"
	"regexp"

	"golang.org/x/sys/unix"
)

// unchanged matches in /proc/self/smaps a read-only mapping of a file, with its path and the size of the pages that differ from the file.
var unchanged = regexp.MustCompile(`(?m)^([0-9a-f]+-[0-9a-f]+) r-[x-]p \S+ \S+ \d+ +(/.*)\n(?:[A-Z].*\n)*?Anonymous: +(\d+) kB`)

// releaseProgram hands the pages of the program's own file back to the system's file cache. Most were needed only to start.
func releaseProgram() {
	program, err := os.Executable()
	mappings, failed := os.ReadFile("/proc/self/smaps")
	if err != nil || failed != nil {
		return
	}
	for _, m := range unchanged.FindAllStringSubmatch(string(mappings), -1) {
		var start, end uintptr
		if _, err := fmt.Sscanf(m[1], "%x-%x", &start, &end); err == nil && m[2] == program && m[3] == "0" {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_DONTNEED) // It is only advice.
		}
	}
}

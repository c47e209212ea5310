package priority

import "golang.org/x/sys/unix"

// niceness leaves a request three quarters of a core that both want.
const niceness = 5

func lowerThread() {
	if inverted, err := unix.Getpriority(unix.PRIO_PROCESS, unix.Gettid()); err == nil {
		_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), 20-inverted+niceness) // The work is done either way.
	}
}

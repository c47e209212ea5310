package programs

import (
	"os/exec"
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"strongroom/storage/priority"
)

// memoryLimit bounds the data of each of a program's processes, in bytes.
const memoryLimit = 2 << 30

// runConfined changes the calling thread for good. A kernel that refuses a restriction does not keep the program from running.
func runConfined(cmd *exec.Cmd, limit time.Duration) error {
	priority.Lower()
	forbidNetwork()
	// soffice is a script that starts further processes, so its whole group is killed.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	cmd.Cancel = func() error { return unix.Kill(-cmd.Process.Pid, unix.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	// A core dump would put plaintext on a disk. The limit on CPU time holds even if the server is gone.
	for resource, value := range map[int]uint64{unix.RLIMIT_CORE: 0, unix.RLIMIT_DATA: memoryLimit, unix.RLIMIT_CPU: uint64(limit/time.Second) + 1} {
		_ = unix.Prlimit(cmd.Process.Pid, resource, &unix.Rlimit{Cur: value, Max: value}, nil)
	}
	return cmd.Wait()
}

// forbidNetwork has the kernel refuse the thread, and all that it starts, every socket but local ones.
func forbidNetwork() {
	const load, equal, answer = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, unix.BPF_RET | unix.BPF_K
	const callNumber, firstArgument = 0, 16
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		return
	}
	filter := []unix.SockFilter{
		{Code: load, K: callNumber},
		{Code: equal, K: unix.SYS_SOCKET, Jf: 3},
		{Code: load, K: firstArgument},
		{Code: equal, K: unix.AF_UNIX, Jt: 1},
		{Code: answer, K: unix.SECCOMP_RET_ERRNO | uint32(unix.EACCES)},
		{Code: answer, K: unix.SECCOMP_RET_ALLOW},
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == nil {
		_, _, _ = unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER, uintptr(unsafe.Pointer(&program)))
	}
}

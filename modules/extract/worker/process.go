package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"strongroom/modules/extract/format"
	"strongroom/storage/priority"
)

const (
	startLimit = time.Minute
	// reportLimit bounds what the server takes from a worker in one message, in bytes.
	reportLimit = 4 * format.TextLimit
)

var (
	errCrashed = errors.New("the worker crashed")
	errStalled = errors.New("the worker reached the time limit")
	errBloated = errors.New("the worker reached the memory limit")
)

// process is the server's end of a worker.
type process struct {
	cmd     *exec.Cmd
	kill    context.CancelFunc
	exited  chan struct{}
	orders  *gob.Encoder
	reports *gob.Decoder
	room    *io.LimitedReader
	block   []byte
	resting *time.Timer
}

// startProcess starts a worker that lives no longer than ctx. It calls gone once there is none.
func startProcess(ctx context.Context, codeFolder string, gone func()) (*process, error) {
	ctx, kill := context.WithCancel(ctx)
	w := &process{kill: kill, exited: make(chan struct{}), block: make([]byte, blockSize)}
	started := make(chan error)
	go func() {
		// A worker has its priority from the thread that starts it, and the kernel ends it with that thread.
		priority.Lower()
		defer gone()
		defer close(w.exited)
		err := w.launch(ctx, codeFolder)
		started <- err
		if err == nil {
			_ = w.cmd.Wait() // Its outcome is read from ProcessState.
		}
	}()
	err := <-started
	if err == nil {
		defer time.AfterFunc(startLimit, kill).Stop()
		_, err = w.receive()
	}
	if err != nil {
		w.end()
		return nil, fmt.Errorf("start a worker: %s", err.Error()) // Not wrapped: no file is to blame.
	}
	return w, nil
}

func (w *process) launch(ctx context.Context, codeFolder string) error {
	path, err := executable()
	if err != nil {
		return err
	}
	w.cmd = exec.CommandContext(ctx, path, flag, codeFolder)
	w.cmd.Args[0] = os.Args[0]
	// The server's variables may hold secrets, and a worker's error output, which goes nowhere, parts of a file.
	w.cmd.Env = []string{}
	w.cmd.SysProcAttr = attributes()
	in, err := w.cmd.StdinPipe()
	if err != nil {
		return err
	}
	out, err := w.cmd.StdoutPipe()
	if err != nil {
		return errors.Join(err, in.Close())
	}
	w.room = &io.LimitedReader{R: out}
	w.orders, w.reports = gob.NewEncoder(in), gob.NewDecoder(w.room)
	return w.cmd.Start()
}

// end kills the worker, and waits until it is gone.
func (w *process) end() {
	w.kill()
	<-w.exited
}

// do returns the worker's last report on a task. After an error the worker cannot be used again.
func (w *process) do(ctx context.Context, task Task, file *io.SectionReader, limit time.Duration) (report, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errStalled)
	defer cancel()
	spare := context.AfterFunc(ctx, w.kill)
	last, err := w.converse(task, file)
	if !spare() {
		return report{}, context.Cause(ctx)
	}
	return last, err
}

func (w *process) converse(task Task, file *io.SectionReader) (report, error) {
	for wanted := int64(0); ; {
		n, err := file.ReadAt(w.block, wanted*blockSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return report{}, err
		}
		sent := order{Size: file.Size(), Block: w.block[:n]}
		if wanted == 0 {
			sent.Task = task
		}
		if err := w.orders.Encode(sent); err != nil {
			return report{}, w.death()
		}
		next, err := w.receive()
		for ; err == nil && len(next.Piece) > 0 && task.Emit != nil; next, err = w.receive() {
			if err := task.Emit(next.Piece); err != nil {
				return report{}, err
			}
		}
		if wanted = next.Wants; err != nil || wanted == 0 {
			return next, err
		}
	}
}

func (w *process) receive() (report, error) {
	var next report
	w.room.N = reportLimit
	if err := w.reports.Decode(&next); err != nil {
		return report{}, w.death()
	}
	return next, nil
}

// death tells why a worker has stopped talking.
func (w *process) death() error {
	w.end()
	if w.cmd.ProcessState.ExitCode() == exitMemory || w.room.N == 0 {
		return errBloated
	}
	return fmt.Errorf("%w: %s", errCrashed, w.cmd.ProcessState)
}

package app

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// meter shows how far a phase has come.
type meter interface {
	Add(int) error
	Set64(int64) error
}

// newBar draws a bar at a terminal, and writes lines where standard error is a log.
func newBar(phase string, total int64) meter {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return &progressLines{phase: phase, total: total, written: time.Now()}
	}
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(phase), progressbar.OptionShowCount(),
		progressbar.OptionOnCompletion(func() { fmt.Fprintln(os.Stderr) }),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true))
}

// progressLines writes a line every ten seconds, and one at the end.
type progressLines struct {
	phase string
	total int64
	added atomic.Int64

	mu      sync.Mutex
	written time.Time
	ended   bool
}

func (p *progressLines) Add(count int) error { return p.Set64(p.added.Add(int64(count))) }

func (p *progressLines) Set64(done int64) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended || done < p.total && time.Since(p.written) < 10*time.Second {
		return nil
	}
	p.written, p.ended = time.Now(), done >= p.total
	_, err := fmt.Fprintf(os.Stderr, "%s: %d of %d\n", p.phase, min(done, p.total), p.total)
	return err
}

// showProgress returns a function to call for each file. No command fails for want of a bar.
func showProgress(phase string, files int) (done func()) {
	bar := newBar(phase, int64(files))
	return func() { _ = bar.Add(1) }
}

// watchProgress returns a function that is told how far a piece of work is. It draws nothing for work that takes under a second.
func watchProgress(phase string) func(done, total int64) {
	var bar meter
	start := time.Now()
	return func(done, total int64) {
		if bar == nil && time.Since(start) > time.Second {
			bar = newBar(phase, total)
		}
		if bar != nil {
			_ = bar.Set64(done + 1)
		}
	}
}

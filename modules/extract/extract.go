package extract

import (
	"context"

	"strongroom/modules/extract/format"
	"strongroom/modules/extract/worker"
)

type (
	// Image is an encoded picture of a page.
	Image = format.Image
	// Layout is the size of a page, and its words.
	Layout = format.Layout
	// Word is a word with its place on the page.
	Word = format.Word
)

// laneLimit bounds the workers of one lane, each of which may use format.MemoryLimit.
const laneLimit = 4

// ServeIfWorker does a worker's job and exits, if the process was started as
// one. Otherwise it returns at once. A program that reads files calls it first.
func ServeIfWorker() { worker.ServeIfWorker() }

// lane bounds how many steps run at once.
type lane chan struct{}

func (l lane) enter(ctx context.Context) error {
	select {
	case l <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l lane) leave() { <-l }

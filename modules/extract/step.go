package extract

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/worker"
	"strongroom/modules/fault"
)

// run has a worker do one step on a file. The caller holds a place in a lane.
// A task that asks for a PDF, or for the look of a page, is done on the pages of an Office file.
func (s *Service) run(ctx context.Context, source documents.Source, task worker.Task) (worker.Result, error) {
	file, err := s.open(ctx, source, task.Format == format.PDF || task.Step == worker.Render || task.Step == worker.Layout)
	if err != nil {
		return worker.Result{}, err
	}
	defer file.Close()
	return s.runOn(ctx, file, task)
}

// readBehind has a job's file read. It takes its place in the lane only once the file is open, so that no worker waits for the database.
func (s *Service) readBehind(ctx context.Context, source documents.Source) (worker.Result, error) {
	file, err := s.open(ctx, source, false)
	if err != nil {
		return worker.Result{}, err
	}
	defer file.Close()
	if err := s.background.enter(ctx); err != nil {
		return worker.Result{}, err
	}
	defer s.background.leave()
	return s.runOn(ctx, file, worker.Task{Step: worker.Read})
}

func (s *Service) runOn(ctx context.Context, file opened, task worker.Task) (worker.Result, error) {
	task.Format, task.Password = file.format, file.password
	if needsPages := task.Step != worker.Outline; task.Step != worker.Read && task.Step != worker.Invoice && len(task.Within) == 0 && needsPages != task.Format.HasPages() {
		return worker.Result{}, nil
	}
	result, err := s.deps.Workers.Do(ctx, task, file.SectionReader)
	if cause, unreadable := causeOf(err); unreadable && task.Step == worker.Read && task.Format.Nests() {
		// An attachment that ends its worker must not take the text of its mail with it.
		task.Shallow = true
		result, err = s.deps.Workers.Do(ctx, task, file.SectionReader)
		result.Content.Warnings = append(result.Content.Warnings, cause)
	}
	return result, err
}

// item is something that is derived from a file, and kept in the cache.
type item struct {
	// name changes when the encoding of the item does.
	name   string
	task   worker.Task
	encode func(worker.Result) ([]byte, error)
}

func (i item) nameFor(source documents.Source) string { return string(source.File.ID) + "." + i.name }

// derive returns an item from the cache, or makes it for someone who is waiting.
func (s *Service) derive(ctx context.Context, source documents.Source, it item) ([]byte, error) {
	document, name := string(source.Document), it.nameFor(source)
	if data, ok := s.deps.Cache.Get(document, name); ok {
		return data, nil
	}
	if err := s.interactive.enter(ctx); err != nil {
		return nil, err
	}
	defer s.interactive.leave()
	if data, ok := s.deps.Cache.Get(document, name); ok {
		return data, nil
	}
	if err := s.failures.recent(name, s.deps.Now()); err != nil {
		return nil, err
	}
	// To finish the step of someone who has scrolled on is cheaper than to replace its worker.
	result, err := s.run(context.WithoutCancel(ctx), source, it.task)
	if _, unreadable := causeOf(err); unreadable {
		s.failures.add(name, err, s.deps.Now())
	}
	if err != nil {
		return nil, err
	}
	return s.keep(source, it, result)
}

// keep encodes an item and caches it. With a full disk people can still read.
func (s *Service) keep(source documents.Source, it item, result worker.Result) ([]byte, error) {
	data, err := it.encode(result)
	if err != nil {
		return nil, err
	}
	if err := s.deps.Cache.Put(string(source.Document), it.nameFor(source), data); err != nil {
		s.deps.Log.Warn().Err(err).Str("file", string(source.File.ID)).Msg("write to the cache")
	}
	// A document that was destroyed meanwhile may have had its cache removed before this was put there.
	if _, err := s.deps.Documents.SourceOf(context.Background(), source.File.ID); fault.Is(err, fault.KindNotFound) {
		return data, s.deps.Cache.Remove(string(source.Document))
	}
	return data, nil
}

func causeOf(err error) (cause fault.Text, unreadable bool) {
	if known, ok := errors.AsType[*format.Unreadable](err); ok {
		return known.Cause, true
	}
	return fault.Text{}, false
}

// failurePause is how long a step that has failed is not tried again, so that
// one bad file in a list of results does not tie up a worker at every visit.
const failurePause = 10 * time.Minute

type failure struct {
	err   error
	until time.Time
}

// failures remembers the items that could not be made.
type failures struct {
	mu     sync.Mutex
	byName map[string]failure
}

func (f *failures) add(name string, err error, now time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.byName == nil {
		f.byName = map[string]failure{}
	}
	maps.DeleteFunc(f.byName, func(_ string, old failure) bool { return now.After(old.until) })
	f.byName[name] = failure{err: err, until: now.Add(failurePause)}
}

func (f *failures) recent(name string, now time.Time) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if known := f.byName[name]; now.Before(known.until) {
		return known.err
	}
	return nil
}

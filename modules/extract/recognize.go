package extract

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/ocr"
	"strongroom/modules/extract/worker"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/storage/database"
)

// RecognizeJob is the kind of job that recognises the text on a file's scans. Its subject is the file's id.
const RecognizeJob jobs.Kind = "recognize_text"

// awaitedScans is how many scans are recognised for someone who is waiting. More are left to the job.
const awaitedScans = 4

// recognition is what the cache keeps of a scan, so a job that was cut short goes on where it was.
type recognition struct {
	format.Recognition
	// Failure says why the scan cannot be recognised.
	Failure fault.Text `json:",omitzero"`
}

const scanPrefix = "scan-"

func scanItem(scan format.Scan, found recognition) item {
	name := fmt.Sprint(scanPrefix, scan.Page)
	for _, index := range scan.Within {
		name += fmt.Sprint("-", index)
	}
	return item{name: name, encode: func(worker.Result) ([]byte, error) { return json.Marshal(found) }}
}

// RecognizeHandler returns the handler of RecognizeJob.
func (s *Service) RecognizeHandler() jobs.Handler {
	return jobs.Handler{Run: s.onFile(s.recognizeJob), Parallel: cap(s.recognizers), GiveUp: func(tx *database.Tx, job jobs.Job) error {
		return s.deps.Documents.ChangeReading(tx, documents.FileID(job.Subject), func(r *documents.Reading) {
			r.Recognizing, r.Warnings = false, withWarnings(r.Warnings, recognitionFailed())
		})
	}}
}

func recognitionFailed() fault.Text {
	return fault.Say("the text of its scans could not be recognised because of a fault on the server; an administrator can start its job again")
}

// withWarnings adds those that are new, since a job may run twice.
func withWarnings(warnings []fault.Text, more ...fault.Text) []fault.Text {
	for _, text := range more {
		if text.Format != "" && !slices.ContainsFunc(warnings, func(old fault.Text) bool { return old.String() == text.String() }) {
			warnings = append(warnings, text)
		}
	}
	return warnings
}

func (s *Service) recognizeJob(ctx context.Context, job jobs.Job, source documents.Source) (jobs.Outcome, error) {
	content, err := s.content(ctx, source)
	if err != nil {
		return nil, err
	}
	found, missing := s.recognized(source, content.Scans)
	if err := s.recognizeAll(ctx, job, source, content.Scans, found, missing); err != nil {
		return nil, err
	}
	content = withRecognized(content, found)
	if content.Text != nil {
		_, err = s.keep(source, textItem(), worker.Result{Content: content})
	}
	return func(tx *database.Tx) error {
		return s.deps.Documents.ChangeReading(tx, source.File.ID, func(r *documents.Reading) {
			r.Recognizing, r.Recognized, r.HasText = false, true, content.Text != nil
			r.Warnings = withWarnings(slices.DeleteFunc(r.Warnings, func(old fault.Text) bool { return old.Format == recognitionFailed().Format }), content.Warnings...)
		})
	}, err
}

// recognizeAll fills in the missing ones, on all the cores that nobody else needs.
func (s *Service) recognizeAll(ctx context.Context, job jobs.Job, source documents.Source, scans []format.Scan, found []recognition, missing []int) error {
	languages, err := s.deps.Languages.Used(ctx)
	if err != nil {
		return err
	}
	var done atomic.Int64
	done.Store(int64(len(scans) - len(missing)))
	pages, ctx := errgroup.WithContext(ctx)
	for _, i := range missing {
		if err := s.recognizers.enter(ctx); err != nil {
			return errors.Join(pages.Wait(), err)
		}
		pages.Go(func() (err error) {
			defer s.recognizers.leave()
			if err := s.giveWay(ctx); err != nil {
				return err
			}
			found[i], err = s.recognize(ctx, source, scans[i], languages)
			job.Advance(done.Add(1), int64(len(scans)))
			return err
		})
	}
	return pages.Wait()
}

// recognized returns what the cache has of each scan, and which ones it lacks.
func (s *Service) recognized(source documents.Source, scans []format.Scan) (found []recognition, missing []int) {
	found = make([]recognition, len(scans))
	for i, scan := range scans {
		data, _ := s.deps.Cache.Get(string(source.Document), scanItem(scan, recognition{}).nameFor(source))
		if json.Unmarshal(data, &found[i]) != nil {
			missing = append(missing, i)
		}
	}
	return found, missing
}

func (s *Service) recognize(ctx context.Context, source documents.Source, scan format.Scan, languages []string) (found recognition, _ error) {
	if kept, missing := s.recognized(source, []format.Scan{scan}); missing == nil { // It was made during the wait.
		return kept[0], nil
	}
	result, err := s.run(ctx, source, worker.Task{Step: worker.Raster, Within: scan.Within, Page: scan.Page})
	if raster := result.Raster; err == nil && len(raster.Pixels) != raster.Width*raster.Height {
		err = errors.New("a worker has made no raster")
	}
	if err == nil {
		found.Recognition, err = ocr.Recognize(ctx, result.Raster, languages)
	}
	if cause, unreadable := causeOf(err); unreadable {
		found.Failure = cause
	} else if err != nil {
		return recognition{}, err
	}
	_, err = s.keep(source, scanItem(scan, found), result)
	return found, err
}

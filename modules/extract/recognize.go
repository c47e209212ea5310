package extract

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/ocr"
	"strongroom/modules/extract/programs"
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

// awaitRecognized is recognized for someone who is waiting. It makes at most that many of the missing ones, and else leaves all to the job.
func (s *Service) awaitRecognized(ctx context.Context, source documents.Source, scans []format.Scan, most int) (_ []recognition, complete bool, err error) {
	found, missing := s.recognized(source, scans)
	if len(missing) == 0 {
		return found, true, nil
	}
	if reading := source.File.Reading; reading != nil && reading.Recognized { // The cache has lost them.
		err = s.readAgain(ctx, source)
	}
	if err != nil || len(missing) > most || programs.Tesseract.Path() == "" {
		return found, false, err
	}
	languages, err := s.deps.Languages.Used(ctx)
	if err != nil {
		return nil, false, err
	}
	if err := s.interactive.enter(ctx); err != nil {
		return nil, false, err
	}
	defer s.interactive.leave()
	for _, i := range missing {
		if found[i], err = s.recognize(ctx, source, scans[i], languages); err != nil {
			return nil, false, err
		}
	}
	return found, true, nil
}

// withRecognized puts the text of each scan on its page, or that of an inner file's at the end.
func withRecognized(content format.Content, found []recognition) format.Content {
	pages, room := make([]strings.Builder, max(content.Pages, 1)), format.TextLimit
	write := func(page int, text string) {
		kept := format.Cut(text, room)
		if room -= len(kept); len(kept) < len(text) {
			content.Warnings = withWarnings(content.Warnings, format.TooMuchText())
		}
		if page < len(pages) && kept != "" {
			pages[page].WriteString(kept + "\n")
		}
	}
	for page, text := range content.Text {
		write(page, text)
	}
	for i, scan := range content.Scans {
		if content.Warnings = withWarnings(content.Warnings, found[i].Failure); len(scan.Within) > 0 {
			scan.Page = 0
		}
		write(scan.Page, found[i].Text())
	}
	if content.Text = nil; room == format.TextLimit {
		content.Warnings = withWarnings(content.Warnings, fault.Say("no text was recognised in the file, so it cannot be searched"))
		return content
	}
	for i := range pages {
		content.Text = append(content.Text, strings.TrimSpace(pages[i].String()))
	}
	return content
}

// wordsOn returns the recognised words of a page that has no others. While its job is at work, there may be none yet.
func (s *Service) wordsOn(ctx context.Context, p page) ([]Word, error) {
	reading, most := p.source.File.Reading, 0
	if reading == nil || !reading.Recognizing && !reading.Recognized {
		return nil, nil
	}
	if reading.Recognized {
		most = 1
	}
	content, err := s.content(ctx, p.source)
	i := slices.IndexFunc(content.Scans, func(scan format.Scan) bool { return len(scan.Within) == 0 && scan.Page == p.index })
	if err != nil || i < 0 {
		return nil, noImage(err)
	}
	found, _, err := s.awaitRecognized(ctx, p.source, content.Scans[i:i+1], most)
	if err != nil {
		return nil, err
	}
	return found[0].Words, nil
}

// textLayers returns the recognised words of each page, for a PDF that can be searched.
func (s *Service) textLayers(ctx context.Context, source documents.Source) (map[int]format.Recognition, error) {
	layers := map[int]format.Recognition{}
	reading := source.File.Reading
	if reading != nil && (reading.Pages == 0 || reading.Converts != "" || !reading.Recognizing && !reading.Recognized) {
		return layers, nil
	}
	content, err := s.content(ctx, source)
	if _, unreadable := causeOf(err); unreadable || err == nil && content.Pages == 0 {
		return layers, nil
	} else if err != nil {
		return nil, err
	}
	found, complete, err := s.awaitRecognized(ctx, source, content.Scans, awaitedScans)
	if err == nil && !complete && programs.Tesseract.Path() != "" {
		err = fault.Conflict("its text is still being recognised; try again in a few minutes, or download the original")
	}
	for i, scan := range found {
		if len(scan.Words) > 0 {
			layers[content.Scans[i].Page] = scan.Recognition
		}
	}
	return layers, err
}

package extract

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/programs"
	"strongroom/modules/extract/soffice"
	"strongroom/modules/fault"
	"strongroom/modules/jobs"
	"strongroom/storage/database"
)

// jobsPerWorker keeps the workers busy while finished jobs wait for their commit.
const jobsPerWorker = 8

// ReadHandler returns the handler of documents.ReadJob.
func (s *Service) ReadHandler() jobs.Handler {
	return jobs.Handler{Run: s.onFile(s.readJob), GiveUp: s.giveUp, Parallel: jobsPerWorker * cap(s.background)}
}

// onFile runs a job whose subject is a file, unless that is gone.
func (s *Service) onFile(run func(context.Context, jobs.Job, documents.Source) (jobs.Outcome, error)) func(context.Context, jobs.Job) (jobs.Outcome, error) {
	return func(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
		source, err := s.deps.Documents.SourceOf(ctx, documents.FileID(job.Subject))
		if fault.Is(err, fault.KindNotFound) {
			return func(*database.Tx) error { return nil }, nil
		}
		if err != nil {
			return nil, err
		}
		return run(ctx, job, source)
	}
}

func (s *Service) readJob(ctx context.Context, job jobs.Job, source documents.Source) (jobs.Outcome, error) {
	reading, err := s.read(ctx, source)
	if err != nil {
		return nil, err
	}
	reading.Unsigned = s.onlyLooksSigned(ctx, source)
	return func(tx *database.Tx) (err error) {
		recognizing := false
		err = s.deps.Documents.ChangeReading(tx, source.File.ID, func(r *documents.Reading) { recognizing, *r = r.Recognizing, reading })
		if job.Kind = RecognizeJob; reading.Recognizing && !recognizing {
			err = errors.Join(err, s.deps.Jobs.Add(tx, job))
		}
		if job.Kind = ConvertJob; reading.Converts != "" && !reading.AwaitsSoffice {
			err = errors.Join(err, s.deps.Jobs.Add(tx, job))
		}
		return err
	}, nil
}

// read caches the text of a file, and says what is still to be done. What is wrong with the file is a warning, and no error.
func (s *Service) read(ctx context.Context, source documents.Source) (documents.Reading, error) {
	result, err := s.readBehind(ctx, source)
	if cause, unreadable := causeOf(err); unreadable {
		return documents.Reading{Warnings: []fault.Text{cause}, Locked: cause.Format == format.Locked().Format}, nil
	}
	if err != nil {
		return documents.Reading{}, err
	}
	content := result.Content
	reading := documents.Reading{Pages: content.Pages, HasText: content.Text != nil, Warnings: content.Warnings}
	if content.Extension != "" && source.File.Size <= soffice.SizeLimit && len(pageText(content)) <= convertedTextLimit {
		reading.Converts, reading.AwaitsSoffice = content.Extension, !soffice.Present()
	}
	switch {
	case len(content.Scans) > 0:
		if reading.Recognizing = programs.Tesseract.Path() != ""; !reading.Recognizing {
			reading.AwaitsTesseract = true
			reading.Warnings = append(reading.Warnings, fault.Say("scans and photos cannot be searched until an administrator installs tesseract on the server"))
		}
		_, err = s.keep(source, contentItem(), result)
	case reading.HasText:
		_, err = s.keep(source, textItem(), result)
	}
	return reading, err
}

func (s *Service) giveUp(tx *database.Tx, job jobs.Job) error {
	warning := fault.Say("the file could not be read because of a fault on the server; an administrator can start its job again")
	return s.deps.Documents.ChangeReading(tx, documents.FileID(job.Subject), func(r *documents.Reading) { *r = documents.Reading{Warnings: []fault.Text{warning}} })
}

// readAgain has the jobs make anew what is too much to make for someone who is waiting.
// It pauses for each file, so that a cache that cannot be written does not keep them running for ever.
func (s *Service) readAgain(ctx context.Context, source documents.Source) error {
	name := string(source.File.ID) + ".again"
	if asked := s.failures.recent(name, s.deps.Now()) != nil; asked {
		return nil //nolint:nilerr // The error is only the mark that it was asked for.
	}
	s.failures.add(name, errors.ErrUnsupported, s.deps.Now())
	return s.deps.Documents.ReadAgain(context.WithoutCancel(ctx), source)
}

// resumeInterval is how soon a program that has been installed is noticed.
const resumeInterval = 10 * time.Second

// Run calls Resume now and then, until ctx ends.
func (s *Service) Run(ctx context.Context) {
	for tick := time.Tick(resumeInterval); ; {
		if err := s.Resume(ctx); err != nil && ctx.Err() == nil {
			s.deps.Log.Error().Err(err).Msg("resume the files that wait for a program")
		}
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
	}
}

// Resume has the files read again that wait for a program which is now installed.
func (s *Service) Resume(ctx context.Context) error {
	return s.deps.Documents.ReadAwaiting(ctx, programs.Tesseract.Path() != "", soffice.Present())
}

// giveWay waits while files are being read, and for a while as long as people wait for something.
func (s *Service) giveWay(ctx context.Context) error {
	const pause, patience = 50 * time.Millisecond, 5 * time.Second
	for waited := time.Duration(0); len(s.background) > 0 || len(s.interactive) > 0 && waited < patience; waited += pause {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
	return nil
}

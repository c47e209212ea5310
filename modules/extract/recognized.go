package extract

import (
	"context"
	"slices"
	"strings"

	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/programs"
	"strongroom/modules/fault"
)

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

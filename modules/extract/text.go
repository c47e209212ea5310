package extract

import (
	"context"
	"encoding/json"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/extract/format"
	"strongroom/modules/extract/worker"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

const (
	pageBreak = "\f"
	// answerLimit bounds the text of all the files of one call to Text, in bytes.
	answerLimit = 4 * format.TextLimit
)

func pageText(content format.Content) string { return strings.Join(content.Text, pageBreak) }

// textItem is the whole text of a file. It is kept only once that of its scans is in it.
func textItem() item {
	return item{name: "text", encode: func(r worker.Result) ([]byte, error) { return []byte(pageText(r.Content)), nil }}
}

func contentItem() item {
	return item{name: "content", task: worker.Task{Step: worker.Read}, encode: func(r worker.Result) ([]byte, error) { return json.Marshal(r.Content) }}
}

// IsText reports whether a name in the cache is that of something which the search index is made from.
func IsText(name string) bool {
	_, kind, _ := strings.Cut(name, ".")
	return kind == textItem().name || kind == contentItem().name || strings.HasPrefix(kind, scanPrefix)
}

// content returns what a worker finds in a file.
func (s *Service) content(ctx context.Context, source documents.Source) (content format.Content, _ error) {
	data, err := s.derive(ctx, source, contentItem())
	if err == nil {
		err = json.Unmarshal(data, &content)
	}
	return content, err
}

// Stored returns the text of each page of a file, with hyphenated words made
// whole, for the index and for snippets. Plain text is one page. The result is
// nil for a file that has no text, or has not been read yet. It checks no
// rights, and must not be called inside a transaction.
func (s *Service) Stored(ctx context.Context, source documents.Source) (pages []string, err error) {
	if source.File.Reading == nil {
		return nil, nil
	}
	text, err := s.textOf(ctx, source, 0)
	if err != nil || text == "" {
		return nil, err
	}
	return strings.Split(format.Unhyphenate(text), pageBreak), nil
}

// Text returns the text of the selected files, with a form feed between pages and between files.
func (s *Service) Text(ctx context.Context, actor rights.Actor, id documents.ID, sel documents.Selector) (string, error) {
	sources, err := s.deps.Documents.Use(ctx, actor, id, sel, audit.Display)
	if err != nil {
		return "", err
	}
	var texts []string
	size := 0
	for _, source := range sources {
		text, err := s.textOf(ctx, source, awaitedScans)
		if err != nil {
			return "", err
		}
		if size += len(text); size > answerLimit {
			return "", fault.TooLarge("the files have more text than the limit of %d MiB; ask for one file at a time", answerLimit>>20)
		}
		if text != "" {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, pageBreak), nil
}

// PageTexts returns the text on each page image of the selected file.
func (s *Service) PageTexts(ctx context.Context, actor rights.Actor, id documents.ID, sel documents.Selector) ([]string, error) {
	sources, err := s.deps.Documents.Use(ctx, actor, id, sel, audit.Display)
	if err != nil {
		return nil, err
	}
	if reading := sources[0].File.Reading; reading == nil || reading.Converts == "" || reading.Pages == 0 {
		text, err := s.textOf(ctx, sources[0], awaitedScans)
		return strings.Split(text, pageBreak), err
	}
	text, err := s.derive(ctx, sources[0], item{name: "converted-text", task: worker.Task{Step: worker.Read, Format: format.PDF}, encode: textItem().encode})
	return strings.Split(string(text), pageBreak), noImage(err)
}

// textOf returns the text that a file has so far. If the cache has lost that of at most lost scans, it is made at once.
func (s *Service) textOf(ctx context.Context, source documents.Source, lost int) (string, error) {
	reading := source.File.Reading
	if reading != nil && !reading.HasText {
		return "", nil
	}
	if text, ok := s.deps.Cache.Get(string(source.Document), textItem().nameFor(source)); ok {
		return string(text), nil
	}
	content, err := s.content(ctx, source)
	if _, unreadable := causeOf(err); unreadable {
		return "", nil
	} else if err != nil {
		return "", err
	}
	if reading == nil || !reading.Recognized {
		lost = 0
	}
	found, complete, err := s.awaitRecognized(ctx, source, content.Scans, lost)
	if err == nil && len(found) > 0 {
		content = withRecognized(content, found)
	}
	if complete {
		_, err = s.keep(source, textItem(), worker.Result{Content: content})
	}
	return pageText(content), err
}

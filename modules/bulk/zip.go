package bulk

import (
	"archive/zip"
	"bufio"
	"context"
	"errors"
	"io"
	"path"
	"strings"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/filenames"
	"strongroom/modules/rights"
	"strongroom/modules/sheet"
)

const (
	// ResultsName is the file in an archive that says what became of each document.
	ResultsName = "results.csv"
	// MediaType is that of an archive.
	MediaType  = "application/zip"
	copyBuffer = 256 << 10
)

// Archive is a ZIP file that is ready to be written. The download of each of its documents is on record.
type Archive struct {
	results []Result
	sources map[documents.ID][]documents.Source
	made    time.Time
}

// Zip prepares an archive of those documents that the actor may export. If there is none, it returns the first refusal.
func (s *Service) Zip(ctx context.Context, actor rights.Actor, ids []documents.ID) (_ *Archive, err error) {
	a := &Archive{sources: map[documents.ID][]documents.Source{}, made: actor.Variables.Now}
	a.results, err = s.each(ctx, actor, ids, s.shown, func(r *Result) error {
		sources, err := s.deps.Documents.Use(ctx, actor, r.ID, documents.Selector{}, audit.Download)
		if err == nil {
			a.sources[r.ID] = sources
		}
		return err
	})
	if err == nil && len(a.sources) == 0 {
		err = a.results[0].Err
	}
	return a, err
}

// Write streams the archive: a file for each document, or a folder for one with several, and the results.
// cause words a refusal. After an error the archive has no end, so no program takes it for a whole one.
func (a *Archive) Write(ctx context.Context, out io.Writer, cause func(error) string) error {
	w := zip.NewWriter(out)
	var names filenames.Set
	names.Take(ResultsName)
	rows := make([][]string, len(a.results))
	for i, r := range a.results {
		var entry string
		if r.Err == nil {
			entry = names.Take(entryName(r.Name, a.sources[r.ID]))
			var err error
			if r.Err, err = add(ctx, w, entry, a.sources[r.ID], a.made); err != nil {
				return err
			}
		}
		if rows[i] = []string{string(r.ID), r.Name, entry, "done", ""}; r.Err != nil {
			rows[i][3], rows[i][4] = "failed", cause(r.Err)
		}
	}
	file, err := w.CreateHeader(&zip.FileHeader{Name: ResultsName, Method: zip.Deflate, Modified: a.made})
	if err != nil {
		return err
	}
	table, err := sheet.NewWriter(file, ',', "id", "name", "path", "result", "detail")
	if err != nil {
		return err
	}
	for _, row := range rows {
		if err := table.Row(row...); err != nil {
			return err
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return w.Close()
}

// entryName is the document's name, with the extension of its file if it has just one.
func entryName(name string, sources []documents.Source) string {
	extension := path.Ext(sources[0].File.Name)
	has := strings.EqualFold(path.Ext(name), extension)
	switch {
	case len(sources) > 1 && has:
		return strings.TrimSuffix(name, path.Ext(name))
	case len(sources) > 1 || has:
		return name
	}
	return name + extension
}

// Pack streams an archive of just the files of one document, whose download is on record.
func Pack(ctx context.Context, out io.Writer, sources []documents.Source, made time.Time) error {
	w := zip.NewWriter(out)
	if err := errors.Join(add(ctx, w, "", sources, made)); err != nil {
		return err
	}
	return w.Close()
}

// add writes a document's files: one under the entry's name, and several in a folder of that
// name, if there is one. A file that cannot be opened is left out, and the archive goes on.
func add(ctx context.Context, w *zip.Writer, entry string, sources []documents.Source, made time.Time) (leftOut, _ error) {
	var names filenames.Set
	for _, source := range sources {
		content, err := source.Open(ctx)
		if fault.Is(err, fault.KindInternal) {
			return nil, err
		}
		if err != nil {
			leftOut = err
			continue
		}
		h := &zip.FileHeader{Name: entry, Method: zip.Store, Modified: made}
		if len(sources) > 1 || entry == "" {
			h.Name = path.Join(entry, names.Take(source.File.Name))
		}
		if strings.HasPrefix(source.File.MediaType, "text/") { // Most other formats are compressed already.
			h.Method = zip.Deflate
		}
		file, err := w.CreateHeader(h)
		if err == nil {
			_, err = io.Copy(file, bufio.NewReaderSize(content, copyBuffer))
		}
		if err := errors.Join(err, content.Close()); err != nil {
			return nil, err
		}
	}
	return leftOut, nil
}

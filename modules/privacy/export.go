package privacy

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filenames"
	"strongroom/modules/rights"
	"strongroom/modules/sheet"
)

// Export finds what is held about a person, and returns what writes it as a ZIP file: the documents that
// the actor may export, their index values, the audit entries and the user's account.
func (s *Service) Export(ctx context.Context, actor rights.Actor, p Person) (func(io.Writer) error, error) {
	f, err := s.find(ctx, actor, p, audit.Download)
	return func(out io.Writer) error {
		a := &archive{Writer: zip.NewWriter(out), made: actor.Variables.Now}
		if err := s.pack(ctx, actor, f, a); err != nil {
			return err // Without its end, no program takes the file for a whole one.
		}
		return a.Close()
	}, err
}

type archive struct {
	*zip.Writer
	made  time.Time
	names filenames.Set
}

func (a *archive) add(name string, write func(io.Writer) error) error {
	file, err := a.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: a.made})
	if err != nil {
		return err
	}
	return write(file)
}

func (a *archive) table(name string, rows [][]string) error {
	return a.add(name, func(out io.Writer) error {
		table, err := sheet.NewWriter(out, ',', rows[0]...)
		for _, row := range rows[1:] {
			if err == nil {
				err = table.Row(row...)
			}
		}
		if err != nil {
			return err
		}
		return table.Flush()
	})
}

func (s *Service) pack(ctx context.Context, actor rights.Actor, f Findings, a *archive) error {
	list, values := [][]string{{"cabinet", "number", "name", "stored_at", "folder", "left_out"}}, [][]string{{"cabinet", "number", "field", "value"}}
	for _, doc := range f.Documents {
		number := strconv.FormatInt(doc.Number, 10)
		folder, leftOut, err := s.packFiles(ctx, actor, doc, a)
		if err != nil {
			return err
		}
		list = append(list, []string{doc.Cabinet.Name, number, doc.Name, fields.Moment(doc.Stored.At), folder, leftOut})
		for _, field := range doc.Cabinet.Fields {
			if held := doc.Values[field.ID]; len(held) > 0 {
				values = append(values, []string{doc.Cabinet.Name, number, field.Name, strings.Join(held, ", ")})
			}
		}
	}
	gaps := [][]string{{"not_covered"}}
	for _, gap := range f.Gaps {
		gaps = append(gaps, []string{gap.String()})
	}
	err := errors.Join(a.table("documents.csv", list), a.table("values.csv", values), a.table("gaps.csv", gaps))
	if u := f.account; u.ID != "" && err == nil {
		err = a.table("account.csv", [][]string{{"name", "email", "active", "language", "time_zone", "created_at"},
			{u.Name, u.Email, strconv.FormatBool(u.Active), u.Locale, u.TimeZone, fields.Moment(u.CreatedAt)}})
	}
	for _, t := range f.trails {
		if err == nil {
			err = a.add(path.Join("audit", a.names.Take(t.name+".csv")), func(out io.Writer) error { return t.WriteCSV(ctx, out, ',', actor.Locale.Location()) })
		}
	}
	return err
}

func (s *Service) packFiles(ctx context.Context, actor rights.Actor, doc documents.Document, a *archive) (folder, leftOut string, _ error) {
	if doc.Trashed.Applies() {
		return "", "it is in the trash", nil
	}
	sources, err := s.deps.Documents.Use(ctx, actor, doc.ID, documents.Selector{}, audit.Download)
	if err != nil && !fault.Is(err, fault.KindInternal) {
		return "", fault.Of(err).Error(), nil
	}
	folder = path.Join("documents", a.names.Take(doc.Cabinet.Name+" "+strconv.FormatInt(doc.Number, 10)))
	var names filenames.Set
	for _, source := range sources {
		err = errors.Join(err, a.add(path.Join(folder, names.Take(source.File.Name)), func(out io.Writer) error {
			content, err := source.Open(ctx)
			if err != nil {
				return err
			}
			defer content.Close()
			_, err = io.Copy(out, content)
			return err
		}))
	}
	return folder, "", err
}

package importer

import (
	"context"
	"encoding/json"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/sheet"
)

// readPaperless returns the export's documents as an index, and takes all that is no original out of the files to store.
func (r *run) readPaperless() (sheet.Table, fields.Schema, error) {
	p := &paperless{manifest: manifest{byKey: map[[2]string]*record{}}, zone: r.Locale.Location(), rows: map[json.Number]map[string]string{}}
	own := map[string]bool{manifestName: true, "metadata.json": true, "version.json": true}
	if err := p.load(filepath.Join(r.Dir, manifestName)); err != nil {
		return sheet.Table{}, nil, fmt.Errorf("%s: %w; export again, or give --paperless=false to store the files without values", manifestName, err)
	}
	for _, file := range r.report.Files {
		if strings.HasSuffix(file.Path, "-"+manifestName) {
			own[file.Path] = true
			if err := p.load(file.onDisk); err != nil {
				return sheet.Table{}, nil, fmt.Errorf("%s: %w", file.Path, err)
			}
		}
	}
	documents := r.sortOut(p, own)
	for _, one := range p.ordered {
		switch f := one.Fields; {
		case f.DeletedAt != "":
		case one.Model == "documents.note":
			p.set(f.Document, "Notes", fields.Memo, strings.TrimSpace(p.day(f.Created)+" "+p.find("auth.user", f.User).Username)+": "+f.Note)
		case one.Model == "documents.customfieldinstance":
			p.addCustom(f)
		}
	}
	if len(documents) == 0 {
		return sheet.Table{}, nil, fmt.Errorf("%s lists no document with a file; export again without --data-only", manifestName)
	}
	r.checkReferences(p, documents)
	return p.table(documents), p.columns, nil
}

// checkReferences reports each value that would be lost because the manifest lacks the record that names it.
func (r *run) checkReferences(p *paperless, documents []*record) {
	customFields := map[json.Number][]json.Number{}
	for _, one := range p.ordered {
		if f := one.Fields; one.Model == "documents.customfieldinstance" && f.DeletedAt == "" {
			customFields[f.Document] = append(customFields[f.Document], f.Field)
		}
	}
	for i, one := range documents {
		check := func(column, model string, keys ...json.Number) {
			for _, key := range keys {
				if p.lacks(model, key) && !r.ignores(column) {
					r.fault(i+1, column, "the manifest has no %s %s; export again, or give --ignore-column %q", model, key, column)
				}
			}
		}
		check("Correspondent", "documents.correspondent", one.Fields.Correspondent)
		check("Type", "documents.documenttype", one.Fields.Type)
		check("Tags", "documents.tag", one.Fields.Tags...)
		check("Storage path", "documents.storagepath", one.Fields.StoragePath)
		check("Unknown custom field", "documents.customfield", customFields[json.Number(scalar(one.Key))]...)
	}
}

// sortOut adds the documents that are to be stored, and returns them.
func (r *run) sortOut(p *paperless, own map[string]bool) (documents []*record) {
	tree := newTree(r.Dir, r.report.Files)
	for _, one := range p.ordered {
		if one.Model != "documents.document" || one.File == "" {
			continue
		}
		own[readable(one.Thumbnail)], own[readable(one.Archive)] = true, true
		file, err := tree.find(one.File)
		switch {
		case err == nil && one.Fields.DeletedAt != "":
			file.Status, file.Message = Skipped, "it is in the trash of paperless-ngx"
			continue
		case err == nil && path.Ext(one.Fields.OriginalName) != "":
			file.givenName = one.Fields.OriginalName
		}
		p.addDocument(one)
		documents = append(documents, one)
	}
	r.report.Files = slices.DeleteFunc(r.report.Files, func(file *File) bool { return own[file.Path] })
	return documents
}

func (p *paperless) table(documents []*record) (table sheet.Table) {
	for _, column := range p.columns {
		table.Header.Cells = append(table.Header.Cells, column.Name)
	}
	for i, one := range documents {
		row := sheet.Row{Number: i + 1, Exact: map[int]string{}}
		for at, column := range p.columns {
			cell := p.rows[json.Number(scalar(one.Key))][column.Name]
			if row.Cells = append(row.Cells, cell); !column.Type.IsText() {
				row.Exact[at] = cell
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// provideFields has the cabinet look as if it had a field for each column, and returns those that it lacks.
func (r *run) provideFields(columns fields.Schema) (lacking fields.Schema) {
	for _, column := range columns {
		if _, has := fieldFor(r.cabinet.Fields, column.Name); has || column.Name == fileColumn || r.ignores(column.Name) {
			continue
		}
		column.ID = fields.ID(column.Name)
		lacking, r.cabinet.Fields = append(lacking, column), append(r.cabinet.Fields, column)
		if slices.Contains(r.cabinet.Rights, rights.Own) {
			r.report.Notes = append(r.report.Notes, fmt.Sprintf("the cabinet gets the field %s (%s)", column.Name, column.Type))
		} else {
			r.fault(0, "", "The cabinet needs a field %s (%s); have its owner add it, or leave it out with --ignore-column", column.Name, column.Type)
		}
	}
	return lacking
}

func (r *run) addFields(ctx context.Context) error {
	for _, field := range r.newFields {
		if err := r.server.AddField(ctx, r.cabinet.ID, field); err != nil {
			return fmt.Errorf("add the field %s: %w", field.Name, err)
		}
	}
	return nil
}

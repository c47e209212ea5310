package importer

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"strongroom/modules/fields"
)

// paperless turns an export into the table that an index file would be. A column exists once it has a value.
type paperless struct {
	manifest
	zone    *time.Location
	columns fields.Schema
	rows    map[json.Number]map[string]string
}

func (p *paperless) set(document json.Number, name string, kind fields.Type, value string) {
	row := p.rows[document]
	if row == nil || strings.TrimSpace(value) == "" {
		return
	}
	column, known := p.columns.Find(name)
	if !known {
		column = fields.Field{Name: name, Type: kind}
		p.columns = append(p.columns, column)
	}
	if row[column.Name] != "" { // The next note.
		value = row[column.Name] + "\n\n" + value
	}
	row[column.Name] = value
}

// day returns the date that people saw: older releases keep a moment in UTC.
func (p *paperless) day(written string) string {
	if moment, err := time.Parse(time.RFC3339, written); err == nil {
		return moment.In(p.zone).Format(time.DateOnly)
	}
	return written
}

func (p *paperless) names(model string, keys []json.Number) string {
	var names []string
	for _, key := range keys {
		found := p.find(model, key)
		names = append(names, cmp.Or(found.Name, found.Title, key.String()))
	}
	if names == nil {
		return ""
	}
	list, _ := json.Marshal(names) // Texts cannot fail.
	return string(list)
}

func (p *paperless) addDocument(r *record) {
	key, f := json.Number(scalar(r.Key)), r.Fields
	p.rows[key] = map[string]string{}
	p.set(key, fileColumn, fields.Text, r.File)
	p.set(key, string(fields.Name), fields.Text, f.Title)
	p.set(key, "Date", fields.Date, p.day(f.Created))
	p.set(key, "Added", fields.Date, p.day(f.Added))
	p.set(key, "Correspondent", fields.Text, p.find("documents.correspondent", f.Correspondent).Name)
	p.set(key, "Type", fields.Text, p.find("documents.documenttype", f.Type).Name)
	p.set(key, "Tags", fields.Keywords, p.names("documents.tag", f.Tags))
	p.set(key, "Storage path", fields.Text, p.find("documents.storagepath", f.StoragePath).Name)
	p.set(key, "Archive number", fields.Integer, f.Serial.String())
}

// scalar returns a JSON string or number as text.
func scalar(raw json.RawMessage) (text string) {
	if len(raw) > 0 && json.Unmarshal(raw, &text) != nil {
		return string(raw)
	}
	return text
}

func (p *paperless) addCustom(value recordFields) {
	field := p.find("documents.customfield", value.Field)
	name := field.Name
	if name == "" { // checkReferences reports it.
		return
	}
	if slices.Contains([]string{fileColumn, "name", "date", "added", "correspondent", "type", "tags", "storage path", "archive number", "notes"}, fields.TextKey(name)) {
		name += " (custom)"
	}
	set := func(kind fields.Type, text string) { p.set(value.Document, name, kind, text) }
	switch field.DataType {
	case "date":
		set(fields.Date, value.Date)
	case "integer":
		set(fields.Integer, value.Int.String())
	case "float":
		if value.Float != nil {
			set(fields.Decimal, strconv.FormatFloat(*value.Float, 'f', -1, 64))
		}
	case "boolean":
		if value.Bool != nil {
			set(fields.Text, map[bool]string{true: "yes", false: "no"}[*value.Bool])
		}
	case "monetary": // Such as EUR12.50.
		money := scalar(value.Monetary)
		if amount := strings.TrimLeftFunc(money, unicode.IsLetter); amount != "" {
			set(fields.Decimal, amount)
			p.set(value.Document, name+" currency", fields.Text, cmp.Or(strings.TrimSuffix(money, amount), field.Extra.Currency))
		}
	case "select":
		set(fields.Text, labelOf(field.Extra.Options, scalar(value.Select)))
	case "documentlink":
		set(fields.Keywords, p.names("documents.document", value.Links))
	case "longtext":
		set(fields.Memo, value.LongText)
	default:
		set(fields.Text, cmp.Or(value.Text, value.URL))
	}
}

func labelOf(options []json.RawMessage, chosen string) string {
	for i, raw := range options {
		var option struct{ ID, Label string }
		if json.Unmarshal(raw, &option) != nil {
			option.ID, option.Label = strconv.Itoa(i), scalar(raw)
		}
		if option.ID == chosen {
			return option.Label
		}
	}
	return chosen
}

package portable

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"strongroom/modules/sheet"
)

// table collects index.csv, whose columns are known only after the last document.
type table struct {
	fields []string
	rows   [][]string
}

func ownColumns() []string {
	return []string{"path", "cabinet", "number", "name", "version", "stored_at", "stored_by", "held", "retained_until"}
}

func (t *table) add(l listing) {
	current, retained := l.Versions[0], ""
	path := l.Folder
	if len(current.Files) == 1 {
		path = cmp.Or(current.Files[0].Path, current.Files[0].Annotated)
	}
	if !l.RetainedUntil.IsZero() {
		retained = l.RetainedUntil.UTC().Format(time.RFC3339)
	}
	row := []string{
		path, l.Cabinet, strconv.FormatInt(l.Number, 10), l.Name, strconv.Itoa(current.Version),
		l.StoredAt.UTC().Format(time.RFC3339), l.StoredBy, strconv.FormatBool(l.Held), retained,
	}
	for _, value := range l.Values {
		if !slices.Contains(t.fields, value.Field) {
			t.fields = append(t.fields, value.Field)
		}
		row = t.padded(row)
		row[len(ownColumns())+slices.Index(t.fields, value.Field)] = strings.Join(value.Values, "; ")
	}
	t.rows = append(t.rows, row)
}

func (t *table) padded(row []string) []string {
	return append(row, make([]string, len(ownColumns())+len(t.fields)-len(row))...)
}

func (t *table) write(out io.Writer) error {
	w, err := sheet.NewWriter(out, ',', append(ownColumns(), t.fields...)...)
	if err != nil {
		return err
	}
	for _, row := range t.rows {
		if err := w.Row(t.padded(row)...); err != nil {
			return err
		}
	}
	return w.Flush()
}

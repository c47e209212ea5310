package disaster

import (
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
	"strongroom/storage/database"
	"strongroom/storage/header"
	"strongroom/storage/keyring"
)

// emptyAtRest is the tables that have no rows in a sound office that has done its work.
var emptyAtRest = map[string]string{
	"outbox":           "a row lasts until its file is in the storage location",
	"relocations":      "a row lasts while a document is being copied",
	"workflow_effects": "a row lasts until the workflows have followed the feed",
	"audit_findings":   "a row says that the audit trail is damaged, and then no verification is clean",
}

func (m *maker) checkTables() {
	for _, db := range []*database.DB{m.inner.Dir.System, m.inner.Dir.Data} {
		for table, values := range cells(m.t, db) {
			if len(values) == 0 && emptyAtRest[table] == "" {
				m.t.Errorf("the table %s is empty", table)
			}
			m.checkPlaceless("the table "+table, strings.Join(values, "\n"))
		}
	}
}

// checkHeaders wants every element and attribute of the XML files to occur, and every kind of overlay and of stored file.
func (m *maker) checkHeaders() {
	t, codec := m.t, m.inner.Dir.Headers
	used := usage{"a marker": false, "a readable header": false, "a sealed header": false, "key of 16": false, "key of 24": false, "key of 32": false}
	for _, kind := range []header.OverlayKind{header.Note, header.Highlight, header.Line, header.Box, header.Freehand, header.Stamp, header.Comment} {
		used["overlay "+string(kind)] = false
	}
	for name, content := range binarytest.Files(t, m.Root) {
		switch base := path.Base(name); {
		case strings.HasPrefix(base, header.DocumentPrefix):
			h := Must(codec.DecodeDocument([]byte(content), func(id string, key header.WrappedKey) (keyring.Key, error) {
				used["a sealed header"] = true
				return m.inner.Cabinets.UnwrapKey(t.Context(), id, key)
			}))(t)
			used.add("header", reflect.ValueOf(h))
			used.note("a readable header", strings.Contains(content, "<document "))
			for _, overlay := range h.Document.Overlays {
				used["overlay "+string(overlay.Kind)] = true
			}
		case strings.HasPrefix(base, header.CabinetPrefix):
			_, cabinet, err := codec.DecodeCabinet([]byte(content))
			Check(t, err)
			used.add("cabinet", reflect.ValueOf(cabinet))
		case strings.HasPrefix(base, "destroyed-"):
			used["a marker"] = true
		case strings.HasPrefix(content, "SRBLOB"):
			used[map[byte]string{16: "key of 16", 24: "key of 24", 32: "key of 32"}[content[7]]] = true
		}
	}
	maps.DeleteFunc(used, func(_ string, occurs bool) bool { return occurs })
	if len(used) > 0 {
		t.Errorf("no stored file has %s", strings.Join(slices.Sorted(maps.Keys(used)), ", "))
	}
}

// usage says of each thing whether it has occurred.
type usage map[string]bool

func (u usage) note(name string, occurs bool) { u[name] = u[name] || occurs }

func (u usage) add(name string, value reflect.Value) {
	u.note(name, !value.IsZero())
	switch value = reflect.Indirect(value); value.Kind() {
	case reflect.Slice:
		for i := range value.Len() {
			u.add(name, value.Index(i))
		}
	case reflect.Struct:
		for field, member := range value.Fields() {
			if field.IsExported() && field.Name != "XMLName" {
				u.add(name+"."+field.Name, member)
			}
		}
	}
}

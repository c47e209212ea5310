package portable

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"strongroom/modules/fields"
)

//go:embed page
var pageFiles embed.FS

// dataSize is the size from which a file of search data is written out, so that an archive's text is never all in memory.
const dataSize = 2 << 20

// listing is a document as the page and the table show it. page/search.js has the same types.
type listing struct {
	Name          string          `json:"name"`
	Cabinet       string          `json:"cabinet"`
	Number        int64           `json:"number"`
	Folder        string          `json:"folder"`
	StoredAt      time.Time       `json:"stored_at"`
	StoredBy      string          `json:"stored_by"`
	Held          bool            `json:"held,omitempty"`
	RetainedUntil time.Time       `json:"retained_until,omitzero"`
	Values        []listedValue   `json:"values,omitempty"`
	Versions      []listedVersion `json:"versions"`
	Text          string          `json:"text,omitempty"`
}

type listedValue struct {
	Field  string      `json:"field"`
	Type   fields.Type `json:"type"`
	Values []string    `json:"values"`
}

type listedVersion struct {
	Version int        `json:"version"`
	At      time.Time  `json:"at"`
	By      string     `json:"by"`
	Comment string     `json:"comment,omitempty"`
	Files   []fileLink `json:"files"`
}

type fileLink struct {
	Name      string `json:"name"`
	Path      string `json:"path,omitempty"`
	Annotated string `json:"annotated,omitempty"`
}

func listingOf(p packed, folder string) listing {
	parcel := p.parcel
	l := listing{
		Name: parcel.Current().Name, Cabinet: parcel.CabinetName, Number: parcel.Number, Folder: folder,
		StoredAt: parcel.Stored.At, StoredBy: parcel.Stored.User, Held: parcel.Held.Applies(), RetainedUntil: parcel.RetainedUntil,
	}
	for _, field := range parcel.Fields {
		if values := parcel.Current().Values[field.Name]; len(values) > 0 {
			l.Values = append(l.Values, listedValue{field.Name, field.Type, values})
		}
	}
	for _, version := range slices.Backward(parcel.Versions) {
		v := listedVersion{Version: version.Number, At: version.Stored.At, By: version.Stored.User, Comment: version.Comment}
		for _, file := range version.Files {
			v.Files = append(v.Files, p.file(file.ID).link)
		}
		l.Versions = append(l.Versions, v)
	}
	return l
}

// page writes the searchable page. Its data are scripts, since a page at a file: address may not read other files.
type page struct {
	waiting []byte
	written []string
}

func (p *page) add(z *zipper, l listing) error {
	text, err := json.Marshal(l)
	if err != nil {
		return err
	}
	if p.waiting = append(append(p.waiting, text...), ",\n"...); len(p.waiting) < dataSize {
		return nil
	}
	return p.flush(z)
}

func (p *page) flush(z *zipper) error {
	path, content := fmt.Sprintf("page/data-%04d.js", len(p.written)+1), fmt.Appendf(nil, "addDocuments([\n%s]);\n", p.waiting)
	p.waiting, p.written = p.waiting[:0], append(p.written, path)
	return z.add(path, content)
}

func (p *page) finish(z *zipper, m Manifest, fingerprint string) error {
	if err := p.flush(z); err != nil {
		return err
	}
	about, err := json.Marshal(struct {
		Manifest
		Fingerprint string   `json:"fingerprint"`
		Data        []string `json:"data"`
	}{m, fingerprint, p.written})
	if err := cmp.Or(err, z.add("page/archive.js", fmt.Appendf(nil, "const archive = %s;\n", about))); err != nil {
		return err
	}
	for _, path := range []string{"page/style.css", "page/words.js", "page/texts.js", "page/search.js"} {
		if content, err := pageFiles.ReadFile(path); err != nil {
			return err
		} else if err := z.add(path, content); err != nil {
			return err
		}
	}
	content, err := pageFiles.ReadFile("page/index.html")
	return cmp.Or(err, z.add("index.html", content))
}

package flaw

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"strings"

	"strongroom/modules/fault"
	"strongroom/storage/blob"
	"strongroom/storage/header"
	"strongroom/storage/place"
)

// Kind says what is wrong.
type Kind string

// The kinds of flaw. A backup can mend the first four.
const (
	Missing   Kind = "missing"
	Changed   Kind = "changed"
	Truncated Kind = "truncated"
	// Unreadable is a file that its disk or its backup fails to give.
	Unreadable Kind = "unreadable"
	// Unknown is a file that the databases do not know, perhaps because they are older.
	Unknown Kind = "unknown"
	// Disagrees is a sound header that says something other than the database.
	Disagrees   Kind = "disagrees"
	Audit       Kind = "audit"
	Database    Kind = "database"
	Unreachable Kind = "unreachable"
)

// Flaw is one finding. It names documents by id and number only, since system administrators read it.
type Flaw struct {
	Kind Kind `json:"kind"`
	// File is its path in its storage location.
	File     string     `json:"file,omitempty"`
	Document string     `json:"document,omitempty"`
	Number   int64      `json:"number,omitempty"`
	Text     fault.Text `json:"text"`
	// CopyIn is set where the fault is in that location's copy of one of the home location's files.
	CopyIn blob.LocationID `json:"copy_in,omitempty"`
}

// Mendable reports whether a sound copy of the file would mend it.
func (f Flaw) Mendable() bool {
	return f.Kind == Missing || f.Kind == Changed || f.Kind == Truncated || f.Kind == Unreadable
}

// Of describes the failure to read a file.
func Of(key string, err error) Flaw {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Flaw{Kind: Missing, File: key, Text: fault.Say("the file is missing")}
	case errors.Is(err, blob.ErrDamaged), errors.Is(err, header.ErrNotAuthentic), errors.Is(err, header.ErrMisnamed):
		return Flaw{Kind: Changed, File: key, Text: fault.Say("the file was changed, or swapped for another")}
	}
	return Flaw{Kind: Unreadable, File: key, Text: fault.Say("the file cannot be read: %s", err)}
}

// Stranger describes a file that nothing refers to.
func Stranger(key string) Flaw {
	if strings.HasSuffix(key, ".xml") {
		return Flaw{Kind: Unknown, File: key, Text: fault.Say("the database does not know this header; if the database is the older one, run strongroom rebuild")}
	}
	return Flaw{Kind: Unknown, File: key, Text: fault.Say("the database does not know this file")}
}

// ReadSeries reads those of the files whose names begin with a prefix. Each folder's name is the id that they are about.
func ReadSeries(ctx context.Context, from place.Source, codec header.Codec, prefix string, keys []string) (series header.Series, flaws []Flaw) {
	for _, key := range keys {
		if !strings.HasPrefix(path.Base(key), prefix) {
			continue
		}
		content, err := place.Read(ctx, from, key)
		var link header.Link
		if err == nil {
			if link, err = codec.Identify(path.Base(path.Dir(key)), path.Base(key), content); err != nil {
				err = errors.Join(err, header.ErrNotAuthentic)
			}
		}
		if _, known := series.Find(link.Hash); err != nil {
			flaws = append(flaws, Of(key, err))
		} else if !known {
			series = append(series, link)
		}
	}
	return series, flaws
}

// OfSeries holds the series in a folder to the newest revision that a database
// names, and returns the line that leads there. flaws holds those of ReadSeries.
func OfSeries(folder string, series header.Series, named header.Link, flaws []Flaw) (header.Series, []Flaw) {
	lacks := func(name string) {
		for _, f := range flaws {
			if f.File == folder+"/"+name {
				return
			}
		}
		flaws = append(flaws, Of(folder+"/"+name, fs.ErrNotExist))
	}
	tip, found := series.Find(named.Hash)
	if !found {
		lacks(named.Name)
		return nil, flaws
	}
	line, missing := series.Line(tip)
	for _, name := range missing {
		lacks(name)
	}
	for _, link := range series.Beyond(tip) {
		flaws = append(flaws, Stranger(folder+"/"+link.Name))
	}
	return line, flaws
}

// AbsentRevisions returns, as header.AnyHash spells them, the revisions up to a database's newest that a folder of an image lacks. It reads no file.
func AbsentRevisions(image *blob.Image, folder, prefix string, newest int, hash string) (absent []string) {
	present := map[string]bool{}
	for _, name := range image.Names(folder) {
		present[header.AnyHash(name)] = true
	}
	_, hasNewest := image.Item(folder + "/" + header.Stub(prefix, newest, hash).Name)
	for number := 1; number <= newest; number++ {
		if name := header.Stub(prefix, number, "*").Name; !present[name] || number == newest && !hasNewest {
			absent = append(absent, folder+"/"+name)
		}
	}
	return absent
}

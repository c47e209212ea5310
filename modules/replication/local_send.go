package replication

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// keyLimit is far more than a key needs.
const keyLimit = 200

// expected returns a key's link, saved or not, and its document, unless either is not what a step was planned for.
func (l *Local) expected(tx *database.Tx, e Expect) (k link, doc documents.Document, err error) {
	if e.Key == "" || len(e.Key) > keyLimit {
		return k, doc, fault.Invalid("name the key of the document")
	}
	if k, err = l.links.byKey(tx, e.Key); err != nil {
		return k, doc, err
	}
	if k.key == "" {
		k = link{key: e.Key, document: e.Document}
	}
	doc, presence, err := l.load(tx, k.document)
	if err != nil {
		return k, doc, err
	}
	if presence == Gone {
		doc = documents.Document{}
	}
	if k.agreement.Round != e.Round || doc.ID != e.Document || doc.Revision != e.Revision || presence == Hidden {
		return k, doc, errMoved()
	}
	k.user = l.actor.User.ID
	return k, doc, nil
}

// detail says in the audit trail which kind of job a document has gone to or come from.
func (l *Local) detail(preposition, place string) (string, error) {
	place, err := fields.ParseLine(place, fields.TextLimit)
	return string(l.channel.Kind) + " " + preposition + " " + place, err
}

func errHighSecurity() error {
	return fault.Forbidden("a high-security document can move only to a high-security cabinet")
}

// Hand implements Endpoint. It needs Export.
func (l *Local) Hand(ctx context.Context, r HandRequest) (Handed, error) {
	detail, err := l.detail("to", r.To)
	if err != nil {
		return Handed{}, err
	}
	return database.Change(ctx, l.deps.Data, func(tx *database.Tx) (Handed, error) {
		k, doc, err := l.expected(tx, r.Expect)
		if err != nil {
			return Handed{}, err
		}
		if doc.Cabinet.HighSecurity && !r.HighSecurity {
			return Handed{}, l.deps.Audit.Refuse(tx, l.actor, doc.Event(audit.Send), errHighSecurity())
		}
		parcel, err := l.deps.Documents.PackIn(tx, l.actor, doc.ID, detail)
		if err != nil {
			return Handed{}, err
		}
		whole, err := face(tx, doc)
		if err != nil {
			return Handed{}, err
		}
		k.handed, k.mark = k.handed+1, whole.mark()
		return Handed{Parcel: parcel, Count: k.handed}, l.links.save(tx, k)
	})
}

// Open implements Endpoint. It is a download.
func (l *Local) Open(ctx context.Context, r FileRequest) (io.ReadCloser, error) {
	file, err := l.deps.Documents.Unpack(ctx, l.actor, r.Document, r.Version, r.File)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// Check implements Endpoint. It needs Migrate, on a document that the actor may know of.
func (l *Local) Check(ctx context.Context, r CheckRequest) error {
	var doc documents.Document
	var values []fields.Values
	sources, err := database.Fetch(ctx, l.deps.Data, func(tx *database.Tx) (sources []documents.Source, err error) {
		if doc, err = l.deps.Documents.Authorize(tx, l.actor, r.Document, rights.Migrate, audit.Test); err != nil {
			return nil, err
		}
		versions, err := documents.VersionsOf(tx, doc)
		for _, version := range versions {
			then, err := documents.AtVersion(tx, doc, version.Number)
			if err != nil {
				return nil, err
			}
			sources, values = append(sources, l.deps.Documents.Sources(then)...), append(values, then.Values)
		}
		return sources, err
	})
	if err != nil {
		return err
	}
	if err := checkValues(doc.Shown().Cabinet.Fields, values, r.Values); err != nil {
		return err
	}
	for _, sum := range slices.Compact(slices.Sorted(slices.Values(r.Checksums))) {
		i := slices.IndexFunc(sources, func(s documents.Source) bool { return s.File.SHA256 == sum })
		if i < 0 {
			return fault.Invalid("the copy lacks a file of the original, so the original stays")
		}
		if got, err := checksum(ctx, sources[i]); err != nil || got != sum {
			l.deps.Log.Error().Err(err).Str("document", string(doc.ID)).Msg("a copy fails its check")
			return fault.Conflict("a file of the copy cannot be read back as it was sent, so the original stays")
		}
	}
	event := doc.Event(audit.Test)
	event.Detail = "the files were read back"
	return l.deps.Audit.Note(ctx, l.deps.Data, l.actor, event, audit.Success)
}

// checkValues refuses unless each wanted value is in one of a copy's versions.
func checkValues(schema fields.Schema, versions []fields.Values, wanted []EarlierValue) error {
	for _, want := range wanted {
		field, found := schema.Find(string(want.Field))
		if !found {
			return errNotCovered()
		}
		parsed, err := field.Parse(fields.Entry{List: want.Values, Exact: true}, fields.Locale{})
		if err != nil || !slices.ContainsFunc(versions, func(v fields.Values) bool { return slices.Equal(v[field.ID], parsed) }) {
			return fault.Invalid("the copy lacks what version %d has for %s, so the original stays; destroy the copy to have it made anew", want.Version, field.Name)
		}
	}
	return nil
}

func checksum(ctx context.Context, source documents.Source) (string, error) {
	content, err := source.Open(ctx)
	if err != nil {
		return "", err
	}
	defer content.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, content)
	return hex.EncodeToString(sum.Sum(nil)), err
}

package versioning

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// VersionLimit is the highest number that a person can give a version.
const VersionLimit = 1_000_000_000

// CheckIn is a check-in on its way. Add the changed files, if any, and Finish it. It must be closed.
type CheckIn struct {
	*documents.Addition
	actor rights.Actor
}

// Note is what a version is checked in with.
type Note struct {
	Comment string
	// Version is a whole number above the present one, or empty for the next.
	Version string
	Values  fields.Input
}

// BeginCheckIn starts to check in a document that the actor has checked out.
func (s *Service) BeginCheckIn(ctx context.Context, actor rights.Actor, id documents.ID) (*CheckIn, error) {
	addition, err := s.deps.Documents.BeginAddition(ctx, actor, id, rights.CheckOut, audit.CheckIn)
	return &CheckIn{Addition: addition, actor: actor}, err
}

// Finish ends the check-out with a new version, or without one where versions are off.
// Files that all have the names of present ones replace just those; otherwise they replace all.
func (c *CheckIn) Finish(ctx context.Context, match etag.Match, note Note) (documents.Document, error) {
	return c.Revise(ctx, match, func(_ *database.Tx, draft *documents.Draft, files []documents.File) error {
		return note.apply(c.actor, draft, checkedIn(draft.Files, files))
	})
}

// apply checks the draft in, with these as its files.
func (note Note) apply(actor rights.Actor, draft *documents.Draft, files []documents.File) (err error) {
	if !draft.CheckedOut.Applies() {
		return fault.Conflict("the document is not checked out; check it out first, and look whether it has changed")
	}
	if draft.CheckedOut.UserID != actor.User.ID {
		draft.CheckedOut = documents.Event{} // The guard words this refusal, and records it.
		return nil
	}
	var faults fault.Fields
	draft.Comment, err = fields.ParseLines(note.Comment, fields.TextLimit)
	faults.Check("comment", err)
	draft.Version, err = nextVersion(draft.Document, note.Version)
	faults.Check("version", err)
	faults.Check("fields", draft.Edit(documents.Edit{Values: note.Values}, actor.Locale))
	draft.SetFiles(files)
	draft.CheckedOut, draft.Detail = documents.Event{}, strings.TrimSuffix("version "+strconv.Itoa(draft.Version)+": "+draft.Comment, ": ")
	return faults.Err()
}

func nextVersion(doc documents.Document, typed string) (int, error) {
	typed = strings.TrimSpace(typed)
	switch off := doc.Cabinet.Versioning == cabinets.Off; {
	case typed == "" && off:
		return doc.Version, nil
	case typed == "":
		return doc.Version + 1, nil
	case off:
		return 0, fault.Invalid("this cabinet keeps no versions; leave the number out")
	}
	number, err := strconv.Atoi(strings.TrimSuffix(typed, ".0"))
	if err != nil || number <= doc.Version || number > VersionLimit {
		return 0, fault.Invalid("%q cannot be the new version; give a whole number that is higher than %d, up to %d", typed, doc.Version, VersionLimit)
	}
	return number, nil
}

func checkedIn(present, sent []documents.File) []documents.File {
	files := slices.Clone(present)
	for _, file := range sent {
		i := slices.IndexFunc(files, func(f documents.File) bool { return f.Name == file.Name && !slices.Contains(sent, f) })
		if i < 0 {
			return sent
		}
		files[i] = file
	}
	return files
}

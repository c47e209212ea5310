package fault

import (
	"errors"
	"io"
	"strings"

	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/place"
)

// Kind says what the caller can do about an error.
type Kind int

// The kinds of error.
const (
	KindInternal Kind = iota
	KindInvalid
	KindUnauthenticated
	KindForbidden
	KindNotFound
	KindConflict
	KindStale
	KindTooLarge
	KindTooMany
	KindFull
	KindDamaged
	KindUnavailable
)

// Error is a refusal or failure with a cause that can be shown.
type Error struct {
	Kind Kind
	// Text is empty when Fields says it all.
	Text   Text
	Fields []Field
}

// Field is the fault in one input.
type Field struct {
	// Name is an index field's name, or the API name of another input.
	Name string
	Text Text
}

func (e *Error) Error() string { return e.join(Text.String) }

// In returns the whole message for a page, given a function that translates formats.
func (e *Error) In(translate func(format string) string) string {
	return e.join(func(t Text) string { return t.In(translate) })
}

func (e *Error) join(say func(Text) string) string {
	var parts []string
	if e.Text.Format != "" {
		parts = append(parts, say(e.Text))
	}
	for _, field := range e.Fields {
		parts = append(parts, field.Name+": "+say(field.Text))
	}
	return strings.Join(parts, ". ")
}

func newError(kind Kind, format string, args []any) error {
	return &Error{Kind: kind, Text: Say(format, args...)}
}

// Invalid reports input that cannot be accepted.
func Invalid(format string, args ...any) error { return newError(KindInvalid, format, args) }

// Unauthenticated reports a caller who is not logged in.
func Unauthenticated(format string, args ...any) error {
	return newError(KindUnauthenticated, format, args)
}

// Forbidden reports something that the actor may see but not do.
func Forbidden(format string, args ...any) error { return newError(KindForbidden, format, args) }

// NotFound reports something that is absent, or that the actor may not see.
func NotFound(format string, args ...any) error { return newError(KindNotFound, format, args) }

// Conflict reports something that is locked or taken.
func Conflict(format string, args ...any) error { return newError(KindConflict, format, args) }

// Stale reports a change that was based on an older state.
func Stale(format string, args ...any) error { return newError(KindStale, format, args) }

// TooLarge reports input beyond a size limit.
func TooLarge(format string, args ...any) error { return newError(KindTooLarge, format, args) }

// TooMany reports a caller who has to wait.
func TooMany(format string, args ...any) error { return newError(KindTooMany, format, args) }

// Damaged reports stored data that fails its check.
func Damaged(format string, args ...any) error { return newError(KindDamaged, format, args) }

// Unavailable reports something that cannot be done now, through no fault of the caller.
func Unavailable(format string, args ...any) error { return newError(KindUnavailable, format, args) }

// Of returns what can be shown of any error.
func Of(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	switch {
	case errors.Is(err, blob.ErrDelayed):
		return &Error{Kind: KindUnavailable, Text: Say("the change is saved, but could not yet be written to the storage location; it is completed as soon as that works again")}
	case errors.As(err, new(*place.UnreachableError)):
		return &Error{Kind: KindUnavailable, Text: Say("the storage location cannot be reached at the moment; try again later, or tell an administrator")}
	case errors.Is(err, database.ErrFenced):
		return &Error{Kind: KindUnavailable, Text: Say("a standby has been promoted in this server's place, so nothing is changed here any more")}
	case durable.IsFull(err):
		return &Error{Kind: KindFull, Text: Say("the server's disk is full, so nothing was stored; ask an administrator to free some space")}
	case errors.Is(err, blob.ErrDamaged):
		return &Error{Kind: KindDamaged, Text: Say("the stored file is damaged; ask an administrator to restore it from a backup")}
	case errors.Is(err, io.ErrUnexpectedEOF):
		return &Error{Kind: KindInvalid, Text: Say("the request broke off before its end, so nothing was stored; send it again")}
	}
	return &Error{Text: Say("something went wrong on the server; its log has the details")}
}

// Is reports whether err is of the given kind.
func Is(err error, kind Kind) bool { return err != nil && Of(err).Kind == kind }

// Fields collects the faults of a form, so that all of them are reported at once.
type Fields []Field

// Check adds err, if there is one, as the fault of the named input.
func (f *Fields) Check(name string, err error) {
	if err == nil {
		return
	}
	known := Of(err)
	if known.Text.Format != "" {
		*f = append(*f, Field{Name: name, Text: known.Text})
	}
	*f = append(*f, known.Fields...)
}

// Err returns the faults as one invalid-input error, or nil if there are none.
func (f *Fields) Err() error {
	if len(*f) == 0 {
		return nil
	}
	return &Error{Kind: KindInvalid, Fields: *f}
}

// At attaches an error to the named input, and keeps its kind. It returns nil for nil.
func At(name string, err error) error {
	known, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	var fields Fields
	fields.Check(name, err)
	return &Error{Kind: known.Kind, Fields: fields}
}

package settings

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// ID identifies a setting.
type ID = rights.ObjectID

// Level says what the settings of a kind belong to, and so who administers them.
type Level int

// The levels.
const (
	// Organization settings are administered by those who have both the kind's
	// Function and the object right, and by the organization's administrators.
	Organization Level = iota
	// Private settings are like Organization settings, but hidden from its administrators too.
	Private
	// Cabinet settings are administered, and may be used, by the cabinet's owners and those with the kind's Right.
	// If the kind has a Function, they need that too, and all but the owners need the object right.
	Cabinet
	// System settings are administered, and may be used, by system administrators.
	System
)

// Kind describes one kind of setting.
type Kind[T, Form any] struct {
	// Name is the object type in the audit, such as "select_list".
	Name     audit.ObjectType
	Level    Level
	Function rights.Function
	Right    rights.Right
	// UsedWith, if set, lets those who hold it in a cabinet use all its settings of the kind.
	UsedWith rights.Right
	// Parse checks a form, and may read system.db through the edit's transaction.
	Parse func(Edit[T], Form) (T, error)
	// Show reverses Parse. The schema is that of the setting's cabinet, if it has one.
	Show func(T, fields.Schema) Form
	// About, if set, names the cabinet that a setting of an organization works on, whose schema Show then gets.
	About func(T) rights.CabinetID
	// Deleting, if set, can refuse to let a setting go.
	Deleting func(*database.Tx, Setting[T]) error
	// Needed, if set, is like Deleting, for a refusal whose words depend on what the actor may know of.
	Needed func(*database.Tx, rights.Actor, ID) error
	// Saved, if set, runs in the transaction that has created or changed a setting.
	Saved func(*database.Tx, Setting[T]) error
	// Guarding, if set, runs the writing of a setting that people's rights depend on, and can refuse its outcome.
	Guarding func(tx *database.Tx, actor rights.Actor, id ID, write func() error) error
	// Releasing, if set, runs the deletion, and can hand it a refusal that rests on data.db, which Deleting must not read.
	Releasing func(ctx context.Context, id ID, remove func(refusal error) error) error
}

// Edit is the circumstances in which a form is parsed.
type Edit[T any] struct {
	Tx    *database.Tx
	Actor rights.Actor
	// Schema holds the fields of the setting's cabinet, if it has one.
	Schema fields.Schema
	// Before has the setting's id and place, and for a new one the Revision 0.
	Before Setting[T]
}

// Head is what every setting has, whatever its kind.
type Head struct {
	ID           ID
	Organization rights.OrganizationID
	Cabinet      rights.CabinetID
	Name         string
	// Owner is whoever last changed the definition. Background work acts as them, so editing gains nobody a right.
	Owner rights.UserID
	// Everyone lets every user who can reach the setting's place use it.
	Everyone bool
	Revision int
}

// Tag stands for this state of the setting.
func (h Head) Tag() etag.Tag { return etag.Of(h.Revision) }

// Setting is one setting as its module works with it.
type Setting[T any] struct {
	Head
	Value T
}

// Shown is a setting as one actor sees it.
type Shown[Form any] struct {
	Head
	CanUse, CanAdminister bool
	// Form is zero unless the actor can administer the setting.
	Form Form
}

// Guard is what this package needs of package rights.
type Guard interface {
	Guard(*database.Tx, rights.Actor, func() error) error
}

// Deps is what every store is built from.
type Deps struct {
	DB       *database.DB
	Audit    *audit.Log
	Rights   Guard
	Cabinets rights.Cabinets
}

type store[T, Form any] struct {
	deps Deps
	kind Kind[T, Form]
	all  *database.Memo[struct{}, []Setting[T]]
}

// New returns the store of a kind.
func New[T, Form any](deps Deps, kind Kind[T, Form]) Store[T, Form] {
	s := &store[T, Form]{deps: deps, kind: kind}
	s.all = database.NewMemo(deps.DB, func(tx *database.Tx, _ struct{}) ([]Setting[T], error) { return s.AllIn(tx) })
	return s
}

func (s *store[T, Form]) Delegates() bool {
	return s.kind.Level < Cabinet || s.kind.Level == Cabinet && s.kind.Function != ""
}

func (s *store[T, Form]) DB() *database.DB { return s.deps.DB }

func (s *store[T, Form]) Level() Level { return s.kind.Level }

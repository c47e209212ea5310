package settings

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// Store keeps the settings of one kind, in system.db.
//
// It is an interface for the compiler's sake. The methods of a generic struct are compiled again, for each
// kind, in every package that can reach one, which takes about ten seconds for each such package.
type Store[T, Form any] interface {
	// List returns, by name, the settings that the actor may use or administer: of one cabinet, if the kind belongs to cabinets.
	List(ctx context.Context, actor rights.Actor, cabinet rights.CabinetID) ([]Shown[Form], error)
	// Get returns a setting that the actor may use or administer.
	Get(ctx context.Context, actor rights.Actor, id ID) (Shown[Form], error)
	// Open returns a setting that the actor may administer, with its form.
	Open(ctx context.Context, actor rights.Actor, id ID) (Shown[Form], error)
	// Use returns a setting that the actor may use. Like Usable, Find and All, it may be called inside
	// a transaction on data.db, and its result is shared and must not be changed.
	Use(ctx context.Context, actor rights.Actor, id ID) (Setting[T], error)
	// Reach returns the head of a setting that the actor may use or administer.
	Reach(ctx context.Context, actor rights.Actor, id ID) (Head, error)
	// Usable returns the settings that the actor may use: of one cabinet, if the kind belongs to cabinets.
	Usable(ctx context.Context, actor rights.Actor, cabinet rights.CabinetID) ([]Setting[T], error)
	// Find returns a setting. It checks no rights.
	Find(ctx context.Context, id ID) (Setting[T], error)
	// All returns the settings of every organization, by name. It checks no rights.
	All(ctx context.Context) ([]Setting[T], error)
	// AllIn is All inside a transaction on system.db.
	AllIn(tx *database.Tx) ([]Setting[T], error)
	// FindIn is Find inside a transaction on system.db.
	FindIn(tx *database.Tx, id ID) (Setting[T], error)

	// Create adds a setting, in the cabinet if the kind belongs to one. Its creator may use and administer it.
	Create(ctx context.Context, actor rights.Actor, cabinet rights.CabinetID, change Change[Form]) (Shown[Form], error)
	// Provide is Create for a setting that the product itself supplies, inside a transaction on system.db. It checks no rights.
	Provide(tx *database.Tx, actor rights.Actor, cabinet rights.CabinetID, change Change[Form]) (Shown[Form], error)
	// Seed adds a setting that comes with its organization or cabinet, and so has no owner and no audit entry of its own. It checks no rights.
	Seed(tx *database.Tx, head Head, value T) error
	// Update changes a setting that the actor may administer.
	Update(ctx context.Context, actor rights.Actor, id ID, match etag.Match, change Change[Form]) (Shown[Form], error)
	// ParseIn checks a form as saving it would. It checks no rights.
	ParseIn(tx *database.Tx, actor rights.Actor, before Setting[T], form Form) (value T, _ error)
	// Delete removes a setting that the actor may administer.
	Delete(ctx context.Context, actor rights.Actor, id ID) error
	// Revive puts back a setting as a storage location describes it, unless the database has a revision that is as new. It checks no rights.
	Revive(tx *database.Tx, setting Setting[T]) error
	// Withdraw removes a setting that has served its purpose, on record and in nobody's name. It checks no rights.
	Withdraw(tx *database.Tx, id ID) error

	// MayCreate returns the refusal for an actor who may not add a setting, in the cabinet if the kind belongs to one.
	MayCreate(actor rights.Actor, cabinet rights.CabinetID) error
	// CanAdminister reports whether the actor may change, grant and delete the setting.
	CanAdminister(actor rights.Actor, h Head) bool
	// CanUse reports whether the actor may use the setting.
	CanUse(actor rights.Actor, h Head) bool
	// Event returns an audit event on a setting, in the scope that it belongs to.
	Event(h Head, action audit.Action) audit.Event
	// SchemaOf returns the fields of the cabinet that a setting belongs to, or is about. It checks no rights.
	SchemaOf(tx *database.Tx, setting Setting[T]) (fields.Schema, error)
	// Attempt authorizes and records something that is done with a setting's form, such as a test. h is zero for one that is not saved yet.
	Attempt(ctx context.Context, actor rights.Actor, h Head, action audit.Action) error

	// Grants returns who holds a right on a setting that the actor may administer.
	Grants(ctx context.Context, actor rights.Actor, id ID) ([]rights.ObjectGrant, error)
	// Grant replaces what the given users, roles or profiles hold on a setting, all or none. No rights at all end a grant.
	Grant(ctx context.Context, actor rights.Actor, id ID, grants ...rights.ObjectGrant) error

	// Sharing returns the rights on a setting that the actor may administer, and all who hold or could be given one.
	Sharing(ctx context.Context, actor rights.Actor, id ID) (sharing Sharing, grantees []rights.Party, _ error)
	// Share replaces all the rights on a setting, in one step. Several grants to one party add up.
	Share(ctx context.Context, actor rights.Actor, id ID, match etag.Match, wanted Sharing) error

	// Delegates reports whether the right to administer a setting of the kind can be granted.
	Delegates() bool
	// DB returns system.db.
	DB() *database.DB
	// Level returns what the store's settings belong to.
	Level() Level
}

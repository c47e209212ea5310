package directory

import (
	"cmp"

	"strongroom/modules/rights"
)

// Change is what happens to one user. Before is zero for one who is imported, and After for one who is deleted.
type Change struct {
	Before, After  rights.User
	Added, Removed []rights.Party

	// entry is to be stored, unless it is zero.
	entry Entry
}

// Name returns what the user is called afterwards, or was called.
func (c Change) Name() string { return cmp.Or(c.After.Name, c.Before.Name) }

// Imports reports whether the user is new.
func (c Change) Imports() bool { return c.Before.ID == "" }

// Deletes reports whether the user goes.
func (c Change) Deletes() bool { return c.After.ID == "" }

func (c Change) renames() bool { return !c.Imports() && !c.Deletes() && c.Before.Name != c.After.Name }

func (c Change) shows() bool {
	return c.Before.Name != c.After.Name || c.Before.Email != c.After.Email || c.Before.Active != c.After.Active || len(c.Added)+len(c.Removed) > 0
}

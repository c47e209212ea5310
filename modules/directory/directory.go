package directory

import (
	"errors"

	"strongroom/storage/database"
)

// Entry is what a source says of one person.
type Entry struct {
	// ID outlasts a rename and a move.
	ID    string `json:"id"`
	Name  string `json:"name"`
	Email string `json:"email,omitempty"`
	// Principal is a further name to log in with, in the form name@domain.
	Principal string `json:"principal,omitempty"`
	Enabled   bool   `json:"enabled"`
	// Groups holds, sorted, the ids of all their groups, nested and primary ones included.
	Groups []string `json:"groups,omitempty"`
}

// Group is a group in a directory.
type Group struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	DN   string `json:"dn"`
}

func unlessAbsent(err error) error {
	if errors.Is(err, database.ErrNoRow) {
		return nil
	}
	return err
}

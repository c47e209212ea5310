package recovery

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

// Absent returns the files that a connected still's databases name and its locations lack, as header.AnyHash spells them.
// It goes by names alone, and leaves out accepted losses and what lies in a location that cannot be reached. It checks no rights.
func (s *Service) Absent(ctx context.Context, still *datadir.Still) (absent []string, _ error) {
	view, err := s.deps.ViewOf(still)
	if err != nil {
		return nil, err
	}
	lost, err := acceptedLosses(ctx, s.deps.Dir.Data)
	for _, find := range []func(context.Context, *blob.Image) ([]string, error){view.Documents.Absent, view.Cabinets.Absent, view.Proof.Absent} {
		keys, failed := find(ctx, still.Image)
		absent, err = append(absent, keys...), errors.Join(err, failed)
	}
	return slices.DeleteFunc(absent, func(key string) bool {
		if lost.has(key) || len(still.Image.Unreachable) == 0 {
			return lost.has(key)
		}
		location, failed := s.deps.Disks.LocationOf(ctx, blob.DiskOf(key))
		return failed == nil && still.Image.Unreachable[location] != nil
	}), err
}

// Damage returns one fault of each of a connected still's databases that SQLite finds damaged.
func Damage(ctx context.Context, still *datadir.Still) (damage []string) {
	for _, db := range []*database.DB{still.Data, still.System} {
		if faults, err := db.Check(ctx); err != nil {
			damage = append(damage, fmt.Sprintf("%s cannot be checked: %s", db.Name().File(), err))
		} else if len(faults) > 0 {
			damage = append(damage, fmt.Sprintf("%s is damaged: %s", db.Name().File(), faults[0]))
		}
	}
	return damage
}

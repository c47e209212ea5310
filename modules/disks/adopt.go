package disks

import (
	"context"
	"errors"
	"fmt"
	"path"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/storage/blob"
	"strongroom/storage/database"
)

// Adopt adds the disks that an image has and the database lacks, where they were found, and has the last
// of a cabinet take its new documents. A retired disk that has documents again is closed instead. It checks no rights.
func (s *Service) Adopt(ctx context.Context, image *blob.Image) error {
	found := map[string]blob.LocationID{}
	for _, folder := range image.Folders() {
		if disk := blob.DiskOf(folder); disk != "" {
			item, _ := image.Item(folder + "/" + image.Names(folder)[0])
			found[disk] = item.Location
		}
	}
	return s.deps.DB.Write(ctx, func(tx *database.Tx) (err error) {
		for folder, location := range found {
			d := Disk{Cabinet: cabinets.ID(path.Dir(folder)), Location: location}
			if _, unreadable := fmt.Sscanf(path.Base(folder), "disk-%d", &d.Number); unreadable == nil && d.Folder() == folder {
				err = errors.Join(err, adopt(tx, d))
			}
		}
		s.refreshAfter(tx)
		return err
	})
}

func adopt(tx *database.Tx, d Disk) error {
	known, err := tx.Affect(`UPDATE disks SET state = CASE state WHEN ? THEN ? ELSE state END WHERE folder = ?`, Retired, Closed, d.Folder())
	if err != nil || known {
		return err
	}
	present, err := open(tx, d.Cabinet)
	if d.Capacity, d.State = present.Capacity, Closed; d.Number >= present.Number {
		d.State = Open
		err = errors.Join(err, tx.Exec(`UPDATE disks SET state = ? WHERE folder = ?`, Closed, present.Folder()))
	}
	return errors.Join(err, save(tx, d))
}

// Recount sets what each disk holds from its documents. It checks no rights.
func (s *Service) Recount(ctx context.Context) error {
	return s.deps.DB.Write(ctx, func(tx *database.Tx) error {
		list, err := load(tx, `TRUE`)
		for _, d := range list {
			var failed error
			d.Used, failed = documents.BytesOnDisk(tx, d.Folder())
			err = errors.Join(err, failed, save(tx, d))
		}
		return err
	})
}

// Gather has every disk lie in the home location, as a restore has put them there. It comes before any other use of the service.
func Gather(tx *database.Tx) error { return tx.Exec(`UPDATE disks SET location_id = ?`, blob.Home) }

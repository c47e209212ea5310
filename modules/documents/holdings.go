package documents

import (
	"context"

	"strongroom/storage/database"
)

// Holding is a folder that the database knows.
type Holding struct {
	ID     ID
	Folder string
	// Pending marks the target of a move that has not finished, and Destroyed the place of a marker.
	Pending, Destroyed bool
}

// Totals returns how many documents there are, and the size of their files. It checks no rights.
func (s *Service) Totals(ctx context.Context) (count int, bytes int64, _ error) {
	err := s.deps.DB.Read(ctx, func(tx *database.Tx) error {
		_, err := database.One(tx, func(r database.Row) (struct{}, error) { return struct{}{}, r.Scan(&count, &bytes) },
			`SELECT (SELECT count(*) FROM documents), (SELECT coalesce(sum(size), 0) FROM files)`)
		return err
	})
	return count, bytes, err
}

// Holdings lists them all, in one long read, so it is for a copy of the database. It checks no rights.
func (s *Service) Holdings(ctx context.Context) ([]Holding, error) {
	return database.Fetch(ctx, s.deps.DB, func(tx *database.Tx) ([]Holding, error) {
		return database.All(tx, func(r database.Row) (h Holding, err error) {
			err = r.Scan(&h.ID, &h.Folder, &h.Pending, &h.Destroyed)
			return h, err
		}, `SELECT id, folder, FALSE, FALSE FROM documents UNION ALL SELECT document_id, folder, FALSE, TRUE FROM markers
			UNION ALL SELECT document_id, folder, TRUE, FALSE FROM relocations ORDER BY 2`)
	})
}

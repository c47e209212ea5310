package recovery

import (
	"context"
	"errors"
	"path"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/flaw"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

// tail tells a file by its folder's and its own name, since a document may change its disk.
func tail(key string) string { return path.Base(path.Dir(key)) + "/" + path.Base(key) }

// losses holds the files that an administrator has given up.
type losses map[string]bool

func lossName(key string) string { return header.AnyHash(tail(key)) }

func (l losses) has(key string) bool { return l[lossName(key)] }

// covers reports whether a flaw is the loss of such a file.
func (l losses) covers(f flaw.Flaw) bool { return f.Mendable() && f.CopyIn == "" && l.has(f.File) }

func acceptedLosses(ctx context.Context, db *database.DB) (losses, error) {
	names, err := database.Fetch(ctx, db, func(tx *database.Tx) ([]string, error) {
		return database.Column[string](tx, `SELECT name FROM lost_files`)
	})
	lost := losses{}
	for _, name := range names {
		lost[name] = true
	}
	return lost, err
}

// AcceptLosses gives up the files that are now missing or damaged, so that verifications and backups no longer fail for them.
// A repair still looks for them. A document or cabinet that has lost a header gets a new one.
// No server may be running, and it checks no rights.
func (s *Service) AcceptLosses(ctx context.Context, progress Progress) (err error) {
	still, err := s.deps.Dir.Freeze(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, still.Close()) }()
	report, err := s.Inspect(ctx, still, progress)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(report.Flaws, func(f flaw.Flaw) bool { return f.Kind == flaw.Database }) {
		return errors.New(`a database is damaged, so it is not known what is lost; run "strongroom rebuild" first`)
	}
	keys, err := s.Absent(ctx, still)
	if err != nil {
		return err
	}
	flaws := slices.DeleteFunc(report.Flaws, func(f flaw.Flaw) bool { return !f.Mendable() })
	if err := s.renew(ctx, flaws); err != nil {
		return err
	}
	for _, f := range flaws {
		keys = append(keys, f.File)
	}
	return s.deps.Dir.Data.Write(ctx, func(tx *database.Tx) error { return s.giveUp(tx, keys) })
}

// renew writes the headers and descriptions without which a rebuild would lose what only the databases still know.
func (s *Service) renew(ctx context.Context, flaws []flaw.Flaw) (err error) {
	renewed := map[string]bool{}
	for _, f := range flaws {
		switch folder, name := path.Dir(f.File), path.Base(f.File); {
		case renewed[folder]:
		case strings.HasPrefix(name, header.DocumentPrefix):
			renewed[folder], err = true, errors.Join(err, s.deps.Live.Documents.RenewHeader(ctx, documents.ID(f.Document)))
		case strings.HasPrefix(name, header.CabinetPrefix):
			renewed[folder], err = true, errors.Join(err, s.deps.Live.Cabinets.RenewDescription(ctx, cabinets.ID(folder)))
		}
	}
	return err
}

func (s *Service) giveUp(tx *database.Tx, keys []string) (err error) {
	for _, key := range keys {
		fresh, failed := tx.Affect(`INSERT INTO lost_files (name) VALUES (?) ON CONFLICT DO NOTHING`, lossName(key))
		if err = errors.Join(err, failed); fresh {
			event := audit.Event{Scope: audit.System, Action: audit.Alarm, Object: audit.Object{Type: "file", Name: key}, Detail: "its loss was accepted"}
			err = errors.Join(err, s.deps.Audit.Record(tx, audit.Who{}, event))
		}
	}
	return err
}

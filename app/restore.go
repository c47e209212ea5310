package app

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"strongroom/modules/audit"
	"strongroom/modules/disks"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/snapshot"
)

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore --from PLACE",
		Short: "Restore the newest snapshot, or a chosen one, into an empty data directory",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return withBackup(cmd, restore) },
	}
	cmd.Flags().String("from", "", "the PLACE of the backup")
	cmd.Flags().String("snapshot", "", `the id or number of a snapshot, as "strongroom snapshots" lists them`)
	cmd.Flags().Bool("recovery-code-stdin", false, "write a new key file first, from the recovery code on standard input")
	cmd.Flags().Bool("keep-locations", false, "leave the documents of the other storage locations where they are, in place of restoring them to the data directory")
	cmd.Flags().Bool("skip-damaged", false, "restore the rest if some of the backup's files are damaged")
	addPlaceFlags(cmd)
	return cmd
}

func snapshotsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "snapshots --from PLACE",
		Short: "List the snapshots of a backup",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return withBackup(cmd, listSnapshots) },
	}
	cmd.Flags().String("from", "", "the PLACE of the backup")
	addPlaceFlags(cmd)
	return cmd
}

// withBackup unlocks a backup, without a data directory.
func withBackup(cmd *cobra.Command, work func(*cobra.Command, datadir.Config, datadir.Unlocked, *snapshot.Repository) error) error {
	from, placeErr := placeOf(cmd, "from")
	config, err := officeConfig(cmd)
	if err = cmp.Or(placeErr, err); err != nil {
		return err
	}
	if cmd.Flag("recovery-code-stdin") != nil && flagValue(cmd, "recovery-code-stdin") == "true" {
		if err := recoverKeyFile(cmd, config.Directory()); err != nil {
			return err
		}
	}
	keys, err := datadir.Unlock(cmd.Context(), config.Directory(), from)
	if err != nil {
		return err
	}
	repository := snapshot.New(from, keys.Root.Derive(keyring.Backup))
	if _, err := repository.Exists(cmd.Context()); err != nil {
		return err
	}
	return work(cmd, config.Directory(), keys, repository)
}

func listSnapshots(cmd *cobra.Command, _ datadir.Config, _ datadir.Unlocked, from *snapshot.Repository) error {
	heads, err := from.List(cmd.Context())
	if err != nil {
		return err
	}
	lines := []string{fmt.Sprintf("%s holds %d snapshots.", from.Place, len(heads))}
	if len(heads) == 1 {
		lines[0] = fmt.Sprintf("%s holds 1 snapshot.", from.Place)
	}
	for _, h := range heads {
		line := fmt.Sprintf("%s  %s  %d files  %s", h.ID, h.Time.Local().Format(time.DateTime), h.Files, megabytes(h.Bytes))
		switch {
		case h.Damaged:
			line = string(h.ID) + "  damaged"
		case h.DatabaseDamaged:
			line += "  incomplete: a database is damaged"
		case len(h.Lacks) > 0:
			line += "  incomplete"
		}
		lines = append(lines, line)
	}
	return printResult(cmd, map[string][]snapshot.Head{"snapshots": heads}, strings.Join(lines, "\n"))
}

func chooseSnapshot(cmd *cobra.Command, from *snapshot.Repository) (*snapshot.Snapshot, error) {
	ids, err := from.IDs(cmd.Context())
	wanted := flagValue(cmd, "snapshot")
	for i, id := range ids {
		number, _, _ := strings.Cut(string(id), "-")
		if wanted != "" && wanted != string(id) && strings.TrimLeft(wanted, "0") != strings.TrimLeft(number, "0") {
			continue
		}
		loaded, err := from.Load(cmd.Context(), id)
		if err != nil || wanted != "" || !loaded.DatabaseDamaged || i == len(ids)-1 {
			return loaded, err
		}
		cmd.PrintErrf("Snapshot %s is passed over, since it holds a damaged database.\n", id)
	}
	return nil, cmp.Or(err, fmt.Errorf(`%s holds no such snapshot; "strongroom snapshots" lists them`, from.Place))
}

func restore(cmd *cobra.Command, config datadir.Config, keys datadir.Unlocked, from *snapshot.Repository) error {
	chosen, err := chooseSnapshot(cmd, from)
	if err != nil {
		return adviseOnDamage(err)
	}
	defer chosen.Close()
	result := struct {
		snapshot.Head
		Skipped []string `json:"skipped,omitempty"`
	}{Head: chosen.Head}
	r := datadir.Restoration{Keys: keys, Snapshot: chosen, HomeOnly: flagValue(cmd, "keep-locations") == "true", Progress: watchProgress("restoring")}
	r.Finish = func(staged datadir.Config) error { return finishRestore(cmd, staged, r, from) }
	if flagValue(cmd, "skip-damaged") == "true" {
		r.Damaged = func(key string) { result.Skipped = append(result.Skipped, key) }
	}
	if err := datadir.Restore(cmd.Context(), config, r); err != nil {
		return adviseOnDamage(err)
	}
	text := fmt.Sprintf("Snapshot %s is restored to %s. The next start rebuilds the search index.", chosen.ID, config.Path)
	if r.HomeOnly {
		text += "\nRun \"strongroom rebuild\" first, to adopt what the other storage locations have received since."
	}
	if lacking := slices.Concat(result.Skipped, chosen.Lacks); len(lacking) > 0 {
		text += "\nIt lacks, or has only from the snapshot before:\n  " + strings.Join(lacking, "\n  ")
		err = errors.New(`the restore is incomplete; "strongroom verify --repair-from PLACE" looks for the rest in other snapshots`)
	}
	return errors.Join(printResult(cmd, result, text), err)
}

func adviseOnDamage(err error) error {
	if errors.Is(err, snapshot.ErrDamaged) {
		return fmt.Errorf("%w. Choose another snapshot with --snapshot, or give --skip-damaged", err)
	}
	return err
}

// finishRestore proves that the databases open, tells them where the files now are, and puts the restore on record.
func finishRestore(cmd *cobra.Command, staged datadir.Config, r datadir.Restoration, from *snapshot.Repository) error {
	dir, err := datadir.Open(cmd.Context(), staged)
	if err != nil {
		return err
	}
	err = dir.Data.Write(cmd.Context(), func(tx *database.Tx) (err error) {
		if !r.HomeOnly {
			err = disks.Gather(tx)
		}
		event := audit.Event{Scope: audit.System, Action: audit.Restore, Object: audit.Object{Type: "snapshot", Name: string(r.Snapshot.ID)}, Detail: from.Place.String()}
		return errors.Join(err, audit.NewLog(time.Now).Record(tx, audit.Who{}, event))
	})
	return errors.Join(err, dir.Close())
}

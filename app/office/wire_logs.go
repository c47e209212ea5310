package office

import (
	"context"
	"path/filepath"

	"strongroom/modules/logs"
	"strongroom/modules/status"
	"strongroom/modules/witness"
	"strongroom/storage/database"
)

// wireLogs is for commands too, since they can make organizations and cabinets.
func (o *Office) wireLogs(context.Context) error {
	o.Logs = logs.New(logs.Deps{
		Settings: o.Settings, Data: o.Dir.Data, Reports: o.Reports, Cabinets: o.Cabinets, Rights: o.Rights, Mailer: o.Mail,
		Notes: o.notes, Reserved: o.holdsData, Log: o.logOf("logs"), Now: o.Config.Now,
	})
	o.Rights.PredefineBy(o.Logs.Predefine)
	return nil
}

// holdsData reports whether a folder lies in the data directory or in a storage location.
func (o *Office) holdsData(tx *database.Tx, folder string) (bool, error) {
	all, err := o.Locations.Store.AllIn(tx)
	for _, location := range all {
		if inside, err := filepath.Rel(location.Value.Shown().Folder, folder); err == nil && filepath.IsLocal(inside) {
			return true, nil
		}
	}
	return o.Dir.Contains(folder), err
}

func (o *Office) wireMonitoring(ctx context.Context) error {
	o.Witness = witness.New(witness.Deps{Settings: o.Settings, Data: o.Dir.Data, Jobs: o.Jobs, Proof: o.Proof, Mailer: o.Mail, Authority: o.Timestamps})
	o.Scheduler.Follow(o.Witness.Schedule)
	o.Status = status.New(status.Deps{
		DB: o.Dir.System, Audit: o.Audit, Now: o.Config.Now, Alerts: o.Health.Present, Jobs: o.Jobs.CountByKind, Storage: o.Locations.Survey,
		Backup: o.Backups.Last, Verification: o.Recovery.Last, IndexLag: o.Search.Lag,
	})
	o.Health.Watch(o.Logs.Alerts)
	o.Health.Watch(o.Witness.Alerts)
	o.repeat(logs.AlertJob, logs.AlertInterval, func(ctx context.Context) error { return o.notes.NoteAlerts(ctx, o.Health.Present) })
	o.background = append(o.background, o.Logs.Run)
	return o.Logs.Begin(ctx)
}

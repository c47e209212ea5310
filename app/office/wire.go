package office

import (
	"context"

	"strongroom/modules/audit"
	"strongroom/modules/cabinets"
	"strongroom/modules/disks"
	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/modules/fields"
	"strongroom/modules/jobs"
	"strongroom/modules/report"
	"strongroom/modules/rights"
	"strongroom/modules/schedule"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/modules/timestamp"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
)

// wire builds the services. Each step may use those before it.
func (o *Office) wire(ctx context.Context) error {
	type steps = []func(context.Context) error
	forCommands := steps{
		o.wireCore,
		o.wireLocations,
		o.wireOutboxes,
		o.wireMail,
		o.wireAuth,
		o.wireDirectory,
		o.wireProof,
		o.wireBackup,
		o.wireLogs,
	}
	forServing := steps{
		o.wireExtract,
		o.wireFulltext,
		o.wireMonitoring,
		o.wireStandby,
		o.wireVersioning,
		o.wireDialogs,
		o.wireSigning,
		o.wireSharing,
		o.wireTrays,
		o.wireOverlays,
		o.wirePortable,
		o.wireIntake,
		o.wireAutomation,
		o.wireIndexing,
		o.wireReplication,
	}
	if o.Config.Mode != datadir.Serving {
		forServing = nil
	}
	for _, step := range append(forCommands, forServing...) {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (o *Office) wireCore(context.Context) error {
	dir, now := o.Dir, o.Config.Now
	o.Audit = audit.NewLog(now)
	o.Secrets = sealed.NewBox(dir.Key(keyring.Credentials))
	o.Feed = feed.New(dir.Data, now)
	o.Jobs = jobs.New(dir.Data, o.Audit, o.logOf("jobs"), now)
	o.Scheduler = &schedule.Scheduler{DB: dir.Data, Queue: o.Jobs, Log: o.logOf("schedule"), Now: now}
	o.Rights = rights.New(rights.Deps{DB: dir.System, Audit: o.Audit, Cabinets: cabinets.Outlines, Now: now})
	o.Rights.NameObjectsBy(settings.Objects)
	o.Settings = settings.Deps{DB: dir.System, Audit: o.Audit, Rights: o.Rights, Cabinets: cabinets.Outlines}
	o.Cabinets = cabinets.New(cabinets.Deps{
		DB: dir.System, Outbox: dir.SystemOutbox, Headers: dir.Headers, Audit: o.Audit, Profiles: o.Rights, Usage: usage{o}, Now: now,
	})
	o.Staff = staff.New(staff.Deps{Settings: o.Settings, Now: now})
	o.Disks = disks.New(disks.Deps{DB: dir.Data, Audit: o.Audit, Jobs: o.Jobs})
	o.Timestamps = timestamp.New(timestamp.Deps{DB: dir.System, Audit: o.Audit})
	o.Documents = documents.New(documents.Deps{
		DB: dir.Data, Blobs: dir.Blobs, Outbox: dir.DataOutbox, Headers: dir.Headers,
		Audit: o.Audit, Feed: o.Feed, Jobs: o.Jobs, Cabinets: o.Cabinets, Disks: o.Disks, Now: now,
	})
	o.Reports = report.New(report.Deps{
		System: dir.System, Data: dir.Data, Audit: o.Audit, Documents: o.Documents, Cabinets: o.Cabinets, Rights: o.Rights, Now: now,
	})
	o.background = append(o.background, o.Jobs.Run, o.Scheduler.Run)
	return nil
}

// usage lets cabinets ask documents, which is built after it.
type usage struct{ *Office }

func (u usage) HasRepeatedValues(ctx context.Context, field fields.ID) (bool, error) {
	return u.Documents.HasRepeatedValues(ctx, field)
}

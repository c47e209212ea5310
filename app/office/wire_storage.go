package office

import (
	"context"

	"strongroom/modules/backup"
	"strongroom/modules/cabinets"
	"strongroom/modules/disks"
	"strongroom/modules/documents"
	"strongroom/modules/health"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/proof"
	"strongroom/modules/recovery"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
)

// router joins what two modules know into a blob.Router.
type router struct {
	*locations.Service
	disks *disks.Service
}

func (r router) InUse(id locations.ID) bool { return r.disks.InUse(id) }

func (r router) LocationOf(ctx context.Context, disk string) (locations.ID, error) {
	return r.disks.LocationOf(ctx, disk)
}

func (o *Office) book() locations.Book {
	return locations.Book{Secrets: o.Secrets, InData: o.Dir.Contains}
}

func (o *Office) wireLocations(ctx context.Context) error {
	o.Locations = locations.New(locations.Deps{
		Settings: o.Settings, Book: o.book(), Blobs: o.Dir.Blobs, Outbox: o.Dir.SystemOutbox,
		Key: o.Dir.Key(keyring.Credentials), InUse: o.Disks.InUse, Now: o.Config.Now,
	})
	o.Disks.Cabinets, o.Disks.Documents, o.Disks.Locations = o.Cabinets, o.Documents, o.Locations
	o.Dir.Blobs.Router = router{o.Locations, o.Disks}
	o.Jobs.Handle(disks.MigrateJob, o.Disks.MigrateHandler())
	o.Jobs.Handle(documents.RelocateJob, jobs.Handler{Parallel: 1, Run: func(ctx context.Context, job jobs.Job) (jobs.Outcome, error) {
		return nil, o.Documents.Relocate(ctx, documents.ID(job.Subject), "")
	}})
	o.repeat(locations.SpreadJob, locations.SpreadInterval, o.Locations.Spread)
	return o.Disks.Refresh(ctx)
}

func (o *Office) wireBackup(context.Context) error {
	o.Recovery = recovery.New(recovery.Deps{
		Dir: o.Dir, Live: recovery.View{Cabinets: o.Cabinets, Documents: o.Documents, Proof: o.Proof}, ViewOf: o.viewOf,
		Disks: o.Disks, Locations: o.Locations, Rights: o.Rights, Audit: o.Audit, Jobs: o.Jobs, Now: o.Config.Now,
	})
	o.Backups = backup.New(backup.Deps{
		Dir: o.Dir, Settings: o.Settings, Book: o.book(), Locations: o.Locations.Store, Audit: o.Audit, Jobs: o.Jobs, Feed: o.Feed,
		Recovery: o.Recovery, Documents: o.Documents, Now: o.Config.Now,
	})
	o.Jobs.Handle(recovery.VerifyJob, o.Recovery.Handler())
	o.Scheduler.Follow(o.Recovery.Schedule)
	o.Scheduler.Follow(o.Backups.Schedule)

	o.Health = health.New(health.Deps{System: o.Dir.System, Data: o.Dir.Data, Mailer: o.Mail, Now: o.Config.Now})
	for _, source := range []health.Source{o.Backups.Alerts, o.Recovery.Alerts, o.Locations.Alerts, o.Proof.Alerts, o.Directory.Alerts} {
		o.Health.Watch(source)
	}
	o.repeat(health.MailJob, health.MailInterval, o.Health.Mail)
	return nil
}

func (o *Office) viewOf(still *datadir.Still) (view recovery.View, err error) {
	view.Cabinets = cabinets.New(cabinets.Deps{DB: still.System, Headers: o.Dir.Headers})
	view.Documents = documents.New(documents.Deps{DB: still.Data, Headers: o.Dir.Headers, Cabinets: view.Cabinets})
	view.Proof, err = proof.New(proof.Deps{
		System: proof.Ledger{DB: still.System}, Data: proof.Ledger{DB: still.Data}, Location: still.Image, Key: o.Dir.Key(keyring.AuditSigning),
	})
	return view, err
}

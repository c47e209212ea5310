package office

import (
	"context"
	"errors"
	"time"

	"strongroom/modules/jobs"
	"strongroom/modules/proof"
	"strongroom/modules/schedule"
	"strongroom/storage/keyring"
)

func (o *Office) wireProof(ctx context.Context) (err error) {
	dir, log := o.Dir, o.logOf("audit")
	o.Proof, err = proof.New(proof.Deps{
		System: proof.Ledger{DB: dir.System, Outbox: dir.SystemOutbox}, Data: proof.Ledger{DB: dir.Data, Outbox: dir.DataOutbox},
		Location: dir.Blobs, Audit: o.Audit, Key: dir.Key(keyring.AuditSigning), Now: o.Config.Now,
	})
	o.Reports.Proof = o.Proof
	o.repeat(proof.CheckpointJob, proof.Interval, o.Proof.Checkpoint)
	o.repeat(proof.RetentionJob, 24*time.Hour, o.Proof.Expire)
	o.background = append(o.background, func(ctx context.Context) {
		findings, err := o.Proof.Notice(ctx)
		for _, finding := range findings {
			log.Error().Msg(finding.Text.String())
		}
		if err != nil && !errors.Is(err, context.Canceled) {
			log.Error().Err(err).Msg("compare the audit trail with the storage location")
		}
	})
	o.closers = append(o.closers, func() error {
		if err := o.Proof.Checkpoint(context.WithoutCancel(ctx)); err != nil && !o.isFenced() {
			log.Error().Err(err).Msg("sign the audit trail")
		}
		return nil
	})
	return err
}

// repeat has the server do a piece of its own upkeep at an interval.
func (o *Office) repeat(kind jobs.Kind, interval time.Duration, work func(context.Context) error) {
	o.Jobs.Handle(kind, jobs.Handler{Parallel: 1, Run: func(ctx context.Context, _ jobs.Job) (jobs.Outcome, error) { return nil, work(ctx) }})
	o.Scheduler.Repeat(kind, schedule.Every(interval))
}

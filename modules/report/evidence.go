package report

import (
	"context"
	"errors"
	"io"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/fault"
	"strongroom/modules/proof"
)

// Proof is what this package needs of package proof.
type Proof interface {
	Signer() evidence.Verifier
	Export(context.Context, io.Writer, audit.Scope, func(context.Context, []audit.Row) ([]evidence.Entry, error)) error
	Latest(context.Context, audit.Scope) ([]evidence.Statement, error)
	WriteTimestamps(context.Context, io.Writer, audit.Scope) error
	NeedTimestamps(context.Context) error
	Check(context.Context, audit.Scope) ([]proof.Finding, error)
	Erase(context.Context, audit.Actor, audit.Scope, proof.Erasure) (int, error)
	Retention(context.Context, audit.Scope) (int, error)
	SetRetention(context.Context, audit.Actor, audit.Scope, int) error
}

// whole refuses what only makes sense for whole streams on the report of one document.
func (r *Report) whole() error {
	if r.object != "" {
		return fault.Invalid("this works on the audit trail of a whole cabinet, not of one document")
	}
	return nil
}

// WriteEvidence streams the evidence file. Of an entry that the reader may not see it holds only a digest.
func (r *Report) WriteEvidence(ctx context.Context, out io.Writer) error {
	if err := r.whole(); err != nil {
		return err
	}
	return r.service.Proof.Export(ctx, out, r.scope, r.disclose)
}

func (r *Report) disclose(ctx context.Context, rows []audit.Row) ([]evidence.Entry, error) {
	disclosed := make([]evidence.Entry, len(rows))
	for i, row := range rows {
		disclosed[i].Row = row
	}
	if r.screen == nil {
		return disclosed, nil
	}
	entries, err := entriesOf(rows)
	if err != nil {
		return nil, err
	}
	shown, err := r.screen(ctx, slices.Clone(entries))
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		if len(shown) == 0 || shown[0].Sequence != row.Sequence {
			disclosed[i] = evidence.Entry{Row: audit.Row{Stream: row.Stream, Sequence: row.Sequence, Hash: row.Hash}, Digest: row.Digest()}
			continue
		}
		if len(shown[0].Changes) < len(entries[i].Changes) || shown[0].Detail != entries[i].Detail {
			disclosed[i].What, disclosed[i].Withheld = "", true
		}
		shown = shown[1:]
	}
	return disclosed, nil
}

// Checkpoints returns the present checkpoint of each of the report's streams, for the reader to keep.
func (r *Report) Checkpoints(ctx context.Context) (notes string, _ error) {
	if err := r.whole(); err != nil {
		return "", err
	}
	latest, err := r.service.Proof.Latest(ctx, r.scope)
	for _, st := range latest {
		notes += st.Note + "\n"
	}
	return notes, err
}

// WriteTimestamps streams the timestamps that vouch for the report's checkpoints.
func (r *Report) WriteTimestamps(ctx context.Context, out io.Writer) error {
	if err := r.whole(); err != nil {
		return err
	}
	return r.service.Proof.WriteTimestamps(ctx, out, r.scope)
}

// NeedTimestamps says why there are no timestamps to write, or returns nil.
func (r *Report) NeedTimestamps(ctx context.Context) error {
	return r.service.Proof.NeedTimestamps(ctx)
}

// Standing is how a trail is signed and kept.
type Standing struct {
	Signer, Fingerprint string
	// RetentionDays is 0 while entries are kept for ever.
	RetentionDays int
	// MayChange is the refusal for a reader who may not erase or set the retention, or nil.
	MayChange error
}

// Standing returns the report's signer and retention.
func (r *Report) Standing(ctx context.Context) (Standing, error) {
	days, err := r.service.Proof.Retention(ctx, r.scope)
	signer := r.service.Proof.Signer()
	return Standing{Signer: signer.Key, Fingerprint: signer.Fingerprint(), RetentionDays: days, MayChange: r.mayChange}, err
}

// Check checks the report's streams on the server, against their checkpoints and the storage location.
func (r *Report) Check(ctx context.Context) ([]proof.Finding, error) {
	if err := r.whole(); err != nil {
		return nil, err
	}
	return r.service.Proof.Check(ctx, r.scope)
}

// Erase removes personal data. Beside reading all of the report, it needs its owner or administrator, as does SetRetention.
func (r *Report) Erase(ctx context.Context, erasure proof.Erasure) (entries int, _ error) {
	if err := r.authorizeChange(ctx, audit.Erase); err != nil {
		return 0, err
	}
	return r.service.Proof.Erase(ctx, r.actor, r.scope, erasure)
}

// SetRetention sets for how many days entries are kept; 0 is for ever.
func (r *Report) SetRetention(ctx context.Context, days int) error {
	if err := r.authorizeChange(ctx, audit.Modify); err != nil {
		return err
	}
	return r.service.Proof.SetRetention(ctx, r.actor, r.scope, days)
}

func (r *Report) authorizeChange(ctx context.Context, action audit.Action) error {
	if refusal := errors.Join(r.whole(), r.mayChange); refusal != nil {
		return r.service.record(ctx, r.service.deps.System, r.actor, audit.Event{Scope: r.scope, Action: action, Object: audit.Object{Type: "audit_stream"}}, refusal)
	}
	return nil
}

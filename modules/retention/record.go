package retention

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/filter"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/modules/sheet"
	"strongroom/storage/database"
)

// State is how far a deletion has come.
type State string

// The states.
const (
	Proposed State = "proposed"
	Approved State = "approved"
	Declined State = "declined"
	Finished State = "finished"
)

// Result is what has become of a listed document. It is empty while that is open.
type Result string

// The results. The names stand in the deletion record.
const (
	Destroyed   Result = "destroyed"
	Retained    Result = "skipped_retained"
	Held        Result = "skipped_held"
	Locked      Result = "skipped_locked"
	Changed     Result = "skipped_changed"
	NotApproved Result = "skipped_not_approved"
)

// Deletion is one run of a policy that had something to destroy. It outlasts the policy.
type Deletion struct {
	ID           string                `json:"id"`
	State        State                 `json:"state"`
	Policy       settings.ID           `json:"policy"`
	Revision     int                   `json:"revision"`
	Name         string                `json:"name"`
	Organization rights.OrganizationID `json:"organization"`
	Cabinet      rights.CabinetID      `json:"cabinet"`
	Owner        rights.UserID         `json:"owner"`
	Approvers    []rights.UserID       `json:"approvers,omitempty"`
	Made         time.Time             `json:"made"`
	DecidedBy    string                `json:"decided_by,omitempty"`
	Decided      time.Time             `json:"decided,omitzero"`
}

// item has no name and no index value, so that the record keeps nothing of what was destroyed.
type item struct {
	Document  documents.ID `json:"document"`
	Number    int64        `json:"number"`
	Revision  int          `json:"revision"`
	Stored    time.Time    `json:"stored"`
	Checksums []string     `json:"sha256"`
	Result    Result       `json:"result,omitempty"`
	At        time.Time    `json:"at,omitzero"`
}

func deletionsWhere(tx *database.Tx, where string, args ...any) ([]*Deletion, error) {
	return database.All(tx, func(r database.Row) (*Deletion, error) {
		d := &Deletion{}
		return d, r.Scan(database.JSON(d))
	}, `SELECT deletion FROM deletions WHERE `+where, args...)
}

func (d *Deletion) save(tx *database.Tx) error {
	return tx.Exec(`INSERT INTO deletions (id, policy_id, cabinet_id, state, deletion) VALUES (?1, ?2, ?3, ?4, ?5)
		ON CONFLICT (id) DO UPDATE SET state = ?4, deletion = ?5`, d.ID, d.Policy, d.Cabinet, d.State, database.JSON(d))
}

func (d *Deletion) decline(tx *database.Tx) error {
	d.State = Declined
	return d.save(tx)
}

func (d *Deletion) event(action audit.Action) audit.Event {
	return audit.Event{Scope: audit.Cabinet(d.Cabinet), Action: action, Object: audit.Object{Type: "deletion", ID: d.ID, Name: d.Name}}
}

// readBy admits those who are part of a deletion, and those who own or audit its whole cabinet.
func (d *Deletion) readBy(actor rights.Actor) bool {
	access := actor.In(d.Cabinet)
	return len(access) > 0 && (access.Has(rights.Own) || access.Where(rights.Audit).IsEverything() || d.Owner == actor.User.ID || slices.Contains(d.Approvers, actor.User.ID))
}

func (one item) save(tx *database.Tx, deletion string) error {
	return tx.Exec(`INSERT INTO deletion_items (deletion_id, number, item) VALUES (?1, ?2, ?3) ON CONFLICT (deletion_id, number) DO UPDATE SET item = ?3`,
		deletion, one.Number, database.JSON(&one))
}

func (s *Service) items(ctx context.Context, deletion string) (all []item, _ error) {
	const page = 500
	for after := int64(0); ; after = all[len(all)-1].Number {
		some, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) ([]item, error) {
			return database.All(tx, func(r database.Row) (one item, err error) {
				err = r.Scan(database.JSON(&one))
				return one, err
			}, `SELECT item FROM deletion_items WHERE deletion_id = ? AND number > ? ORDER BY number LIMIT ?`, deletion, after, page)
		})
		if all = append(all, some...); err != nil || len(some) < page {
			return all, err
		}
	}
}

// waiting returns the items that are open, and those of their documents that the actor may see.
func (s *Service) waiting(ctx context.Context, actor rights.Actor, deletion string) ([]item, []documents.Document, error) {
	items, err := s.items(ctx, deletion)
	items = slices.DeleteFunc(items, func(one item) bool { return one.Result != "" })
	ids := make([]documents.ID, len(items))
	for i, one := range items {
		ids[i] = one.Document
	}
	docs, loadErr := s.deps.Documents.Permitted(ctx, actor, ids, documents.See)
	return items, docs, errors.Join(err, loadErr)
}

// Deletions returns those of a cabinet that the actor may read, the newest first.
func (s *Service) Deletions(ctx context.Context, actor rights.Actor, cabinet rights.CabinetID) ([]*Deletion, error) {
	if len(actor.In(cabinet)) == 0 {
		return nil, rights.ErrNoCabinet()
	}
	all, err := database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) ([]*Deletion, error) {
		return deletionsWhere(tx, `cabinet_id = ? ORDER BY id DESC`, cabinet)
	})
	return slices.DeleteFunc(all, func(d *Deletion) bool { return !d.readBy(actor) }), err
}

func (s *Service) open(ctx context.Context, actor rights.Actor, id string) (*Deletion, error) {
	return database.Fetch(ctx, s.deps.Data, func(tx *database.Tx) (*Deletion, error) {
		found, err := deletionsWhere(tx, `id = ?`, id)
		if absent := fault.NotFound("there is no such deletion"); err != nil || len(found) == 0 {
			return nil, cmp.Or(err, absent)
		} else if !found[0].readBy(actor) {
			return nil, s.deps.Audit.Refuse(tx, actor, found[0].event(audit.Read), absent)
		}
		return found[0], nil
	})
}

// Deletion returns one, with the documents that it is still to destroy as far as the actor may see them.
func (s *Service) Deletion(ctx context.Context, actor rights.Actor, id string) (d *Deletion, docs []documents.Document, err error) {
	if d, err = s.open(ctx, actor, id); err == nil && (d.State == Proposed || d.State == Approved) {
		_, docs, err = s.waiting(ctx, actor, id)
	}
	if err != nil {
		return nil, nil, err
	}
	return d, docs, s.deps.Audit.Note(ctx, s.deps.Data, actor, d.event(audit.Read), audit.Success)
}

// Terms is what made a deletion's documents due.
type Terms struct {
	// Period is nil once the policy has been changed or deleted.
	Period *Period
	// Filter can hold index values, so it is zero unless the actor administers the policy.
	Filter filter.Bound
}

// Terms returns those of a deletion that the actor has from Deletion.
func (s *Service) Terms(ctx context.Context, actor rights.Actor, d *Deletion) (Terms, error) {
	p, err := s.Policies.Find(ctx, d.Policy)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return Terms{}, err
	}
	var terms Terms
	if p.Revision == d.Revision {
		terms.Period = &p.Value.Period
		if s.Policies.CanAdminister(actor, p.Head) {
			terms.Filter = p.Value.Filter
		}
	}
	return terms, nil
}

// Record authorizes the download of a deletion's record, and returns what writes it as CSV.
func (s *Service) Record(ctx context.Context, actor rights.Actor, id string) (func(io.Writer, sheet.Separator) error, error) {
	d, err := s.open(ctx, actor, id)
	if err != nil {
		return nil, err
	}
	items, err := s.items(ctx, id)
	moment := func(t time.Time) string { return t.In(actor.Locale.Location()).Format(time.RFC3339) }
	return func(out io.Writer, separator sheet.Separator) error {
		table, err := sheet.NewWriter(out, separator, "time", "policy", "approved_by", "document", "document_id", "stored_at", "sha256", "result")
		for _, one := range items {
			approver, result := d.DecidedBy, cmp.Or(one.Result, "waiting")
			if d.State == Declined {
				approver, result = "", cmp.Or(one.Result, NotApproved)
			}
			if err == nil {
				err = table.Row(moment(cmp.Or(one.At, d.Made)), d.Name, approver, strconv.FormatInt(one.Number, 10), string(one.Document),
					moment(one.Stored), strings.Join(one.Checksums, " "), string(result))
			}
		}
		if err != nil {
			return err
		}
		return table.Flush()
	}, errors.Join(err, s.deps.Audit.Note(ctx, s.deps.Data, actor, d.event(audit.Download), audit.Success))
}

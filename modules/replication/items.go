package replication

import (
	"errors"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/feed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// progress is how far a job has come. All of it can be found again by looking at every pair.
type progress struct {
	// Definition stands for the job that the rest was found for, and Scope for the cabinets and rights.
	Definition string    `json:"definition"`
	Scope      string    `json:"scope"`
	Pins       pins      `json:"pins"`
	Cursors    [2]Cursor `json:"cursors"`
	// Known holds positions that lie after all that the job has counted as done.
	Known [2]feed.Position `json:"known"`
	// Harmed holds when each pair of the last hour was deleted or overwritten.
	Harmed map[Key]time.Time `json:"harmed,omitempty"`
	// Retried is when every problem was last tried again.
	Retried time.Time `json:"retried,omitzero"`
}

func loadProgress(tx *database.Tx, job settings.ID) (p progress, requested bool, err error) {
	_, err = database.One(tx, func(r database.Row) (struct{}, error) { return struct{}{}, r.Scan(database.JSON(&p), &requested) },
		`SELECT progress, requested FROM replication_progress WHERE job_id = ?`, job)
	if errors.Is(err, database.ErrNoRow) {
		err = nil
	}
	return p, requested, err
}

func saveProgress(tx *database.Tx, job settings.ID, p progress) error {
	return tx.Exec(`INSERT INTO replication_progress (job_id, progress, requested) VALUES (?1, ?2, FALSE) ON CONFLICT (job_id) DO UPDATE SET progress = ?2`, job, database.JSON(&p))
}

func setRequested(tx *database.Tx, job settings.ID, requested bool) error {
	return tx.Exec(`INSERT INTO replication_progress (job_id, progress, requested) VALUES (?1, '{}', ?2) ON CONFLICT (job_id) DO UPDATE SET requested = ?2`, job, requested)
}

// ItemKind says what an item waits for.
type ItemKind string

// The kinds of item that a person gets to see.
const (
	Conflict ItemKind = "conflict"
	Problem  ItemKind = "problem"
	Wave     ItemKind = "wave"
)

// item is a pair that a job has yet to look at, or that waits for a person.
type item struct {
	key  Key
	kind ItemKind
	// passing is a problem that may go away without a change to the document.
	passing  bool
	document documents.ID
	note     note
	seen     string
	decision Decision
}

// note is what a person is told of an item.
type note struct {
	// Name and Number are those of the document in the job's cabinet, or else in the other.
	Name   string       `json:"name"`
	Number int64        `json:"number"`
	Action Action       `json:"action,omitempty"`
	On     Side         `json:"on,omitempty"`
	Fault  *fault.Error `json:"fault,omitempty"`
	Clash  *clash       `json:"clash,omitempty"`
}

const itemColumns = `pair_key, kind, passing, document_id, note, seen, decision`

func scanItem(r database.Row) (i item, err error) {
	err = r.Scan(&i.key, &i.kind, &i.passing, &i.document, database.JSON(&i.note), &i.seen, database.JSON(&i.decision))
	return i, err
}

// decided is the condition for an item whose decision is about its present state.
const decided = `coalesce(json_extract(decision, '$.seen') = seen, FALSE)`

func addDue(tx *database.Tx, job settings.ID, keys []Key) error {
	for _, key := range keys {
		if err := tx.Exec(`INSERT INTO replication_items (job_id, pair_key, due) VALUES (?, ?, TRUE) ON CONFLICT (job_id, pair_key) DO UPDATE SET due = TRUE`, job, key); err != nil {
			return err
		}
	}
	return nil
}

// wake makes those items due that have been decided or belong to a wave, and the passing problems or all of them.
func wake(tx *database.Tx, job settings.ID, all bool) error {
	return tx.Exec(`UPDATE replication_items SET due = TRUE WHERE job_id = ? AND kind <> ''
		AND (passing OR kind = 'wave' OR `+decided+` OR kind = 'problem' AND ?)`, job, all)
}

func dueItems(tx *database.Tx, job settings.ID, after Key) ([]item, error) {
	return database.All(tx, scanItem, `SELECT `+itemColumns+` FROM replication_items WHERE job_id = ? AND due AND pair_key > ? ORDER BY pair_key LIMIT ?`, job, after, batchSize)
}

func countDue(tx *database.Tx, job settings.ID) (int, error) {
	return database.Value[int](tx, `SELECT count(*) FROM replication_items WHERE job_id = ? AND due`, job)
}

// saveItem leaves the decision alone, which a person may have made meanwhile.
func saveItem(tx *database.Tx, job settings.ID, i item, due bool) error {
	if i.kind == "" && !due {
		return tx.Exec(`DELETE FROM replication_items WHERE job_id = ? AND pair_key = ?`, job, i.key)
	}
	return tx.Exec(`UPDATE replication_items SET due = ?, kind = ?, passing = ?, document_id = ?, note = ?, seen = ? WHERE job_id = ? AND pair_key = ?`,
		due, i.kind, i.passing, i.document, database.JSON(&i.note), i.seen, job, i.key)
}

// Counts is how many of a job's items wait for a person.
type Counts struct{ Conflicts, Problems, Wave int }

func countItems(tx *database.Tx, job settings.ID) (Counts, error) {
	return database.One(tx, func(r database.Row) (c Counts, err error) {
		err = r.Scan(&c.Conflicts, &c.Problems, &c.Wave)
		return c, err
	}, `SELECT count(*) FILTER (WHERE kind = 'conflict'), count(*) FILTER (WHERE kind = 'problem'), count(*) FILTER (WHERE kind = 'wave' AND NOT `+decided+`)
		FROM replication_items WHERE job_id = ? AND kind <> ''`, job)
}

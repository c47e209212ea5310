package replication

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/storage/database"
)

// link ties a key to a document of one cabinet in one channel. The zero link is none.
type link struct {
	key       Key
	document  documents.ID
	user      rights.UserID
	handed    int
	mark      string
	agreement Agreement
}

// links are those of one cabinet in one channel.
type links struct {
	cabinet cabinets.ID
	channel string
}

func (l links) where(tx *database.Tx, column, value string) (link, error) {
	found, err := database.One(tx, func(r database.Row) (k link, err error) {
		err = r.Scan(&k.key, &k.document, &k.user, &k.handed, &k.mark, database.JSON(&k.agreement))
		return k, err
	}, `SELECT pair_key, coalesce(document_id, ''), user_id, handed, mark, agreement FROM replication_links
		WHERE cabinet_id = ? AND channel = ? AND `+column+` = ?`, l.cabinet, l.channel, value)
	if errors.Is(err, database.ErrNoRow) {
		return link{}, nil
	}
	return found, err
}

func (l links) byKey(tx *database.Tx, key Key) (link, error) {
	return l.where(tx, "pair_key", string(key))
}

func (l links) byDocument(tx *database.Tx, id documents.ID) (link, error) {
	return l.where(tx, "document_id", string(id))
}

func (l links) save(tx *database.Tx, k link) error {
	err := tx.Exec(`INSERT INTO replication_links (cabinet_id, channel, pair_key, document_id, user_id, handed, mark, agreement)
		VALUES (?1, ?2, ?3, nullif(?4, ''), ?5, ?6, ?7, ?8)
		ON CONFLICT (cabinet_id, channel, pair_key) DO UPDATE SET document_id = nullif(?4, ''), user_id = ?5, handed = ?6, mark = ?7, agreement = ?8`,
		l.cabinet, l.channel, k.key, k.document, k.user, k.handed, k.mark, database.JSON(&k.agreement))
	if errors.Is(err, database.ErrDuplicate) {
		return errMoved()
	}
	return err
}

// page returns the links after a key, without their agreements.
func (l links) page(tx *database.Tx, after Key, limit int) ([]link, error) {
	return database.All(tx, func(r database.Row) (k link, err error) {
		err = r.Scan(&k.key, &k.document, &k.user)
		return k, err
	}, `SELECT pair_key, coalesce(document_id, ''), user_id FROM replication_links WHERE cabinet_id = ? AND channel = ? AND pair_key > ? ORDER BY pair_key LIMIT ?`,
		l.cabinet, l.channel, after, limit)
}

// count stops at limit.
func (l links) count(tx *database.Tx, limit int) (int, error) {
	return database.Value[int](tx, `SELECT count(*) FROM (SELECT 1 FROM replication_links WHERE cabinet_id = ? AND channel = ? LIMIT ?)`, l.cabinet, l.channel, limit)
}

// via returns the ancestors of a document, from its links in every channel.
func via(tx *database.Tx, id documents.ID) (all []Ancestor, _ error) {
	lists, err := database.All(tx, func(r database.Row) (list []Ancestor, err error) {
		err = r.Scan(database.JSON(&list))
		return list, err
	}, `SELECT json_extract(agreement, '$.via') FROM replication_links WHERE document_id = ?`, id)
	for _, ancestor := range slices.Concat(lists...) {
		if ancestor.Document != id && !slices.Contains(all, ancestor) {
			all = append(all, ancestor)
		}
	}
	return all, err
}

// keyOf includes the number, because a document that is moved by hand keeps its id.
func keyOf(id documents.ID, number int64) Key {
	return Key(string(id) + "-" + strconv.FormatInt(number, 10))
}

// spare is added to a document's key while an earlier pair has it.
const spare = "x"

// first returns the id of the document that the key was made for.
func (k Key) first() documents.ID {
	id, _, _ := strings.Cut(string(k), "-")
	return documents.ID(id)
}

func (k Key) madeFor(id documents.ID, number int64) bool {
	return Key(strings.TrimRight(string(k), spare)) == keyOf(id, number)
}

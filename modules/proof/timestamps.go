package proof

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/audit/evidence"
	"strongroom/modules/fault"
	"strongroom/storage/blob"
	"strongroom/storage/database"
	"strongroom/storage/place"
)

// timestampFolder holds plain files: a checkpoint tells no more than the name of its segment's folder does.
const timestampFolder = auditFolder + "/timestamps"

// SaveTimestamp puts a timestamp in the storage location.
func (s *Service) SaveTimestamp(ctx context.Context, t evidence.Timestamp) error {
	content, err := json.Marshal(t)
	if err != nil {
		return err
	}
	folder := timestampFolder + "/" + s.deps.Now().UTC().Format("20060102T150405Z")
	return s.deps.Data.DB.Write(ctx, func(tx *database.Tx) error {
		return s.deps.Data.Outbox.Add(tx, folder, blob.Entry{Name: timestampName(content), Content: content})
	})
}

func timestampName(content []byte) string {
	return fmt.Sprintf("timestamp-%.6x.json", sha256.Sum256(content))
}

func isTimestamp(key string) bool {
	matches, _ := path.Match(timestampFolder+"/*/timestamp-*.json", key) // The pattern is valid.
	return matches
}

// timestampKeys returns the files, the oldest first.
func (s *Service) timestampKeys(ctx context.Context) ([]string, error) {
	keys, err := place.Keys(ctx, s.deps.Location, timestampFolder)
	slices.Sort(keys)
	return slices.DeleteFunc(keys, func(key string) bool { return !isTimestamp(key) }), err
}

func (s *Service) readTimestamp(ctx context.Context, key string) (t evidence.Timestamp, _ error) {
	content, err := place.Read(ctx, s.deps.Location, key)
	if err != nil {
		return t, err
	}
	if timestampName(content) != path.Base(key) || json.Unmarshal(content, &t) != nil {
		return t, fault.Damaged("the timestamp %s is damaged", key)
	}
	return t, nil
}

func (s *Service) checkTimestamps(ctx context.Context) (findings []Finding, _ error) {
	keys, err := s.timestampKeys(ctx)
	for _, key := range keys {
		if _, failed := s.readTimestamp(ctx, key); fault.Is(failed, fault.KindDamaged) {
			findings = append(findings, Finding{File: key, Text: fault.Of(failed).Text})
		} else if failed != nil {
			return nil, failed
		}
	}
	return findings, err
}

// WriteTimestamps writes, as JSON Lines, each timestamp that was the first for a checkpoint of the scope, with only the scope's checkpoints.
// It leaves out a damaged one, which a verification reports.
func (s *Service) WriteTimestamps(ctx context.Context, out io.Writer, scope audit.Scope) error {
	keys, err := s.timestampKeys(ctx)
	if err != nil {
		return err
	}
	var last []string
	for _, key := range keys {
		t, err := s.readTimestamp(ctx, key)
		if err != nil && !fault.Is(err, fault.KindDamaged) {
			return err
		}
		t.Checkpoints = slices.DeleteFunc(t.Checkpoints, func(note string) bool {
			st, err := s.signer.Open(note)
			_, own := audit.SplitStream(st.Stream)
			return err != nil || own != scope
		})
		if len(t.Checkpoints) == 0 || slices.Equal(t.Checkpoints, last) {
			continue
		}
		if err := json.NewEncoder(out).Encode(t); err != nil {
			return err
		}
		last = t.Checkpoints
	}
	if last == nil {
		return errNoTimestamp()
	}
	return nil
}

// NeedTimestamps returns the refusal of WriteTimestamps while the server has no timestamp at all. It reads none of them.
func (s *Service) NeedTimestamps(ctx context.Context) error {
	keys, err := s.timestampKeys(ctx)
	if err == nil && len(keys) == 0 {
		return errNoTimestamp()
	}
	return err
}

func errNoTimestamp() error {
	return fault.NotFound("this audit trail has no timestamp yet; a system administrator can plan them under Settings, Checkpoints")
}

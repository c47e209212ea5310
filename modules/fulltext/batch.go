package fulltext

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"strongroom/modules/documents"
	"strongroom/modules/feed"
	"strongroom/storage/index"
)

// A batch ends after this many documents, or bytes of text.
const (
	batchLimit = 256
	batchText  = 1 << 20
)

// bulk is the number of documents from which a batch counts as part of an import.
const bulk = 32

// aheadLimit bounds follower.ahead. Forgetting it only costs work.
const aheadLimit = 200000

func (f *follower) applyChanges(ctx context.Context, changes []feed.Change) error {
	if len(changes) == 0 {
		return nil
	}
	head, err := f.deps.Feed.Head(ctx)
	if err != nil {
		return err
	}
	ids, taken := make([]documents.ID, len(changes)), 0
	for i, change := range changes {
		if id := documents.ID(change.Document); f.ahead[id] < change.Sequence {
			ids[i] = id
		}
	}
	err = f.apply(ctx, ids, func(m *mark, last int) {
		if m.Position, taken = changes[last].Position, last+1; changes[last].Kind == feed.Destroyed {
			m.Destroyed = m.Position.Sequence
		}
	})
	if err != nil {
		return err
	}
	if f.ahead == nil || len(f.ahead) > aheadLimit || f.state.mark.Position.Sequence >= head.Sequence {
		f.ahead = map[documents.ID]int64{}
	}
	for _, id := range ids[:taken] {
		if id != "" && f.state.mark.Position.Sequence < head.Sequence {
			f.ahead[id] = head.Sequence
		}
	}
	return nil
}

func (f *follower) rebuildSome(ctx context.Context) error {
	ids, err := f.deps.Documents.IDs(ctx, f.state.mark.After, batchLimit)
	if err != nil {
		return err
	}
	if len(ids) == 0 {
		return f.commit(index.Batch{}, mark{Version: indexVersion, Position: f.state.mark.Position, Destroyed: f.state.mark.Destroyed})
	}
	return f.apply(ctx, ids, func(m *mark, last int) { m.After = ids[last] })
}

func (f *follower) findUnread(ctx context.Context) error {
	f.rereadAt = time.Now().Add(rereadWait)
	return f.state.index.Read(ctx, func(v *index.View) error {
		if unread := v.With(stateField, withoutText); unread.Any() {
			v.Column(index.IDField).Count(unread, func(id string, _ int) { f.unread = append(f.unread, documents.ID(id)) })
		}
		return nil
	})
}

func (f *follower) rereadSome(ctx context.Context) error {
	ids := f.unread
	f.rereadAt = time.Now().Add(rereadWait)
	return f.apply(ctx, ids[:min(len(ids), batchLimit)], func(_ *mark, last int) { f.unread = ids[last+1:] })
}

// apply indexes the documents as they are now, as many as fit into a batch.
// One that no longer exists is removed, and an empty id is passed over. advance moves the mark past ids[last].
func (f *follower) apply(ctx context.Context, ids []documents.ID, advance func(m *mark, last int)) error {
	if len(ids) == 0 {
		return nil
	}
	if len(ids) >= bulk { // The merges of an import would in time map all of the index into memory.
		if err := f.state.index.Read(ctx, func(v *index.View) error { v.Rest(); return nil }); err != nil {
			return err
		}
	}
	docs, err := f.deps.Documents.Unchecked(ctx, slices.Compact(slices.Sorted(slices.Values(ids))))
	if err != nil {
		return err
	}
	var batch index.Batch
	entries, next, size := newEntries(), f.state.mark, 0
	for i := 0; i < len(ids) && size < batchText; i++ {
		if advance(&next, i); ids[i] == "" || slices.Index(ids, ids[i]) < i {
			continue
		}
		at := slices.IndexFunc(docs, func(doc documents.Document) bool { return doc.ID == ids[i] })
		if at < 0 {
			batch.Delete = append(batch.Delete, string(ids[i]))
			continue
		}
		texts, err := f.textsOf(ctx, docs[at])
		if ctx.Err() != nil {
			return ctx.Err()
		}
		entry := entries.of(docs[at], texts)
		if err != nil {
			f.deps.Log.Warn().Err(err).Str("document", string(ids[i])).Msg("index a document without its text for now")
			entry.AddKey(stateField, withoutText)
		}
		batch.Put = append(batch.Put, entry)
		for _, text := range texts {
			size += len(text.text)
		}
	}
	return f.commit(batch, next)
}

func (f *follower) commit(batch index.Batch, next mark) (err error) {
	if batch.Mark, err = json.Marshal(next); err != nil {
		return err
	}
	if err := f.state.index.Apply(batch); err != nil {
		return err
	}
	f.state.mark = next
	f.publish(f.state)
	return nil
}

package replication

import (
	"context"
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// PreviewLimit is how many documents a preview looks at.
const PreviewLimit = 2000

// Preview is what a run would do now. It does not try the values in their new fields.
type Preview struct {
	// Counts holds how many documents each action would apply to, on each side.
	Counts map[Planned]int
	First  []Item
	// Partial says that there are more documents than it has looked at.
	Partial bool
	// Wave says that the run would stop and ask.
	Wave bool
	// Joined holds the fields that travel, and Unjoined those of the source that the target has none for.
	Joined   []FieldPair
	Unjoined []string
	Places   [2]string
}

// Planned is an action on one side.
type Planned struct {
	Action Action
	On     Role
}

// Preview plans a job, saved or not, with the actor's own rights. It changes neither cabinet.
func (s *Service) Preview(ctx context.Context, actor rights.Actor, cabinet cabinets.ID, id settings.ID, form ReplicationJob) (Preview, error) {
	job, _, err := rule.Try(ctx, s.Jobs, actor, cabinet, id, form)
	if err != nil {
		return Preview{}, err
	}
	r, err := s.open(ctx, job, actor)
	defer r.close()
	if err != nil {
		return Preview{}, err
	}
	preview, harmed := r.terms.outline(), 0
	keys, err := r.previewKeys(ctx)
	if err != nil {
		return Preview{}, err
	}
	preview.Partial = len(keys) > PreviewLimit
	for page := range slices.Chunk(keys[:min(len(keys), PreviewLimit)], batchSize) {
		pairs, err := r.look(ctx, page)
		if err != nil {
			return Preview{}, err
		}
		for _, p := range pairs {
			if r.previewPair(&preview, p) {
				harmed++
			}
		}
	}
	limit, err := r.waveLimit(ctx)
	preview.Wave = harmed >= limit
	return preview, err
}

func (t terms) outline() Preview {
	preview := Preview{Counts: map[Planned]int{}, Places: [2]string{t.at[Source].String(), t.at[Target].String()}}
	for _, part := range t.parts {
		if part.Field(Source) != "" {
			preview.Joined = append(preview.Joined, FieldPair{t.fieldName(part, Source), t.fieldName(part, Target)})
		}
	}
	for _, field := range t.unjoined {
		preview.Unjoined = append(preview.Unjoined, field.Name)
	}
	return preview
}

// previewKeys returns the keys that a run would look at, or more than PreviewLimit of them.
func (r *run) previewKeys(ctx context.Context) (keys []Key, err error) {
	cursors := r.progress.Cursors
	if cursors != [2]Cursor{} {
		keys, err = database.Fetch(ctx, r.deps.Data, func(tx *database.Tx) ([]Key, error) {
			return database.Column[Key](tx, `SELECT pair_key FROM replication_items WHERE job_id = ? LIMIT ?`, r.job.ID, PreviewLimit+1)
		})
	}
	for _, side := range sides {
		for page := (Changes{Cursor: cursors[side], More: true}); page.More && len(keys) <= PreviewLimit && err == nil; {
			page, err = r.ends[side].Changes(ctx, ChangesRequest{Filter: r.terms.filters[side], Cursor: page.Cursor})
			keys = slices.Compact(slices.Sorted(slices.Values(append(keys, page.Keys...))))
		}
	}
	return keys, err
}

// previewPair counts the first step that a person would notice, and reports whether it harms.
func (r *run) previewPair(preview *Preview, p pair) bool {
	steps := r.terms.plan(p, Decision{})
	i := slices.IndexFunc(steps, func(s step) bool {
		return s.action != Action(Note) && s.action != Action(Stamp) && (s.action != Update || len(s.carried)+len(s.except) > 0)
	})
	if i < 0 {
		return false
	}
	s, one := steps[i], r.itemOf(item{key: p.key}, p)
	if err := r.terms.whole(p); err != nil {
		s = step{action: Refuse, refusal: err}
	}
	shown := Item{Name: one.note.Name, Number: one.note.Number, Action: s.action, On: s.on.Role()}
	if s.refusal != nil {
		shown.Fault = fault.Of(s.refusal)
	}
	if p.live(r.job.Value.Role.Side()) {
		shown.Document = one.document
	}
	if preview.Counts[Planned{s.action, shown.On}]++; len(preview.First) < rule.Previewed {
		preview.First = append(preview.First, shown)
	}
	return s.harms
}

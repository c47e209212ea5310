package replication

import (
	"context"
	"maps"
	"slices"

	"strongroom/modules/documents"
)

// pair is what both sides have for a key.
type pair struct {
	key  Key
	at   [2]State
	base Agreement
	// lost marks a side that has been put back to before the base, so what differs there need not be a change.
	lost [2]bool
}

func newPair(key Key, at [2]State) pair {
	p := pair{key: key, at: at, base: at[Source].Agreement}
	if at[Target].Agreement.Round > p.base.Round {
		p.base = at[Target].Agreement
	}
	for _, side := range sides {
		p.lost[side] = p.base.Lost[side] || at[side].Handed < p.base.Handed[side] || at[side].Agreement.Round < p.base.Rounds[side]
	}
	return p
}

func (p pair) live(side Side) bool { return p.at[side].Presence == Live }

func (p pair) expect(side Side) Expect {
	state := p.at[side]
	return Expect{Key: p.key, Document: state.Document, Revision: state.Revision, Round: state.Agreement.Round}
}

// next returns the base as a step on one side would store it.
func (p pair) next(on Side) Agreement {
	a := p.base
	a.Round, a.Parts, a.Lost = a.Round+1, map[Part][2]string{}, p.lost
	maps.Copy(a.Parts, p.base.Parts)
	a.Rounds[on], a.Rounds[on.Other()] = a.Round, p.at[on.Other()].Agreement.Round
	return a
}

// seen stands for the pair as a person is asked about it. Their answer holds only while it stays the same.
func (p pair) seen() string {
	type side struct {
		Presence Presence
		Matches  bool
		Mark     string
	}
	s, t := p.at[Source], p.at[Target]
	return digest(struct {
		Round int
		At    [2]side
	}{p.base.Round, [2]side{{s.Presence, s.Matches, s.Face.mark()}, {t.Presence, t.Matches, t.Face.mark()}}})
}

// edited reports whether a live document has changed since the base.
func (p pair) edited(side Side, parts []Part) bool {
	face := p.at[side].Face
	return slices.ContainsFunc(parts, func(part Part) bool {
		digests, agreed := p.base.Parts[part]
		return agreed && face.reads(part, side) && digests[side] != face.digest(part, side)
	})
}

// difference is one part of two live documents, against the base.
type difference struct {
	part Part
	// agreed is false for a part that the base lacks, such as a field that has only now been joined.
	same, agreed bool
	changed      [2]bool
}

// compare leaves out the fields that either side may not read.
func (p pair) compare(parts []Part) (all []difference) {
	for _, part := range parts {
		if !p.at[Source].Face.reads(part, Source) || !p.at[Target].Face.reads(part, Target) {
			continue
		}
		now := [2]string{p.at[Source].Face.digest(part, Source), p.at[Target].Face.digest(part, Target)}
		then, agreed := p.base.Parts[part]
		all = append(all, difference{part, now[Source] == now[Target], agreed, [2]bool{now[Source] != then[Source], now[Target] != then[Target]}})
	}
	return all
}

// kin returns the youngest document of a side's cabinet that the other side's descends from.
func (t terms) kin(p pair, side Side) (id documents.ID) {
	for _, ancestor := range p.at[side.Other()].Via {
		if ancestor.Cabinet == t.at[side].ID {
			id = ancestor.Document
		}
	}
	return id
}

// look returns the pairs of some keys. A key whose document is linked under another gives that one's pair.
func (r *run) look(ctx context.Context, keys []Key) ([]pair, error) {
	pairs, err := r.lookOnce(ctx, keys)
	var aliases []Key
	var places []int
	for i, p := range pairs {
		if alias := max(p.at[Source].Alias, p.at[Target].Alias); alias != "" && p.base.Round == 0 {
			aliases, places = append(aliases, alias), append(places, i)
		}
	}
	if len(aliases) == 0 {
		return pairs, err
	}
	found, err := r.lookOnce(ctx, aliases)
	for i, p := range found {
		pairs[places[i]] = p
	}
	return pairs, err
}

func (r *run) lookOnce(ctx context.Context, keys []Key) ([]pair, error) {
	refs, pairs := make([]Ref, len(keys)), make([]pair, len(keys))
	for i, key := range keys {
		refs[i].Key, pairs[i].key = key, key
	}
	for _, side := range sides {
		states, err := r.ends[side].Look(ctx, LookRequest{Filter: r.terms.filters[side], Refs: refs})
		if err != nil {
			return nil, err
		}
		for i, state := range states {
			pairs[i].at[side] = state
		}
	}
	for _, side := range sides {
		if err := r.lookCloser(ctx, side, pairs); err != nil {
			return nil, err
		}
	}
	for i, p := range pairs {
		pairs[i] = newPair(p.key, p.at)
	}
	return pairs, nil
}

// lookCloser asks a side again for the keys that it does not know, if the other's document says where it has come from.
func (r *run) lookCloser(ctx context.Context, side Side, pairs []pair) error {
	var refs []Ref
	var places []int
	for i, p := range pairs {
		ref, origin := Ref{Key: p.key, Kin: r.terms.kin(p, side)}, p.at[side.Other()].Origin
		if side == Source && origin.Cabinet == string(r.terms.at[Source].ID) && p.at[Target].Agreement.Master == keyOf(documents.ID(origin.Document), origin.Number) {
			ref.Hint = documents.ID(origin.Document)
		}
		if p.at[side].Presence == Unknown && p.at[side].Alias == "" && (ref.Kin != "" || ref.Hint != "") {
			refs, places = append(refs, ref), append(places, i)
		}
	}
	if len(refs) == 0 {
		return nil
	}
	states, err := r.ends[side].Look(ctx, LookRequest{Filter: r.terms.filters[side], Refs: refs})
	for i, state := range states {
		pairs[places[i]].at[side] = state
	}
	return err
}

package replication

import "slices"

// planDeletion is for a synchronized pair of which one has been deleted.
func (t terms) planDeletion(p pair, live Side, wanted bool, decision Decision) []step {
	gone := live.Other()
	passes := wanted && p.base.Present[gone] && t.deletions && (gone == Source || !t.versioned())
	stirred := wanted && (p.edited(live, t.parts) || !p.base.Present[live])
	switch {
	case passes && stirred && decision.Keep == "":
		return []step{{action: Clash}}
	case passes && stirred && decision.Keep == Keep(gone.Role()):
		s := trash(p, live)
		s.harms = false
		return []step{s}
	case stirred:
		return t.revive(p, gone)
	case passes:
		return []step{trash(p, live)}
	}
	s := withPresent(amend(p, Note, Target), false, false)
	if s.agreement.Present[live] = wanted; s.agreement.Present == p.base.Present {
		return nil
	}
	return []step{s}
}

// judge says which side a part that differs has to come from. Both is a conflict.
func (t terms) judge(p pair, d difference) [2]bool {
	for _, side := range sides {
		if p.lost[side] && d.changed[side] && d.agreed {
			// What it has is only older, unless someone has changed it since.
			older := p.at[side].Unchanged && !p.lost[side.Other()]
			d.changed[side], d.changed[side.Other()] = !older, true
			break
		}
	}
	for _, side := range sides {
		d.changed[side] = d.changed[side] || p.unshared(d, side)
	}
	if p.base.Sealed && t.versioned() && d.changed[Target] {
		return [2]bool{true, d.agreed}
	}
	return d.changed
}

func (t terms) synchronize(p pair, decision Decision) []step {
	all := p.compare(t.parts)
	if decision.Keep != "" {
		return []step{t.resolve(p, all, decision)}
	}
	var moving [2][]Part
	var edited [2]bool
	for _, d := range all {
		from := t.judge(p, d)
		for _, side := range sides {
			if from[side] && !d.same {
				moving[side], edited[side] = append(moving[side], d.part), edited[side] || d.agreed || from[side.Other()]
			}
		}
	}
	switch content := []Part{ContentPart}; {
	case slices.Equal(moving[Source], content) && slices.Equal(moving[Target], content) && t.mergesAlone(p):
		return []step{t.resolve(p, all, Decision{Keep: KeepTarget})}
	case edited[Source] && edited[Target]:
		return []step{{action: Clash}}
	case len(moving[Target]) > 0:
		return []step{t.update(p, Source, moving[Target], nil)}
	case !t.wanted(p):
		return t.withdraw(p)
	case len(moving[Source]) > 0 || p.stale(all) || t.versioned() && p.versionAhead():
		return []step{t.update(p, Target, moving[Source], nil)}
	}
	return nil
}

// resolve gives the satellite what has been chosen of the master's. What has been chosen of its own then goes up like any change.
func (t terms) resolve(p pair, all []difference, decision Decision) step {
	if decision.Keep == KeepBoth {
		s := amend(p, Split, Target)
		s.agreement.Parts = nil
		return s
	}
	var chosen [2][]Part
	var except []string
	for _, d := range all {
		changed := t.judge(p, d)
		if d.same || changed == [2]bool{} {
			continue
		}
		side := decision.side(d.part, changed)
		if chosen[side] = append(chosen[side], d.part); d.part == ContentPart {
			except = exceptions(t.rivals(p, changed), side)
		}
	}
	s := t.update(p, Target, chosen[Source], chosen[Target])
	if s.except = except; len(except) > 0 { // The master does not have all of it yet.
		s.origin.ReadOnly, s.agreement.Sealed = false, false
	}
	return s
}

package replication

import "strongroom/modules/fault"

func (t terms) mirror(p pair) []step {
	if !t.wanted(p) {
		return t.withdraw(p)
	}
	if p.lost[Source] && p.at[Source].Unchanged { // The target has the only copy of what the source has lost.
		return nil
	}
	all, harms := p.compare(t.parts), false
	var carried []Part
	for _, d := range all {
		if !d.same && d.changed != [2]bool{} {
			carried, harms = append(carried, d.part), harms || d.agreed || d.changed[Target]
		}
	}
	if len(carried) == 0 && !p.stale(all) && !p.versionAhead() {
		return nil
	}
	s := t.update(p, Target, carried, nil)
	s.harms = harms
	return []step{s}
}

func (t terms) move(p pair) []step {
	all := p.compare(t.parts)
	var carried []Part
	for _, d := range all {
		if d.same || !d.changed[Source] && !p.unshared(d, Source) {
			continue
		}
		if d.changed[Target] {
			return []step{{action: Refuse, refusal: fault.Conflict("both it and its copy have changed since it was copied, so it stays; make them the same, or delete one")}}
		}
		carried = append(carried, d.part)
	}
	if len(carried) > 0 || p.versionAhead() {
		return []step{t.update(p, Target, carried, nil)}
	}
	if steps := t.protect(p); len(steps) > 0 {
		return steps
	}
	switch source := p.at[Source]; {
	case source.Protection.Held.Applies():
		return []step{{action: Refuse, refusal: fault.Conflict("it has been copied, but stays in the source while it is on hold")}}
	case source.Retained:
		return []step{{action: Refuse, refusal: fault.Conflict("it has been copied, but stays in the source while it must be kept")}}
	}
	return append(t.lift(p), step{action: Remove, on: Source})
}

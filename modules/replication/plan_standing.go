package replication

// lift ends or replaces a hold that has travelled, once that has happened where it was placed.
func (t terms) lift(p pair) []step {
	from := p.base.HoldFrom
	placed := p.at[from].Protection
	if p.base.Hold == "" || p.lost[from] || placed.hold() == p.base.Hold || p.at[from.Other()].Protection.hold() != p.base.Hold {
		return nil
	}
	s := amend(p, Lift, from.Other())
	s.protection, s.agreement.Hold, s.harms = placed, placed.hold(), t.kind == Mirror && placed.hold() == ""
	return []step{s}
}

// protect brings holds and retention to the side that lacks them.
func (t terms) protect(p pair) (steps []step) {
	for _, from := range t.senders() {
		has, other := p.at[from].Protection, p.at[from.Other()].Protection
		echo := has.hold() == p.base.Hold && from != p.base.HoldFrom
		s := amend(p, Protect, from.Other())
		if has.Held.Applies() && !other.Held.Applies() && (!echo || p.lost[from.Other()]) {
			if s.protection = has; !echo {
				s.agreement.Hold, s.agreement.HoldFrom = has.hold(), from
			}
		}
		if has.RetainedUntil.After(other.RetainedUntil) {
			s.protection.RetainedUntil = has.RetainedUntil
		}
		if s.protection != (Protection{}) {
			steps = append(steps, s)
		}
	}
	return steps
}

// stamp gives a satellite's document its master's number. It becomes read-only once the master has all that was done to it.
func (t terms) stamp(p pair) []step {
	settled := len(p.base.Parts) > 0 && !p.edited(Target, t.parts) && !p.at[Target].CheckedOut
	sealed := t.versioned() && (p.base.Sealed || settled)
	if t.kind != Synchronization || p.base.Master == masterKey(p) && p.base.Sealed == sealed {
		return nil
	}
	s := amend(p, Stamp, Target)
	s.origin, s.agreement.Master, s.agreement.Sealed = t.originOf(p, sealed), masterKey(p), sealed
	return []step{s}
}

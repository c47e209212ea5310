package replication

import (
	"slices"

	"strongroom/modules/documents"
	"strongroom/modules/fault"
)

// Action is what a step does.
type Action string

// The actions beside the operations of an Amendment.
const (
	// Create makes the document on the other side, and Update brings changes to it.
	Create Action = "create"
	Update Action = "update"
	// Remove deletes the source of a move, once its copy has been checked.
	Remove Action = "remove"
	// Clash asks a person, and Refuse tells them why nothing can be done.
	Clash  Action = "conflict"
	Refuse Action = "problem"
)

// step is one thing to do for a pair, on one side.
type step struct {
	action Action
	on     Side
	// carried holds the parts that an Update brings over, and kept those of the receiver that are still to go the other way.
	carried, kept []Part
	// except holds the ids of the overlays that go the other way than the rest of the content.
	except     []string
	agreement  Agreement
	origin     documents.Origin
	protection Protection
	// harms counts the step towards a wave.
	harms   bool
	refusal error
}

func amend(p pair, operation Operation, on Side) step {
	return step{action: Action(operation), on: on, agreement: p.next(on)}
}

// plan returns the steps that a pair calls for. They are alternatives: the first that works ends the plan, and the pair is looked at again.
func (t terms) plan(p pair, decision Decision) []step {
	steps := t.choose(p, decision)
	for i, s := range steps {
		// A check-out does not stop whoever has it, who may be the job's own user. Their check-in would then undo the change unseen.
		if changes := len(s.carried)+len(s.except) > 0 || s.action == Remove || s.action == Action(Trash); changes && p.at[s.on].CheckedOut {
			steps[i] = step{action: Refuse, refusal: fault.Conflict("it is checked out in %s, and waits until it is checked in", t.at[s.on].String())}
		}
	}
	return steps
}

func (t terms) choose(p pair, decision Decision) []step {
	switch {
	case p.at[Source].Alias != "" || p.at[Target].Alias != "":
		return []step{{action: Refuse, refusal: fault.Conflict("its partner in the other cabinet already belongs to another document")}}
	case p.over() && len(p.at[Source].Agreement.Parts)+len(p.at[Target].Agreement.Parts) > 0:
		return forget(p)
	case t.kind == Copy && (p.at[Target].Presence != Unknown || !t.wanted(p)):
		return nil
	case t.kind == Move && !t.wanted(p):
		return nil
	case p.at[Target].Presence == Hidden && t.wanted(p):
		return []step{{action: Refuse, refusal: fault.Forbidden("the job's rights in %s do not cover the document there", t.at[Target].String())}}
	case p.at[Target].Presence == Hidden:
		return nil
	case p.live(Source) && p.live(Target):
		return t.planBoth(p, decision)
	case p.live(Source):
		return t.planOne(p, Source, decision)
	case p.live(Target):
		return t.planOne(p, Target, decision)
	case p.base.Present != [2]bool{}: // Whichever comes back first must not be taken for the one that is still to be deleted.
		return []step{withPresent(amend(p, Note, Target), false, false)}
	}
	return nil
}

// over reports whether both documents are deleted, and one of them for good.
func (p pair) over() bool {
	source, target := p.at[Source].Presence, p.at[Target].Presence
	return source == Gone && (target == Gone || target == Trashed) || source == Trashed && target == Gone
}

// forget takes the digests out of a pair's links, since a destroyed document's values could be guessed from them.
func forget(p pair) (steps []step) {
	for _, side := range sides {
		if len(p.at[side].Agreement.Parts) > 0 {
			s := withPresent(amend(p, Note, side), false, false)
			s.agreement.Parts, s.agreement.Marks = nil, nil
			steps = append(steps, s)
		}
	}
	return steps
}

func withPresent(s step, source, target bool) step {
	s.agreement.Present = [2]bool{source, target}
	return s
}

// wanted reports whether the source's document belongs in the target. One that a satellite has stored stays there, if it cannot tell what the filter wants.
func (t terms) wanted(p pair) bool {
	source := p.at[Source]
	return p.live(Source) && (source.Matches || t.kind == Synchronization && !t.mapped && p.key.first() != source.Document)
}

// trash passes a deletion on.
func trash(p pair, on Side) step {
	switch state := p.at[on]; {
	case state.Protection.Held.Applies():
		return step{action: Refuse, refusal: fault.Conflict("it is on hold, so the deletion is not passed on")}
	case state.Retained:
		return step{action: Refuse, refusal: fault.Conflict("it must still be kept, so the deletion is not passed on")}
	}
	s := withPresent(amend(p, Trash, on), false, false)
	s.harms = true
	return s
}

// withdraw takes the copy away whose source is deleted or outside the filter, once.
func (t terms) withdraw(p pair) []step {
	if !t.deletions || !p.base.Present[Source] || p.lost[Source] {
		return nil
	}
	return []step{trash(p, Target)}
}

// revive brings a live document to the side that lacks it.
func (t terms) revive(p pair, on Side) []step {
	if p.at[on].Presence == Trashed {
		return []step{withPresent(amend(p, Restore, on), true, true)}
	}
	if p.at[on].HasKin && p.base.Round == 0 && t.kind != Move {
		return nil
	}
	from := p.at[on.Other()]
	s := t.update(p, on, nil, nil)
	s.action, s.agreement.Parts, s.agreement.Via = Create, map[Part][2]string{}, nil
	s.agreement.Hold, s.agreement.HoldFrom = from.Protection.hold(), on.Other()
	if t.kin(p, on) == "" && t.kind != Move { // One that comes home starts afresh.
		s.agreement.Via = append(slices.Clone(from.Via), Ancestor{t.at[on.Other()].ID, from.Document})
	}
	if on == Source {
		s.agreement.Master, s.agreement.Sealed = "", false
	}
	s.carried = slices.DeleteFunc(slices.Clone(t.parts), func(part Part) bool { return !from.Face.reads(part, on.Other()) })
	return []step{s}
}

// planOne is for a pair with one live document.
func (t terms) planOne(p pair, live Side, decision Decision) []step {
	gone := live.Other()
	switch {
	case live == Source && t.kind != Synchronization && t.wanted(p):
		return t.revive(p, Target)
	case live == Source && t.kind != Synchronization:
		return nil
	case t.kind != Synchronization:
		return t.withdraw(p)
	case p.at[gone].Presence == Hidden && p.edited(live, t.parts):
		return []step{{action: Refuse, refusal: fault.Forbidden("the job's rights in %s do not cover the document there", t.at[gone].String())}}
	case p.at[gone].Presence == Hidden:
		return t.withdraw(p)
	}
	wanted := live == Source && t.wanted(p) || live == Target && (p.at[Target].Matches || p.base.Round > 0)
	if len(p.base.Parts) > 0 && p.at[gone].Presence != Unknown && !p.lost[gone] {
		return t.planDeletion(p, live, wanted, decision)
	}
	if !wanted {
		return nil
	}
	return t.revive(p, gone)
}

// planBoth is for two live documents. A hold ends before, and begins after, the change that it would block.
func (t terms) planBoth(p pair, decision Decision) []step {
	var content []step
	switch t.kind {
	case Synchronization:
		content = t.synchronize(p, decision)
	case Mirror:
		content = t.mirror(p)
	default:
		return t.move(p)
	}
	return slices.Concat(t.lift(p), content, t.protect(p), t.stamp(p))
}

// update returns the step that carries parts to a side. All that is the same on both counts as agreed afterwards.
func (t terms) update(p pair, on Side, carried, kept []Part) step {
	s := withPresent(step{action: Update, on: on, carried: carried, kept: kept, agreement: p.next(on)}, true, true)
	s.agreement.Lost = [2]bool{}
	if hold := p.at[Source].Protection.hold(); s.agreement.Hold == "" && hold == p.at[Target].Protection.hold() {
		s.agreement.Hold, s.agreement.HoldFrom = hold, Source
	}
	if on == Target {
		s.origin = t.originOf(p, t.versioned() && len(kept) == 0 && !p.at[Target].CheckedOut)
		s.agreement.Master, s.agreement.Sealed = masterKey(p), s.origin.ReadOnly
	}
	return s
}

func masterKey(p pair) Key { return keyOf(p.at[Source].Document, p.at[Source].Face.Number) }

func (t terms) originOf(p pair, readOnly bool) documents.Origin {
	master := t.at[Source]
	return documents.Origin{
		System: master.Organization, Cabinet: string(master.ID), CabinetName: master.Name,
		Document: string(p.at[Source].Document), Number: p.at[Source].Face.Number, ReadOnly: readOnly,
	}
}

// stale reports whether the base needs renewing although no part is to be carried.
func (p pair) stale(all []difference) bool {
	return p.lost != [2]bool{} || p.base.Present != [2]bool{true, true} ||
		slices.ContainsFunc(all, func(d difference) bool { return d.same && d.changed != [2]bool{} })
}

func (p pair) versionAhead() bool { return p.at[Source].Face.Version > p.base.Versions[Source] }

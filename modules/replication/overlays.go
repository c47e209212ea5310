package replication

import (
	"cmp"
	"slices"

	"strongroom/modules/documents"
)

// Rival is an overlay in which two documents differ.
type Rival struct {
	// At is zero for a side that lacks it.
	At      [2]Mark `json:"at"`
	Changed [2]bool `json:"changed"`
	// Merges says that it becomes as the one side has it that has changed it, whichever content is chosen.
	Merges bool `json:"merges,omitempty"`
}

// Undone reports whether choosing a side's content undoes what the other has done to the overlay.
func (r Rival) Undone(chosen Side) bool { return !r.Merges && r.Changed[chosen.Other()] }

// veil returns what someone may know of an overlay who may not see it.
func (m Mark) veil() Mark { return Mark{Key: m.Key, Digest: m.Digest, Page: m.Page} }

func veiled(marks []Mark) (all []Mark) {
	for _, m := range marks {
		all = append(all, m.veil())
	}
	return all
}

func (m Mark) isVeiled() bool { return m.Key != "" && m.ID == "" }

func sameFiles(a, b []documents.ParcelFile) bool {
	return slices.EqualFunc(a, b, func(a, b documents.ParcelFile) bool { return a.SHA256 == b.SHA256 && a.Name == b.Name })
}

func (f Face) markOf(key string) Mark {
	if i := slices.IndexFunc(f.Marks, func(m Mark) bool { return m.Key == key }); i >= 0 {
		return f.Marks[i]
	}
	return Mark{}
}

// shared returns the base of the overlays once a side's content has been sent. A comment that the sender may not see does not travel.
func (p pair) shared(from Side, fresh bool) map[string]string {
	marks := map[string]string{}
	for _, m := range p.at[from].Face.Marks {
		if m.Page > 0 || !m.isVeiled() || p.at[from.Other()].Face.markOf(m.Key).Digest == m.Digest {
			marks[m.Key] = m.Digest
		} else if before := p.base.Marks[m.Key]; before != "" && !fresh {
			marks[m.Key] = before
		}
	}
	return marks
}

// unshared reports whether a side's content has an overlay that has never travelled, because the job could not see it then.
func (p pair) unshared(d difference, side Side) bool {
	return d.part == ContentPart && !p.lost[side] &&
		slices.ContainsFunc(p.at[side].Face.Marks, func(m Mark) bool { return !m.isVeiled() && m.Digest != p.base.Marks[m.Key] })
}

// rivals compares the overlays by their ids. They merge if both sides have changed the content: comments always, and the others where the files agree.
func (t terms) rivals(p pair, changed [2]bool) (all []Rival) {
	source, target, base := p.at[Source].Face, p.at[Target].Face, p.base.Marks
	if p.lost != [2]bool{} { // A side that has been put back lacks what it has never deleted.
		base = nil
	}
	marks, agree := slices.Concat(source.Marks, target.Marks), sameFiles(source.Files, target.Files)
	merging := changed == [2]bool{true, true} && (!p.base.Sealed || !t.versioned()) && !slices.ContainsFunc(marks, Mark.isVeiled)
	listed := map[string]bool{}
	for _, m := range marks {
		r := Rival{At: [2]Mark{source.markOf(m.Key), target.markOf(m.Key)}}
		if listed[m.Key] || r.At[Source].Digest == r.At[Target].Digest {
			continue
		}
		r.Changed = [2]bool{r.At[Source].Digest != base[m.Key], r.At[Target].Digest != base[m.Key]}
		r.Merges = merging && r.Changed[Source] != r.Changed[Target] && (agree || m.Page == 0)
		all, listed[m.Key] = append(all, r), true
	}
	return all
}

// mergesAlone reports whether two changed contents can become one without a person.
func (t terms) mergesAlone(p pair) bool {
	return sameFiles(p.at[Source].Face.Files, p.at[Target].Face.Files) &&
		!slices.ContainsFunc(t.rivals(p, [2]bool{true, true}), func(r Rival) bool { return !r.Merges })
}

// exceptions returns the ids of the overlays that come from the other side although one's content is chosen.
func exceptions(rivals []Rival, chosen Side) (ids []string) {
	for _, r := range rivals {
		if r.Merges && r.Changed[chosen.Other()] {
			ids = append(ids, cmp.Or(r.At[Source].ID, r.At[Target].ID))
		}
	}
	return ids
}

package replication

import (
	"strongroom/modules/documents"
	"strongroom/modules/fields"
)

// Keep says what to keep of a conflict.
type Keep string

// What can be kept.
const (
	KeepSource = Keep(AsSource)
	KeepTarget = Keep(AsTarget)
	// KeepBoth makes the satellite's a document of its own, and both cabinets get both.
	KeepBoth Keep = "both"
)

// Decision is a person's answer to a conflict or a wave.
type Decision struct {
	// Seen is the state of the pair that it was given for.
	Seen string `json:"seen"`
	Keep Keep   `json:"keep,omitempty"`
	// Parts names the side for some parts. Keep decides the others that both sides have changed.
	Parts map[Part]Role `json:"parts,omitempty"`
	Wave  Verdict       `json:"wave,omitempty"`
}

// about returns the decision if it is about the pair as it is now, and else none.
func (d Decision) about(p pair) Decision {
	if d.Seen != p.seen() {
		return Decision{}
	}
	return d
}

// side returns whose part is chosen. What only one side has changed is that one's, unless Parts says otherwise.
func (d Decision) side(part Part, changed [2]bool) Side {
	switch role, named := d.Parts[part]; {
	case named:
		return role.Side()
	case !changed[Target]:
		return Source
	case !changed[Source]:
		return Target
	}
	return Role(d.Keep).Side()
}

// clash is what a person chooses by. It is stored, so they can choose while the other system is out of reach.
type clash struct {
	Sides       [2]Party     `json:"sides"`
	Differences []Difference `json:"differences"`
}

// Party is one of the two documents in a conflict.
type Party struct {
	Place    string                 `json:"place"`
	Deleted  bool                   `json:"deleted,omitempty"`
	Document documents.ID           `json:"document,omitempty"`
	Name     string                 `json:"name,omitempty"`
	Number   int64                  `json:"number,omitempty"`
	Version  int                    `json:"version,omitempty"`
	Modified documents.Event        `json:"modified,omitzero"`
	Files    []documents.ParcelFile `json:"files,omitempty"`
	Overlays int                    `json:"overlays,omitempty"`
}

// Difference is a part in which the two differ.
type Difference struct {
	Part Part `json:"part"`
	// Field and Type are those in the job's own cabinet, and are filled in when it is shown.
	Field string      `json:"-"`
	Type  fields.Type `json:"-"`
	// Values is empty for the content.
	Values  [2][]string `json:"values"`
	Changed [2]bool     `json:"changed"`
	// Rivals is for the content.
	Rivals []Rival `json:"rivals,omitempty"`
}

func (t terms) clashOf(p pair) *clash {
	c := &clash{}
	for _, side := range sides {
		f := p.at[side].Face
		c.Sides[side] = Party{
			Place: t.at[side].String(), Deleted: !p.live(side), Document: p.at[side].Document,
			Name: f.Name, Number: f.Number, Version: f.Version, Modified: f.Modified, Files: f.Files, Overlays: len(f.Marks),
		}
	}
	if !p.live(Source) || !p.live(Target) {
		return c
	}
	for _, d := range p.compare(t.parts) {
		shown := Difference{Part: d.part, Changed: t.judge(p, d)}
		for _, side := range sides {
			if shown.Values[side] = p.at[side].Face.Values[d.part.Field(side)]; d.part == NamePart {
				shown.Values[side] = []string{p.at[side].Face.Name}
			}
		}
		if d.part == ContentPart {
			shown.Rivals = t.rivals(p, shown.Changed)
		}
		if !d.same && shown.Changed != [2]bool{} {
			c.Differences = append(c.Differences, shown)
		}
	}
	return c
}

package ui

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/fields"
	"strongroom/modules/replication"
	"strongroom/web/request"
)

// keepChosen is the choice that takes each part from the side that is marked for it.
const keepChosen replication.Keep = "chosen"

func (v *visit) conflictPage() error {
	id, key := v.settingID(), param[replication.Key](v, "key")
	d, err := v.Replication.Dispute(v, v.actor, id, key)
	if err != nil {
		return err
	}
	home := at(replicationPath, id)
	f := v.form(v.t("Keep this")).cancel(home)
	f.Hidden = append(f.Hidden, hidden{"tag", string(d.Tag)})
	choice := v.conflictInputs(f, d)
	f.unless(d.Refusal)
	if f.saved(func() error {
		keep, parts := choice()
		return v.Replication.Resolve(v, v.actor, id, key, etag.Match(v.sent.Get("tag")), keep, parts)
	}) {
		return v.done(home, v.t("The job is carrying out your choice."))
	}
	var blocks []block
	if d.Fault != nil {
		blocks = append(blocks, failure(v.locale.Cause(d.Fault)))
	} else if d.Decided {
		blocks = append(blocks, info(v.t("A choice has been made. The next run carries it out.")))
	}
	s := v.replicationScreen(v.t("Conflict: %s", d.Name), d.Job)
	s.Intro = v.t("Both cabinets have changed this document. Each keeps its change until you choose.")
	return v.show(s, append(blocks, v.conflictTable(d), v.conflictLinks(d), f)...)
}

func (v *visit) sideNames() [2]string { return [2]string{v.t("Master"), v.t("Satellite")} }

func (v *visit) partName(d replication.Difference) string {
	return cmp.Or(map[replication.Part]string{replication.NamePart: v.t("Name"), replication.ContentPart: v.t("Files and annotations")}[d.Part], d.Field)
}

// partText is what one side has for a part.
func (v *visit) partText(d replication.Dispute, difference replication.Difference, side int) string {
	values, party := difference.Values[side], d.Sides[side]
	if difference.Part == replication.ContentPart {
		values = nil
		for _, file := range party.Files {
			values = append(values, file.Name+" ("+v.locale.Size(file.Size)+")")
		}
		if party.Overlays > 0 {
			values = append(values, v.n(party.Overlays, "%d annotation or stamp", "%d annotations or stamps"))
		}
	} else if parsed, err := (fields.Field{Type: difference.Type}).Parse(fields.Entry{List: values, Exact: true}, fields.Locale{}); difference.Field != "" && err == nil {
		values = []string{v.locale.Values(difference.Type, parsed)} // The other side's may not fit this one's type.
	}
	return cmp.Or(strings.Join(values, ", "), v.t("(empty)"))
}

func (v *visit) conflictTable(d replication.Dispute) block {
	names := v.sideNames()
	t := &table{Columns: []string{"", names[replication.Source], names[replication.Target]}}
	row := []cell{{Text: v.t("Document")}}
	for _, party := range d.Sides {
		if party.Deleted {
			row = append(row, cell{Text: v.t("Deleted"), Tone: bad, Note: party.Place})
			continue
		}
		changed := v.t("Last changed") + ": " + v.t("%s by %s", v.locale.Time(party.Modified.At), party.Modified.User)
		row = append(row, cell{Text: party.Place + ", " + v.t("Number %d", party.Number), Note: changed})
	}
	t.row(row...)
	for _, difference := range d.Differences {
		row := []cell{{Text: v.partName(difference)}}
		for side, changed := range difference.Changed {
			if row = append(row, cell{Text: v.partText(d, difference, side)}); changed {
				row[side+1].Note = v.t("Changed here")
			}
		}
		t.row(row...)
		for _, rival := range difference.Rivals {
			t.row(v.rivalRow(rival)...)
		}
	}
	return t
}

// rivalRow shows an overlay in which the two differ, with its words.
func (v *visit) rivalRow(r replication.Rival) []cell {
	m := cmp.Or(r.At[replication.Source], r.At[replication.Target])
	row := []cell{{Text: cmp.Or(v.overlayName(documents.Overlay{Kind: m.Kind, Name: m.Name}), v.t("Annotation")), Note: v.t("Goes with the side that is chosen")}}
	if m.Page > 0 {
		row[0].Text += ", " + v.t("Page %d", m.Page)
	}
	if r.Merges {
		row[0].Note = v.t("The change is kept with either choice")
	}
	for side, m := range r.At {
		shown := cell{Text: cmp.Or(m.Text, row[0].Text), Note: v.t("%s by %s", v.locale.Time(m.Made.At), m.Made.User)}
		switch {
		case m.Key == "" && r.Changed[side]:
			shown = cell{Text: v.t("Deleted")}
		case m.Key == "":
			shown = cell{Text: v.t("(empty)")}
		case m.ID == "":
			shown = cell{Text: v.t("Not shown without the right to display")}
		}
		row = append(row, shown)
	}
	return row
}

// conflictLinks lead to the document in this cabinet, and to the files of the other.
func (v *visit) conflictLinks(d replication.Dispute) (links actions) {
	for side, party := range d.Sides {
		name := v.sideNames()[side] + ": "
		if side == int(d.Own) && !party.Deleted {
			links = append(links, link(name+v.t("Open it"), documentURL(party.Document)))
			continue
		}
		for _, file := range party.Files {
			links = append(links, link(name+file.Name, at(replicationPath, d.Job.ID, "conflicts", string(d.Key), "files", string(file.ID))).icon("download"))
		}
	}
	return links
}

// conflictInputs returns the function that reads the choice.
func (v *visit) conflictInputs(f *form, d replication.Dispute) func() (replication.Keep, map[replication.Part]replication.Role) {
	if gone := d.Sides[replication.Source].Deleted; gone || d.Sides[replication.Target].Deleted {
		keep, drop := replication.KeepSource, replication.KeepTarget
		if gone {
			keep, drop = drop, keep
		}
		radios(f, "keep", v.t("What is to be kept?"), &keep, opt(keep, v.t("The changed document, in both cabinets")), opt(drop, v.t("The deletion: it goes to the trash in both")))
		return func() (replication.Keep, map[replication.Part]replication.Role) { return keep, nil }
	}
	keep, roles := keepChosen, make([]replication.Role, len(d.Differences))
	for i, difference := range d.Differences {
		var options []option[replication.Role]
		for side, name := range v.sideNames() {
			options = append(options, opt(replication.Side(side).Role(), name+": "+v.partText(d, difference, side)))
		}
		if roles[i] = replication.AsSource; !difference.Changed[replication.Source] {
			roles[i] = replication.AsTarget
		}
		radios(f, "part."+strconv.Itoa(i), v.partName(difference), &roles[i], options...)
	}
	radios(f, "keep", v.t("What is to be kept?"), &keep,
		option[replication.Keep]{keepChosen, v.t("One document, as marked above"), v.t("Without version management, the files and annotations that are not chosen are lost.")},
		option[replication.Keep]{replication.KeepBoth, v.t("Both documents"), v.t("The satellite's becomes a document of its own, and each cabinet gets the other's.")})
	return func() (replication.Keep, map[replication.Part]replication.Role) {
		if keep != keepChosen {
			return keep, nil
		}
		parts := map[replication.Part]replication.Role{}
		for i, difference := range d.Differences {
			parts[difference.Part] = roles[i]
		}
		return replication.KeepSource, parts
	}
}

func (v *visit) conflictFile() error {
	file, content, err := v.Replication.OpenOther(v, v.actor, v.settingID(), param[replication.Key](v, "key"), param[documents.FileID](v, "file"))
	if err != nil {
		return err
	}
	defer content.Close()
	request.Attachment(v.echo, file.Name, echo.MIMEOctetStream)
	_, err = io.Copy(v.echo.Response(), content)
	return err
}

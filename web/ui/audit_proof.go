package ui

import (
	"strongroom/modules/proof"
	"strongroom/modules/rights"
)

func (v *visit) auditProof(t trail) error {
	standing, err := t.Standing(v)
	if err != nil {
		return err
	}
	f := v.form(v.t("Check now"))
	f.add(paragraph(v.t("The server follows every entry to its signed checkpoint, and compares the checkpoints with their copies in the storage location.")))
	var findings []proof.Finding
	if f.saved(func() (err error) { findings, err = t.Check(v); return err }) && len(findings) == 0 {
		f.add(success(v.t("Nothing was changed, removed or added.")))
	}
	for _, finding := range findings {
		f.add(failure(v.locale.Sentence(finding.Text)))
	}
	section := func(blocks ...block) block { return group{"stack tight", blocks} }
	return v.show(v.trailScreen(t),
		section(heading(v.t("For an auditor")),
			paragraph(v.t("The evidence file holds the entries and their signed checkpoints. Anyone can check it, with no server and no secret:")),
			code("strongroom audit verify FILE --fingerprint "+standing.Fingerprint),
			paragraph(v.t("Keep a checkpoint away from this server. Given with --checkpoint, it shows whether a later file still holds all that was on record today.")),
			paragraph(v.t("If the server gets timestamps for its checkpoints, give their file with --timestamps. It shows since when the entries have been as they are.")),
			actions{
				link(v.t("Download evidence file"), t.base+"/evidence").icon("download"),
				link(v.t("Download checkpoint"), t.base+"/checkpoint").icon("download"),
				v.unless(t.NeedTimestamps(v), link(v.t("Download timestamps"), t.base+"/timestamps").icon("download")),
			}),
		section(heading(v.t("On this server")), f))
}

func (v *visit) auditErase(t trail) error {
	standing, err := t.Standing(v)
	if err != nil {
		return err
	}
	erasure := proof.Erasure{DryRun: v.query("step") != "erase"}
	f := v.formAt(t.base+"/erase", v.t("Count the entries"))
	f.add(paragraph(v.t("Names, addresses and values go from the entries for good. Their time and action stay, the chain still verifies, and the erasure is put on record.")))
	f.text("text", v.t("Entries that mention"), &erasure.Text).help(v.t("Such as a person's name or mail address."))
	if v.actor.Can(rights.ManageUsers) {
		roster, err := v.Rights.Roster(v, v.actor)
		if err != nil {
			return err
		}
		options := []option[string]{opt("", v.t("Nobody"))}
		for _, user := range roster.Users {
			options = append(options, opt(string(user.ID), user.Name))
		}
		choose(f, "user", v.t("Entries by or about the user"), &erasure.User, options...)
	}
	f.text("reason", v.t("Reason"), &erasure.Reason).help(v.t("It stays on record, so it should name nobody."))
	f.unless(standing.MayChange)
	var entries int
	switch counted := f.saved(func() (err error) { entries, err = t.Erase(v, erasure); return err }); {
	case counted && !erasure.DryRun:
		return v.done(t.base, v.n(entries, "Personal data was erased from %d entry.", "Personal data was erased from %d entries."))
	case counted:
		f.add(warning(v.n(entries, "This affects %d entry, and cannot be undone.", "This affects %d entries, and cannot be undone.")))
	}
	if entries > 0 || !erasure.DryRun {
		f.More = actions{post(v.t("Erase for good"), t.base+"/erase?step=erase").danger()}
	}
	return v.show(v.trailScreen(t), f)
}

func (v *visit) auditRetention(t trail) error {
	standing, err := t.Standing(v)
	if err != nil {
		return err
	}
	f := v.form(v.t("Save"))
	f.number("days", v.t("Keep entries for this many days"), &standing.RetentionDays).
		help(v.t("0 keeps them for ever. Older entries are removed once a day, and a signed mark takes their place."))
	f.unless(standing.MayChange)
	if f.saved(func() error { return t.SetRetention(v, standing.RetentionDays) }) {
		return v.done(v.path(), v.t("Saved."))
	}
	return v.show(v.trailScreen(t), f)
}

package ui

import (
	"slices"

	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
)

const cabinetsPath = settingsPath + "/cabinets"

func cabinetRoutes(r routes) {
	r.get(cabinetsPath, (*visit).listCabinets)
	r.form(cabinetsPath+"/new", (*visit).newCabinet)
	r.form(cabinetsPath+"/:id", (*visit).editCabinet)
	r.get(cabinetsPath+"/:id/fields", (*visit).listFields)
	r.form(cabinetsPath+"/:id/fields/new", (*visit).newField)
	r.form(cabinetsPath+"/:id/fields/:field", (*visit).editField)
}

// cabinetScreen surrounds every page of a cabinet's settings.
func (v *visit) cabinetScreen(c cabinets.Cabinet) screen {
	return screen{
		Title: c.Name, Crumbs: []entry{{Label: v.t("Cabinets"), URL: cabinetsPath}}, StoreIn: string(c.ID),
		Tabs: []entry{
			{Label: v.t("General"), URL: at(cabinetsPath, c.ID)},
			{Label: v.t("Index fields"), URL: at(cabinetsPath, c.ID, "fields")},
			{Label: v.t("Dialogs"), URL: at(cabinetsPath, c.ID, "dialogs"), Hidden: v.Dialogs.Stores.MayCreate(v.actor, c.ID) != nil},
			{Label: v.t("Automation"), URL: at(cabinetsPath, c.ID, "automation"), Hidden: !v.automates(c.ID)},
			{Label: v.t("Profiles"), URL: at(cabinetsPath, c.ID, "profiles"), Hidden: !v.actor.Assigns(rights.Outline{ID: c.ID, HighSecurity: c.HighSecurity})},
			{Label: v.t("Logs"), URL: at(cabinetsPath, c.ID, "logs"), Hidden: !v.readsLogsOf(c.ID)},
			{Label: v.t("Disks"), URL: at(cabinetsPath, c.ID, "disks"), Hidden: !v.actor.In(c.ID).Has(rights.Migrate)},
			{Label: v.t("Backups"), URL: at(cabinetsPath, c.ID, "backups"), Hidden: !v.actor.In(c.ID).Has(rights.Own)},
			{Label: v.t("High security"), URL: at(cabinetsPath, c.ID, "high-security"), Hidden: !v.actor.In(c.ID).Has(rights.Own)},
		},
		Actions: actions{
			v.unless(v.actor.NeedIn(c.ID, rights.Audit), link(v.t("Download audit CSV"), cabinetAuditURL(c.ID, "audit.csv")).icon("download")),
		},
	}
}

// cabinet returns the one that the path names.
func (v *visit) cabinet() (cabinets.Cabinet, error) {
	return v.Cabinets.Get(v, v.actor, param[cabinets.ID](v, "id"))
}

func (v *visit) manages(id cabinets.ID) bool {
	return slices.ContainsFunc(rights.AdministrativeRights(), v.actor.In(id).Has)
}

func (v *visit) managesCabinets() bool {
	return slices.ContainsFunc(v.actor.CabinetIDs(), v.automates) || v.actor.Can(rights.CreateCabinets) || v.mayAnywhere(rights.AdministrativeRights()...)
}

func (v *visit) newCabinetAction() action {
	return v.unless(v.actor.Need(rights.CreateCabinets), link(v.t("New cabinet"), cabinetsPath+"/new").icon("plus"))
}

func (v *visit) listCabinets() error {
	list, err := v.Cabinets.List(v, v.actor)
	if err != nil {
		return err
	}
	t := &table{
		Columns: []string{v.t("Name"), v.t("Index fields")},
		Empty:   empty{Icon: "cabinet", Title: v.t("No cabinets yet"), Text: v.t("A cabinet holds documents that share their index fields and their rights.")},
	}
	for _, c := range list {
		t.row(cell{Text: c.Name, URL: at(cabinetsPath, c.ID)}, cell{Text: fieldNames(c.Fields)})
	}
	assignable, err := v.Rights.Assignable(v, v.actor)
	if err != nil {
		return err
	}
	for _, c := range assignable {
		if len(v.actor.In(c.ID)) == 0 {
			t.row(cell{Text: c.Name, URL: at(cabinetsPath, c.ID, "profiles"), Note: v.t("No access; you can assign its profiles")}, cell{})
		}
	}
	return v.show(screen{Title: v.t("Cabinets"), Actions: actions{v.newCabinetAction()}}, t)
}

func (v *visit) editCabinet() error {
	c, err := v.cabinet()
	if err != nil {
		return err
	}
	s, f := v.cabinetScreen(c), v.form(v.t("Save"))
	match := f.guard(c.Tag())
	f.text("name", v.t("Name"), &c.Name).required()
	radios(f, "versioning", v.t("Versions"), &c.Versioning,
		option[cabinets.Versioning]{cabinets.Automatic, v.t("Automatic"), v.t("Every change makes a new version.")},
		option[cabinets.Versioning]{cabinets.Manual, v.t("Manual"), v.t("Only checking in makes a new version.")},
		option[cabinets.Versioning]{cabinets.Off, v.t("Off"), v.t("Changes make no new version.")})
	radios(f, "viewer_mode", v.t("Viewer"), &c.ViewerMode,
		option[cabinets.ViewerMode]{cabinets.AdHoc, v.t("Ad hoc"), v.t("Picking a tool locks the document against others.")},
		option[cabinets.ViewerMode]{cabinets.Editing, v.t("Edit mode"), v.t("Opening a document locks it, for those who may change it.")},
		option[cabinets.ViewerMode]{cabinets.ReadOnly, v.t("Read-only"), v.t("The viewer has no tools, and locks nothing.")})
	f.add(heading(v.t("Encryption")))
	choose(f, "key_bits", v.t("Key length"), &c.KeyBits, opt(256, "AES-256"), opt(192, "AES-192"), opt(128, "AES-128")).
		help(v.t("Applies to files stored from now on. Keep 256 bits unless a policy asks for another length."))
	f.checkbox("readable_headers", v.t("Readable headers"), &c.ReadableHeaders).
		help(v.t("Other programs can then read the XML header that lies beside each document."))
	f.add(warning(v.t("With readable headers, anyone who has the disk or a backup can read document names and index values without a key. Headers written that way stay readable if you switch this off again.")))
	f.unless(v.actor.NeedIn(c.ID, rights.Own))
	if f.saved(func() error {
		_, err := v.Cabinets.Update(v, v.actor, c.ID, match,
			cabinets.Settings{Name: &c.Name, Versioning: &c.Versioning, ViewerMode: &c.ViewerMode, KeyBits: &c.KeyBits, ReadableHeaders: &c.ReadableHeaders})
		return err
	}) {
		return v.done(v.path(), v.t("Saved."))
	}
	return v.show(s, f)
}

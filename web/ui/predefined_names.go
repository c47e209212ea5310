package ui

import (
	"cmp"

	"strongroom/modules/rights"
	"strongroom/modules/trays"
)

// What is predefined is stored under an English name. Pages translate it until someone renames it.
// The input that renames it, the audit trail and the API show the stored name.

// roleName also serves for the functional profiles, which have the names of their roles.
func (v *visit) roleName(name string) string {
	return cmp.Or(map[string]string{"Organization administrator": v.t("Organization administrator"), "User": v.t("User")}[name], name)
}

func (v *visit) partyName(party rights.Party) string {
	if party.Kind == rights.KindRole || party.Kind == rights.KindProfile {
		return v.roleName(party.Name)
	}
	return party.Name
}

func (v *visit) profileName(p rights.Profile) string {
	switch {
	case p.Builtin == "":
		return p.Name
	case p.Cabinet == "":
		return v.roleName(p.Name)
	}
	return cmp.Or(map[string]string{"Owner": v.t("Owner"), "Read": v.t("Read"), "Edit": v.t("Edit"), "Delete": v.t("Delete")}[p.Name], p.Name)
}

func (v *visit) logName(name string) string {
	return cmp.Or(map[string]string{"Errors": v.t("Errors"), "Warnings, stores and deletions": v.t("Warnings, stores and deletions")}[name], name)
}

func (v *visit) trayName(tray trays.Tray) string {
	if tray.Of != "" {
		return v.t("Tray of %s", tray.Of)
	}
	return tray.Name
}

package ui

import (
	"slices"

	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// grantRow is a row of the page of object rights.
type grantRow struct {
	Grantee         string
	Use, Administer bool
}

func (p settingPages[T, Form]) share() error {
	v := p.visit
	setting, err := p.open()
	if err != nil {
		return err
	}
	sharing, grantees, err := p.Store.Sharing(v, v.actor, setting.ID)
	if err != nil {
		return err
	}
	f := v.form(v.t("Save")).cancel(p.Home)
	match := f.guard(sharing.Tag())
	f.checkbox("everyone", v.t("Everyone may use it"), &sharing.Everyone)
	granted := grantRows(sharing.Grants)
	rows(f, "grants", v.t("Users, roles and profiles"), &granted, grantRow{Use: true}, func(prefix string, row *grantRow) {
		choose(f, prefix+"grantee", v.t("Who"), &row.Grantee, v.granteeOptions(grantees)...)
		if p.Store.Delegates() {
			f.checkbox(prefix+"use", v.t("May use"), &row.Use)
			f.checkbox(prefix+"administer", v.t("May administer"), &row.Administer)
		}
	}).adding(v.t("Add someone")).help(v.whoAdministers(p.Store.Level()))
	sharing.Grants = objectGrants(granted, grantees)
	if f.saved(func() error { return p.Store.Share(v, v.actor, setting.ID, match, sharing) }) {
		return v.done(p.Home, v.t("Saved."))
	}
	return v.show(p.screen(setting), f)
}

func grantRows(grants []rights.ObjectGrant) (granted []grantRow) {
	for _, grant := range grants {
		granted = append(granted, grantRow{grant.ID, slices.Contains(grant.Rights, rights.Use), slices.Contains(grant.Rights, rights.Administer)})
	}
	return granted
}

func objectGrants(granted []grantRow, grantees []rights.Party) (grants []rights.ObjectGrant) {
	for _, row := range granted {
		i := slices.IndexFunc(grantees, func(party rights.Party) bool { return party.ID == row.Grantee })
		if i < 0 {
			continue
		}
		grant := rights.ObjectGrant{Party: grantees[i]}
		if row.Use {
			grant.Rights = append(grant.Rights, rights.Use)
		}
		if row.Administer {
			grant.Rights = append(grant.Rights, rights.Administer)
		}
		grants = append(grants, grant)
	}
	return grants
}

func (v *visit) granteeOptions(grantees []rights.Party) []option[string] {
	options := []option[string]{opt("", "–")}
	for _, party := range grantees {
		switch party.Kind {
		case rights.KindRole:
			options = append(options, opt(party.ID, v.t("%s (role)", v.partyName(party))))
		case rights.KindProfile:
			options = append(options, opt(party.ID, v.t("%s (profile)", v.partyName(party))))
		default:
			options = append(options, opt(party.ID, party.Name))
		}
	}
	return options
}

func (v *visit) whoAdministers(level settings.Level) string {
	switch level {
	case settings.Private:
		return v.t("Administering does not include using. Nobody else sees it, not even the organization's administrators.")
	case settings.Cabinet:
		return v.t("They may use it. Those who manage such settings in the cabinet always may.")
	case settings.System:
		return v.t("They may use it. System administrators always may.")
	default:
		return v.t("Administering does not include using, and also needs the functional right for this kind of setting.")
	}
}

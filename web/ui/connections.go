package ui

import (
	"slices"

	"strongroom/modules/replication"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

const connectionsPath = settingsPath + "/connections"

func connectionRoutes(r routes) { settingRoutes(r, connectionsPath, (*visit).connectionPages) }

func (v *visit) connectionPages() settingPages[replication.Connection, replication.SystemConnection] {
	type connection = replication.SystemConnection
	return settingPages[replication.Connection, connection]{
		Store: v.Replication.Connections, Title: v.t("Connections"), New: v.t("New connection"), Icon: "redo",
		Help: v.t("A connection leads to another Strongroom. The jobs that use it are set up in a cabinet's settings, under Automation."),
		Loss: v.t("Its token stays good until it is revoked in the other system."),
		Inputs: func(f *form, s *settingDraft[connection]) error {
			c := &s.Form
			f.text("url", v.t("Address"), &c.URL).required().help(v.t("Such as https://documents.example.org"))
			token := f.password("token", v.t("API token"), &c.Token).autocomplete("off").
				help(v.t("Make it in the other system, under API tokens, with the scope for another system's connection."))
			if c.TokenMark != "" {
				token.help(v.t("Leave it empty to keep the stored one."))
			}
			start := len(f.Blocks)
			f.text("fingerprint", v.t("Fingerprint of its certificate"), &c.Fingerprint).help(v.t("For a self-signed certificate. Test shows it; compare it with the other server's own."))
			f.textarea("certificate", v.t("Private certificate authority"), &c.Certificate).help(v.t("Its certificate, as PEM."))
			f.fold(start, v.t("Trust a certificate that no public authority has issued"), c.Fingerprint+c.Certificate != "" || f.sent)
			return nil
		},
		Columns: []settingColumn[connection]{{v.t("Address"), func(s settings.Shown[connection]) cell { return cell{Text: s.Form.URL} }}},
		Trials:  []settingTrial[connection]{{v.t("Test"), v.testConnection}},
	}
}

func (v *visit) testConnection(s settingDraft[replication.SystemConnection]) ([]block, error) {
	greeting, err := v.Replication.Test(v, v.actor, s.ID, s.Form)
	if err != nil {
		return nil, err
	}
	blocks := []block{success(v.t("Connected to %s, as %s.", greeting.Organization, greeting.User))}
	if len(greeting.Cabinets) == 0 {
		return append(blocks, warning(v.t("That user has no cabinet there yet."))), nil
	}
	t := &table{Columns: []string{v.t("Cabinet"), v.t("Can send documents"), v.t("Can receive documents")}}
	for _, c := range greeting.Cabinets {
		has := func(all ...rights.Right) cell {
			for _, right := range all {
				if !slices.Contains(c.Rights, right) {
					return cell{Text: v.t("No"), Note: v.t("It lacks %q.", v.locale.Sentence(right.Label()))}
				}
			}
			return cell{Text: v.t("Yes"), Tone: good}
		}
		t.row(cell{Text: c.Name}, has(rights.Export), has(rights.Store, rights.Migrate))
	}
	return append(blocks, t), nil
}

package ui

import (
	"cmp"

	"strongroom/modules/cabinets"
	"strongroom/modules/report"
	"strongroom/modules/rights"
	"strongroom/web/request"
)

const auditPath = settingsPath + "/audit"

// trail is the audit report that a page is about. Its pages lie below base.
type trail struct {
	*report.Report
	base string
}

func auditRoutes(r routes) {
	r.get(auditPath, (*visit).auditTrails)
	for path, open := range map[string]func(*visit) (*report.Report, error){
		"/organization": func(v *visit) (*report.Report, error) { return v.Reports.OfOrganization(v, v.actor) },
		"/system":       func(v *visit) (*report.Report, error) { return v.Reports.OfSystem(v, v.actor) },
		"/cabinets/:id": func(v *visit) (*report.Report, error) {
			return v.Reports.OfCabinet(v, v.actor, param[cabinets.ID](v, "id"))
		},
	} {
		on := func(page func(*visit, trail) error) handler {
			return func(v *visit) error {
				opened, err := open(v)
				if err != nil {
					return err
				}
				if id := param[cabinets.ID](v, "id"); id != "" {
					return page(v, trail{opened, cabinetAuditURL(id)})
				}
				return page(v, trail{opened, auditPath + path})
			}
		}
		r.get(auditPath+path, on((*visit).auditEntries))
		r.get(auditPath+path+"/audit.csv", on(func(v *visit, t trail) error { return v.sendReport(t.Report, nil) }))
		r.get(auditPath+path+"/evidence", on(func(v *visit, t trail) error { return request.SendEvidence(v.echo, t.Report) }))
		r.get(auditPath+path+"/checkpoint", on(func(v *visit, t trail) error { return request.SendCheckpoints(v.echo, t.Report) }))
		r.get(auditPath+path+"/timestamps", on(func(v *visit, t trail) error { return request.SendTimestamps(v.echo, t.Report) }))
		r.form(auditPath+path+"/proof", on((*visit).auditProof))
		r.form(auditPath+path+"/erase", on((*visit).auditErase))
		r.form(auditPath+path+"/retention", on((*visit).auditRetention))
	}
}

func cabinetAuditURL(id cabinets.ID, below ...string) string {
	return at(auditPath+"/cabinets", id, below...)
}

func (v *visit) audits() bool {
	return v.actor.Can(rights.AuditOrganization) || v.actor.SystemAdmin || v.mayAnywhere(rights.Audit)
}

func (v *visit) auditTrails() error {
	list, err := v.Cabinets.List(v, v.actor)
	if err != nil {
		return err
	}
	t := &table{Columns: []string{v.t("Audit trail"), ""}}
	add := func(name, holds, base string, refusal error) {
		first := cell{Text: name, Note: holds}
		if refusal == nil {
			first.URL = base
		}
		t.row(first, cell{Actions: actions{v.unless(refusal, link(v.t("Download CSV"), base+"/audit.csv").icon("download"))}})
	}
	for _, c := range list {
		add(c.Name, v.t("Every access and change in this cabinet"), cabinetAuditURL(c.ID), v.actor.NeedIn(c.ID, rights.Audit))
	}
	add(v.actor.Organization.Name, v.t("Users, rights, logins and settings"), auditPath+"/organization", v.actor.Need(rights.AuditOrganization))
	add(v.t("System"), v.t("The server's settings, starts and stops"), auditPath+"/system", v.actor.NeedSystemAdmin())
	return v.show(screen{Title: v.t("Audit trail"), Intro: v.t("Open a trail to filter and prove it, or download it for a spreadsheet. Either is itself put on record.")}, t)
}

func (v *visit) trailScreen(t trail) screen {
	s := screen{Title: t.Subject, Crumbs: []entry{{Label: v.t("Audit trail"), URL: auditPath}}, Tabs: []entry{
		{Label: v.t("Entries"), URL: t.base},
		{Label: v.t("Proof"), URL: t.base + "/proof"},
		{Label: v.t("Erase personal data"), URL: t.base + "/erase"},
		{Label: v.t("How long it is kept"), URL: t.base + "/retention"},
	}}
	if t.base == auditPath+"/system" {
		s.Title = v.t("System")
	}
	return s
}

// sendReport answers with a CSV file that the user's spreadsheet opens as it is, narrowed as the address says.
func (v *visit) sendReport(r *report.Report, err error) error {
	if err != nil {
		return err
	}
	query, err := v.auditQuery()
	if err != nil {
		return err
	}
	return request.SendReport(v.echo, r.Narrowed(query), cmp.Or(v.query("separator"), v.locale.Separator()), v.locale.Reading.Location())
}

package ui

import (
	"cmp"
	"slices"
	"strings"

	"strongroom/modules/documents"
	"strongroom/modules/rights"
	"strongroom/web/request"
)

const (
	myAccessPath     = settingsPath + "/access"
	rightsReportPath = settingsPath + "/rights"
)

func accessRoutes(r routes) {
	r.get(myAccessPath, (*visit).myAccess)
	r.get(usersPath+"/:id/access", (*visit).userAccess)
	r.form(documentsPath+"/:id/access", documentTab((*visit).documentAccess))
	r.get(rightsReportPath, (*visit).rightsReport)
	r.get(rightsReportPath+"/report.csv", (*visit).sendRightsReport)
}

func (v *visit) myAccess() error {
	paths, err := v.Rights.Explain(v, v.actor, v.actor.User.ID)
	if err != nil {
		return err
	}
	s := screen{Title: v.t("My access"), Intro: v.t("Each of your rights, with the way that it comes by.")}
	if v.actor.User.HighSecurity {
		s.Actions = actions{link(v.t("Drop my high-security mark"), dropMarkPath).danger()}
	}
	return v.show(s, v.pathsOfUser(paths))
}

func (v *visit) userAccess() error {
	paths, err := v.Rights.Explain(v, v.actor, param[rights.UserID](v, "id"))
	if err != nil {
		return err
	}
	s := screen{Title: v.t("Access"), Crumbs: []entry{{Label: v.t("Rights report"), URL: rightsReportPath}}}
	if v.actor.Can(rights.ManageUsers) {
		user, _, err := v.rosterUser()
		if err != nil {
			return err
		}
		s = v.userScreen(user)
	} else if len(paths) > 0 {
		s.Title = paths[0].User.Name
	}
	return v.show(s, v.pathsOfUser(paths))
}

func (v *visit) pathsOfUser(paths []rights.Path) *table {
	t := &table{Columns: []string{v.t("Where"), v.t("Rights"), v.t("Comes by")}, Empty: empty{Icon: "lock", Title: v.t("No rights")}}
	for _, path := range paths {
		where := cell{Text: cmp.Or(path.Cabinet.Name, v.t("Functions"))}
		if path.Object.Name != "" {
			where = cell{Text: path.Object.Name, Note: cmp.Or(path.Cabinet.Name, v.t("Setting"))}
		}
		t.row(where, v.pathRights(path), v.pathWay(path))
	}
	return t
}

func (v *visit) pathRights(path rights.Path) cell {
	labels := labelsOf[rights.Function, string]
	if path.Object.Name != "" {
		labels = labelsOf[rights.ObjectRight, string]
	} else if path.Cabinet.ID != "" {
		labels = labelsOf[rights.Right, string]
	}
	c := cell{Text: labels(v, path.Rights), Note: v.profileLimits(path.Profile, path.Cabinet.Fields)}
	switch {
	case len(path.Dormant) == 0 && path.Profile.IsFixed():
		c.Text = v.profileRights(path.Profile)
	case len(path.Dormant) > 0 && path.User.Active:
		c.Note = joinNotes(c.Note, v.t("Waiting for a functional right or a dialog: %s", labels(v, path.Dormant)))
	case len(path.Dormant) > 0:
		c.Note = joinNotes(c.Note, v.t("Not in effect while deactivated: %s", labels(v, path.Dormant)))
	}
	return c
}

func joinNotes(notes ...string) string {
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), " · ")
}

func (v *visit) pathWay(path rights.Path) cell {
	way := v.t("given directly")
	if path.Group != "" {
		way = v.t("through the role %s of the group %s", v.roleName(path.Role), path.Group)
	} else if path.Role != "" {
		way = v.t("through the role %s", v.roleName(path.Role))
	}
	if path.Profile.Name == "" {
		return cell{Text: v.t("Explicit right"), Note: way}
	}
	return cell{Text: v.t("Profile %q", v.profileName(path.Profile)), Note: way}
}

func (v *visit) documentAccess(doc documents.Document) (block, error) {
	paths, err := v.Reports.AccessTo(v, v.actor, doc.ID)
	if err != nil {
		return nil, err
	}
	return group{Class: "access-pane stack tight", Blocks: []block{heading(v.t("Who can see this document")), v.pathsOfUsers(paths)}}, nil
}

func (v *visit) pathsOfUsers(paths []rights.Path) *table {
	t := &table{Columns: []string{v.t("User"), v.t("Rights"), v.t("Comes by")}}
	for _, path := range paths {
		t.row(cell{Text: path.User.Name}, v.pathRights(path), v.pathWay(path))
	}
	return t
}

func (v *visit) rightsReport() error {
	paths, err := v.Rights.Explain(v, v.actor, "")
	if err != nil {
		return err
	}
	var users []rights.User
	reached := map[rights.UserID][]string{}
	for _, path := range paths {
		id := path.User.ID
		if _, listed := reached[id]; !listed {
			users, reached[id] = append(users, path.User), nil
		}
		if path.Profile.Cabinet != "" && !slices.Contains(reached[id], path.Cabinet.Name) {
			reached[id] = append(reached[id], path.Cabinet.Name)
		}
	}
	t := &table{Columns: []string{v.t("User"), v.t("Cabinets")}}
	for _, user := range users {
		t.row(cell{Text: user.Name, URL: at(usersPath, user.ID, "access"), Note: v.userStanding(user)}, cell{Text: strings.Join(reached[user.ID], ", ")})
	}
	return v.show(screen{
		Title: v.t("Rights report"), Intro: v.t("The file has a row for each right of each user, with the way that it comes by."),
		Actions: actions{link(v.t("Download CSV"), rightsReportPath+"/report.csv").icon("download")},
	}, t)
}

func (v *visit) sendRightsReport() error {
	paths, err := v.Rights.Explain(v, v.actor, "")
	if err != nil {
		return err
	}
	return request.SendRights(v.echo, v.actor.Organization.Name, paths, cmp.Or(v.query("separator"), v.locale.Separator()))
}

package demo

import (
	"context"

	"strongroom/app/office"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
)

// addStaff adds users who see different cabinets, which are given by the id of their template.
func addStaff(ctx context.Context, o *office.Office, admin rights.Actor, made map[string]cabinets.ID) (logins []Login, _ error) {
	for _, member := range []struct {
		name, about string
		profiles    map[string]rights.Builtin
	}{
		{"clerk", "edits documents and invoices, and reads contracts", map[string]rights.Builtin{
			"general": rights.EditProfile, "invoices": rights.EditProfile, "contracts": rights.ReadProfile,
		}},
		{"manager", "approves large invoices, and reads contracts", map[string]rights.Builtin{
			"invoices": rights.EditProfile, "contracts": rights.ReadProfile,
		}},
		{"hr", "edits personnel files, and reads documents", map[string]rights.Builtin{
			"personnel": rights.EditProfile, "general": rights.ReadProfile,
		}},
	} {
		login := Login{Name: member.name, Password: newPassword(), About: member.about}
		user, err := o.Auth.CreateUser(ctx, admin, rights.UserChange{Name: &login.Name}, &login.Password)
		if err != nil {
			return nil, err
		}
		for template, builtin := range member.profiles {
			if err := assign(ctx, o.Rights, admin, user.ID, made[template], builtin); err != nil {
				return nil, err
			}
		}
		logins = append(logins, login)
	}
	auditor, err := addAuditor(ctx, o, admin, made["invoices"], made["contracts"])
	return append(logins, auditor), err
}

// addAuditor adds a user who reads the cabinets, their audit trails and that of the organization.
func addAuditor(ctx context.Context, o *office.Office, admin rights.Actor, audited ...cabinets.ID) (Login, error) {
	login := Login{Name: "auditor", Password: newPassword(), About: "reads invoices and contracts, their audit trails and the rights report"}
	user, err := o.Auth.CreateUser(ctx, admin, rights.UserChange{Name: &login.Name, Functions: &[]rights.Function{rights.AuditOrganization}}, &login.Password)
	if err != nil {
		return login, err
	}
	granted := []string{string(rights.Search), string(rights.Display), string(rights.Export), string(rights.History), string(rights.Audit)}
	var add []rights.Membership
	for _, cabinet := range audited {
		profile, err := o.Rights.CreateProfile(ctx, admin, cabinet, rights.ProfileChange{Name: new("Audit"), Rights: &granted})
		if err != nil {
			return login, err
		}
		add = append(add, rights.Membership{Link: rights.ProfileUsers, Cabinet: cabinet, Holder: string(profile.ID), Member: string(user.ID)})
	}
	return login, o.Rights.Assign(ctx, admin, add, nil)
}

func assign(ctx context.Context, service *rights.Service, admin rights.Actor, user rights.UserID, cabinet cabinets.ID, builtin rights.Builtin) error {
	profiles, err := service.Profiles(ctx, admin, cabinet)
	if err != nil {
		return err
	}
	var add []rights.Membership
	for _, profile := range profiles {
		if profile.Builtin == builtin {
			add = append(add, rights.Membership{Link: rights.ProfileUsers, Cabinet: cabinet, Holder: string(profile.ID), Member: string(user)})
		}
	}
	return service.Assign(ctx, admin, add, nil)
}

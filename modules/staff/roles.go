package staff

import (
	"context"
	"errors"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// WorkflowRole is the people who do one kind of task.
type WorkflowRole struct {
	Users  []rights.UserID  `json:"users,omitempty"`
	Groups []rights.GroupID `json:"groups,omitempty"`
}

// Members returns those whom something else, such as a directory, has put in a workflow role.
type Members func(tx *database.Tx, role settings.ID) ([]rights.UserID, error)

// AddMembersBy adds a source of members. All are added before the service is used.
func (s *Service) AddMembersBy(source Members) { s.others = append(s.others, source) }

// KeepMappedBy is called once, before the service is used.
func (s *Service) KeepMappedBy(keep rights.KeepMapped) { s.keepMapped = keep }

func (s *Service) roleKind() settings.Kind[WorkflowRole, WorkflowRole] {
	return settings.Kind[WorkflowRole, WorkflowRole]{
		Name: "workflow_role", Level: settings.Organization, Function: rights.ManageWorkflows,
		Deleting: func(tx *database.Tx, role settings.Setting[WorkflowRole]) error {
			return s.keepMapped(tx, string(role.ID))
		},
		Show: func(role WorkflowRole, _ fields.Schema) WorkflowRole { return role },
		Parse: func(edit settings.Edit[WorkflowRole], role WorkflowRole) (WorkflowRole, error) {
			var faults fault.Fields
			check := func(input string, kind rights.Kind, id string) {
				if _, err := rights.FindParty(edit.Tx, edit.Actor.Organization.ID, kind, id); err != nil {
					faults.Check(input, fault.Invalid("choose one of the options"))
				}
			}
			for _, user := range role.Users {
				check("users", rights.KindUser, string(user))
			}
			for _, group := range role.Groups {
				check("groups", rights.KindGroup, string(group))
			}
			return role, faults.Err()
		},
	}
}

// members returns none for a role that has been deleted.
func (s *Service) members(tx *database.Tx, org rights.OrganizationID, id settings.ID) ([]rights.User, error) {
	role, err := s.Roles.FindIn(tx, id)
	if fault.Is(err, fault.KindNotFound) {
		return nil, nil
	}
	ids := role.Value.Users
	for _, source := range s.others {
		more, failed := source(tx, id)
		ids, err = append(ids, more...), errors.Join(err, failed)
	}
	users, failed := usersByID(tx, ids...)
	for _, group := range role.Value.Groups {
		more, groupErr := rights.ActiveMembers(tx, org, group)
		users, err = append(users, more...), errors.Join(err, groupErr)
	}
	return users, errors.Join(err, failed)
}

// Groups returns the groups that can be put in a workflow role, to those who may make one.
func (s *Service) Groups(ctx context.Context, actor rights.Actor) ([]rights.Party, error) {
	if err := s.Roles.MayCreate(actor, ""); err != nil {
		return nil, err
	}
	return database.Fetch(ctx, s.deps.Settings.DB, func(tx *database.Tx) ([]rights.Party, error) { return rights.GroupParties(tx, actor.Organization.ID) })
}

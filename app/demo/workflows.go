package demo

import (
	"context"
	"errors"
	"strconv"

	"strongroom/app/office"
	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/filter"
	"strongroom/modules/forms"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/modules/staff"
	"strongroom/modules/workflow"
	"strongroom/storage/database"
)

// addWorkflows sets up both templates and a form for leave, and leaves the two newest invoices waiting for approval.
func addWorkflows(ctx context.Context, o *office.Office, admin rights.Actor, made map[string]cabinets.ID) error {
	users := map[string]rights.UserID{}
	parties, err := database.Fetch(ctx, o.Dir.System, func(tx *database.Tx) ([]rights.Party, error) { return rights.Grantees(tx, admin.Organization.ID, "") })
	for _, party := range parties {
		users[party.Name] = rights.UserID(party.ID)
	}
	invoice, invoiceErr := addTemplate(ctx, o, admin, made["invoices"], 0, users["clerk"], users["manager"])
	leave, leaveErr := addTemplate(ctx, o, admin, made["personnel"], 1, users["hr"])
	if err = errors.Join(err, invoiceErr, leaveErr); err != nil {
		return err
	}
	_, err = o.Forms.Forms.Create(ctx, admin, "", settings.Change[forms.WebForm]{Name: new("Leave request"), Everyone: new(true), Form: &forms.WebForm{
		Cabinet: made["personnel"], Workflow: leave, SubmitterField: "Employee", Values: []forms.FixedValue{{Field: "Document type", Value: "Leave request"}},
		Intro: "The personnel department decides, and you find the answer in your inbox.",
		Questions: []forms.Question{
			{Label: "First day", Type: fields.Date, Required: true, Field: "Date"}, {Label: "Working days", Type: fields.Integer, Required: true},
			{Label: "Kind", Type: forms.Choice, Required: true, Options: []string{"Holiday", "Training", "Unpaid"}}, {Label: "Remarks", Type: fields.Memo, Field: "Notes"},
		},
	}})
	if err != nil {
		return err
	}
	open := filter.Compare(fields.Number, filter.Ge, fields.Integer.Key(strconv.Itoa(invoiceCount-1)))
	ids, err := o.Documents.Matching(ctx, made["invoices"], open, "", 2)
	for _, id := range ids {
		_, failed := o.Workflows.Start(ctx, admin, invoice, id)
		err = errors.Join(err, failed)
	}
	return err
}

// addTemplate gives each approval of a template to the next of the approvers.
func addTemplate(ctx context.Context, o *office.Office, admin rights.Actor, id cabinets.ID, number int, approvers ...rights.UserID) (settings.ID, error) {
	cabinet, err := o.Cabinets.Get(ctx, admin, id)
	if err != nil {
		return "", err
	}
	template := workflow.Templates(cabinet.Fields, fault.Text.String)[number]
	for i, step := range template.Form.Steps {
		if step.Kind == workflow.Approve {
			template.Form.Steps[i].People, approvers = []staff.Addressee{{Kind: staff.User, ID: string(approvers[0])}}, approvers[1:]
		}
	}
	saved, err := o.Workflows.Workflows.Create(ctx, admin, id, settings.Change[workflow.WorkflowForm]{Name: &template.Name, Everyone: new(true), Form: &template.Form})
	return saved.ID, err
}

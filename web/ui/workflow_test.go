package ui_test

import (
	"testing"
	"time"

	. "strongroom/app/officetest"
	"strongroom/modules/cabinets"
	"strongroom/modules/rights"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func TestAnInvoiceGoesThroughTwoApproversOneOfThemASubstitute(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	cabinet := admin.Create("/cabinets", webtest.Object{"template": "invoices"})
	for _, name := range []string{"anna", "boss", "deputy"} {
		user := rights.User{ID: rights.UserID(admin.Create("/users", webtest.Object{"name": name, "password": Password})), Organization: server.Office.Admin().Organization.ID}
		if name != "boss" {
			server.Office.Give(user, cabinets.ID(cabinet), "Read")
		}
	}
	b := browsertest.Start(t, server.URL)
	become := func(name string) {
		b.Open("/")
		b.Click("Log out")
		b.LogIn(name, Password)
	}
	b.LogIn(AdminName, Password)
	b.Open("/settings/cabinets/" + cabinet + "/automation")
	b.Click("New workflow")
	b.Click("Template: Invoice approval")
	b.See("Large amount?")
	b.Click("Save")
	b.See("Choose at least one person")
	b.Until("the approvers are chosen", `[["0", "anna"], ["2", "boss"]].map(([step, name]) => {
		const select = document.querySelector("[name='steps." + step + ".people.0']");
		return select.value = [...select.options].find(option => option.text === name).value;
	}).length === 2`)
	b.Click("Check")
	b.See("Second approval: boss may not display the documents of this cabinet", "Every step can be reached")
	b.Resize(1280, 2400)
	b.Screenshot("workflow-editor")
	b.Resize(1280, 800)
	b.Click("Save")
	b.See("is created", "boss may not display")
	b.Screenshot("automation")

	become("boss")
	b.Open("/tasks")
	b.Click("Absence and substitutes")
	b.Choose("Substitute", "deputy")
	b.Fill("First day", time.Now().AddDate(0, 0, -2).Format(time.DateOnly))
	b.Fill("Last day", time.Now().AddDate(0, 0, 2).Format(time.DateOnly))
	b.Click("Add the absence")
	b.See("Saved.")

	doc := "/documents/" + admin.Store(cabinet, webtest.Object{"Company": "Mustermühle", "Amount": "4200"}, webtest.File{Name: "oven.pdf", Content: Booklet(t, "One oven")}).Text("id")
	server.Office.Settle()
	become("anna")
	b.Click("My tasks (1)")
	b.Click("First approval")
	b.See("Mustermühle", "4,200")
	b.Screenshot("task")
	admin.Patch(doc, webtest.Object{"fields": webtest.Object{"Amount": "4300"}}).Want(200)
	b.Tolerate("412")
	b.Fill("Comment", "The oven is here.")
	b.Click("Approve")
	b.See("The document has changed since you opened the task", "4,300")
	b.Click("Approve")
	b.See("Nothing is waiting for you")

	become("deputy")
	b.Click("Inbox (1)")
	b.Screenshot("inbox")
	b.Click("New task: Second approval (Invoice approval)")
	b.Click("Approve")
	b.See("Nothing is waiting for you")
	b.Open("/inbox")
	b.See("It no longer waits for you.")
	server.Office.Settle()
	b.Open(doc + "/workflows")
	b.See("Invoice approval: Finished", "The oven is here.", "As a substitute")
	b.Screenshot("workflow-history")
	admin.Get(doc).Is("fields.Status", "Approved")
}

package ui_test

import (
	"strings"
	"testing"

	"strongroom/app/officetest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

// shots saves the page wide and narrow.
func shots(b *browsertest.Browser, name string) {
	b.Screenshot(name)
	b.Resize(390, 1400)
	b.Until("nothing runs over the edge", "document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot(name + "-narrow")
	b.Resize(1280, 1200)
}

func follow(b *browsertest.Browser, texts ...string) {
	for _, text := range texts {
		b.Click(text)
	}
}

func TestThePersonnelCabinetIsSetUpThroughThePagesAlone(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t, webtest.Serve(t, officetest.New(t)).URL)
	b.Resize(1280, 1200)
	b.LogIn(officetest.AdminName, officetest.Password)
	for _, name := range []string{"Hanna", "Erik", "Emma"} {
		follow(b, "Settings", "Users", "New user")
		b.Fill("Name", name)
		b.Fill("Password", officetest.Password)
		b.Click("Create user")
		b.See(`The user "` + name + `" is created.`)
	}
	follow(b, "Settings", "Roles", "New role")
	b.Fill("Name", "Personnel office")
	follow(b, "Create", "Settings", "Groups", "New group")
	b.Fill("Name", "HR")
	follow(b, "Create", "Hanna", "Personnel office", "Save")
	b.See("Saved.")

	follow(b, "Settings", "Cabinets", "New cabinet", "Personnel", "Create cabinet")
	for _, name := range []string{"Erik", "Emma"} {
		b.Open(b.Path())
		b.Drop(browsertest.File{Name: "Contract " + name + ".txt", Content: []byte("Contract of employment with " + name)})
		b.Fill("Employee", name)
		b.Fill("Notes", "confidential remark")
		b.Click("Store")
		b.See("Contract " + name + ".txt Searchable")
	}
	follow(b, "Settings", "Cabinets", "Personnel", "Profiles", "Edit", "Given to", "Personnel office", "Save", "New profile")
	b.Fill("Name", "Own file")
	b.Choose("Field of condition 1", "Employee")
	b.Choose("Compared with in condition 1", "the user's name")
	b.Click("Add group")
	b.Holds("Name", "Own file")
	b.Choose("Match in group 2", "None of these")
	b.Choose("Field of condition 2.1", "Date")
	b.Fill("Value of condition 2.1", "soon")
	b.Press("\r")
	b.See(`"soon" is not a date`)
	shots(b, "profile")
	b.Click("Remove group 2")
	browsertest.Eval[bool](b, `[...document.querySelectorAll("legend")].find(l => l.textContent === "Notes").parentNode.querySelector("[value=read]").click() ?? true`)
	follow(b, "Create profile", "User", "Save")
	b.See("Only where: Employee is the user's name · Notes is hidden", "User (role)", "Personnel office (role)")
	shots(b, "profiles")

	follow(b, "All documents", "Contract Erik.txt")
	eriks := b.Path()
	b.Click("Access")
	b.See("Erik Search documents, Display pages", `Profile "Edit" through the role Personnel office of the group HR`)
	b.Miss("Emma")
	shots(b, "document-access")
	follow(b, "Settings", "Users")
	shots(b, "users")
	b.Click("Hanna")
	shots(b, "user")
	b.Click("Groups and roles")
	shots(b, "user-memberships")
	b.Click("Access")
	b.See("through the role Personnel office of the group HR")
	shots(b, "user-access")
	b.Click("Rights report")
	if report := string(b.Download("Download CSV").Content); !strings.Contains(report, "Emma,true,Personnel,display,true,Own file,User,,Employee eq user.name") {
		t.Errorf("the rights report lacks Emma's own file:\n%s", report)
	}

	b.Click("Log out")
	b.LogIn("Hanna", officetest.Password)
	b.Click("All documents")
	b.See("2 documents", "Contract Erik", "Contract Emma")
	b.Open(eriks)
	b.Holds("Notes", "confidential remark")
	for name, other := range map[string]string{"Erik": "Emma", "Emma": "Erik"} {
		b.Click("Log out")
		b.LogIn(name, officetest.Password)
		b.Fill("Search", "employment")
		b.Press("\r")
		b.See("1 document", "Contract "+name)
		b.Miss(other)
		b.Click("Contract " + name + ".txt")
		b.Holds("Employee", name)
		b.Until("the notes are hidden", `!document.documentElement.outerHTML.includes("confidential")`)
		if name == "Emma" {
			b.Tolerate("404")
			b.Open(eriks)
			b.See("There is no such document.")
		}
	}
}

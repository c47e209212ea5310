package rights

import "strongroom/modules/fault"

// Label is what pages call the right.
func (r Right) Label() fault.Text {
	return map[Right]fault.Text{
		Own:               fault.Say("Own the cabinet"),
		ManagePermissions: fault.Say("Manage permissions"),
		ManageDialogs:     fault.Say("Manage dialogs"),
		Migrate:           fault.Say("Move the cabinet's storage"),
		Audit:             fault.Say("Audit the cabinet"),
		Hold:              fault.Say("Place and lift holds"),
		Store:             fault.Say("Store new documents"),
		Search:            fault.Say("Search documents"),
		Display:           fault.Say("Display pages"),
		Export:            fault.Say("Download and print"),
		EditIndex:         fault.Say("Edit index values"),
		EditDocument:      fault.Say("Change files"),
		Append:            fault.Say("Append files"),
		CheckOut:          fault.Say("Check out and in"),
		History:           fault.Say("See the history"),
		Delete:            fault.Say("Delete documents"),
		Annotate:          fault.Say("Add annotations"),
		ChangeAnnotations: fault.Say("Change annotations"),
		DeleteAnnotations: fault.Say("Delete annotations"),
		Stamp:             fault.Say("Place stamps"),
		HideOverlays:      fault.Say("Hide annotations and stamps"),
	}[r]
}

// Label is what pages call the field right.
func (r FieldRight) Label() fault.Text {
	return map[FieldRight]fault.Text{
		ReadField:   fault.Say("Read the value"),
		SearchField: fault.Say("Search by it"),
		WriteField:  fault.Say("Fill in when storing"),
		ModifyField: fault.Say("Change afterwards"),
		NewEntries:  fault.Say("Go beyond the select list"),
	}[r]
}

// Label is what pages call the object right.
func (r ObjectRight) Label() fault.Text {
	return map[ObjectRight]fault.Text{Use: fault.Say("Use it"), Administer: fault.Say("Administer it")}[r]
}

// Label is what pages call the functional right. A new Function needs one.
func (f Function) Label() fault.Text {
	return map[Function]fault.Text{
		UseSearch:           fault.Say("Search in cabinets"),
		UseStore:            fault.Say("Store in cabinets"),
		CreateCabinets:      fault.Say("Create cabinets"),
		ManageUsers:         fault.Say("Manage users"),
		ManageOrganization:  fault.Say("Manage the organization"),
		AuditOrganization:   fault.Say("Audit the organization"),
		ManageJobs:          fault.Say("Manage background jobs"),
		ManageLogs:          fault.Say("Manage operational logs"),
		ManageStamps:        fault.Say("Manage public stamps"),
		PersonalStamps:      fault.Say("Make personal stamps"),
		ManageTrays:         fault.Say("Manage shared trays"),
		ManageIntake:        fault.Say("Manage watched folders and mailboxes"),
		ManageArchives:      fault.Say("Manage archive jobs"),
		ManageIndexing:      fault.Say("Manage templates, data sources and autoindex jobs"),
		QueryDatabases:      fault.Say("Query outside databases"),
		ManageRetention:     fault.Say("Manage retention and deletion"),
		ManageNotifications: fault.Say("Manage notifications"),
		ManageWorkflows:     fault.Say("Manage workflows"),
		ManageForms:         fault.Say("Manage forms"),
		HandleDataRequests:  fault.Say("Handle data-protection requests"),
		ManageReplication:   fault.Say("Manage connections, synchronization, mirrors and transfers"),
		ManageSelectLists:   fault.Say("Manage select lists"),
	}[f]
}

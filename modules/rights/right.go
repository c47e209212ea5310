package rights

type (
	// OrganizationID identifies an organization.
	OrganizationID string
	// UserID identifies a user.
	UserID string
	// GroupID identifies a group.
	GroupID string
	// RoleID identifies a role.
	RoleID string
	// ProfileID identifies a functional profile or a cabinet profile.
	ProfileID string
	// CabinetID identifies the cabinet that a profile is for.
	CabinetID string
)

// Right is a right in a cabinet. It comes only through a cabinet profile.
type Right string

// Administrative rights.
const (
	Own               Right = "own"
	ManagePermissions Right = "manage_permissions"
	ManageDialogs     Right = "manage_dialogs"
	Migrate           Right = "migrate"
	Audit             Right = "audit"
	Hold              Right = "hold"
)

// General rights.
const (
	Store        Right = "store"
	Search       Right = "search"
	Display      Right = "display"
	Export       Right = "export"
	EditIndex    Right = "edit_index"
	EditDocument Right = "edit_document"
	Append       Right = "append"
	CheckOut     Right = "check_out"
	History      Right = "history"
	Delete       Right = "delete"
)

// Overlay rights.
const (
	Annotate          Right = "annotate"
	ChangeAnnotations Right = "change_annotations"
	DeleteAnnotations Right = "delete_annotations"
	Stamp             Right = "stamp"
	HideOverlays      Right = "hide_overlays"
)

// AdministrativeRights lists the rights over a cabinet as a whole.
func AdministrativeRights() []Right {
	return []Right{Own, ManagePermissions, ManageDialogs, Migrate, Audit, Hold}
}

// GeneralRights lists the rights on documents.
func GeneralRights() []Right {
	return []Right{Store, Search, Display, Export, EditIndex, EditDocument, Append, CheckOut, History, Delete}
}

// OverlayRights lists the rights on annotations and stamps.
func OverlayRights() []Right {
	return []Right{Annotate, ChangeAnnotations, DeleteAnnotations, Stamp, HideOverlays}
}

// CabinetRights lists every Right.
func CabinetRights() []Right {
	return append(append(AdministrativeRights(), GeneralRights()...), OverlayRights()...)
}

// FieldRight is a right on one index field.
type FieldRight string

// The field rights.
const (
	ReadField   FieldRight = "read"
	SearchField FieldRight = "search"
	WriteField  FieldRight = "write"  // when storing
	ModifyField FieldRight = "modify" // afterwards
	NewEntries  FieldRight = "new_entries"
)

// FieldRights lists every FieldRight.
func FieldRights() []FieldRight {
	return []FieldRight{ReadField, SearchField, WriteField, ModifyField, NewEntries}
}

// Function is a functional right: it decides whether a user has a function or a kind of setting at all.
type Function string

// The functional rights.
const (
	UseSearch          Function = "search"
	UseStore           Function = "store"
	CreateCabinets     Function = "create_cabinets"
	ManageUsers        Function = "manage_users"
	ManageOrganization Function = "manage_organization"
	AuditOrganization  Function = "audit"
	ManageJobs         Function = "manage_jobs"
	ManageLogs         Function = "manage_logs"
	ManageStamps       Function = "manage_stamps"
	PersonalStamps     Function = "personal_stamps"
	ManageSelectLists  Function = "manage_select_lists"
	ManageTrays        Function = "manage_trays"
	ManageIntake       Function = "manage_intake"
	ManageIndexing     Function = "manage_indexing"
	QueryDatabases     Function = "query_databases"
	ManageArchives     Function = "manage_archives"

	ManageRetention     Function = "manage_retention"
	ManageNotifications Function = "manage_notifications"
	ManageWorkflows     Function = "manage_workflows"
	ManageForms         Function = "manage_forms"
	HandleDataRequests  Function = "data_protection"

	ManageReplication Function = "manage_replication"
)

// Functions lists every Function.
func Functions() []Function {
	return []Function{
		UseSearch, UseStore, CreateCabinets, ManageUsers, ManageOrganization, AuditOrganization, ManageJobs, ManageLogs, ManageSelectLists,
		ManageStamps, PersonalStamps,
		ManageTrays,
		ManageIntake, ManageIndexing, QueryDatabases, ManageArchives,
		ManageRetention, ManageNotifications, ManageWorkflows, ManageForms, HandleDataRequests,
		ManageReplication,
	}
}

package audit

// Level says which report an entry belongs to.
type Level string

// The levels. A cabinet's report includes the entries of its documents.
const (
	LevelDocument     Level = "document"
	LevelCabinet      Level = "cabinet"
	LevelOrganization Level = "organization"
	LevelSystem       Level = "system"
)

// Scope is the part of the system whose streams hold an entry. It has one stream in each database.
type Scope string

// System is the scope of the server itself.
const System Scope = "system"

// Cabinet returns the scope of a cabinet and its documents.
func Cabinet[ID ~string](id ID) Scope { return Scope("cabinet/" + id) }

// Organization returns the scope of an organization's users and settings.
func Organization[ID ~string](id ID) Scope { return Scope("organization/" + id) }

// Action is what was done. The names appear in reports, and never change.
type Action string

// Actions on documents.
const (
	Store          Action = "store"
	IndexChange    Action = "index_change"
	View           Action = "view"    // the index values were shown
	Preview        Action = "preview" // a thumbnail was shown
	Display        Action = "display" // pages or text were shown
	Print          Action = "print"
	Download       Action = "download"
	Search         Action = "search"
	AppendFile     Action = "append"
	FileChange     Action = "file_change"
	EditPages      Action = "edit_pages"
	Split          Action = "split"
	Merge          Action = "merge"
	Move           Action = "move"
	Restore        Action = "restore"
	Destroy        Action = "destroy"
	Hold           Action = "hold"
	SupplyPassword Action = "supply_password"
	LiftHold       Action = "lift_hold"
	CheckOut       Action = "check_out"
	CheckIn        Action = "check_in"
	CancelCheckOut Action = "cancel_check_out"
	BreakCheckOut  Action = "break_check_out"
	Lock           Action = "lock"
	Unlock         Action = "unlock"
	ReadHistory    Action = "read_history"
	RestoreVersion Action = "restore_version"
	Annotate       Action = "annotate"
	ChangeOverlay  Action = "change_overlay"
	RemoveOverlay  Action = "remove_overlay"
	DownloadPDF    Action = "download_pdf"
	Stamp          Action = "stamp"
	Sign           Action = "sign"
	Share          Action = "share"
	Retain         Action = "retain"
	Notify         Action = "notify"
	Submit         Action = "submit_form"
	StartWorkflow  Action = "start_workflow"
	WorkflowStep   Action = "workflow_step"
	Decide         Action = "decide"
	OpenShare      Action = "open_share"
	Send           Action = "send"    // it was packed for another cabinet, system or archive
	Receive        Action = "receive" // it came from one
)

// Actions on settings, users and the server.
const (
	Create        Action = "create"
	Modify        Action = "modify"
	Delete        Action = "delete"
	Assign        Action = "assign"
	Unassign      Action = "unassign"
	Read          Action = "read"
	ReadAudit     Action = "read_audit"
	ReadRights    Action = "read_rights"
	PasswordReset Action = "password_reset"
	Erase         Action = "erase"
	Expire        Action = "expire"
	Alarm         Action = "alarm"
	Login         Action = "login"
	Logout        Action = "logout"
	Rekey         Action = "rekey"
	Rebuild       Action = "rebuild"
	Migrate       Action = "migrate"
	Repair        Action = "repair"
	Test          Action = "test"
	Run           Action = "run"
	Start         Action = "start"
	Stop          Action = "stop"
)

// Actions on a user's login, beside PasswordReset and Unlock.
const (
	PasswordChange  Action = "password_change"
	ResetLink       Action = "reset_link"
	LockOut         Action = "lock_out"
	AddFactor       Action = "add_second_factor"
	RemoveFactor    Action = "remove_second_factor"
	UseRecoveryCode Action = "use_recovery_code"
	Revoke          Action = "revoke"
)

// Result is how an attempt ended.
type Result string

// The results.
const (
	Success Result = "success"
	Refused Result = "refused"
	Failed  Result = "failed"
)

// ObjectType is the kind of thing that was acted on, such as "document" or "user".
type ObjectType string

// Document is the type whose entries have LevelDocument.
const Document ObjectType = "document"

// Object is what was acted on.
type Object struct {
	Type ObjectType
	ID   string
	Name string
	// Number is a document's number.
	Number int64
}

// Change is one value before and after. It never holds a password or a secret.
type Change struct {
	// FieldID is set for an index value, whose field rights decide who may read the change.
	FieldID string `json:"field_id,omitempty"`
	Field   string `json:"field"`
	Old     string `json:"old,omitempty"`
	New     string `json:"new,omitempty"`
}

// OverlayText is the Field of a change to what a note, comment or stamp says. Reading it takes the right to display the document.
const OverlayText = "overlay_text"

// Event is what a module reports.
type Event struct {
	Scope   Scope
	Action  Action
	Object  Object
	Changes []Change
	Detail  string
}

// Who is the person behind an event. The zero Who is the server itself.
type Who struct {
	UserID       string `json:"-"`
	User         string `json:"user,omitempty"`
	Organization string `json:"organization,omitempty"`
	Address      string `json:"address,omitempty"`
}

// Actor is whoever can be named in an entry.
type Actor interface{ Who() Who }

// Who makes a Who an Actor, for events without a logged-in user.
func (w Who) Who() Who { return w }

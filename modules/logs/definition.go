package logs

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/mail"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// The object types of logs in the audit.
const (
	systemLog       audit.ObjectType = "system_log"
	organizationLog audit.ObjectType = "organization_log"
	cabinetLog      audit.ObjectType = "cabinet_log"
)

// How many entries a log keeps unless it is told, and at most.
const (
	DefaultEntries = 10_000
	EntryLimit     = 100_000
)

// Level says how grave an event is.
type Level string

// The levels.
const (
	Information Level = "information"
	Warning     Level = "warning"
	Error       Level = "error"
	Critical    Level = "critical"
)

// Levels lists them, the mildest first.
func Levels() []Level { return []Level{Information, Warning, Error, Critical} }

// Includes reports whether other is as grave as l, or graver.
func (l Level) Includes(other Level) bool {
	return slices.Index(Levels(), other) >= slices.Index(Levels(), l)
}

// Detail is a part of an entry that a log can leave out.
type Detail string

// The details.
const (
	UserDetail    Detail = "user"
	AddressDetail Detail = "address"
	NameDetail    Detail = "name"
	ChangesDetail Detail = "changes"
	TextDetail    Detail = "text"
)

// Details lists every Detail.
func Details() []Detail {
	return []Detail{UserDetail, AddressDetail, NameDetail, ChangesDetail, TextDetail}
}

// Log says what is recorded, and where. A list that is empty narrows nothing.
type Log struct {
	Level       Level              `json:"level,omitempty" enum:"information,warning,error,critical" doc:"It includes the graver ones. The default is error"`
	Objects     []audit.ObjectType `json:"objects,omitempty" doc:"Object types, as the audit names them"`
	Events      []audit.Action     `json:"events,omitempty" doc:"Actions, as the audit names them"`
	AllWarnings bool               `json:"all_warnings,omitempty" doc:"Whether objects and events narrow only the level information"`
	Details     []Detail           `json:"details" required:"false" enum:"user,address,name,changes,text" doc:"Left out, all but changes"`

	Users         []rights.UserID         `json:"users,omitempty"`
	Cabinets      []rights.CabinetID      `json:"cabinets,omitempty" doc:"Not for a cabinet's log"`
	Organizations []rights.OrganizationID `json:"organizations,omitempty" doc:"Only for a log of the system"`

	Target     settings.ID `json:"target,omitempty" doc:"A log target's id. Left out, the database"`
	MaxEntries int         `json:"max_entries,omitempty" doc:"How many are kept, or wait for a target. The default is 10,000"`
	MailTo     []string    `json:"mail_to,omitempty" doc:"Who is mailed the errors and critical errors"`
}

// Blank returns what a new log starts from.
func Blank() Log {
	return Log{Level: Error, Details: []Detail{UserDetail, AddressDetail, NameDetail, TextDetail}, MaxEntries: DefaultEntries}
}

// Predefine is a rights.Predefiner. The system's own log comes with the database.
func (s *Service) Predefine(tx *database.Tx, org rights.OrganizationID, cabinet rights.CabinetID) error {
	log := Blank()
	if cabinet == "" {
		return s.Organization.Seed(tx, settings.Head{Organization: org, Name: "Errors"}, log)
	}
	log.Level, log.AllWarnings = Information, true
	log.Objects, log.Events = []audit.ObjectType{audit.Document}, []audit.Action{audit.Store, audit.Delete, audit.Destroy}
	return s.Cabinet.Seed(tx, settings.Head{Organization: org, Cabinet: cabinet, Name: "Warnings, stores and deletions"}, log)
}

func (s *Service) kind(name audit.ObjectType, level settings.Level) settings.Kind[Log, Log] {
	kind := settings.Kind[Log, Log]{
		Name: name, Level: level, Right: rights.Own, UsedWith: rights.Audit,
		Parse: s.parse, Show: func(log Log, _ fields.Schema) Log { return log },
	}
	if level == settings.Organization {
		kind.Function = rights.ManageLogs
	}
	return kind
}

func (s *Service) parse(edit settings.Edit[Log], log Log) (Log, error) {
	var faults fault.Fields
	log.Level, log.MaxEntries = cmp.Or(log.Level, Error), cmp.Or(log.MaxEntries, DefaultEntries)
	if log.Details == nil {
		log.Details = Blank().Details
	}
	if !slices.Contains(Levels(), log.Level) {
		faults.Check("level", fault.Invalid("choose one of: %s", audit.List(Levels())))
	}
	if slices.ContainsFunc(log.Details, func(d Detail) bool { return !slices.Contains(Details(), d) }) {
		faults.Check("details", fault.Invalid("choose one of: %s", audit.List(Details())))
	}
	if log.MaxEntries < 1 || log.MaxEntries > EntryLimit {
		faults.Check("max_entries", fault.Invalid("give a number between %d and %d", 1, EntryLimit))
	}
	faults.Check("objects", checkNames(log.Objects))
	faults.Check("events", checkNames(log.Events))
	faults.Check("mail_to", mail.CheckRecipients(log.MailTo))
	faults.Check("target", s.checkTarget(edit, log.Target))
	checkFilters(edit, log, &faults)
	return log, faults.Err()
}

var auditName = regexp.MustCompile(`^[a-z_]{1,50}$`)

func checkNames[T ~string](names []T) error {
	for _, name := range names {
		if !auditName.MatchString(string(name)) {
			return fault.Invalid("%q is no name from the audit trail; write it like check_out", name)
		}
	}
	return nil
}

// checkFilters accepts what another administrator has chosen before, though this one may not know of it.
func checkFilters(edit settings.Edit[Log], log Log, faults *fault.Fields) {
	before := edit.Before.Value
	for _, id := range log.Users {
		if _, err := rights.FindParty(edit.Tx, edit.Actor.Organization.ID, rights.KindUser, string(id)); err != nil && !slices.Contains(before.Users, id) {
			faults.Check("users", fault.Invalid("%q is not the id of a user", id))
		}
	}
	for _, id := range log.Cabinets {
		if edit.Before.Cabinet != "" {
			faults.Check("cabinets", fault.Invalid("this log has no use for such a filter"))
		} else if len(edit.Actor.In(id)) == 0 && !slices.Contains(before.Cabinets, id) {
			faults.Check("cabinets", fault.Invalid("%q is not the id of a cabinet", id))
		}
	}
	for _, id := range log.Organizations {
		if edit.Before.Organization != "" {
			faults.Check("organizations", fault.Invalid("this log has no use for such a filter"))
		} else if _, err := rights.OrganizationByID(edit.Tx, id); err != nil {
			faults.Check("organizations", fault.Invalid("%q is not the id of an organization", id))
		}
	}
}

func (s *Service) checkTarget(edit settings.Edit[Log], id settings.ID) error {
	if id == "" {
		return nil
	}
	target, err := s.Targets.FindIn(edit.Tx, id)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	if err != nil || !s.Targets.CanUse(edit.Actor, target.Head) {
		return fault.Invalid("this is no target that you may use; a system administrator can allow it")
	}
	marked, err := rights.IsHighSecurity(edit.Tx, edit.Before.Cabinet)
	if marked {
		return fault.Invalid("the log of a high-security cabinet stays in the database, which is encrypted")
	}
	return err
}

// event is what a log decides by.
type event struct {
	reference
	organization rights.OrganizationID
	cabinet      rights.CabinetID
	user         rights.UserID
	object       audit.ObjectType
	action       audit.Action
}

func takes(log defined, e event) bool {
	l := log.Value
	within := (log.Organization == "" || log.Organization == e.organization) && (log.Cabinet == "" || log.Cabinet == e.cabinet)
	return within && l.Level.Includes(e.level) &&
		allows(l.Users, e.user) && allows(l.Cabinets, e.cabinet) && allows(l.Organizations, e.organization) &&
		(allows(l.Objects, e.object) && allows(l.Events, e.action) || l.AllWarnings && e.level != Information)
}

func allows[T comparable](chosen []T, value T) bool {
	return len(chosen) == 0 || slices.Contains(chosen, value)
}

func isLog(t audit.ObjectType) bool { return strings.HasSuffix(string(t), "_log") }

package sources

import (
	"cmp"
	"net"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"strongroom/modules/cabinets"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/sealed"
	"strongroom/modules/settings"
	"strongroom/storage/database"
)

// Kind is where a source's rows come from.
type Kind string

// The kinds.
const (
	CSV      Kind = "csv"
	Cabinet  Kind = "cabinet"
	SQLite   Kind = "sqlite"
	Postgres Kind = "postgresql"
)

// Origin is the part of a source that is stored as it is written, except that a cabinet's key is stored by its id.
type Origin struct {
	Kind     Kind        `json:"kind" enum:"csv,cabinet,sqlite,postgresql"`
	Key      string      `json:"key" doc:"The column or field that rows are found by"`
	Cabinet  cabinets.ID `json:"cabinet,omitempty"`
	Root     settings.ID `json:"root,omitempty" doc:"The intake root that a CSV or SQLite file lies in"`
	Path     string      `json:"path,omitempty" doc:"Of the file, within the root"`
	Encoding string      `json:"encoding,omitempty" doc:"Of a CSV file. The default is to find out"`
	Host     string      `json:"host,omitempty"`
	Port     int         `json:"port,omitempty" doc:"The default is 5432"`
	Database string      `json:"database,omitempty"`
	User     string      `json:"user,omitempty"`
	TLS      string      `json:"tls,omitempty" enum:"verify-full,require,disable" doc:"The default is verify-full"`
	Query    string      `json:"query,omitempty" doc:"One SELECT. If it holds $1, it is run for each key"`
}

// Source is a stored source.
type Source struct {
	Origin
	Password sealed.Secret `json:"password,omitzero"`
}

// DataSource is a source as people write it.
type DataSource struct {
	Origin
	Password     string `json:"password,omitempty" writeOnly:"true" doc:"Left out, the stored one is kept"`
	PasswordMark string `json:"password_mark,omitempty" doc:"Not empty if one is stored. It is ignored in a request"`
}

// Keeper refuses to let a source go that something reads from.
type Keeper func(tx *database.Tx, actor rights.Actor, source settings.ID) error

// KeepBy is called once, before the service is used.
func (s *Service) KeepBy(keep Keeper) { s.keep = keep }

func (o Origin) isSQL() bool { return o.Kind == SQLite || o.Kind == Postgres }

// PerKey reports whether the source answers only for a given key.
func (o Origin) PerKey() bool { return o.isSQL() && strings.Contains(o.Query, "$1") }

func errRequired() error { return fault.Invalid("a value is required") }

func (s *Service) parse(edit settings.Edit[Source], form DataSource) (Source, error) {
	var faults fault.Fields
	source := Source{Origin: Origin{Kind: form.Kind, Key: strings.TrimSpace(form.Key)}}
	if source.Key == "" {
		faults.Check("key", errRequired())
	}
	if form.isSQL() {
		if err := edit.Actor.Need(rights.QueryDatabases); err != nil {
			return source, err
		}
		source.Query = strings.TrimRight(strings.TrimSpace(form.Query), "; \r\n\t")
		faults.Check("query", checkQuery(source.Query))
	}
	switch form.Kind {
	case CSV, SQLite:
		source.Root, source.Encoding = form.Root, strings.TrimSpace(form.Encoding)
		root, err := s.deps.Roots.FindIn(edit.Tx, form.Root)
		if err != nil || !s.deps.Roots.CanUse(edit.Actor, root.Head) {
			faults.Check("root", errRoot())
			root.Value.Path = ""
		}
		if source.Path = root.Value.Within(form.Path); source.Path == "." || !filepath.IsLocal(source.Path) {
			faults.Check("path", errOutside())
		}
	case Cabinet:
		source.Cabinet = form.Cabinet
		faults.Check("key", s.parseKeyField(edit, &source))
	case Postgres:
		s.parseServer(edit.Before.Value.Password, form, &source, &faults)
	default:
		faults.Check("kind", fault.Invalid("choose one of the options"))
	}
	return source, faults.Err()
}

func errRoot() error { return fault.Invalid("choose a root that a system administrator lets you use") }

func errOutside() error { return fault.Invalid("name a file within the root") }

func (s *Service) parseKeyField(edit settings.Edit[Source], source *Source) error {
	access := edit.Actor.In(source.Cabinet)
	if len(access) == 0 {
		return fault.Invalid("choose a cabinet that you may search")
	}
	edit.Before.Value = *source
	schema, err := s.Store.SchemaOf(edit.Tx, edit.Before)
	schema = schema.Only(func(id fields.ID) bool { return access.HasField(id, rights.ReadField) })
	field, found := schema.Find(source.Key)
	if !found {
		return cmp.Or(err, schema.Unknown(source.Key))
	}
	source.Key = string(field.ID)
	return nil
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

func (s *Service) parseServer(before sealed.Secret, form DataSource, source *Source, faults *fault.Fields) {
	source.Host, source.Database, source.User = strings.TrimSpace(form.Host), strings.TrimSpace(form.Database), strings.TrimSpace(form.User)
	source.Port, source.TLS = cmp.Or(form.Port, 5432), cmp.Or(form.TLS, "verify-full")
	if !hostName.MatchString(source.Host) && net.ParseIP(source.Host) == nil {
		faults.Check("host", fault.Invalid("give the server's name or address alone"))
	}
	if source.Port < 1 || source.Port > 65535 {
		faults.Check("port", fault.Invalid("a port is a number from 1 to 65535"))
	}
	if !slices.Contains([]string{"verify-full", "require", "disable"}, source.TLS) {
		faults.Check("tls", fault.Invalid("choose one of the options"))
	}
	if source.Database == "" {
		faults.Check("database", errRequired())
	}
	if source.User == "" {
		faults.Check("user", errRequired())
	}
	var err error
	// Without a password the driver would look for one that belongs to the server's account.
	if source.Password, err = s.deps.Secrets.Replace(before, form.Password, source.TLS+" "+source.address()); err == nil && source.Password.IsZero() {
		err = errRequired()
	}
	faults.Check("password", err)
}

func (o Origin) address() string { return net.JoinHostPort(o.Host, strconv.Itoa(o.Port)) }

package cabinets

import (
	"context"
	"slices"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/etag"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
)

// ID identifies a cabinet.
type ID = rights.CabinetID

// Versioning says when a change to a document makes a new version.
type Versioning string

// The kinds of version management.
const (
	Automatic Versioning = "automatic"
	Manual    Versioning = "manual"
	Off       Versioning = "off"
)

// ViewerMode says when the viewer locks a document against others.
type ViewerMode string

// The viewer modes.
const (
	// AdHoc locks when a tool is picked.
	AdHoc ViewerMode = "ad_hoc"
	// Editing locks on opening.
	Editing ViewerMode = "edit"
	// ReadOnly offers no tools, and never locks.
	ReadOnly ViewerMode = "read_only"
)

// Cabinet holds documents that share their index fields and their rights.
type Cabinet struct {
	ID           ID
	Organization rights.OrganizationID
	Name         string
	Versioning   Versioning
	ViewerMode   ViewerMode
	// Tray marks a place for unfiled documents, which has no fields and no profiles.
	Tray bool
	// KeyBits is the AES key length of files stored from now on.
	KeyBits int
	// ReadableHeaders leaves the content of headers written from now on unsealed.
	ReadableHeaders bool
	HighSecurity    bool
	Fields          fields.Schema
	Revision        int
	CreatedAt       time.Time

	descriptionHash string
}

// Tag stands for this state of the definition.
func (c Cabinet) Tag() etag.Tag { return etag.Of(c.Revision) }

// Subject names the cabinet in an audit entry.
func (c Cabinet) Subject() audit.Object {
	return audit.Object{Type: "cabinet", ID: string(c.ID), Name: c.Name}
}

// Event returns an audit event on the cabinet itself.
func (c Cabinet) Event(action audit.Action) audit.Event {
	return audit.Event{Scope: audit.Cabinet(c.ID), Action: action, Object: c.Subject()}
}

// SeenBy returns the cabinet without the fields that the actor has no right on.
func (c Cabinet) SeenBy(actor rights.Actor) Cabinet {
	access := actor.In(c.ID)
	if !slices.ContainsFunc([]rights.Right{rights.Own, rights.ManagePermissions, rights.ManageDialogs}, access.Has) {
		c.Fields = c.Fields.Only(func(id fields.ID) bool {
			return access.HasField(id, rights.ReadField) || access.HasField(id, rights.WriteField)
		})
	}
	return c
}

// Definition returns a cabinet with all its fields. It checks no rights, and
// may be called inside a transaction on data.db.
func (s *Service) Definition(ctx context.Context, id ID) (Cabinet, error) {
	return s.cabinets.Get(ctx, id)
}

// Get returns a cabinet in which the actor has a profile.
func (s *Service) Get(ctx context.Context, actor rights.Actor, id ID) (Cabinet, error) {
	if access := actor.In(id); len(access) == 0 || access.InTray() {
		return Cabinet{}, rights.ErrNoCabinet()
	}
	cabinet, err := s.Definition(ctx, id)
	return cabinet.SeenBy(actor), err
}

// List returns the cabinets in which the actor has a profile, by name.
func (s *Service) List(ctx context.Context, actor rights.Actor) ([]Cabinet, error) {
	list := []Cabinet{}
	for id, access := range actor.Cabinets {
		if access.InTray() {
			continue
		}
		cabinet, err := s.Get(ctx, actor, id)
		if err != nil {
			return nil, err
		}
		list = append(list, cabinet)
	}
	fields.SortByName(list, func(c Cabinet) string { return c.Name })
	return list, nil
}

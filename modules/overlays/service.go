package overlays

import (
	"context"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/etag"
	"strongroom/modules/extract/format"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
	"strongroom/storage/database"
	"strongroom/storage/header"
)

type (
	// Overlay is one overlay as a document's header holds it.
	Overlay = header.Overlay
	// Kind says what it draws.
	Kind = header.OverlayKind
	// Area is its place on the page.
	Area = header.Area
	// Point is a point of a line.
	Point = header.Point
)

// Limits on the overlays of one document. Each version holds them all.
const (
	CountLimit  = 1000
	ByteLimit   = 2 << 20
	PointsLimit = 2000
	// TextLimit is the length of a note or comment, in characters.
	TextLimit = 4000
)

// Documents is what this package needs of package documents.
type Documents interface {
	Authorize(*database.Tx, rights.Actor, documents.ID, rights.Right, audit.Action) (documents.Document, error)
	Use(context.Context, rights.Actor, documents.ID, documents.Selector, audit.Action) ([]documents.Source, error)
	Sources(documents.Document) []documents.Source
	Revise(context.Context, rights.Actor, documents.ID, documents.Change) (documents.Document, error)
}

// Pages is what this package needs of package extract.
type Pages interface {
	Pages(context.Context, documents.Source) (int, error)
	PageSize(ctx context.Context, source documents.Source, n int) (width, height float64, err error)
	LayoutOf(ctx context.Context, source documents.Source, n int) (format.Layout, error)
	Missing(context.Context, []Overlay) (string, error)
	StampPicture(ctx context.Context, content []byte) ([]byte, error)
	Proof(ctx context.Context, width, height int, overlays []Overlay) (picture []byte, missing string, err error)
}

// Deps is what the service is built from.
type Deps struct {
	DB        *database.DB
	Audit     *audit.Log
	Settings  settings.Deps
	Documents Documents
	Pages     Pages
	Now       func() time.Time
}

// Service changes overlays through package documents, and keeps the stamps in system.db.
type Service struct {
	// Public holds the organization's stamps. Personal ones are hidden from its administrators too.
	Public, Personal settings.Store[Stamp, Stamp]
	deps             Deps
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Public = s.stampStore("stamp", settings.Organization, rights.ManageStamps)
	s.Personal = s.stampStore("personal_stamp", settings.Private, rights.PersonalStamps)
	return s
}

// Tag stands for one state of an overlay. Each has its own, so that two people can work on different ones.
func Tag(o Overlay) etag.Tag { return etag.Of(o) }

func (s *Service) eventBy(actor rights.Actor) header.Event {
	return header.Event{UserID: string(actor.User.ID), User: actor.User.Name, At: s.deps.Now().UTC().Truncate(time.Millisecond)}
}

package dialogs

import (
	"context"

	"strongroom/modules/cabinets"
	"strongroom/modules/documents"
	"strongroom/modules/fields"
	"strongroom/modules/fulltext"
	"strongroom/modules/rights"
	"strongroom/modules/settings"
)

// Cabinets is what this package needs of package cabinets.
type Cabinets interface {
	Get(context.Context, rights.Actor, cabinets.ID) (cabinets.Cabinet, error)
}

// Documents is what this package needs of package documents.
type Documents interface {
	Get(context.Context, rights.Actor, documents.ID) (documents.Document, error)
}

// Search is what this package needs of package fulltext.
type Search interface {
	Search(context.Context, rights.Actor, fulltext.Query) (fulltext.Result, error)
	Values(context.Context, rights.Actor, fulltext.ValueQuery) ([]fulltext.Value, error)
}

// Deps is what the service is built from.
type Deps struct {
	Settings  settings.Deps
	Cabinets  Cabinets
	Documents Documents
	Search    Search
}

// Service keeps the dialogs, in system.db.
type Service struct {
	Stores   settings.Store[[]StoreField, StoreForm]
	Searches settings.Store[[]fields.ID, SearchForm]
	Results  settings.Store[ResultForm, ResultForm]
	Trees    settings.Store[[]TreeLevel, TreeForm]
	Links    settings.Store[LinkForm, LinkForm]

	deps Deps
}

// New returns the service.
func New(deps Deps) *Service {
	s := &Service{deps: deps}
	s.Stores = keepingOne(deps.Settings, kind("store_dialog", parseStore, showStore))
	s.Searches = keepingOne(deps.Settings, kind("search_dialog", parseSearch, showSearch))
	s.Results = settings.New(deps.Settings, kind("result_list", parseResult, showResult))
	s.Trees = settings.New(deps.Settings, kind("folder_tree", parseTree, showTree))
	s.Links = settings.New(deps.Settings, kind("document_link", s.parseLink, showLink))
	return s
}

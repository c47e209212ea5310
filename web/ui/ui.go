package ui

import (
	"github.com/labstack/echo/v4"

	"strongroom/modules"
	"strongroom/web/ui/locale"
)

// UI holds what the pages share.
type UI struct {
	*modules.Set
	catalog   *locale.Catalog
	assets    *assets
	templates *templates
	flashes   flashes
	heldForms heldForms
}

// Register adds the pages' routes.
func Register(e *echo.Echo, set *modules.Set) (*UI, error) {
	ui, err := RegisterAssets(e)
	if err != nil {
		return nil, err
	}
	ui.Set = set
	for _, group := range routeGroups() {
		group(routes{ui: ui, echo: e})
	}
	return ui, nil
}

// RegisterAssets adds only what the page of a Closed server needs.
func RegisterAssets(e *echo.Echo) (_ *UI, err error) {
	ui := &UI{}
	if ui.catalog, err = locale.Load(); err != nil {
		return nil, err
	}
	if ui.assets, err = loadAssets(); err != nil {
		return nil, err
	}
	if ui.templates, err = loadTemplates(); err != nil {
		return nil, err
	}
	e.GET("/static/:hash/:name", ui.assets.serve)
	return ui, nil
}

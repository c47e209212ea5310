// Package api serves the JSON API. Each file holds the types and routes of one
// resource; a handler only translates between JSON and a module's method.
package api

import (
	"reflect"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humaecho"
	"github.com/labstack/echo/v4"

	"strongroom/modules"
	"strongroom/modules/filter"
)

// Prefix stands before every route.
const Prefix = "/api/v1"

// API holds what the routes share.
type API struct {
	*modules.Set
	huma huma.API
}

// Register adds the API's routes, and their description at /openapi.json.
func Register(e *echo.Echo, set *modules.Set) {
	config := huma.DefaultConfig("Strongroom", "1")
	config.CreateHooks, config.DocsPath, config.SchemasPath = nil, "", ""
	config.Servers = []*huma.Server{{URL: Prefix}}
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	config.Formats = map[string]huma.Format{echo.MIMEApplicationJSON: huma.DefaultJSONFormat, "json": huma.DefaultJSONFormat}
	config.Components.Schemas.RegisterTypeAlias(reflect.TypeFor[filter.Literal](), reflect.TypeFor[literal]())
	a := &API{Set: set, huma: humaecho.NewV4WithGroup(e, e.Group(Prefix), config)}
	e.Use(passFailures)
	a.huma.UseMiddleware(a.admit)

	a.sessionRoutes()
	a.accountRoutes()
	a.loginRoutes()
	a.mailRoutes()
	a.timestampRoutes()
	a.readingRoutes()
	a.signatureRoutes()
	a.shareLinkRoutes()
	a.statusRoutes()
	a.cabinetRoutes()
	a.fieldRoutes()
	a.selectListRoutes()
	a.dialogRoutes()
	a.documentRoutes()
	a.storeRoutes()
	a.searchRoutes()
	a.savedSearchRoutes()
	a.receiptRoutes()
	a.pageRoutes()
	a.fileRoutes()
	a.overlayRoutes()
	a.stampRoutes()
	a.versionRoutes()
	a.trashRoutes()
	a.trayRoutes()
	a.workingCopyRoutes()
	a.pageEditRoutes()
	a.bulkRoutes()
	a.auditRoutes()
	a.checkpointPlanRoutes()
	a.logRoutes()
	a.systemStatusRoutes()
	a.storageRoutes()
	a.backupRoutes()
	a.standbyRoutes()
	a.intakeRoutes()
	a.retentionRoutes()
	a.privacyRoutes()
	a.notificationRoutes()
	a.workflowRoutes()
	a.taskRoutes()
	a.formRoutes()
	a.suggestionRoutes()
	a.portableRoutes()
	a.autoindexRoutes()
	a.replicationRoutes()
	a.verificationRoutes()
	a.userRoutes()
	a.directoryRoutes()
	a.groupRoutes()
	a.profileRoutes()
	a.organizationRoutes()
	a.accessRoutes()
}

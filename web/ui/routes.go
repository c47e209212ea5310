package ui

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"strongroom/web/request"
)

func routeGroups() []func(routes) {
	return []func(routes){
		setupRoutes,
		loginRoutes,
		singleSignOnRoutes,
		directoryRoutes,
		accountRoutes,
		userLoginRoutes,
		loginPolicyRoutes,
		mailRoutes,
		timestampRoutes,
		readingRoutes,
		certificateRoutes,
		signatureRoutes,
		shareLinkRoutes,
		homeRoutes,
		storeRoutes,
		searchRoutes,
		savedSearchRoutes,
		documentRoutes,
		viewerRoutes,
		versionRoutes,
		checkOutRoutes,
		fileRoutes,
		pageEditorRoutes,
		placeRoutes,
		trashRoutes,
		trayRoutes,
		watchedFolderRoutes,
		mailboxRoutes,
		suggestionRoutes,
		findRoutes,
		templateRoutes,
		dataSourceRoutes,
		autoindexRoutes,
		connectionRoutes,
		replicationRoutes,
		bulkRoutes,
		portableRoutes,
		archiveJobRoutes,
		overlayRoutes,
		settingsRoutes,
		cabinetRoutes,
		dialogRoutes,
		automationRoutes,
		retentionRoutes,
		dataRequestRoutes,
		notificationRoutes,
		workflowRoutes,
		workflowRunRoutes,
		taskRoutes,
		staffRoutes,
		formSettingRoutes,
		formSheetRoutes,
		selectListRoutes,
		userRoutes,
		groupRoutes,
		profileRoutes,
		accessRoutes,
		highSecurityRoutes,
		organizationRoutes,
		jobRoutes,
		auditRoutes,
		checkpointRoutes,
		logRoutes,
		statusRoutes,
		storageRoutes,
		diskRoutes,
		backupRoutes,
		standbyRoutes,
		bringBackRoutes,
		verificationRoutes,
	}
}

type handler func(*visit) error

// routes registers pages. They need a login, unless they are added through public.
type routes struct {
	ui             *UI
	echo           *echo.Echo
	anonymous, own bool
}

func (r routes) public() routes {
	r.anonymous = true
	return r
}

// ownLogin is for the pages that a login can reach while it has a duty.
func (r routes) ownLogin() routes {
	r.own = true
	return r
}

func (r routes) get(path string, h handler)  { r.add(http.MethodGet, path, h) }
func (r routes) post(path string, h handler) { r.add(http.MethodPost, path, h) }

// form adds a page that shows a form and takes it back.
func (r routes) form(path string, h handler) {
	r.get(path, h)
	r.post(path, h)
}

func (r routes) add(method, path string, h handler) {
	r.echo.Add(method, path, func(c echo.Context) error {
		v := r.ui.visit(c)
		if !r.anonymous {
			err := v.identify()
			if err == nil && !r.own {
				err = request.Admit(c, v.actor)
			}
			if err != nil {
				return v.turnAway(err)
			}
		}
		if err := v.readForm(); err != nil {
			return err
		}
		return h(v)
	})
}

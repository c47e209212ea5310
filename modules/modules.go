// Package modules lists the services of the packages below it, as package app
// has wired them and the web layer calls them.
package modules

import (
	"strongroom/modules/auth"
	"strongroom/modules/autoindex"
	"strongroom/modules/backup"
	"strongroom/modules/bulk"
	"strongroom/modules/cabinets"
	"strongroom/modules/dialogs"
	"strongroom/modules/directory"
	"strongroom/modules/disks"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/extract/ocr"
	"strongroom/modules/forms"
	"strongroom/modules/fulltext"
	"strongroom/modules/health"
	"strongroom/modules/intake"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/logs"
	"strongroom/modules/mail"
	"strongroom/modules/notify"
	"strongroom/modules/overlays"
	"strongroom/modules/pages"
	"strongroom/modules/portable"
	"strongroom/modules/privacy"
	"strongroom/modules/recovery"
	"strongroom/modules/replication"
	"strongroom/modules/report"
	"strongroom/modules/retention"
	"strongroom/modules/rights"
	"strongroom/modules/selectlists"
	"strongroom/modules/sharing"
	"strongroom/modules/signing"
	"strongroom/modules/sources"
	"strongroom/modules/staff"
	"strongroom/modules/standby"
	"strongroom/modules/status"
	"strongroom/modules/suggest"
	"strongroom/modules/timestamp"
	"strongroom/modules/trays"
	"strongroom/modules/versioning"
	"strongroom/modules/witness"
	"strongroom/modules/workflow"
)

// Set holds one service of each module.
type Set struct {
	Auth      *auth.Service
	Mail      *mail.Service
	Rights    *rights.Service
	Cabinets  *cabinets.Service
	Documents *documents.Service
	OCR       *ocr.Settings
	Extract   *extract.Service
	Overlays  *overlays.Service
	Versions  *versioning.Service
	Locations *locations.Service
	Disks     *disks.Service
	Recovery  *recovery.Service
	Backups   *backup.Service
	Standby   *standby.Service
	Health    *health.Service
	Jobs      *jobs.Queue
	Reports   *report.Service
	Search    *fulltext.Service

	Logs    *logs.Service
	Status  *status.Service
	Witness *witness.Service

	Trays *trays.Service
	Pages *pages.Service
	Bulk  *bulk.Service

	Portable *portable.Service

	Intake    *intake.Service
	Retention *retention.Service
	Privacy   *privacy.Service
	Notify    *notify.Service
	Workflows *workflow.Service
	Forms     *forms.Service
	Staff     *staff.Service

	Directory *directory.Service
	Suggest   *suggest.Service
	Sources   *sources.Service
	Autoindex *autoindex.Service

	Replication *replication.Service

	Dialogs     *dialogs.Service
	SelectLists *selectlists.Service

	Timestamps *timestamp.Service
	Signing    *signing.Service
	Sharing    *sharing.Service
}

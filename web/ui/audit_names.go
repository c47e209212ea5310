package ui

import (
	"cmp"
	"strings"

	"strongroom/modules/audit"
)

// actionNames says what was done. An action that is not listed is shown by its name in the API.
func (v *visit) actionNames() map[audit.Action]string {
	if v.actions == nil {
		v.actions = map[audit.Action]string{
			audit.Store:           v.t("Stored"),
			audit.IndexChange:     v.t("Index values changed"),
			audit.View:            v.t("Index values viewed"),
			audit.Preview:         v.t("Thumbnail viewed"),
			audit.Display:         v.t("Opened"),
			audit.Print:           v.t("Printed"),
			audit.Download:        v.t("Downloaded"),
			audit.Search:          v.t("Searched"),
			audit.AppendFile:      v.t("File appended"),
			audit.FileChange:      v.t("Files changed"),
			audit.EditPages:       v.t("Pages changed"),
			audit.Split:           v.t("Split up"),
			audit.Merge:           v.t("Merged"),
			audit.Move:            v.t("Moved"),
			audit.Send:            v.t("Handed out as a copy"),
			audit.Receive:         v.t("Received as a copy"),
			audit.Restore:         v.t("Restored"),
			audit.Destroy:         v.t("Destroyed"),
			audit.Hold:            v.t("Put on hold"),
			audit.SupplyPassword:  v.t("Password of a PDF supplied"),
			audit.LiftHold:        v.t("Hold lifted"),
			audit.CheckOut:        v.t("Checked out"),
			audit.CheckIn:         v.t("Checked in"),
			audit.CancelCheckOut:  v.t("Check-out cancelled"),
			audit.BreakCheckOut:   v.t("Check-out broken"),
			audit.Lock:            v.t("Locked"),
			audit.Unlock:          v.t("Unlocked"),
			audit.ReadHistory:     v.t("Versions viewed"),
			audit.RestoreVersion:  v.t("Version made current"),
			audit.Annotate:        v.t("Annotated"),
			audit.ChangeOverlay:   v.t("Annotation changed"),
			audit.RemoveOverlay:   v.t("Annotation deleted"),
			audit.DownloadPDF:     v.t("Downloaded as PDF"),
			audit.Stamp:           v.t("Stamped"),
			audit.Sign:            v.t("Signed"),
			audit.Share:           v.t("Shared"),
			audit.Retain:          v.t("Retention extended"),
			audit.Notify:          v.t("Notification sent"),
			audit.Submit:          v.t("Form sent"),
			audit.StartWorkflow:   v.t("Workflow started"),
			audit.WorkflowStep:    v.t("Workflow step"),
			audit.Decide:          v.t("Decided"),
			audit.OpenShare:       v.t("Share link opened"),
			audit.Create:          v.t("Created"),
			audit.Modify:          v.t("Changed"),
			audit.Delete:          v.t("Deleted"),
			audit.Assign:          v.t("Assigned"),
			audit.Unassign:        v.t("Assignment ended"),
			audit.Read:            v.t("Viewed"),
			audit.ReadAudit:       v.t("History viewed"),
			audit.ReadRights:      v.t("Rights viewed"),
			audit.PasswordReset:   v.t("Password reset"),
			audit.Erase:           v.t("Personal data erased"),
			audit.Expire:          v.t("Old entries removed"),
			audit.Alarm:           v.t("Alarm"),
			audit.Login:           v.t("Logged in"),
			audit.Logout:          v.t("Logged out"),
			audit.PasswordChange:  v.t("Password changed"),
			audit.ResetLink:       v.t("Reset link requested"),
			audit.LockOut:         v.t("Locked out"),
			audit.AddFactor:       v.t("Second factor added"),
			audit.RemoveFactor:    v.t("Second factor removed"),
			audit.UseRecoveryCode: v.t("Recovery code used"),
			audit.Revoke:          v.t("Revoked"),
			audit.Start:           v.t("Started"),
			audit.Stop:            v.t("Stopped"),
			audit.Rekey:           v.t("Key changed"),
			audit.Rebuild:         v.t("Rebuilt"),
			audit.Migrate:         v.t("Move started"),
			audit.Repair:          v.t("Repaired"),
			audit.Test:            v.t("Tested"),
			audit.Run:             v.t("Ran"),
		}
	}
	return v.actions
}

func (v *visit) objectTypeName(t audit.ObjectType) string {
	return cmp.Or(map[audit.ObjectType]string{
		audit.Document: v.t("Document"),
		"cabinet":      v.t("Cabinet"),
		"organization": v.t("Organization"),
		"system":       v.t("System"),
		"user":         v.t("User"),
		"api_token":    v.t("API token"),
		"login_policy": v.t("Login policy"),
		"mail_server":  v.t("Mail server"),
		"job":          v.t("Job"),
		"audit_stream": v.t("Audit trail"),

		"server":           v.t("Server"),
		"profile":          v.t("Profile"),
		"group":            v.t("Group"),
		"role":             v.t("Role"),
		"storage_location": v.t("Storage location"),
		"backup_plan":      v.t("Backup plan"),
		"checkpoint_plan":  v.t("Checkpoint plan"),
		"system_log":       v.t("Log"),
		"organization_log": v.t("Log"),
		"cabinet_log":      v.t("Log"),
		"log_target":       v.t("Log target"),
		"metrics_token":    v.t("Metrics token"),

		"directory":         v.t("Directory"),
		"identity_provider": v.t("Identity provider"),
		"mapping_rules":     v.t("Mapping rules"),
		"security_group":    v.t("Security group"),

		"portable_archive": v.t("Portable archive"),
		"archive_job":      v.t("Archive job"),
		"archive_place":    v.t("Archive place"),

		"signing_certificate": v.t("Certificate for signing"),
		"trusted_certificate": v.t("Trusted certificates"),
		"sharing_policy":      v.t("Sharing"),
		"share_links":         v.t("My share links"),
		"stamp":               v.t("Stamp"),
		"personal_stamp":      v.t("Personal stamp"),
		"text_recognition":    v.t("Text recognition"),
		"timestamp_authority": v.t("Timestamps"),

		"tray":          v.t("Tray"),
		"personal_tray": v.t("Tray"),
		"trash":         v.t("Trash"),
	}[t], strings.ReplaceAll(string(t), "_", " "))
}

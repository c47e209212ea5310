package ui

import (
	"cmp"

	"strongroom/modules/autoindex"
	"strongroom/modules/backup"
	"strongroom/modules/directory"
	"strongroom/modules/disks"
	"strongroom/modules/documents"
	"strongroom/modules/extract"
	"strongroom/modules/health"
	"strongroom/modules/intake"
	"strongroom/modules/jobs"
	"strongroom/modules/locations"
	"strongroom/modules/logs"
	"strongroom/modules/mail"
	"strongroom/modules/notify"
	"strongroom/modules/portable"
	"strongroom/modules/proof"
	"strongroom/modules/recovery"
	"strongroom/modules/replication"
	"strongroom/modules/retention"
	"strongroom/modules/witness"
	"strongroom/modules/workflow"
)

const jobsPath = settingsPath + "/jobs"

func jobRoutes(r routes) {
	r.get(jobsPath, (*visit).listJobs)
	r.post(jobsPath+"/:id/retry", (*visit).retryJob)
}

func (v *visit) listJobs() error {
	list, err := v.Jobs.List(v, v.actor)
	if err != nil {
		return err
	}
	t := &table{
		Columns: []string{v.t("Job"), v.t("State"), v.t("Added"), ""},
		Empty:   empty{Icon: "check", Title: v.t("Nothing is waiting"), Text: v.t("All background work is done.")},
	}
	for _, job := range list {
		var retry actions
		if job.Failure != "" && !job.Running {
			retry = actions{post(v.t("Try again"), at(jobsPath, job.ID, "retry"))}
		}
		t.row(cell{Text: v.jobName(job.Kind), Note: v.locale.Stored(job.Failure)}, v.jobState(job), cell{Text: v.locale.Time(job.CreatedAt)}, cell{Actions: retry})
	}
	return v.show(screen{Title: v.t("Background jobs"), Intro: v.t("A job that fails is tried again several times before it stops.")}, t)
}

func (v *visit) jobName(kind jobs.Kind) string {
	return cmp.Or(map[jobs.Kind]string{
		documents.ReadJob:     v.t("Read a file"),
		extract.RecognizeJob:  v.t("Recognise the text on scans"),
		extract.ConvertJob:    v.t("Make pages of an Office file"),
		directory.SyncJob:     v.t("Synchronize a directory"),
		mail.SendJob:          v.t("Send a mail"),
		intake.FolderJob:      v.t("Store from a watched folder"),
		intake.MailboxJob:     v.t("Store from a mailbox"),
		retention.RuleJob:     v.t("Apply a retention rule"),
		retention.PolicyJob:   v.t("Run a deletion policy"),
		notify.RuleJob:        v.t("Remind of dates"),
		notify.MailJob:        v.t("Mail the notifications"),
		notify.WebhookJob:     v.t("Call a webhook"),
		workflow.StepJob:      v.t("Workflow step"),
		workflow.WakeJob:      v.t("Remind of tasks"),
		portable.RunJob:       v.t("Write a portable archive"),
		autoindex.RunJob:      v.t("Run an autoindex job"),
		autoindex.ArrivalJob:  v.t("Fill the fields of new documents"),
		autoindex.FeedJob:     v.t("Refresh a select list"),
		replication.RunJob:    v.t("Synchronize, mirror or transfer"),
		intake.SignJob:        v.t("Sign a scanned file"),
		documents.ForgetJob:   v.t("Remove the previews of a destroyed document"),
		documents.RelocateJob: v.t("Move a document's files to its new cabinet"),
		disks.MigrateJob:      v.t("Move a disk"),
		locations.SpreadJob:   v.t("Copy the descriptions to the storage locations"),
		backup.BackupJob:      v.t("Backup"),
		backup.DrillJob:       v.t("Restore drill"),
		backup.RepairJob:      v.t("Repair"),
		recovery.VerifyJob:    v.t("Verification"),
		logs.AlertJob:         v.t("Log the warnings"),
		witness.Job:           v.t("Send the checkpoints"),
		health.MailJob:        v.t("Mail the warnings"),
		proof.CheckpointJob:   v.t("Sign the audit trail"),
		proof.RetentionJob:    v.t("Remove old audit entries"),
	}[kind], string(kind))
}

func (v *visit) jobState(job jobs.Job) cell {
	switch {
	case job.Running && job.Total > 0:
		return cell{Text: v.t("Running"), Tone: good, Note: v.t("%d of %d", job.Done, job.Total)}
	case job.Running:
		return cell{Text: v.t("Running"), Tone: good}
	case job.RunAt.IsZero():
		return cell{Text: v.t("Failed"), Tone: bad, Note: v.n(job.Attempts, "%d attempt", "%d attempts")}
	case job.Failure != "":
		return cell{Text: v.t("Waiting"), Tone: caution, Note: v.t("Next attempt: %s", v.locale.Time(job.RunAt))}
	}
	return cell{Text: v.t("Waiting"), Tone: neutral}
}

func (v *visit) retryJob() error {
	if err := v.Jobs.Retry(v, v.actor, param[jobs.ID](v, "id")); err != nil {
		return err
	}
	return v.done(jobsPath, v.t("The job runs again."))
}

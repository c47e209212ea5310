package office

import (
	"context"

	"strongroom/modules/forms"
	"strongroom/modules/notify"
	"strongroom/modules/privacy"
	"strongroom/modules/retention"
	"strongroom/modules/schedule"
	"strongroom/modules/workflow"
)

func (o *Office) wireAutomation(context.Context) error {
	data, now := o.Dir.Data, o.Config.Now
	o.Notify = notify.New(notify.Deps{
		Settings: o.Settings, Data: data, Audit: o.Audit, Jobs: o.Jobs, Secrets: o.Secrets, Mail: o.Mail, Staff: o.Staff,
		Documents: o.Documents, Actors: o.Rights.Actor, Now: now,
	})
	o.Retention = retention.New(retention.Deps{
		Settings: o.Settings, Data: data, Audit: o.Audit, Jobs: o.Jobs, Staff: o.Staff, Documents: o.Documents, Messenger: o.Notify, Actors: o.Rights.Actor, Now: now,
	})
	o.Workflows = workflow.New(workflow.Deps{
		Settings: o.Settings, Data: data, Audit: o.Audit, Jobs: o.Jobs, Staff: o.Staff, Documents: o.Documents,
		Stamper: o.Overlays, Stamps: o.Overlays.Public, Messenger: o.Notify, Actors: o.Rights.Actor, Now: now,
	})
	o.Forms = forms.New(forms.Deps{
		Settings: o.Settings, Data: data, Audit: o.Audit, Jobs: o.Jobs, Documents: o.Documents, Printer: o.Extract,
		Workflows: o.Workflows, Actors: o.Rights.Actor, Words: o.Mail.Words, Now: now,
	})
	o.Privacy = privacy.New(privacy.Deps{System: o.Dir.System, Data: data, Audit: o.Audit, Documents: o.Documents, Search: o.Search, Reports: o.Reports})
	o.Documents.RetainBy(o.Retention.Until)
	o.Scheduler.Follow(o.Notify.Schedule)
	o.Scheduler.Follow(o.Retention.Schedule)
	o.Scheduler.Repeat(notify.MailJob, schedule.Every(notify.MailInterval))
	o.Scheduler.Repeat(workflow.WakeJob, schedule.Every(workflow.WakeInterval))
	o.background = append(o.background, o.Feed.Follow(o.Notify.Follower(), o.logOf("notify")), o.Feed.Follow(o.Workflows.Follower(), o.logOf("workflow")))
	return nil
}

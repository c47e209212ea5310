package ui

import (
	"cmp"
	"strconv"
	"strings"

	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/notify"
	"strongroom/modules/settings"
	"strongroom/modules/workflow"
)

const (
	notificationsPath  = cabinetsPath + "/:id/notifications"
	webhookTargetsPath = settingsPath + "/webhook-targets"
	inboxPath          = "/inbox"
)

func notificationRoutes(r routes) {
	settingRoutes(r, notificationsPath, (*visit).notificationPages)
	logPage(r, notificationsPath, (*visit).notificationPages, func(v *visit, id settings.ID) (jobs.History, error) { return v.Notify.History(v, v.actor, id) })
	settingRoutes(r, webhookTargetsPath, (*visit).webhookTargetPages)
	r.get(inboxPath, (*visit).inbox)
	r.post(inboxPath+"/read", func(v *visit) error {
		upTo, _ := strconv.ParseInt(v.query("up_to"), 10, 64) // Without it, none is marked.
		if err := v.Notify.MarkRead(v, v.actor, upTo); err != nil {
			return err
		}
		return v.redirect(inboxPath)
	})
}

func (v *visit) notificationPages() settingPages[notify.Rule, notify.NotificationForm] {
	type draft = settingDraft[notify.NotificationForm]
	return settingPages[notify.Rule, notify.NotificationForm]{
		Store: v.Notify.Rules, Title: v.t("Notifications"), New: v.t("New notification"), Home: automationPath,
		Help:    v.t("A notification tells people or another program when a document is stored or changed, or when a date comes near. Nobody is told what they may not see."),
		Blank:   notify.NotificationForm{Telling: notify.Telling{OnStored: true, Inbox: true, Mail: true, At: "07:00"}},
		Inputs:  v.notificationInputs,
		Columns: []settingColumn[notify.NotificationForm]{filterColumn(v, func(n notify.NotificationForm) filter.Filter { return n.Filter })},
		Trials: []settingTrial[notify.NotificationForm]{{v.t("Preview"), func(s draft) ([]block, error) {
			return v.rulePreview(v.Notify.Preview(v, v.actor, s.Cabinet, s.ID, s.Form))
		}}},
		Actions: runsAction[notify.NotificationForm](v),
	}
}

func (v *visit) notificationInputs(f *form, s *settingDraft[notify.NotificationForm]) error {
	n := &s.Form
	f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &n.Filter)
	f.add(heading(v.t("When")))
	f.checkbox("on_stored", v.t("A document is stored"), &n.OnStored)
	f.checkbox("on_changed", v.t("A document is changed"), &n.OnChanged)
	start := len(f.Blocks)
	choose(f, "date_field", v.t("A date comes near"), &n.DateField, fieldOptions("–", s.In.Fields, isDate)...)
	f.optionalNumber("days_before", v.t("Days before it"), &n.DaysBefore)
	f.group(start, "side-by-side")
	f.checkbox("paused", v.t("Paused"), &n.Paused)

	f.add(heading(v.t("Who is told, and how")))
	people, err := v.addresseeOptions(s.In.Fields, true)
	if err != nil {
		return err
	}
	f.addressees("recipients", v.t("Recipient"), &n.Recipients, 3, people)
	f.checkbox("inbox", v.t("In the inbox"), &n.Inbox)
	f.checkbox("mail", v.t("By mail"), &n.Mail).help(v.t("A mail holds the document's name and index values."))
	f.checkbox("digest", v.t("One mail a day, in place of one at once"), &n.Digest)
	f.text("at", v.t("Time of day for digests and dates"), &n.At)
	targets, err := v.Notify.Targets.Usable(v, v.actor, "")
	options := []option[settings.ID]{opt[settings.ID]("", "–")}
	for _, target := range targets {
		options = append(options, opt(target.ID, target.Name))
	}
	choose(f, "webhook", v.t("Webhook"), &n.Webhook, options...).help(v.t("A system administrator says which addresses can be called."))
	return err
}

func (v *visit) webhookTargetPages() settingPages[notify.Target, notify.WebhookForm] {
	type draft = settingDraft[notify.WebhookForm]
	return settingPages[notify.Target, notify.WebhookForm]{
		Store: v.Notify.Targets, Title: v.t("Webhook targets"), New: v.t("New webhook target"), Icon: "redo",
		Help: v.t("Those who may use a target can have notifications send it the names and index values of documents."),
		Inputs: func(f *form, s *draft) error {
			f.text("url", v.t("Address"), &s.Form.URL).required()
			f.secret("secret", v.t("Secret that signs each call"), &s.Form.Secret, s.Form.SecretMark != "")
			f.textarea("certificate", v.t("Certificate to trust"), &s.Form.Certificate).
				help(v.t("Only for a server with a certificate of its own making: that certificate or its authority's, in the PEM format."))
			return nil
		},
		Columns: []settingColumn[notify.WebhookForm]{{v.t("Address"), func(s settings.Shown[notify.WebhookForm]) cell { return cell{Text: s.Form.URL} }}},
		Trials: []settingTrial[notify.WebhookForm]{{v.t("Test"), func(s draft) ([]block, error) {
			if err := v.Notify.TestTarget(v, v.actor, s.ID, s.Form); err != nil {
				return nil, err
			}
			return []block{success(v.t("The target has taken a test call."))}, nil
		}}},
	}
}

func (v *visit) inbox() error {
	messages, err := v.Notify.Inbox(v, v.actor)
	if err != nil {
		return err
	}
	settled, err := v.settledTasks(messages)
	if err != nil {
		return err
	}
	s := screen{Title: v.t("Inbox")}
	t := &table{Columns: []string{v.t("Message"), v.t("Document"), v.t("Time"), ""}, Empty: empty{Icon: "mail", Title: v.t("No messages"), Text: v.t("Notifications and new tasks show up here.")}}
	for _, m := range messages {
		text, doc, state := cell{Text: v.locale.Phrase(m.Text), URL: m.Page}, cell{}, cell{}
		if m.Cause.Format != "" {
			text.Note = v.locale.Sentence(m.Cause)
		}
		if settled[m.Page] {
			text.URL, text.Note = "", v.t("It no longer waits for you.")
		}
		if m.Document.ID != "" {
			doc = cell{Text: m.Document.Name, URL: documentURL(m.Document.ID), Note: m.Document.Cabinet.Name}
			text.URL = cmp.Or(text.URL, doc.URL)
		}
		if m.Unread {
			state = cell{Text: v.t("New"), Tone: good}
			s.Actions = actions{post(v.t("Mark all as read"), withQuery(inboxPath+"/read", "up_to", strconv.FormatInt(messages[0].ID, 10)))}
		}
		t.row(text, doc, cell{Text: v.locale.Time(m.At)}, state)
	}
	return v.show(s, t)
}

// settledTasks returns the addresses of the tasks that the messages tell of, and that the user can no longer decide.
func (v *visit) settledTasks(messages []notify.Message) (map[string]bool, error) {
	settled := map[string]bool{}
	for _, m := range messages {
		if strings.HasPrefix(m.Page, tasksPath+"/") {
			settled[m.Page] = true
		}
	}
	if len(settled) == 0 {
		return settled, nil
	}
	open, err := v.Workflows.Tasks(v, v.actor)
	if len(open) >= workflow.TaskLimit { // Any of them may be among those that the list leaves out.
		clear(settled)
	}
	for _, task := range open {
		delete(settled, at(tasksPath, task.ID))
	}
	return settled, err
}

// withCount adds a count to a label, of which limit stands for that many or more.
func withCount(label string, count, limit int) string {
	switch {
	case count == 0:
		return label
	case count >= limit:
		return label + " (" + strconv.Itoa(limit) + "+)"
	}
	return label + " (" + strconv.Itoa(count) + ")"
}

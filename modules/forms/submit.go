package forms

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"strongroom/modules/audit"
	"strongroom/modules/documents"
	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/rule"
	"strongroom/modules/throttle"
	"strongroom/storage/database"
)

// Submission is a form on its way in. It must be closed.
type Submission struct {
	*Sheet
	owner  rights.Actor
	upload *documents.Upload
	room   int64
}

func errClosed() error {
	return fault.Conflict("this form cannot be sent at the moment; please tell the office")
}

// Begin starts a submission, before anything of it is read.
func (sheet *Sheet) Begin(ctx context.Context) (_ *Submission, err error) {
	s, f := sheet.service, sheet.form
	if sheet.by.UserID == "" && (!s.addresses.Take(throttle.Network(sheet.by.Address)) || !s.links.Take(string(f.ID))) {
		return nil, fault.TooMany("this form has been sent too often; wait %d minutes, and try again", int(AddressPause.Minutes()))
	}
	sub := &Submission{Sheet: sheet, room: SizeLimit}
	if sub.owner, err = s.deps.Actors.Owner(ctx, f.Head, rights.ManageForms); err == nil {
		sub.upload, err = s.deps.Documents.Begin(ctx, sub.owner, f.Value.Cabinet)
	}
	if err != nil {
		return nil, sheet.fail(ctx, err)
	}
	return sub, nil
}

// fail puts a failure that is not the sender's in the form's log, and tells them nothing of it.
func (sheet *Sheet) fail(ctx context.Context, cause error) error {
	s := sheet.service
	if fault.Is(cause, fault.KindInternal) {
		return cause
	}
	if len(fault.Of(cause).Fields) > 0 {
		cause = fault.Invalid("a value that the form sets is not allowed in the cabinet")
	}
	return errors.Join(errClosed(), s.deps.Data.Write(ctx, func(tx *database.Tx) error {
		return s.deps.Jobs.Log(tx, rule.JobOf(LogKind, sheet.form.Head), fault.Text{}, cause)
	}))
}

// Close removes what has arrived, but was not stored.
func (sub *Submission) Close() error { return sub.upload.Close() }

// AddFile takes an attachment.
func (sub *Submission) AddFile(name string, content io.Reader) error {
	if !sub.Attachments {
		return fault.At("file", fault.Invalid("this form takes no attachments"))
	}
	limited := &io.LimitedReader{R: content, N: sub.room + 1}
	if len(sub.upload.Files()) < FileLimit {
		if err := sub.upload.AddFile(name, limited); err != nil || limited.N > 0 {
			sub.room = limited.N - 1
			return err
		}
	}
	return fault.At("file", fault.TooLarge("a form takes at most %d attachments, of %d MiB together", FileLimit, SizeLimit>>20))
}

// Send stores the answers, which are given by label, and starts the form's workflow. Faults are at the labels.
// It returns a receipt, which is the document's id.
func (sub *Submission) Send(ctx context.Context, given fields.Input, locale fields.Locale) (documents.ID, error) {
	s, f := sub.service, sub.form.Value
	answers, err := sub.parse(given, locale)
	if err != nil {
		return "", err
	}
	if err := sub.print(ctx, answers); err != nil {
		return "", err
	}
	values := fields.Input{}
	for _, fixed := range f.Values {
		values[fixed.Field] = fields.Entry{Text: fixed.Value, Exact: true}
	}
	set := func(field, value string) {
		if field != "" && value != "" {
			values[field] = fields.Entry{List: []string{value}, Exact: true}
		}
	}
	for i, q := range f.Questions {
		set(q.Field, answers[i])
	}
	set(f.SubmitterField, sub.by.User)
	doc, err := database.Change(ctx, s.deps.Data, func(tx *database.Tx) (documents.Document, error) { return sub.store(tx, values) })
	if err != nil {
		return "", sub.blame(ctx, err)
	}
	return doc.ID, nil
}

func (sub *Submission) store(tx *database.Tx, values fields.Input) (documents.Document, error) {
	s, f := sub.service, sub.form
	doc, err := sub.upload.StoreIn(tx, documents.Filing{Name: strings.TrimSuffix(f.Name+", "+sub.by.User, ", "), Values: values})
	if err != nil {
		return doc, err
	}
	if doc.Cabinet.HighSecurity && sub.by.UserID == "" { // It has been marked since.
		return doc, fault.Forbidden("a form for a high-security cabinet cannot be public")
	}
	event := doc.Event(audit.Submit)
	event.Detail = f.Name
	err = errors.Join(s.deps.Audit.Record(tx, sub.by, event), s.deps.Jobs.Log(tx, rule.JobOf(LogKind, f.Head), fault.Say("a form was stored"), nil))
	if err != nil || f.Value.Workflow == "" {
		return doc, err
	}
	return doc, s.deps.Workflows.StartFor(tx, sub.owner, f.Value.Workflow, doc.ID, sub.by, rights.UserID(sub.by.UserID))
}

// blame puts a refused value at its question, without the cabinet's words, which could tell of other documents.
func (sub *Submission) blame(ctx context.Context, cause error) error {
	s := sub.service
	schema, err := database.Fetch(ctx, s.Forms.DB(), func(tx *database.Tx) (fields.Schema, error) { return s.Forms.SchemaOf(tx, sub.form) })
	var faults fault.Fields
	for _, refused := range fault.Of(cause).Fields {
		for _, q := range sub.form.Value.Questions {
			if q.Field != "" && rule.FieldName(schema, fields.ID(q.Field)) == refused.Name {
				faults.Check(q.Label, fault.Invalid("this answer cannot be accepted; please check it"))
			}
		}
	}
	if err != nil || len(faults) > 0 {
		return cmp.Or(err, faults.Err())
	}
	return sub.fail(ctx, cause)
}

// parse returns the canonical answer to each question.
func (sub *Submission) parse(given fields.Input, locale fields.Locale) ([]string, error) {
	var faults fault.Fields
	entries, answers := make([]fields.Entry, len(sub.Questions)), make([]string, len(sub.Questions))
	for label, entry := range given {
		if i := indexOf(sub.Questions, label); i >= 0 {
			entries[i] = entry
		} else {
			faults.Check("answers", fault.Invalid("the form has no question %q", label))
		}
	}
	for i, q := range sub.Questions {
		values, err := fields.Field{Type: q.Type}.Parse(entries[i], locale)
		switch answers[i] = strings.Join(values, ""); {
		case err != nil:
		case q.Type == YesNo && !slices.Contains([]string{"", "yes", "no"}, answers[i]), q.Type == Choice && answers[i] != "" && !slices.Contains(q.Options, answers[i]):
			err = fault.Invalid("choose one of the options")
		case q.Required && (answers[i] == "" || q.Type == YesNo && answers[i] == "no"):
			err = fault.Invalid("a value is required")
		case q.Type == YesNo:
			answers[i] = cmp.Or(answers[i], "no")
		}
		faults.Check(q.Label, err)
	}
	return answers, faults.Err()
}

// print makes the PDF the document's first file. Where the server lacks a font for an answer, the text goes along, so that nothing is lost.
func (sub *Submission) print(ctx context.Context, answers []string) error {
	s := sub.service
	words := func(text fault.Text) string { return s.deps.Words(sub.owner.User.Locale, text) }
	sent := s.deps.Now().In(sub.owner.Locale.Location()).Format(time.DateTime + " MST")
	head := fault.Say("Sent by %s on %s", sub.by.User, sent)
	if sub.by.UserID == "" {
		head = fault.Say("Sent through the public link on %s", sent)
	}
	parts := []string{sub.Name + "\n" + sub.owner.Organization.Name + "\n" + words(head), sub.Intro}
	for i, q := range sub.Questions {
		answer := cmp.Or(answers[i], "–")
		if q.Type == YesNo {
			answer = words(map[string]fault.Text{"yes": fault.Say("yes"), "no": fault.Say("no")}[answer])
		}
		// The indent keeps an answer from passing for a question.
		parts = append(parts, q.Label+"\n    "+strings.ReplaceAll(answer, "\n", "\n    "))
	}
	for _, file := range sub.upload.Files() {
		parts = append(parts, words(fault.Say("Attached: %s", file.Name)))
	}
	text := strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n")
	pdf, missing, err := s.deps.Printer.TextPDF(ctx, text)
	name := strings.NewReplacer("/", "-", `\`, "-").Replace(sub.Name)
	if err == nil && missing != "" {
		err = sub.upload.AddFile(name+".txt", strings.NewReader(text))
	}
	if err != nil {
		return err
	}
	return sub.upload.AddFirst(name+".pdf", bytes.NewReader(pdf))
}

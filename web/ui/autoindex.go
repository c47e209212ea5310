package ui

import (
	"cmp"
	"strings"

	"strongroom/modules/autoindex"
	"strongroom/modules/filter"
	"strongroom/modules/jobs"
	"strongroom/modules/rule"
	"strongroom/modules/schedule"
	"strongroom/modules/settings"
)

const (
	autoindexPath = cabinetsPath + "/:id/autoindex-jobs"
	listFeedsPath = settingsPath + "/list-feeds"
)

func autoindexRoutes(r routes) {
	fillingRoutes(r, autoindexPath, autoindex.RunJob, (*visit).autoindexPages)
	fillingRoutes(r, listFeedsPath, autoindex.FeedJob, (*visit).listFeedPages)
}

func fillingRoutes[T, Form any](r routes, path string, kind jobs.Kind, describe func(*visit) settingPages[T, Form]) {
	settingRoutes(r, path, describe)
	logPage(r, path, describe, func(v *visit, id settings.ID) (jobs.History, error) { return v.Autoindex.History(v, v.actor, kind, id) })
	r.post(path+"/:setting/run", func(v *visit) error {
		if err := v.Autoindex.Start(v, v.actor, kind, v.settingID()); err != nil {
			return err
		}
		return v.redirect(v.echo.Request().URL.EscapedPath() + "s")
	})
}

func fillingActions[Form any](v *visit) func(settings.Shown[Form], string) actions {
	return func(s settings.Shown[Form], address string) actions {
		if !s.CanAdminister {
			return nil
		}
		return actions{post(v.t("Run now"), address+"/run"), link(v.t("Runs"), address+"/runs")}
	}
}

func (v *visit) autoindexPages() settingPages[autoindex.Job, autoindex.AutoindexJob] {
	type job = autoindex.AutoindexJob
	return settingPages[autoindex.Job, job]{
		Store: v.Autoindex.Jobs, Title: v.t("Autoindex jobs"), New: v.t("New autoindex job"), Home: automationPath, Everyone: true,
		Help:    v.t("An autoindex job fills fields from a data source by a matching key, or from a document's e-invoice."),
		Loss:    v.t("Documents keep their values."),
		Blank:   job{Filling: autoindex.Filling{OnStoring: true, Schedule: schedule.Rhythm{Every: schedule.Never}}},
		Inputs:  v.autoindexInputs,
		Columns: []settingColumn[job]{filterColumn(v, func(j job) filter.Filter { return j.Filter })},
		Trials:  []settingTrial[job]{{v.t("Preview"), v.previewAutoindex}},
		Actions: fillingActions[job](v),
	}
}

func (v *visit) autoindexInputs(f *form, s *settingDraft[autoindex.AutoindexJob]) error {
	job, names := &s.Form, fieldsByName(s.In.Fields)
	options, err := v.sourceOptions()
	choose(f, "source", v.t("Data source"), &job.Source, append(options, opt(settings.ID(""), v.t("The document's e-invoice")))...).
		help(v.t("Files, cabinets and databases are set up under Settings, Data sources."))
	choose(f, "key_field", v.t("Key field"), &job.KeyField, names...).help(v.t("Its value is looked up in the source's key column. An e-invoice needs none."))
	rows(f, "fills", v.t("Fields to fill"), &job.Fills, autoindex.ColumnFill{}, func(prefix string, fill *autoindex.ColumnFill) {
		f.text(prefix+"column", v.t("Column"), &fill.Column)
		choose(f, prefix+"field", v.t("Goes into"), &fill.Field, names...)
	}).help(v.t("An e-invoice has the columns number, date, seller, total, tax, due_date and iban."))
	f.checkbox("overwrite", v.t("Replace values that are there"), &job.Overwrite)
	f.ruleFilter("filter", v.t("Applies to"), s.In.Fields, &job.Filter)
	f.checkbox("on_storing", v.t("Run for each document that is stored"), &job.OnStoring)
	f.rhythm("schedule", v.t("Run for all documents"), &job.Schedule)
	return err
}

func (v *visit) previewAutoindex(s settingDraft[autoindex.AutoindexJob]) ([]block, error) {
	p, err := v.Autoindex.Preview(v, v.actor, s.Cabinet, s.ID, s.Form)
	if err != nil {
		return nil, err
	}
	blocks := []block{info(v.n(p.Changed, "%d document would be filled.", "%d documents would be filled."))}
	if p.Faulty > 0 {
		blocks = append(blocks, warning(v.n(p.Faulty, "%d document would be left because of a fault.", "%d documents would be left because of a fault.")))
	}
	t := &table{Columns: []string{v.t("Name"), v.t("Index values")}}
	for _, c := range p.First {
		var changes []string
		for _, field := range c.Document.Cabinet.Fields {
			if values, ok := c.Values[field.ID]; ok {
				changes = append(changes, field.Name+": "+cmp.Or(v.locale.Values(field.Type, c.Document.Values[field.ID]), "–")+" → "+v.locale.Values(field.Type, values))
			}
		}
		outcome := cell{Text: strings.Join(changes, "; ")}
		if c.Fault != nil {
			outcome = cell{Text: v.t("Left as it is"), Tone: caution, Note: v.locale.Cause(c.Fault)}
		}
		t.row(cell{Text: c.Document.Name, URL: documentURL(c.Document.ID)}, outcome)
	}
	if len(t.Rows) > 0 {
		blocks = append(blocks, t)
	}
	return blocks, nil
}

func (v *visit) listFeedPages() settingPages[autoindex.ListFeed, autoindex.ListFeed] {
	type feed = autoindex.ListFeed
	return settingPages[feed, feed]{
		Store: v.Autoindex.Feeds, Title: v.t("List feeds"), New: v.t("New list feed"), Everyone: true,
		Help:  v.t("A feed replaces the entries of a select list with a column of a data source. Everyone who uses the list sees them."),
		Loss:  v.t("The list keeps its entries."),
		Blank: feed{Schedule: schedule.Rhythm{Every: schedule.Hourly}},
		Inputs: func(f *form, s *settingDraft[feed]) error {
			all, listsErr := v.SelectLists.Store.List(v, v.actor, "")
			var lists []option[settings.ID]
			for _, list := range all {
				if list.CanAdminister {
					lists = append(lists, opt(list.ID, list.Name))
				}
			}
			options, err := v.sourceOptions()
			if len(lists) == 0 || len(options) == 0 {
				f.add(warning(v.t("A feed needs a select list that you administer, and a data source. Create them first.")))
			}
			choose(f, "select_list", v.t("Select list"), &s.Form.List, lists...)
			choose(f, "source", v.t("Data source"), &s.Form.Source, options...)
			f.text("column", v.t("Column"), &s.Form.Column).help(v.t("Leave it empty for the key column."))
			f.rhythm("schedule", v.t("Refresh the list"), &s.Form.Schedule)
			return cmp.Or(listsErr, err)
		},
		Columns: []settingColumn[feed]{{v.t("Refresh the list"), func(s settings.Shown[feed]) cell { return cell{Text: v.describeRhythm(s.Form.Schedule)} }}},
		Trials: []settingTrial[feed]{{v.t("Preview"), func(s settingDraft[feed]) ([]block, error) {
			entries, err := v.Autoindex.PreviewFeed(v, v.actor, s.ID, s.Form)
			if err != nil {
				return nil, err
			}
			return []block{
				info(v.n(len(entries), "The list would have %d entry.", "The list would have %d entries.")),
				paragraph(strings.Join(entries[:min(len(entries), rule.Previewed)], "; ")),
			}, nil
		}}},
		Actions: fillingActions[feed](v),
	}
}

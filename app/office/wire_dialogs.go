package office

import (
	"context"

	"strongroom/modules/dialogs"
	"strongroom/modules/selectlists"
)

func (o *Office) wireDialogs(context.Context) error {
	o.SelectLists = selectlists.New(selectlists.Deps{Settings: o.Settings, Cabinets: o.Cabinets})
	o.Dialogs = dialogs.New(dialogs.Deps{Settings: o.Settings, Cabinets: o.Cabinets, Documents: o.Documents, Search: o.Search})
	o.Cabinets.ReviewBy(o.SelectLists.Review)
	o.Cabinets.ReviewBy(o.Dialogs.Review)
	o.Documents.RuleBy(o.Dialogs, o.SelectLists)
	o.Rights.AdjustBy(o.Dialogs.Adjust)
	return nil
}

package office

import (
	"context"

	"strongroom/modules/bulk"
	"strongroom/modules/pages"
	"strongroom/modules/trays"
)

func (o *Office) wireTrays(context.Context) error {
	o.Trays = trays.New(trays.Deps{Settings: o.Settings, Data: o.Dir.Data, Audit: o.Audit, Cabinets: o.Cabinets, Documents: o.Documents})
	o.Rights.AdjustBy(o.Trays.Adjust)
	o.Documents.TraysBy(o.Trays)
	o.Pages = pages.New(pages.Deps{DB: o.Dir.Data, Audit: o.Audit, Documents: o.Documents, PDFs: o.Extract})
	o.Bulk = bulk.New(bulk.Deps{Documents: o.Documents, Log: o.logOf("bulk")})
	return nil
}

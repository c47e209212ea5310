package ui

import (
	"strongroom/modules/fulltext"
	"strongroom/modules/rights"
	"strongroom/modules/workflow"
)

const recentDocuments = 8

func homeRoutes(r routes) { r.get("/", (*visit).home) }

func (v *visit) home() error {
	var blocks []block
	for _, build := range []func() ([]block, error){
		v.alerts,
		v.replicationNotices,
		v.backgroundWork,
		v.waitingTasks,
		v.cabinetTiles,
		v.recentlyStored,
	} {
		more, err := build()
		if err != nil {
			return err
		}
		blocks = append(blocks, more...)
	}
	return v.show(screen{Title: v.t("Home")}, blocks...)
}

func (v *visit) backgroundWork() (blocks []block, _ error) {
	counts, err := v.Jobs.Count(v, v.actor)
	manages := v.actor.Can(rights.ManageJobs)
	if counts.Failed > 0 && manages {
		failed := v.n(counts.Failed, "%d background job has failed.", "%d background jobs have failed.")
		blocks = append(blocks, warning(failed).leading(v.t("Show the jobs"), jobsPath))
	}
	if counts.Pending > 0 {
		pending := info(v.n(counts.Pending, "%d job is still being worked on in the background.", "%d jobs are still being worked on in the background."))
		if manages {
			pending = pending.leading(v.t("Show the jobs"), jobsPath)
		}
		blocks = append(blocks, pending)
	}
	return blocks, err
}

// waitingTasks repeats the sidebar's count, which a phone keeps behind its menu.
func (v *visit) waitingTasks() ([]block, error) {
	count, err := v.Workflows.Count(v, v.actor)
	if count == 0 {
		return nil, err
	}
	text := v.n(count, "%d task is waiting for you.", "%d tasks are waiting for you.")
	if count >= workflow.CountLimit {
		text = v.t("At least %d tasks are waiting for you.", count)
	}
	return []block{info(text).leading(v.t("Show the tasks"), tasksPath)}, err
}

func (v *visit) cabinetTiles() ([]block, error) {
	list, err := v.Cabinets.List(v, v.actor)
	if err != nil {
		return nil, err
	}
	if len(list) == 0 {
		return []block{v.noCabinet()}, nil
	}
	tiles := menu{Title: v.t("Cabinets")}
	for _, c := range list {
		count, err := v.Documents.Count(v, v.actor, c.ID)
		if err != nil {
			return nil, err
		}
		tile := entry{Label: c.Name, Icon: "cabinet", URL: cabinetURL(c.ID), Help: v.n(count, "%d document", "%d documents")}
		switch access := v.actor.In(c.ID); {
		case access.Has(rights.Search):
		case access.Has(rights.Store):
			tile.URL, tile.Help = storeURL(c.ID), v.t("Store documents")
		case access.Has(rights.Audit) && !access.Has(rights.Own):
			tile.URL, tile.Help = cabinetAuditURL(c.ID), v.t("Audit trail")
		case v.manages(c.ID):
			tile.URL, tile.Help = at(cabinetsPath, c.ID), v.t("Settings")
		default:
			continue
		}
		tiles.Entries = append(tiles.Entries, tile)
	}
	return []block{tiles}, nil
}

func (v *visit) noCabinet() empty {
	if !v.actor.Can(rights.CreateCabinets) {
		return empty{Icon: "lock", Title: v.t("No cabinet is open to you yet"), Text: v.t("Ask an administrator or a cabinet's owner for access.")}
	}
	return empty{
		Icon: "cabinet", Title: v.t("Create your first cabinet"), Actions: actions{v.newCabinetAction().primary()},
		Text: v.t("A cabinet holds documents that share their index fields and their rights."),
	}
}

func (v *visit) recentlyStored() ([]block, error) {
	if !v.mayAnywhere(rights.Search) {
		return nil, nil
	}
	result, err := v.Search.Search(v, v.actor, fulltext.Query{Limit: recentDocuments})
	if err != nil {
		// The way to the settings must stay open while the index is unavailable.
		return []block{warning(v.cause(err))}, nil
	}
	if len(result.Hits) == 0 {
		return []block{v.noDocuments("")}, nil
	}
	list := v.hitList(listing{}, result)
	for i := range list.Columns {
		list.Columns[i].URL, list.Columns[i].Sorted = "", ""
	}
	return []block{group{Class: "stack tight", Blocks: []block{heading(v.t("Recently stored")), list}}}, nil
}

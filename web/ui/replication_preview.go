package ui

import (
	"slices"
	"strings"

	"strongroom/modules/replication"
)

func (v *visit) previewReplication(s replicationDraft) ([]block, error) {
	p, err := v.Replication.Preview(v, v.actor, s.Cabinet, s.ID, s.Form)
	if err != nil {
		return nil, err
	}
	where := func(planned replication.Planned) string {
		if planned.Action == replication.Clash || planned.Action == replication.Refuse {
			return ""
		}
		return p.Places[planned.On.Side()]
	}
	total, sums := 0, []string{}
	for planned, count := range p.Counts {
		total, sums = total+count, append(sums, strings.TrimSuffix(v.t("%d × %s", count, v.replicationAction(planned.Action))+", "+where(planned), ", "))
	}
	slices.Sort(sums)
	blocks := []block{info(v.n(total, "A run would touch %d document now.", "A run would touch %d documents now."))}
	if p.Partial {
		blocks = append(blocks, warning(v.t("Only the first %d documents have been looked at.", replication.PreviewLimit)))
	}
	if p.Wave {
		blocks = append(blocks, warning(v.t("That is an unusual wave of deletions or changes, so the run would stop and ask.")))
	}
	var joined []string
	for _, pair := range p.Joined {
		joined = append(joined, strings.Join(slices.Compact([]string{pair.Source, pair.Target}), " → "))
	}
	blocks = append(blocks, facts{
		{v.t("Documents"), strings.Join(sums, "; ")}, {v.t("Fields that travel"), strings.Join(joined, ", ")}, {v.t("Fields without a partner"), strings.Join(p.Unjoined, ", ")},
	})
	t := &table{Columns: []string{v.t("Name"), v.t("What would happen")}}
	for _, item := range p.First {
		what := cell{Text: v.replicationAction(item.Action), Note: where(replication.Planned{Action: item.Action, On: item.On})}
		if item.Fault != nil {
			what.Note = v.locale.Cause(item.Fault)
		}
		t.row(v.itemName(item), what)
	}
	if total > 0 {
		blocks = append(blocks, t)
	}
	return blocks, nil
}

func (v *visit) replicationAction(action replication.Action) string {
	return map[replication.Action]string{
		replication.Create: v.t("Store as new"), replication.Update: v.t("Bring up to date"), replication.Remove: v.t("Check the copy, then delete"),
		replication.Clash: v.t("Conflict"), replication.Refuse: v.t("Left as it is"),
		replication.Action(replication.Trash): v.t("Put in the trash"), replication.Action(replication.Restore): v.t("Take out of the trash"),
		replication.Action(replication.Protect): v.t("Pass on a hold or retention"), replication.Action(replication.Lift): v.t("Lift the hold"),
	}[action]
}

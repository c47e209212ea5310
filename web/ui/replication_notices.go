package ui

import (
	"strongroom/modules/documents"
	"strongroom/modules/rights"
)

// replicationNotices tells those who may use a job that it has failed, or waits for them.
func (v *visit) replicationNotices() (blocks []block, _ error) {
	all, err := v.Replication.Waiting(v, v.actor)
	for _, s := range all {
		if s.Wave > 0 {
			blocks = append(blocks, v.waveNotice(s))
		}
		if cause, failed := s.Failure(); failed {
			blocks = append(blocks, warning(v.t("The last run of %q has failed.", s.Name)+" "+v.locale.Sentence(cause)).leading(v.t("Runs"), at(replicationPath, s.ID)))
		}
		if count := s.Conflicts + s.Problems; count > 0 {
			text := s.Name + ": " + v.n(count, "%d document needs attention.", "%d documents need attention.")
			blocks = append(blocks, warning(text).leading(v.t("Show"), at(replicationPath, s.ID)))
		}
	}
	return blocks, err
}

// masterOf names the document that another is a copy of.
func (v *visit) masterOf(doc documents.Document) string {
	if doc.Origin.Document == "" {
		return ""
	}
	return v.t("%d in %s (%s)", doc.Origin.Number, doc.Origin.CabinetName, doc.Origin.System)
}

// copyNotices say that a document is a read-only copy, or in conflict with its partner.
func (v *visit) copyNotices(doc documents.Document) (notices []notice) {
	if doc.Origin.ReadOnly {
		n := info(v.locale.Cause(documents.ErrReadOnly(doc)))
		if doc.Access.Has(rights.Own) {
			n = n.leading(v.t("If the master is gone"), at(cabinetsPath, doc.Cabinet.ID, "release"))
		}
		notices = append(notices, n)
	}
	disputes, err := v.Replication.DisputesOf(v, v.actor, doc)
	if err != nil {
		return append(notices, failure(v.refused(err)))
	}
	for _, d := range disputes {
		n := warning(v.t("This document has also been changed in another cabinet. Each keeps its change until someone chooses."))
		if d.Key != "" {
			n = n.leading(v.t("Choose"), at(replicationPath, d.Job, "conflicts", string(d.Key)))
		}
		notices = append(notices, n)
	}
	return notices
}

func (v *visit) releaseCopies() error {
	c, err := v.cabinet()
	if err == nil && !v.posted() {
		err = v.actor.NeedIn(c.ID, rights.Own)
	}
	if err != nil {
		return err
	}
	return v.confirm(confirmation{
		Title: v.t("Release the read-only documents in %q?", c.Name), Button: v.t("Release them"),
		Text: v.t("They can then be changed here. If a job still synchronizes them, each such change is a conflict."),
		Back: cabinetURL(c.ID), Next: cabinetURL(c.ID), Done: v.t("The documents can be changed now."),
	}, func() error {
		_, err := v.Replication.Release(v, v.actor, c.ID)
		return err
	})
}

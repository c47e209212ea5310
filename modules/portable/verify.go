package portable

import (
	"maps"
	"slices"

	"strongroom/modules/audit/evidence"
	"strongroom/modules/fault"
)

// Verdict is what checking an archive has found.
type Verdict struct {
	Files    int                `json:"files"`
	Evidence []evidence.Summary `json:"evidence"`
	// Faults is empty for an archive that is as it was signed.
	Faults []string `json:"faults"`
}

// Verify holds every file to its checksum, and checks the evidence files. It needs no server and no secret.
func (r *Reader) Verify() Verdict {
	v := Verdict{Files: len(r.sums), Evidence: []evidence.Summary{}, Faults: []string{}}
	report := func(err error) { v.Faults = append(v.Faults, fault.Of(err).Error()) }
	listed := map[string]bool{sumsName: true, sealName: true}
	for _, sum := range r.sums {
		listed[sum.path] = true
	}
	// A document's file may have had its name respelled by a ZIP program.
	unlisted := map[checksum][]string{}
	for name, e := range r.entries {
		if !listed[name] {
			sha, _ := e.sha256() // One that cannot be read stands for no other.
			key := checksum{sha, folderOf(name)}
			unlisted[key] = append(unlisted[key], name)
		}
	}
	for _, sum := range r.sums {
		e, found := r.entries[sum.path]
		if key := (checksum{sum.sha256, folderOf(sum.path)}); !found && key.path != "" && len(unlisted[key]) > 0 {
			unlisted[key] = unlisted[key][1:]
		} else if !found {
			report(errMissing(sum.path))
		} else if sha, err := e.sha256(); err != nil || sha != sum.sha256 {
			report(errChanged(sum.path))
		}
	}
	for _, name := range slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(unlisted))...))) {
		report(fault.Invalid("the file %q was added to the archive", name))
	}
	for _, cabinet := range r.Manifest.Cabinets {
		if e, found := r.entries[cabinet.Evidence]; found {
			summary, err := r.verifyEvidence(e)
			if v.Evidence = append(v.Evidence, summary); err != nil {
				report(fault.At(cabinet.Evidence, err))
			}
		}
	}
	return v
}

func (r *Reader) verifyEvidence(e entry) (evidence.Summary, error) {
	content, err := e.open()
	if err != nil {
		return evidence.Summary{}, err
	}
	defer content.Close()
	return evidence.Verify(content, evidence.Expected{Fingerprint: r.Fingerprint})
}

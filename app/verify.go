package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"strongroom/app/office"
	"strongroom/modules/flaw"
	"strongroom/modules/jobs"
	"strongroom/modules/recovery"
	"strongroom/storage/datadir"
	"strongroom/storage/snapshot"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check databases, headers, files and audit streams against each other, whether or not the server is running",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if datadir.RoleOf(flagValue(cmd, "data")) == datadir.Standby {
				return verifyStandby(cmd)
			}
			mode := datadir.Beside
			if flagValue(cmd, "accept-losses") == "true" {
				mode = datadir.Alone
			}
			return withOfficeFor(cmd, mode, func(o *office.Office) error { return verify(cmd, o) })
		},
	}
	cmd.Flags().String("repair-from", "", "the PLACE of a backup from which to take the files that are missing or damaged")
	cmd.Flags().Bool("accept-losses", false, "give up the files that no backup has, so that verifications and backups no longer fail for them; the server has to be stopped")
	cmd.MarkFlagsMutuallyExclusive("repair-from", "accept-losses")
	addPlaceFlags(cmd)
	return cmd
}

func verify(cmd *cobra.Command, o *office.Office) error {
	var from *snapshot.Repository
	if flagValue(cmd, "repair-from") != "" {
		p, err := placeOf(cmd, "repair-from")
		if err != nil {
			return err
		}
		from = o.Backups.Repository(p)
		if exists, err := from.Exists(cmd.Context()); err != nil || !exists {
			return errors.Join(err, fmt.Errorf("%s holds no backup of this system", p))
		}
	}
	if flagValue(cmd, "accept-losses") == "true" {
		if err := o.Recovery.AcceptLosses(cmd.Context(), watchProgress("looking for losses")); err != nil {
			return err
		}
	}
	var report recovery.Report
	err := o.Jobs.Perform(cmd.Context(), jobs.Job{Kind: recovery.VerifyJob}, watchProgress("verifying"), func(job jobs.Job) (err error) {
		report, err = o.Recovery.Run(cmd.Context(), job, from)
		return err
	})
	if report.Time.IsZero() { // A damaged database may fail to keep a report that can still be printed.
		return err
	}
	result := struct {
		Documents int          `json:"documents"`
		Faults    []shownFault `json:"faults"`
		Repaired  []string     `json:"repaired"`
		Lost      []shownFault `json:"lost"`
	}{report.Documents, showFaults(report.Flaws), append([]string{}, report.Repaired...), showFaults(report.Lost)}
	var lines []string
	for _, file := range report.Repaired {
		lines = append(lines, "repaired: "+file)
	}
	for _, line := range faultLines(result.Lost) {
		lines = append(lines, "accepted as lost, "+line)
	}
	lines = append(append(lines, faultLines(result.Faults)...), fmt.Sprintf("Documents checked: %d. Faults: %d.", report.Documents, len(report.Flaws)))
	if from != nil && slices.ContainsFunc(report.Flaws, flaw.Flaw.Mendable) {
		lines = append(lines, `This backup has no sound copy of what is still missing or damaged. Try any other; then "strongroom verify --accept-losses" gives those files up.`)
	}
	if len(report.Flaws) > 0 {
		err = errors.Join(err, errors.New("the stored data has faults"))
	}
	return errors.Join(printResult(cmd, result, strings.Join(lines, "\n")), err)
}

type shownFault struct {
	flaw.Flaw
	Text string `json:"text"`
}

func showFaults(flaws []flaw.Flaw) []shownFault {
	shown := make([]shownFault, len(flaws))
	for i, f := range flaws {
		shown[i] = shownFault{f, f.Text.String()}
	}
	return shown
}

func faultLines(faults []shownFault) (lines []string) {
	for _, f := range faults {
		line := string(f.Kind) + ": " + f.Text
		if f.Number > 0 {
			line += fmt.Sprintf(" (document %d)", f.Number)
		}
		if f.File != "" {
			line += "\n  " + f.File
		}
		lines = append(lines, line)
	}
	return lines
}

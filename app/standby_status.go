package app

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"strongroom/modules/standby"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
)

func standbyStatusCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "status",
		Short: "Tell this data directory's role, and how far behind a standby is; it needs no key",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			data := flagValue(cmd, "data")
			if _, err := os.Stat(filepath.Join(data, "keyring")); err != nil {
				return fmt.Errorf("%s is no Strongroom data directory; name the right one with --data", data)
			}
			switch datadir.RoleOf(data) {
			case datadir.Standby:
				return printStandby(cmd, data)
			case datadir.Fenced:
				return printFence(cmd, data)
			}
			p, err := standby.ReadPromotion(data)
			if err != nil {
				return err
			}
			text := "This server is a primary. Settings, Standby servers shows its standbys."
			if p != nil {
				p.Link, text = nil, describePromotion(*p)
			}
			return printResult(cmd, struct {
				Role      datadir.Role       `json:"role"`
				Promotion *standby.Promotion `json:"promotion,omitempty"`
			}{datadir.Primary, p}, text)
		},
	}
}

func localTime(t time.Time) string { return t.Local().Format(time.DateTime) }

func printStandby(cmd *cobra.Command, data string) error {
	s, err := standby.ReadStatus(data, time.Now())
	if err != nil {
		return fmt.Errorf(`%w; start "strongroom serve", which writes it anew`, err)
	}
	lines := []string{"This server is a standby of " + s.Primary + "."}
	if s.Promotable {
		lines = append(lines, fmt.Sprintf("It has all that was acknowledged until %s, by the primary's clock.", localTime(s.Received.Until)))
	} else {
		lines = append(lines, "It has not yet received the whole system, and cannot be promoted.")
	}
	if s.BehindSeconds != nil {
		lines = append(lines, fmt.Sprintf("It is %s behind.", time.Duration(*s.BehindSeconds*float64(time.Second)).Round(time.Second/10)))
	}
	if s.Progress.Total > 0 {
		lines = append(lines, fmt.Sprintf("Files of the present round: %d of %d.", s.Progress.Done, s.Progress.Total))
	}
	if s.Failure != "" {
		lines = append(lines, "Its last round has failed: "+s.Failure)
	}
	return printResult(cmd, struct {
		Role datadir.Role `json:"role"`
		standby.Status
	}{datadir.Standby, s}, strings.Join(lines, "\n"))
}

func printFence(cmd *cobra.Command, data string) error {
	fence, err := datadir.ReadFence(data)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("This server has been fenced since %s: %s.\n", localTime(fence.Time), database.ErrFenced)
	if fence.Address != "" {
		text += "The new primary is at " + fence.Address + ".\n"
	}
	switch {
	case fence.Unsent == nil:
		text += "It is not known which documents the standby has not received."
	case len(fence.Unsent) == 0:
		text += "The standby has received every change to a document."
	default:
		text += `The standby has not received the last change of these documents. "strongroom decrypt FOLDER --to DIR" saves one, ` +
			"from below " + filepath.Join(data, "blobs") + " or its storage location:\n  " + strings.Join(fence.Unsent, "\n  ")
	}
	return printResult(cmd, struct {
		Role datadir.Role `json:"role"`
		datadir.Fence
	}{datadir.Fenced, fence}, text)
}

func describePromotion(p standby.Promotion) string {
	text := fmt.Sprintf("This server has been the primary since %s.\n", localTime(p.Time))
	if p.Complete {
		return text + "The old primary is fenced, and all of its changes are here."
	}
	text += fmt.Sprintf("It has all that the old primary acknowledged until %s, by that one's clock. What came later is lost.\n", localTime(p.Received.Until))
	if p.PrimaryFenced {
		return text + "The old primary is fenced."
	}
	return text + "The old primary at " + p.Primary + " is not fenced yet. Keep people away from it until it has learned of the promotion."
}

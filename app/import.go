package app

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"strongroom/app/client"
	"strongroom/app/importer"
	"strongroom/modules/fields"
)

func importCommand() *cobra.Command {
	options := importer.Options{Progress: showProgress}
	cmd := &cobra.Command{
		Use:   "import DIR --cabinet NAME [--index FILE.csv | --paperless]",
		Short: "Store a folder tree through the API; run again, it stores only what is missing",
		Long:  "Store each file of a folder tree as a document, as the user whose token is in " + tokenVariable + ".\nRun again, it stores only what is missing.",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Dir = args[0]; options.Cabinet == "" {
				return usagef("give --cabinet")
			}
			if options.Paperless && options.Index != "" {
				return usagef("give --index or --paperless, not both")
			}
			if options.Index == "" && !cmd.Flags().Changed("paperless") {
				options.Paperless = options.Paperless || importer.IsPaperless(options.Dir)
			}
			if options.Parallel < 1 || options.Parallel > client.ConnectionLimit {
				return usagef("--parallel: choose a number from 1 to %d", client.ConnectionLimit)
			}
			if options.Locale, err = importLocale(cmd); err != nil {
				return err
			}
			if options.Signing, err = importSigning(cmd); err != nil {
				return err
			}
			return runImport(cmd, options)
		},
	}
	addURLFlag(cmd)
	flags := cmd.Flags()
	flags.StringVar(&options.Cabinet, "cabinet", "", "the name of the cabinet to store in")
	flags.StringVar(&options.Index, "index", "", `a CSV or xlsx file with a column "file" and a column for each field`)
	flags.BoolVar(&options.Paperless, "paperless", false, "the folder is an export of paperless-ngx; the default where it has a manifest.json and no --index is given")
	flags.StringVar(&options.Encoding, "encoding", "", "the encoding of the index, such as windows-1250; the default is to find it out")
	flags.StringArrayVar(&options.IgnoreColumns, "ignore-column", nil, "a column of the index to leave out; may be repeated")
	flags.String("decimal", "", "point or comma: how to read 1.234 where its column leaves that open")
	flags.String("dates", "", "day-first or month-first: how to read 03/04/2026 where its column leaves that open")
	flags.String("time-zone", "Local", "the zone of times that name none, such as Europe/Berlin")
	flags.IntVar(&options.Parallel, "parallel", 12, "how many files are sent at once")
	flags.BoolVar(&options.DryRun, "dry-run", false, "check everything, and store nothing")
	flags.Bool("sign", false, "sign each PDF with your certificate, whose password is read from standard input")
	flags.String("sign-reason", "", "the reason that the signatures give")
	flags.Bool("sign-timestamp", false, "add a timestamp to each signature")
	return cmd
}

// importSigning returns nil if nothing is to be signed.
func importSigning(cmd *cobra.Command) (_ *client.Signing, err error) {
	signing := client.Signing{Reason: flagValue(cmd, "sign-reason"), Timestamp: flagValue(cmd, "sign-timestamp") == "true"}
	if flagValue(cmd, "sign") != "true" {
		if signing != (client.Signing{}) {
			return nil, usagef("--sign-reason and --sign-timestamp need --sign")
		}
		return nil, nil
	}
	signing.Password, err = readSecret("password of your certificate")
	return &signing, err
}

func importLocale(cmd *cobra.Command) (locale fields.Locale, err error) {
	var known bool
	if locale.Decimal, known = map[string]byte{"": 0, "point": '.', "comma": ','}[flagValue(cmd, "decimal")]; !known {
		return locale, usagef("--decimal: choose point or comma")
	}
	if locale.Order, known = map[string]fields.DateOrder{"": 0, "day-first": fields.DayFirst, "month-first": fields.MonthFirst}[flagValue(cmd, "dates")]; !known {
		return locale, usagef("--dates: choose day-first or month-first")
	}
	if locale.Zone, err = time.LoadLocation(flagValue(cmd, "time-zone")); err != nil {
		return locale, usagef("--time-zone: name a zone such as Europe/Berlin")
	}
	return locale, nil
}

func runImport(cmd *cobra.Command, options importer.Options) error {
	server, err := connect(cmd)
	if err != nil {
		return err
	}
	report, err := importer.Run(cmd.Context(), server, options)
	if problem, ok := errors.AsType[*client.Problem](err); ok && problem.Status == http.StatusUnauthorized {
		err = fmt.Errorf("%s: %w", tokenVariable, err)
	} else if err != nil && cmd.Context().Err() != nil {
		err = errors.New("interrupted; run the import again to store the rest")
	}
	if err != nil && report.Stored+report.Present+report.Failed == 0 && flagValue(cmd, "json") != "true" {
		return err
	}
	switch {
	case err != nil:
	case len(report.Faults) > 0:
		err = errors.New("nothing was stored; mend the faults, and run the import again")
	case report.Failed > 0:
		err = errors.New("some files cannot be stored; once that is mended, run the import again")
	}
	return errors.Join(printResult(cmd, report, report.String()), err)
}

package app

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"strongroom/app/office"
	"strongroom/modules/standby"
	"strongroom/storage/datadir"
)

func standbyCommand() *cobra.Command {
	return group("standby", "Keep a second server ready to take the first one's place",
		standbySetupCommand(), standbyStatusCommand(), standbyPromoteCommand(), standbyUnfenceCommand())
}

func standbySetupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "setup --primary URL [--recovery-code-stdin]",
		Short: "Make an empty data directory a standby, and receive the whole system",
		Long: "Make an empty data directory a standby, and receive the whole system. \"strongroom serve\" then keeps it up to date.\n" +
			"The standby's token comes in " + tokenVariable + ". The key file has to be a copy of the primary's, unless the recovery code is given.\n" +
			"On a standby that exists, this changes the primary's address, the certificate or the token, and keeps the data.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return setUpStandby(cmd) },
	}
	cmd.Flags().String("primary", "", "the address of the primary; plain HTTP only on this machine")
	cmd.Flags().String("trust", "", "a file with the primary's self-signed certificate, or its authority's (PEM)")
	cmd.Flags().Bool("recovery-code-stdin", false, "write a key file, from the recovery code on standard input")
	cmd.Flags().Bool("rewind", false, "give up the changes that this standby has and the primary lacks")
	_ = cmd.MarkFlagRequired("primary") // The flag exists.
	return cmd
}

func readSetup(cmd *cobra.Command) (setup standby.Setup, err error) {
	setup = standby.Setup{Link: standby.Link{Address: flagValue(cmd, "primary"), Token: os.Getenv(tokenVariable)}, Rewind: flagValue(cmd, "rewind") == "true"}
	if setup.Token == "" {
		return setup, usagef("set %s to the standby's token, which the primary makes under Settings, Standby servers", tokenVariable)
	}
	if path := flagValue(cmd, "trust"); path != "" {
		text, err := os.ReadFile(path)
		if err == nil {
			setup.Certificate, _, err = transform.String(unicode.BOMOverride(transform.Nop), string(text))
		}
		if err != nil || setup.Certificate == "" {
			return setup, usagef("--trust: %w", cmp.Or(err, errors.New("the file is empty")))
		}
	}
	if flagValue(cmd, "recovery-code-stdin") == "true" {
		setup.RecoveryCode, err = readSecret("recovery code")
	}
	return setup, err
}

func setUpStandby(cmd *cobra.Command) error {
	config, err := officeConfig(cmd)
	if err != nil {
		return err
	}
	setup, err := readSetup(cmd)
	if err != nil {
		return err
	}
	shell, err := standby.SetUp(cmd.Context(), config.Directory(), setup)
	if err != nil {
		return err
	}
	return followIn(shell, config, func(_ datadir.Shell, follower *standby.Follower) error {
		follower.Watch = watchProgress("receiving")
		if err := follower.Compare(cmd.Context()); err != nil {
			return fmt.Errorf(`%w. What has arrived is kept: run this again, or start "strongroom serve"`, err)
		}
		return printResult(cmd, follower.Status(), fmt.Sprintf(`%s has received the whole system. Start "strongroom serve" to keep it up to date.`, shell.Path()))
	})
}

func standbyPromoteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "promote",
		Short: "Make this standby the primary, whether or not its server is running",
		Long: "Make this standby the primary, whether or not its server is running.\n" +
			"A primary that answers is fenced first and its last changes are fetched, so that nothing is lost.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return promote(cmd) },
	}
	cmd.Flags().Bool("force", false, "go on although the primary answers, but cannot be fenced or does not send its last changes")
	return cmd
}

func promote(cmd *cobra.Command) error {
	config, err := officeConfig(cmd)
	if err != nil {
		return err
	}
	force := flagValue(cmd, "force") == "true"
	if datadir.RoleOf(config.Data) == datadir.Standby {
		err = standby.RequestPromotion(cmd.Context(), config.Data, force, func() error {
			return withFollower(cmd.Context(), config, func(_ datadir.Shell, follower *standby.Follower) error { return follower.Promote(cmd.Context(), force) })
		})
	}
	p, readErr := standby.ReadPromotion(config.Data)
	if err = cmp.Or(err, readErr); err != nil {
		return err
	}
	if p == nil || datadir.RoleOf(config.Data) != datadir.Primary {
		return fmt.Errorf("%s belongs to no standby; run this on the standby's machine, with its --data", config.Data)
	}
	p.Link = nil
	return printResult(cmd, p, describePromotion(*p)+"\nA running server serves now; otherwise start \"strongroom serve\". It makes the search index anew.")
}

// verifyStandby works on a copy, since a verification writes its report.
func verifyStandby(cmd *cobra.Command) error {
	config, err := officeConfig(cmd)
	if err != nil {
		return err
	}
	if flagValue(cmd, "repair-from") != "" || flagValue(cmd, "accept-losses") == "true" {
		return usagef(`a standby is mended from its primary: delete each damaged file, and run "strongroom standby setup" again`)
	}
	return withFollower(cmd.Context(), config, func(_ datadir.Shell, follower *standby.Follower) error {
		return follower.Rehearse(cmd.Context(), func(copied datadir.Config) error {
			config.Data, config.Mode = copied.Path, datadir.Alone
			o, err := office.Open(cmd.Context(), config)
			if err != nil {
				return err
			}
			return errors.Join(verify(cmd, o), o.Close())
		})
	})
}

func standbyUnfenceCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "unfence",
		Short: "Let a fenced server write again, because the promoted one is gone for good; its server has to be stopped",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := officeConfig(cmd)
			if err != nil {
				return err
			}
			if datadir.RoleOf(config.Data) != datadir.Fenced {
				return fmt.Errorf("%s is not fenced", config.Data)
			}
			shell, err := datadir.OpenShell(cmd.Context(), config.Directory())
			if err != nil {
				return err
			}
			if err := errors.Join(standby.Unfence(cmd.Context(), shell, config.Now), shell.Close()); err != nil {
				return err
			}
			return printResult(cmd, map[string]datadir.Role{"role": datadir.Primary},
				"This server is a primary again, and no longer knows that standby. It lacks all that was done there; nothing now keeps both from serving.")
		},
	}
}

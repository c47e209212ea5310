// Package app holds the commands, one in each file.
package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit statuses beside 0.
const (
	exitFailed = 1
	exitUsage  = 2
)

// usageError is a command line that cannot be carried out as it stands.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs the command line, and returns the exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	root := newRoot()
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(readVariables(cmd), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "strongroom:", err)
	if _, wrong := errors.AsType[usageError](err); wrong || !started {
		fmt.Fprintf(os.Stderr, "See %q.\n", cmd.CommandPath()+" --help")
		return exitUsage
	}
	return exitFailed
}

func newRoot() *cobra.Command {
	root := group("strongroom", "A document management system that keeps everything on disk encrypted",
		serveCommand(),
		demoCommand(),
		initCommand(),
		importCommand(),
		exportCommand(),
		adminCommand(),
		verifyCommand(),
		backupCommand(),
		snapshotsCommand(),
		restoreCommand(),
		rebuildCommand(),
		standbyCommand(),
		decryptCommand(),
		keyCommand(),
		auditCommand(),
		archiveCommand(),
		versionCommand(),
	)
	root.Long = root.Short + ".\n\nEach flag has a variable: --key-file is STRONGROOM_KEY_FILE."
	root.Version = versionName()
	root.SetVersionTemplate(thisBuild().String() + "\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	addCommonFlags(root)
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.RunE = wantCommand
	}
	return root
}

// group returns a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: wantCommand}
	cmd.AddCommand(commands...)
	return cmd
}

func wantCommand(cmd *cobra.Command, _ []string) error {
	cmd.SetOut(os.Stderr)
	return errors.Join(cmd.Help(), usagef("name a command"))
}

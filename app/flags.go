package app

import (
	"errors"
	"fmt"
	stdlog "log"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"strongroom/app/office"
	"strongroom/storage/datadir"
)

func addCommonFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.String("data", userFolder(dataHome, "data"), "the data directory")
	flags.String("key-file", userFolder(os.UserConfigDir, "key"), "the key that opens the data; outside the data directory")
	flags.String("passphrase-file", "", "a file that holds the key file's passphrase, if it has one; the default is to ask at the terminal")
	flags.String("log-level", "info", "debug, info, warn or error")
	flags.Bool("json", false, "print the result as JSON")
	levels := cobra.FixedCompletions([]string{"debug", "info", "warn", "error"}, cobra.ShellCompDirectiveNoFileComp)
	_ = root.RegisterFlagCompletionFunc("log-level", levels) // It fails only for a flag that does not exist.
}

// userFolder returns "" where the user has no home, so that the flag must be given.
func userFolder(home func() (string, error), name string) string {
	dir, err := home()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "strongroom", name)
}

func dataHome() (string, error) {
	switch dir := os.Getenv("XDG_DATA_HOME"); {
	case runtime.GOOS == "windows":
		return os.UserCacheDir() // Unlike the configuration folder, it does not roam.
	case runtime.GOOS == "darwin":
		return os.UserConfigDir()
	case filepath.IsAbs(dir):
		return dir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}

// readVariables gives each flag that is not on the command line the value of its variable.
func readVariables(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		name := "STRONGROOM_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !flag.Changed && flag.Name != "version" { // Scripts like to use STRONGROOM_VERSION.
			if invalid := cmd.Flags().Set(flag.Name, value); invalid != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", name, invalid))
			}
		}
	})
	return err
}

func flagValue(cmd *cobra.Command, name string) string { return cmd.Flag(name).Value.String() }

// newLog writes to standard error: lines for a person at a terminal, and otherwise JSON.
func newLog(cmd *cobra.Command) (zerolog.Logger, error) {
	level, err := zerolog.ParseLevel(flagValue(cmd, "log-level"))
	if err != nil {
		return zerolog.Nop(), usagef("--log-level: choose debug, info, warn or error")
	}
	log := zerolog.New(os.Stderr)
	if term.IsTerminal(int(os.Stderr.Fd())) {
		log = zerolog.New(zerolog.ConsoleWriter{Out: os.Stderr, TimeFormat: time.TimeOnly})
	}
	log = log.Level(level).With().Timestamp().Logger()
	stdlog.SetFlags(0)
	stdlog.SetOutput(libraryLog{log})
	return log, nil
}

// libraryLog makes warnings of what libraries such as Bleve write to the standard logger.
type libraryLog struct{ log zerolog.Logger }

func (l libraryLog) Write(line []byte) (int, error) {
	l.log.Warn().Str("module", "library").Msg(strings.TrimSpace(string(line)))
	return len(line), nil
}

// officeConfig reads the flags that every command on a data directory shares.
func officeConfig(cmd *cobra.Command) (office.Config, error) {
	log, err := newLog(cmd)
	config := office.Config{Data: flagValue(cmd, "data"), KeyFile: flagValue(cmd, "key-file"), Log: log, Now: time.Now}
	config.Passphrase = sync.OnceValues(func() (string, error) { return readPassphrase(flagValue(cmd, "passphrase-file")) })
	if err == nil && (config.Data == "" || config.KeyFile == "") {
		err = usagef("give --data and --key-file: this user has no home folder to keep them in")
	}
	return config, err
}

// withOffice runs work on the data directory, which it creates if need be.
func withOffice(cmd *cobra.Command, work func(*office.Office) error) error {
	return withOfficeFor(cmd, datadir.Serving, work)
}

func withOfficeFor(cmd *cobra.Command, mode datadir.Mode, work func(*office.Office) error) error {
	config, err := officeConfig(cmd)
	if config.Mode = mode; err != nil {
		return err
	}
	o, err := office.Open(cmd.Context(), config)
	if err != nil {
		return err
	}
	return errors.Join(work(o), o.Close())
}

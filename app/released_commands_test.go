package app_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"strongroom/app"
	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
)

var update = flag.Bool("update", false, "add what is new to the snapshots in testdata/released, if nothing has gone")

// released returns a snapshot. With -update, it becomes now once the test has passed.
func released(t *testing.T, name, now string) string {
	path := filepath.Join(Root(), "testdata", "released", name)
	t.Cleanup(func() {
		if *update && !t.Failed() {
			Check(t, os.WriteFile(path, []byte(now), 0o644))
		}
	})
	return string(Must(os.ReadFile(path))(t))
}

func commandLines(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		line := cmd.CommandPath() + " --" + f.Name + " " + f.Value.Type()
		if lines = append(lines, line); f.Shorthand != "" {
			lines = append(lines, line+" -"+f.Shorthand)
		}
		if f.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			lines = append(lines, line+" required")
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}

func TestCommandsAndFlagsAreOnlyAddedTo(t *testing.T) {
	root := app.NewRoot()
	root.InitDefaultCompletionCmd()
	now := commandLines(root)
	before := strings.Split(strings.TrimSpace(released(t, "commands.txt", strings.Join(now, "\n")+"\n")), "\n")
	for _, line := range before {
		if !slices.Contains(now, line) && !strings.HasSuffix(line, " required") {
			t.Errorf("gone: %s", line)
		}
	}
	for _, line := range now {
		if command, _, _ := strings.Cut(line, " --"); strings.HasSuffix(line, " required") && slices.Contains(before, command) && !slices.Contains(before, line) {
			t.Errorf("newly required: %s", line)
		}
	}
}

func TestTheBinaryNamesItsVersionAndCompletesCommands(t *testing.T) {
	site := binarytest.NewSite(t)
	if format := site.Run("", "version", "--json").Want(0).Member("format"); format != "1" {
		t.Errorf("format %q", format)
	}
	site.Run("", "completion", "bash").Want(0, "__start_strongroom")
	site.Run("", "__complete", "serve", "--tls-s").Want(0, "--tls-self-signed")
}

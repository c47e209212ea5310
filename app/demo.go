package app

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"strongroom/app/demo"
	"strongroom/app/office"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Serve a throw-away sample office, and print its logins",
		Long:  "Serve a sample office from a temporary folder, which is removed at the end. --data and --key-file are not used.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := os.MkdirTemp("", "strongroom-demo-")
			if err != nil {
				return err
			}
			return errors.Join(runDemo(cmd, dir), os.RemoveAll(dir))
		},
	}
	addListenFlags(cmd)
	return cmd
}

func runDemo(cmd *cobra.Command, dir string) error {
	log, err := newLog(cmd)
	if err != nil {
		return err
	}
	// Closing the terminal is a usual way to end a demo.
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGHUP)
	defer stop()
	cmd.SetContext(ctx)
	o, err := office.Open(ctx, office.Config{Data: filepath.Join(dir, "data"), KeyFile: filepath.Join(dir, "key"), Log: log, Now: time.Now})
	if err != nil {
		return err
	}
	logins, err := demo.Fill(ctx, o)
	if err == nil {
		err = serve(cmd, o, func(url string) error { return announceDemo(cmd, url, logins) })
	}
	return errors.Join(err, o.Close())
}

func announceDemo(cmd *cobra.Command, url string, logins []demo.Login) error {
	var text strings.Builder
	fmt.Fprintf(&text, "The sample office of %s is at %s\n\n", demo.Company, url)
	for _, login := range logins {
		fmt.Fprintf(&text, "  User %-8s Password %s   %s\n", login.Name, login.Password, login.About)
	}
	text.WriteString("\nAll in it is fictional. Ctrl-C ends it, and removes whatever you have stored.")
	return printResult(cmd, struct {
		URL    string       `json:"url"`
		Logins []demo.Login `json:"logins"`
	}{url, logins}, text.String())
}

package app

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"strongroom/app/office"
	"strongroom/modules/audit"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/web"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server; on an empty data directory, print the set-up link",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := officeConfig(cmd)
			if err != nil {
				return err
			}
			f, err := newFront(cmd, config.Log)
			if err != nil {
				return err
			}
			return profiled(flagValue(cmd, "profile"), func() error { return errors.Join(serveRole(f, config), f.shutdown()) })
		},
	}
	addListenFlags(cmd)
	cmd.Flags().String("profile", "", "a folder to write a CPU and a heap profile to, for go tool pprof")
	return cmd
}

func serveRole(f *front, config office.Config) error {
	switch datadir.RoleOf(config.Data) {
	case datadir.Standby:
		return serveStandby(f, config)
	case datadir.Fenced:
		return serveFenced(f, config)
	}
	return serveOffice(f, config)
}

func serveOffice(f *front, config office.Config) error {
	o, err := office.Open(f.cmd.Context(), config)
	if err != nil {
		return err
	}
	return errors.Join(serveAt(f, o, func(url string) error { return announce(f.cmd, o, url) }), o.Close())
}

func announce(cmd *cobra.Command, o *office.Office, url string) error {
	if o.Standby.IsFenced() {
		return announceFence(cmd, url)
	}
	token, err := o.Auth.SetupToken(cmd.Context())
	if err != nil {
		return err
	}
	if token == "" {
		return printResult(cmd, map[string]string{"url": url}, "Strongroom is at "+url)
	}
	link := url + "/setup?token=" + token
	return printResult(cmd, map[string]string{"url": url, "setup_url": link}, "To set up Strongroom, open this link. It works once:\n\n  "+link+"\n")
}

// serve runs the office and its web server until the command is interrupted. It calls ready once it listens.
func serve(cmd *cobra.Command, o *office.Office, ready func(url string) error) error {
	f, err := newFront(cmd, o.Config.Log)
	if err != nil {
		return err
	}
	return serveAt(f, o, ready)
}

func serveAt(f *front, o *office.Office, ready func(url string) error) error {
	ctx := f.cmd.Context()
	f.log, f.web.Log = o.Config.Log, o.Config.Log
	if err := o.Standby.AskStandbys(ctx); err != nil { // Before any request is served, and any job is run.
		return err
	}
	handler, err := web.New(&o.Set, f.web)
	if err != nil {
		return err
	}
	s := siteOf(o.Dir.Path, o.Dir.Key(keyring.Credentials))
	if s.publicAddress, err = o.Mail.PublicAddress(ctx); err != nil {
		return err
	}
	listening := make(chan struct{})
	if err := f.show(s, after(listening, handler)); err != nil {
		return err
	}
	o.Mail.ListeningAt(f.url)
	recordServer(ctx, o, audit.Start)
	defer recordServer(ctx, o, audit.Stop)
	close(listening)

	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan struct{})
	go func() { o.Run(background); close(stopped) }()
	defer func() { stop(); <-stopped }()

	if err = ready(f.url); err == nil {
		err = f.wait()
	}
	return errors.Join(err, f.shutdown())
}

func recordServer(ctx context.Context, o *office.Office, action audit.Action) {
	event := audit.Event{Scope: audit.System, Action: action, Object: audit.Object{Type: "server"}}
	if err := o.Audit.Note(ctx, o.Dir.System, audit.Who{}, event, audit.Success); err != nil && !errors.Is(err, database.ErrFenced) {
		o.Config.Log.Error().Err(err).Msg("record the server's " + string(action))
	}
}

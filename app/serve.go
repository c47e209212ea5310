package app

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"strongroom/app/office"
	"strongroom/modules/audit"
	"strongroom/storage/durable"
	"strongroom/web"
)

// shutdownLimit is how long running requests may take to finish after SIGTERM.
const shutdownLimit = 5 * time.Second

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server; on an empty data directory, print the set-up link",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withOffice(cmd, func(o *office.Office) error {
				return profiled(flagValue(cmd, "profile"), func() error {
					return serve(cmd, o, func(url string) error { return announce(cmd, o, url) })
				})
			})
		},
	}
	addListenFlags(cmd)
	cmd.Flags().String("profile", "", "a folder to write a CPU and a heap profile to, for go tool pprof")
	return cmd
}

func announce(cmd *cobra.Command, o *office.Office, url string) error {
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
	ctx, log := cmd.Context(), o.Config.Log
	if volume, err := durable.VolumeOf(o.Dir.Path); err == nil && volume.Network != "" {
		log.Warn().Msg("the data directory is on a network share (" + volume.Network + "), whose locking and syncing SQLite cannot rely on: " +
			"a lost connection can damage the databases. Move it to a local disk")
	}
	listening, err := readListening(cmd)
	if err != nil {
		return err
	}
	handler, err := web.New(&o.Set, web.Config{Log: log, TrustedProxies: listening.proxies})
	if err != nil {
		return err
	}
	server := web.NewServer(handler, log)
	if server.TLSConfig, err = listening.tlsConfig(cmd, o); err != nil {
		return err
	}
	listener, url, err := listening.listen(server.TLSConfig != nil)
	if err != nil {
		return err
	}
	o.Mail.ListeningAt(url)
	recordServer(ctx, o, audit.Start)
	defer recordServer(ctx, o, audit.Stop)

	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan struct{})
	go func() { o.Run(background); close(stopped) }()
	defer func() { stop(); <-stopped }()

	failed := make(chan error, 1)
	go func() {
		if server.TLSConfig != nil {
			failed <- server.ServeTLS(listener, "", "")
		} else {
			failed <- server.Serve(listener)
		}
	}()
	log.Info().Str("address", listener.Addr().String()).Str("data", o.Dir.Path).Msg("serving")
	if err = ready(url); err == nil {
		select {
		case err = <-failed:
		case <-ctx.Done():
		}
	}
	grace, cancel := context.WithTimeout(background, shutdownLimit)
	defer cancel()
	if server.Shutdown(grace) != nil {
		err = errors.Join(err, server.Close())
	}
	return err
}

func recordServer(ctx context.Context, o *office.Office, action audit.Action) {
	event := audit.Event{Scope: audit.System, Action: action, Object: audit.Object{Type: "server"}}
	if err := o.Audit.Note(ctx, o.Dir.System, audit.Who{}, event, audit.Success); err != nil {
		o.Config.Log.Error().Err(err).Msg("record the server's " + string(action))
	}
}

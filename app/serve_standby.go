package app

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"strongroom/app/office"
	"strongroom/modules/standby"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/web"
)

// serveStandby receives from the primary, and goes on as the primary once it is promoted.
func serveStandby(f *front, config office.Config) error {
	return withClaim(config.Data, func() error {
		var promoted bool
		err := withFollower(f.cmd.Context(), config, func(shell datadir.Shell, follower *standby.Follower) (err error) {
			promoted, err = follow(f, shell, follower)
			return err
		})
		if err != nil || !promoted {
			return err
		}
		config.Log.Info().Msg("promoted to primary")
		return serveOffice(f, config)
	})
}

func follow(f *front, shell datadir.Shell, follower *standby.Follower) (promoted bool, _ error) {
	handler, err := web.NewStandby(follower, f.web)
	if err != nil {
		return false, err
	}
	if err := f.show(siteOf(shell.Path(), shell.Key(keyring.Credentials)), handler); err != nil {
		return false, err
	}
	text := fmt.Sprintf("Strongroom is at %s, as a standby of %s", f.url, follower.Status().Primary)
	if err := printResult(f.cmd, map[string]string{"url": f.url, "role": string(datadir.Standby)}, text); err != nil {
		return false, err
	}
	return follower.Serve(f.cmd.Context())
}

func withClaim(data string, work func() error) error {
	release, claimed, err := standby.Claim(data)
	if err != nil {
		return err
	}
	if !claimed {
		return fmt.Errorf("another Strongroom is using the data directory %s; stop it first", data)
	}
	return errors.Join(work(), release())
}

func withFollower(ctx context.Context, config office.Config, work func(datadir.Shell, *standby.Follower) error) error {
	shell, err := datadir.OpenShell(ctx, config.Directory())
	if err != nil {
		return err
	}
	return followIn(shell, config, work)
}

// followIn closes the shell.
func followIn(shell datadir.Shell, config office.Config, work func(datadir.Shell, *standby.Follower) error) error {
	follower, err := standby.Follow(shell, config.Log.With().Str("module", "standby").Logger(), config.Now)
	if err == nil {
		err = errors.Join(work(shell, follower), follower.Close())
	}
	return errors.Join(err, shell.Close())
}

// serveFenced stays up, so that people and load balancers are told, and no supervisor restarts it in vain.
func serveFenced(f *front, config office.Config) (err error) {
	shell, err := datadir.OpenShell(f.cmd.Context(), config.Directory())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, shell.Close()) }()
	fence, err := datadir.ReadFence(shell.Path())
	if err != nil {
		return err
	}
	handler, err := web.NewFenced(standby.Retired{Shell: shell}, fence.Address, f.web)
	if err != nil {
		return err
	}
	if err := f.show(siteOf(shell.Path(), shell.Key(keyring.Credentials)), handler); err != nil {
		return err
	}
	f.log.Warn().Msg(database.ErrFenced.Error())
	if err := announceFence(f.cmd, f.url); err != nil {
		return err
	}
	return f.wait()
}

func announceFence(cmd *cobra.Command, url string) error {
	return printResult(cmd, map[string]string{"url": url, "role": string(datadir.Fenced)},
		fmt.Sprintf(`Strongroom is at %s, but is fenced: %s. "strongroom standby status" tells more.`, url, database.ErrFenced))
}

package standby

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"strongroom/modules/fault"
	"strongroom/storage/datadir"
	"strongroom/storage/durable"
	"strongroom/storage/keyring"
)

// The files that this package keeps in the standby's folder.
const (
	linkFile    = "link"
	statusFile  = "status.json"
	requestFile = "promote"
	// rewindFile lets the next round take the standby back to an older primary.
	rewindFile = "rewind"
)

func ownFile(data, name string) string { return filepath.Join(data, datadir.StandbyFolder, name) }

const linkContext = "standby 1 link"

func openLink(key keyring.Key, sealed []byte) (link Link, _ error) {
	text, err := key.Open(linkContext, sealed)
	if err == nil {
		err = json.Unmarshal(text, &link)
	}
	return link, err
}

// Setup says how a data directory becomes a standby's.
type Setup struct {
	Link
	// RecoveryCode is needed unless the key file is a copy of the primary's.
	RecoveryCode string
	// Rewind lets a standby that exists give up the changes that its primary lacks.
	Rewind bool
}

// SetUp makes an empty data directory a standby's, or gives one that exists another primary, certificate or token.
// Nothing is changed unless the primary takes the token and both have the same keys. The shell must be closed.
func SetUp(ctx context.Context, config datadir.Config, setup Setup) (shell datadir.Shell, err error) {
	link, err := setup.parse()
	if err != nil {
		return shell, err
	}
	c := link.client(keyring.Key{})
	defer c.close()
	ring, err := c.keyring(ctx)
	if err != nil {
		return shell, err
	}
	prove := func(shell datadir.Shell) error {
		c.key = shell.Key(keyring.Standby)
		_, err := c.role(ctx)
		return err
	}
	if _, absent := os.Stat(filepath.Join(config.Path, "keyring")); absent != nil || datadir.RoleOf(config.Path) != datadir.Standby {
		shell, err = datadir.CreateStandby(config, ring, setup.RecoveryCode, prove)
	} else if shell, err = datadir.OpenShell(ctx, config); err == nil {
		if err = prove(shell); err != nil {
			err = errors.Join(err, shell.Close())
		}
	}
	if err != nil {
		return shell, err
	}
	if err := setup.save(shell, link); err != nil {
		return shell, errors.Join(err, shell.Close())
	}
	return shell, nil
}

func (s Setup) parse() (link Link, err error) {
	var faults fault.Fields
	link.Address, err = parseAddress(s.Address)
	faults.Check("--primary", err)
	link.Certificate, err = parseCertificate(s.Certificate)
	faults.Check("--trust", err)
	if link.Token = strings.TrimSpace(s.Token); !strings.HasPrefix(link.Token, tokenPrefix) {
		faults.Check("token", errToken())
	}
	return link, faults.Err()
}

func (s Setup) save(shell datadir.Shell, link Link) error {
	text, err := json.Marshal(link)
	if err == nil && s.Rewind {
		err = durable.WriteFile(ownFile(shell.Path(), rewindFile), nil)
	}
	if err != nil {
		return err
	}
	return durable.WriteFile(ownFile(shell.Path(), linkFile), shell.Key(keyring.Standby).Seal(linkContext, text))
}

func readLink(shell datadir.Shell) (link Link, sealed []byte, _ error) {
	sealed, err := os.ReadFile(ownFile(shell.Path(), linkFile))
	if errors.Is(err, fs.ErrNotExist) {
		return link, nil, fmt.Errorf(`the set-up of %s was cut short; run "strongroom standby setup" again`, shell.Path())
	}
	if err == nil {
		link, err = openLink(shell.Key(keyring.Standby), sealed)
	}
	return link, sealed, err
}

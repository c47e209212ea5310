package datadir

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"strongroom/storage/cache"
	"strongroom/storage/database"
	"strongroom/storage/durable"
	"strongroom/storage/keyring"
	"strongroom/storage/place"
)

// CreateStandby makes an empty directory a standby's, under another server's keyring. The key file has to open that.
// Given the recovery code, it writes a new key file first. prove is handed the shell before anything is written.
func CreateStandby(config Config, ring keyring.Keyring, code string, prove func(Shell) error) (_ Shell, err error) {
	d, err := locate(config)
	if err != nil {
		return Shell{}, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, d.Close())
		}
	}()
	fresh, err := d.unlockOther(ring, code)
	if err == nil {
		err = prove(Shell{d})
	}
	if err != nil {
		return Shell{}, err
	}
	if d.exists(StandbyFolder) && !d.exists(keyringFile) { // An earlier try was cut short.
		err = d.takeLock()
	} else {
		err = d.claimEmpty()
	}
	if err == nil && fresh {
		err = writeKeyFile(d.KeyFile, d.keyText)
	}
	if err == nil {
		err = durable.MkdirAll(d.join(StandbyFolder))
	}
	if err == nil {
		err = Shell{d}.AdoptKeyring(ring)
	}
	return Shell{d}, err
}

// unlockOther reports whether the key file has yet to be written.
func (d *Dir) unlockOther(ring keyring.Keyring, code string) (fresh bool, err error) {
	d.keyText, err = d.readKeyFile(d.KeyFile)
	switch fresh = errors.Is(err, fs.ErrNotExist); {
	case fresh && code == "":
		return false, fmt.Errorf("the key file %s is missing; copy the primary's there, or give --recovery-code-stdin", d.KeyFile)
	case fresh:
		d.keyText = keyring.KeyText{Secret: keyring.NewKey()}
	case err != nil:
		return false, err
	}
	if code == "" {
		if d.root, err = ring.Unlock(keyring.KeyFile, d.keyText.Secret); err != nil {
			return false, fmt.Errorf("the key file %s is not the primary's; copy that one there, or give --recovery-code-stdin", d.KeyFile)
		}
		return false, nil
	}
	secret, err := keyring.ParseRecoveryCode(code)
	if err != nil {
		return false, err
	}
	if d.root, err = ring.Unlock(keyring.RecoveryCode, secret); err != nil {
		return false, errors.New("this recovery code is not the primary's")
	}
	return fresh, nil
}

// WithCopy hands work a throw-away copy of a standby's data. The stored files are only linked, since none is ever changed.
func (s Shell) WithCopy(ctx context.Context, work func(Config) error) (err error) {
	config := s.dir.Config
	config.Path = s.copyPath()
	defer func() { err = errors.Join(err, s.SweepCopy()) }()
	if err := s.SweepCopy(); err != nil {
		return err
	}
	keys, err := place.Keys(ctx, place.NewFolder(s.dir.Path), blobFolder)
	for _, key := range append(keys, keyringFile, database.Data.File(), database.System.File()) {
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		err = duplicate(s.dir.join(key), filepath.Join(config.Path, key), strings.HasPrefix(key, blobFolder))
	}
	if err != nil {
		return err
	}
	return work(config)
}

func (s Shell) copyPath() string { return filepath.Join(s.dir.join(StandbyFolder), "copy") }

// SweepCopy removes what a kill has left of WithCopy, whose links would keep destroyed files.
func (s Shell) SweepCopy() error { return os.RemoveAll(s.copyPath()) }

func duplicate(from, to string, link bool) error {
	if link && os.MkdirAll(filepath.Dir(to), durable.DirMode) == nil && os.Link(from, to) == nil {
		return nil
	}
	file, err := place.OpenFile(from)
	if err != nil {
		return err
	}
	defer file.Close()
	return writeUnsynced(to, file)
}

// Path returns the data directory.
func (s Shell) Path() string { return s.dir.Path }

// BlobPath returns the home storage location.
func (s Shell) BlobPath() string { return s.dir.join(blobFolder) }

// Cache returns the cache.
func (s Shell) Cache() *cache.Cache { return s.dir.newCache() }

// Key returns the key for one purpose.
func (s Shell) Key(purpose keyring.Purpose) keyring.Key { return s.dir.Key(purpose) }

// AdoptKeyring follows the primary's keyring, so that its recovery code opens this directory. This directory's own key file goes on opening it.
func (s Shell) AdoptKeyring(ring keyring.Keyring) error {
	d := s.dir
	if ring.System != d.root.Fingerprint() {
		return errors.New("the keyring belongs to another system")
	}
	if d.ring.Revision >= ring.Revision && bytes.Equal(d.ring.Slots[keyring.RecoveryCode], ring.Slots[keyring.RecoveryCode]) {
		return nil
	}
	if _, err := ring.Unlock(keyring.KeyFile, d.keyText.Secret); err != nil {
		ring = ring.With(keyring.KeyFile, d.keyText.Secret, d.root)
	}
	return d.saveKeyring(ring)
}

package app

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"strongroom/modules/portable"
)

func archiveCommand() *cobra.Command {
	var fingerprint string
	var encrypted bool
	verify := &cobra.Command{
		Use:   "verify FILE|FOLDER",
		Short: "Check a portable archive's signature, checksums and audit evidence, with no server",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var passphrase string
			if encrypted {
				if passphrase, err = readSecret("passphrase"); err != nil {
					return err
				}
			}
			file, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			r, err := openArchive(file, passphrase)
			if err != nil {
				return err
			}
			return printArchiveVerdict(cmd, r, strings.NewReplacer(":", "", " ", "", "-", "").Replace(strings.ToLower(fingerprint)))
		},
	}
	verify.Flags().StringVar(&fingerprint, "fingerprint", "", "the fingerprint that the signer must have")
	verify.Flags().BoolVar(&encrypted, "passphrase-stdin", false, "read the passphrase of an encrypted archive from standard input")
	return group("archive", "Work with portable archives", verify)
}

func openArchive(file *os.File, passphrase string) (*portable.Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return portable.OpenFolder(file.Name())
	}
	return portable.Open(io.NewSectionReader(file, 0, info.Size()), passphrase)
}

func printArchiveVerdict(cmd *cobra.Command, r *portable.Reader, fingerprint string) error {
	v, m := r.Verify(), r.Manifest
	if fingerprint != "" && fingerprint != r.Fingerprint {
		v.Faults = append(v.Faults, "the archive has another signer than the expected one")
	}
	result := struct {
		Valid       bool              `json:"valid"`
		Fingerprint string            `json:"fingerprint"`
		Archive     portable.Manifest `json:"archive"`
		portable.Verdict
	}{len(v.Faults) == 0, r.Fingerprint, m, v}
	lines := []string{"Signer's fingerprint: " + r.Fingerprint}
	if !result.Valid {
		for _, cause := range v.Faults {
			lines = append(lines, "NOT VALID: "+cause)
		}
		return errors.Join(errors.New("the archive is not valid"), printResult(cmd, result, strings.Join(lines, "\n")))
	}
	lines = append(lines, fmt.Sprintf("Valid: %d documents in %d files, made at %s by %q of %q.", m.Documents, v.Files, m.MadeAt.Format(time.RFC3339), m.MadeBy, m.Organization))
	for _, s := range v.Evidence {
		lines = append(lines, fmt.Sprintf("The evidence of %s holds: %d entries, of which %d are hidden wholly or in part.", s.Scope, s.Entries, s.Withheld))
	}
	if m.LeftOut > 0 {
		lines = append(lines, fmt.Sprintf("%d of the chosen documents could not be exported, and are not in it.", m.LeftOut))
	}
	if fingerprint == "" {
		lines = append(lines, "Anyone can sign an archive: compare the fingerprint with one that you trust, or give it with --fingerprint.")
	}
	return printResult(cmd, result, strings.Join(lines, "\n"))
}

package app_test

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"

	"strongroom/app/binarytest"
	. "strongroom/app/officetest"
)

func TestAnAuditorChecksAPortableArchivePackedAndUnpacked(t *testing.T) {
	auditor, file, folder := binarytest.NewSite(t), filepath.Join(Root(), "testdata", "vectors", "portable.zip"), t.TempDir()
	auditor.Run("", "archive", "verify", file).Want(0, "Valid: 1 documents", "The evidence of cabinet/")
	auditor.Run("", "archive", "verify", file, "--fingerprint", "00").Want(1, "another signer")

	packed := Must(zip.OpenReader(file))(t)
	defer packed.Close()
	Check(t, os.CopyFS(folder, packed))
	auditor.Run("", "archive", "verify", folder).Want(0, "Valid")
	Check(t, os.WriteFile(filepath.Join(folder, "documents", "000001", "Grüße.txt"), []byte("other"), 0o600))
	auditor.Run("", "archive", "verify", folder).Want(1, `Grüße.txt" does not match`)
}

package portable

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"time"
)

// zipper writes the files of an archive, and keeps their checksums.
type zipper struct {
	zip  *zip.Writer
	made time.Time
	sums checksums
}

// stream adds a file, and returns its checksum.
func (z *zipper) stream(path string, method uint16, write func(io.Writer) error) (sha string, _ error) {
	header := &zip.FileHeader{Name: path, Method: method, Modified: z.made}
	header.SetMode(0o644) // Only in a file from Unix does unzip take the names for UTF-8.
	file, err := z.zip.CreateHeader(header)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	if err := write(io.MultiWriter(file, sum)); err != nil {
		return "", err
	}
	sha = hex.EncodeToString(sum.Sum(nil))
	z.sums = append(z.sums, checksum{sha, path})
	return sha, nil
}

func (z *zipper) add(path string, content []byte) error {
	_, err := z.stream(path, zip.Deflate, func(out io.Writer) error {
		_, err := out.Write(content)
		return err
	})
	return err
}

func addJSON[T any](z *zipper, path string, value T) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return z.add(path, append(text, '\n'))
}

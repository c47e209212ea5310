package replica

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"

	"strongroom/storage/database"
	"strongroom/storage/place"
)

// A file is compared in at most blockLimit blocks, which keeps its sums within the size of a request.
const (
	smallestBlock = 64 << 10
	blockLimit    = 8192
	sumSize       = 16
)

// Sums describes a database's file by a checksum for each block.
type Sums struct {
	Block int64  `json:"block"`
	Sums  []byte `json:"sums"`
}

// Sums reads the whole of the standby's copy of a database.
func (d *Dir) Sums(ctx context.Context, name database.Name) (Sums, error) {
	s := Sums{Block: smallestBlock}
	file, err := place.OpenFile(d.database(name))
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return s, err
	}
	defer file.Close()
	for file.Size() > s.Block*blockLimit {
		s.Block *= 2
	}
	err = eachBlock(ctx, file, s.Block, func(_ database.Extent, sum []byte) { s.Sums = append(s.Sums, sum...) })
	return s, err
}

// Differences returns the blocks of a file that the one with these sums lacks.
func (s Sums) Differences(ctx context.Context, file place.File) (differing []database.Extent, _ error) {
	err := eachBlock(ctx, file, max(s.Block, smallestBlock), func(block database.Extent, sum []byte) {
		if !bytes.HasPrefix(s.Sums, sum) {
			differing = append(differing, block)
		}
		s.Sums = s.Sums[min(sumSize, len(s.Sums)):]
	})
	return differing, err
}

func eachBlock(ctx context.Context, file place.File, size int64, visit func(database.Extent, []byte)) error {
	buffer := make([]byte, smallestBlock)
	for offset := int64(0); offset < file.Size(); offset += size {
		sum := sha256.New()
		n, err := io.CopyBuffer(sum, io.NewSectionReader(file, offset, size), buffer)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		visit(database.Extent{Offset: offset, Size: n}, sum.Sum(nil)[:sumSize])
	}
	return nil
}

package index_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"strongroom/storage/index"
	"strongroom/storage/keyring"
)

const secret = "zebrafinch"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, folder string, key keyring.Key) *index.Index {
	t.Helper()
	x, err := index.Open(index.Config{Path: folder, Key: key, Reduce: strings.ToLower, Warn: func(err error) { t.Log(err) }})
	check(t, err)
	return x
}

// fill writes a closed index of n documents, and replaces the first of them in a second file.
func fill(t *testing.T, folder string, key keyring.Key, n int) {
	t.Helper()
	for _, count := range []int{n, 1} {
		x := open(t, folder, key)
		batch := index.Batch{Mark: []byte(secret)}
		for i := range count {
			entry := index.NewEntry(fmt.Sprint(secret, i))
			entry.AddKey(secret, fmt.Sprint(secret, i%3))
			entry.AddWord("text", "Big"+secret, index.Place{Position: i + 1, Width: 2, Flags: 5})
			batch.Put = append(batch.Put, entry)
		}
		check(t, x.Apply(batch))
		check(t, x.Close())
	}
}

// contents reads an index in every way.
func contents(t *testing.T, x *index.Index) (text string, err error) {
	t.Helper()
	err = x.Read(t.Context(), func(v *index.View) error {
		all, counts, positions, terms := v.With("text", "Big"+secret), map[string]int{}, 0, map[string]bool{}
		v.Column(secret).Count(all, func(key string, count int) { counts[key] += count })
		v.Places("text", "Big"+secret, all, func(_ index.Doc, at index.Place, _ int) { positions += at.Position * at.Width * int(at.Flags) })
		v.Vocabulary("text", "gzebra", func(term, _ string) { terms[term] = true })
		text = fmt.Sprint(string(v.Mark), " ", all.Count(), counts, positions, terms)
		return nil
	})
	return text, err
}

const (
	whole = "zebrafinch 3000 map[zebrafinch0:1000 zebrafinch1:1000 zebrafinch2:1000] 45015000 map[Bigzebrafinch:true]"
	empty = " 0 map[] 0 map[]"
)

func files(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if check(t, err); len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	return paths
}

func TestIndexesWithDifferentKeysKeepNothingReadable(t *testing.T) {
	for i := range 3 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			folder, key := t.TempDir(), keyring.NewKey()
			fill(t, folder, key, 3000)
			for _, path := range files(t, filepath.Join(folder, "*")) {
				data, err := os.ReadFile(path)
				// A dictionary holds its terms backwards.
				if check(t, err); bytes.Contains(data, []byte("zebra")) || bytes.Contains(data, []byte("arbez")) {
					t.Errorf("%s is readable", path)
				}
			}
			for _, c := range []struct {
				key  keyring.Key
				want string
			}{{key, whole}, {keyring.NewKey(), empty}} {
				x := open(t, folder, c.key)
				if got, err := contents(t, x); err != nil || got != c.want {
					t.Errorf("got %q, %v; want %q", got, err, c.want)
				}
				check(t, x.Close())
			}
		})
	}
}

func TestDamageAnywhereGivesAnEmptyIndexAndNeverAWrongOne(t *testing.T) {
	original, key := t.TempDir(), keyring.NewKey()
	fill(t, original, key, 3000)
	for _, path := range files(t, filepath.Join(original, "*")) {
		data, err := os.ReadFile(path)
		check(t, err)
		damaged := [][]byte{nil, data[:len(data)/2]}
		for _, at := range []int{0, len(data) / 3, len(data) - 20, len(data) - 1} {
			damaged = append(damaged, slices.Concat(data[:at], []byte{^data[at]}, data[at+1:]))
		}
		for i, content := range damaged {
			folder := filepath.Join(t.TempDir(), "index")
			check(t, os.CopyFS(folder, os.DirFS(original)))
			check(t, os.WriteFile(filepath.Join(folder, filepath.Base(path)), content, 0o600))
			x := open(t, folder, key)
			if got, err := contents(t, x); err != nil || got != empty {
				t.Errorf("damage %d to %s gives %q, %v", i, filepath.Base(path), got, err)
			}
			check(t, x.Close())
		}
	}
}

func TestAfterACrashAHalfWrittenFileCostsNothingAndACutListIsNoticed(t *testing.T) {
	folder, key := t.TempDir(), keyring.NewKey()
	fill(t, folder, key, 3000)
	for _, c := range []struct {
		crash func() error
		want  string
	}{
		{func() error { return os.WriteFile(filepath.Join(folder, "0000000000ff.zap"), []byte("half"), 0o600) }, whole},
		{func() error { return os.Truncate(filepath.Join(folder, "root.bolt"), 2*int64(os.Getpagesize())) }, empty},
	} {
		check(t, errors.Join(os.Remove(filepath.Join(folder, "seal")), c.crash()))
		x := open(t, folder, key)
		if got, err := contents(t, x); err != nil || got != c.want {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
		check(t, x.Close())
	}
}

func TestAFileThatIsCutDuringAReadIsReportedAsDamage(t *testing.T) {
	folder, key := t.TempDir(), keyring.NewKey()
	fill(t, folder, key, 3000)
	x := open(t, folder, key)
	err := x.Read(t.Context(), func(v *index.View) error {
		for _, path := range files(t, filepath.Join(folder, "*.zap")) {
			check(t, os.Truncate(path, 0))
		}
		v.With("text", "Big"+secret)
		return nil
	})
	if !errors.Is(err, index.ErrDamaged) || !errors.Is(x.Apply(index.Batch{}), index.ErrDamaged) {
		t.Errorf("got %v", err)
	}
	check(t, x.Close())
}

func TestARestingIndexBuildsAgainOnlyWhatItHasForgotten(t *testing.T) {
	folder, key, reduced := t.TempDir(), keyring.NewKey(), 0
	fill(t, folder, key, 3000)
	x, err := index.Open(index.Config{Path: folder, Key: key, Reduce: func(term string) string { reduced++; return strings.ToLower(term) }})
	check(t, err)
	defer x.Close()
	for _, c := range []struct {
		unusedFor time.Duration
		kept      string
		builds    bool
	}{{0, "", true}, {time.Hour, "", false}, {-time.Hour, "text", false}, {-time.Hour, secret, true}} {
		reduced = 0
		check(t, x.Read(t.Context(), func(v *index.View) error {
			v.Forget(time.Now().Add(-c.unusedFor), c.kept)
			v.Rest()
			return nil
		}))
		if text, err := contents(t, x); text != whole || err != nil || reduced > 0 != c.builds {
			t.Errorf("%+v: %s, %v, %d terms were read", c, text, err, reduced)
		}
	}
}

package pipeline

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/report"
)

// A Shard is one of Count parts of the files, counted from 1. The zero Shard
// is all of them.
type Shard struct{ Index, Count int }

// mostShards is far more jobs than a cluster takes in one array.
const mostShards = 1_000_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > mostShards {
		return Shard{}, errors.New("it must be I/N with I from 1 to N, such as 2/8")
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return strconv.Itoa(s.Index) + "/" + strconv.Itoa(s.Count) }

// take returns the positions of the shard's inputs. Files are dealt out in the
// byte order of their paths, which is the same on every machine and in every
// locale, and spreads the files of one folder over all shards.
func (s Shard) take(inputs []input) []int {
	positions := make([]int, len(inputs))
	for i := range positions {
		positions[i] = i
	}
	slices.SortStableFunc(positions, func(a, b int) int {
		return cmp.Compare(filepath.ToSlash(inputs[a].path), filepath.ToSlash(inputs[b].path))
	})
	var own []int
	for i := s.Index - 1; i < len(positions); i += s.Count {
		own = append(own, positions[i])
	}
	slices.Sort(own)
	return own
}

// describe returns what merging needs to know of a shard, but for its results.
func (s Shard) describe(inputs []input) *report.Shard {
	// Without folders, which machines may mount in different places.
	digest := sha256.New()
	for _, in := range inputs {
		digest.Write([]byte(filepath.Base(in.path) + "\x00"))
	}
	return &report.Shard{Index: s.Index, Count: s.Count, Files: len(inputs), Digest: hex.EncodeToString(digest.Sum(nil)[:8]), Positions: []int{}}
}

package pipeline

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// A Shard is one of Count parts of the files, counted from 1. The zero Shard
// is all of them.
type Shard struct{ Index, Count int }

// maxShards is far more jobs than a cluster takes in one array.
const maxShards = 1_000_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > maxShards {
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
func (s Shard) describe(command string, inputs []input, options *Options) *report.Shard {
	var paths []string
	for _, in := range slices.Concat(inputs, options.insideProjects(inputs)) {
		contract, _ := options.contracts.Find(in.path)
		paths = append(paths, in.path, cmp.Or(contract, contractfile.Beside(in.path)))
		if named := propertyFileOf(contract); named != "" {
			paths = append(paths, named)
		}
	}
	return &report.Shard{
		Index: s.Index, Count: s.Count, Command: command, Options: options.verdictOptions(),
		Files: len(inputs), Digest: digest(paths...), Positions: []int{},
	}
}

// verdictOptions returns, by flag, the options that can change a verdict and are not at their
// defaults. Limits are left out, since they can only leave a verdict undecided.
func (o *Options) verdictOptions() map[string]string {
	var settings []string
	for name, value := range o.Rules.Set {
		settings = append(settings, name+"="+value)
	}
	sorted := func(words iter.Seq[string]) string { return strings.Join(slices.Sorted(words), ",") }
	clocks, defaults := o.Table.clocks(), protocol.DefaultClocks()
	flags := map[string]string{
		"only":           sorted(slices.Values(o.Only)),
		"commitments":    unless(o.Commitments, StandardReading),
		"stop-early":     unless(o.StopEarly, false),
		"cross-check":    unless(o.Second.CrossCheck, false),
		"mcmas":          unless(o.Second.MCMAS != "", false),
		"engine":         string(o.BPEL.Engine),
		"map":            sorted(maps.Keys(o.BPEL.Map)),
		"properties":     unless(digest(o.Process.Properties), digest("")),
		"contract":       unless(digest(o.Process.Contract), digest("")),
		"compose":        unless(digest(o.Compose...), digest()),
		"wire":           sorted(slices.Values(lists.Map(o.Wires, compiler.Wire.String))),
		"projects":       unless(o.Projects, false),
		"partner-faults": unless(o.Process.PartnerFaults, translate.ExpectedFaults),
		"medium":         string(o.Table.Medium),
		"channels":       unless(o.Table.Channels, protocol.Single),
		"capacity":       unless(o.Table.Capacity, 0),
		"min-delay":      unless(clocks.MinDelay, defaults.MinDelay),
		"tire-out":       unless(clocks.TireOut, defaults.TireOut),
		"set":            sorted(slices.Values(settings)),
		"exclude":        unless(fmt.Sprint(o.Exclude), "[]"),
		"fail-on":        unless(o.Policy.FailOn, source.Error),
		"baseline":       unless(digest(o.Policy.Baseline), digest("")),
		"config":         strings.TrimPrefix(unless(fmt.Sprint(o.Policy.Severity), "map[]"), "map"),
		"uniform":        unless(o.Strategies.Uniform, false),
		"ufgroup":        o.Strategies.Group,
		"atlk":           unless(cmp.Or(o.Strategies.ATLK, FairATL), FairATL),
		"symmetry":       unless(o.Rules.Symmetry, false),
	}
	maps.DeleteFunc(flags, func(_, value string) bool { return value == "" })
	return flags
}

// unless formats a value, or returns "" if it is the default.
func unless[T comparable](value, usual T) string {
	if value == usual {
		return ""
	}
	return fmt.Sprint(value)
}

// digest hashes the names and the contents of files. It leaves out their folders, which
// machines may mount in different places.
func digest(paths ...string) string {
	sum := sha256.New()
	for _, path := range paths {
		fmt.Fprintf(sum, "%q", filepath.Base(path))
		// A pipe can be read only once, and a file that cannot be read has its own result.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			data, _ := source.ReadBytes(path)
			fmt.Fprintf(sum, "%x", sha256.Sum256(data))
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}

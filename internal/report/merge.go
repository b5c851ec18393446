package report

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Shard says which part of a run a report is.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
	// Command is "verify" or "lint".
	Command string `json:"command"`
	// Options has the flags that bear on results, by name. A file that one names stands there as a digest.
	Options map[string]string `json:"options,omitempty"`
	// Files and Digest are those of the whole run's files.
	Files  int    `json:"files"`
	Digest string `json:"digest"`
	// Positions has, for each result, the place of its file in that list.
	Positions []int `json:"positions"`
}

// A part is a report with the file that it was read from.
type part struct {
	path string
	*Report
}

// Merge reads the JSON reports of all shards of a run, and returns the report
// that the run would have given in one piece. Reports that are no shards are
// joined in the order given.
func Merge(paths []string) (*Report, error) {
	var parts []part
	var faults source.Diagnostics
	for _, path := range paths {
		r, err := Read(path)
		parts, faults = append(parts, part{path, r}), append(faults, source.DiagnosticsOf(err)...)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(parts, func(p part) bool { return p.Shard != nil }); i >= 0 {
		return mergeShards(parts, parts[i])
	}

	var results []Result
	origin := map[string]int{}
	for i, p := range parts {
		for _, result := range p.Results {
			if first, seen := origin[result.File]; seen && first != i {
				return nil, source.Errorf(p.path, source.Pos{}, "%s is already in %s", result.File, parts[first].path)
			}
			origin[result.File], results = i, append(results, result)
		}
	}
	return joined(results, parts), nil
}

// joined makes the report of some results, with what their parts say beside them.
func joined(results []Result, parts []part) *Report {
	whole := New(results)
	var baseline string
	var fixed []Finding
	for _, p := range parts {
		whole.Excluded = append(whole.Excluded, p.Excluded...)
		if p.Baseline != nil {
			baseline, fixed = p.Baseline.File, append(fixed, p.Baseline.Fixed...)
		}
	}
	if baseline != "" {
		whole.SetChanges(baseline, fixed)
	}
	if whole.Excluded != nil {
		whole.Excluded = lists.Distinct(whole.Excluded) // each shard lists them all
	}
	return whole
}

func (s *Shard) fits(results []Result) bool {
	outside := func(position int) bool { return position < 0 || position >= s.Files }
	return 1 <= s.Index && s.Index <= s.Count && len(s.Positions) == len(results) && !slices.ContainsFunc(s.Positions, outside)
}

// mergeShards compares each part with the first that is a shard.
func mergeShards(parts []part, first part) (*Report, error) {
	var faults source.Diagnostics
	byIndex := map[int]string{}
	for _, p := range parts {
		switch s := p.Shard; {
		case s == nil:
			faults.Errorf(p.path, source.Pos{}, "this is the report of a whole run, but %s is that of a shard", first.path)
		case s.Count != first.Shard.Count:
			faults.Errorf(p.path, source.Pos{}, "this is one of %d shards, but %s is one of %d", s.Count, first.path, first.Shard.Count)
		case s.Command != first.Shard.Command:
			faults.Errorf(p.path, source.Pos{}, "this shard is from troth %s, but %s is from troth %s", s.Command, first.path, first.Shard.Command)
		case !maps.Equal(s.Options, first.Shard.Options):
			faults.Errorf(p.path, source.Pos{}, "this shard differs from %s in %s", first.path, differences(s.Options, first.Shard.Options))
		case s.Files != first.Shard.Files || s.Digest != first.Shard.Digest:
			faults.Errorf(p.path, source.Pos{}, "this shard was made from another list of files than %s, or one of them has changed in between", first.path)
		case byIndex[s.Index] != "":
			faults.Errorf(p.path, source.Pos{}, "shard %d/%d is repeated: %s is that shard too", s.Index, s.Count, byIndex[s.Index])
		default:
			byIndex[s.Index] = p.path
		}
	}
	if faults == nil && len(byIndex) < first.Shard.Count {
		faults.Errorf(first.path, source.Pos{}, "%s", missingShards(byIndex, first.Shard.Count))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}

	resultsAt, covered := map[int][]Result{}, map[int]string{} // by the position of their file
	for _, p := range parts {
		for i, result := range p.Results {
			position := p.Shard.Positions[i]
			if other, taken := covered[position]; taken && other != p.path {
				return nil, source.Errorf(p.path, source.Pos{}, "%s takes the place of a file in %s", result.File, other)
			}
			resultsAt[position], covered[position] = append(resultsAt[position], result), p.path
		}
	}
	if len(covered) != first.Shard.Files {
		return nil, source.Errorf(first.path, source.Pos{}, "the shards have results for %d of the run's %d files", len(covered), first.Shard.Files)
	}
	var results []Result
	for position := range first.Shard.Files {
		results = append(results, resultsAt[position]...)
	}
	return joined(results, parts), nil
}

// differences names the options that two shards do not share.
func differences(a, b map[string]string) string {
	var flags []string
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b)) {
		if a[name] != b[name] {
			flags = append(flags, "--"+name)
		}
	}
	slices.Sort(flags)
	return phrase.Listed(slices.Compact(flags), "and")
}

func missingShards(given map[int]string, count int) string {
	const mostNamed = 10
	var missing []string
	for i := 1; i <= count && len(missing) < mostNamed; i++ {
		if given[i] == "" {
			missing = append(missing, strconv.Itoa(i)+"/"+strconv.Itoa(count))
		}
	}
	if more := count - len(given) - len(missing); more > 0 {
		missing = append(missing, "and "+strconv.Itoa(more)+" more")
	}
	return "this is one of " + strconv.Itoa(count) + " shards, and some are missing: " + strings.Join(missing, ", ")
}

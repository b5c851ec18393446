package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

// A Shard says which part of a run a report is.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
	// Files and Digest are those of the whole run's list of files.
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
		r, err := read(path)
		list, _ := errors.AsType[source.Diagnostics](err)
		parts, faults = append(parts, part{path, r}), append(faults, list...)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(parts, func(p part) bool { return p.Shard != nil }) {
		return mergeShards(parts)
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
	return New(results), nil
}

// largestReport is enough for 100,000 processes.
const largestReport = 2 << 30

func read(path string) (*Report, error) {
	data, err := source.ReadUpTo(path, largestReport)
	if err != nil {
		return nil, err
	}
	text := source.Decode(data)
	var r Report
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		var at int64
		cause := "it is cut off, or not JSON"
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at = syntax.Offset
		} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			at, cause = mistyped.Offset, "it has a "+mistyped.Value+" where a report has none"
		}
		pos := source.Pos{Line: 1, Column: 1}.After(text[:min(max(int(at)-1, 0), len(text))])
		return nil, source.Errorf(path, pos, "this is not a report written with --format json: %s", cause)
	}
	switch {
	case r.Schema == 0 || r.Results == nil:
		return nil, source.Errorf(path, source.Pos{}, `this is not a report written with --format json: it lacks "schema" or "results"`)
	case r.Schema != Schema:
		return nil, source.Errorf(path, source.Pos{}, "this report has schema %d, and this Troth reads schema %d", r.Schema, Schema)
	case r.Shard != nil && !r.Shard.fits(r.Results):
		return nil, source.Errorf(path, source.Pos{}, `this report's "shard" does not fit its results`)
	}
	return &r, nil
}

func (s *Shard) fits(results []Result) bool {
	outside := func(position int) bool { return position < 0 || position >= s.Files }
	return 1 <= s.Index && s.Index <= s.Count && len(s.Positions) == len(results) && !slices.ContainsFunc(s.Positions, outside)
}

func mergeShards(parts []part) (*Report, error) {
	first := parts[slices.IndexFunc(parts, func(p part) bool { return p.Shard != nil })]
	var faults source.Diagnostics
	byIndex := map[int]string{}
	for _, p := range parts {
		switch s := p.Shard; {
		case s == nil:
			faults.Errorf(p.path, source.Pos{}, "this is the report of a whole run, but %s is that of a shard", first.path)
		case s.Count != first.Shard.Count:
			faults.Errorf(p.path, source.Pos{}, "this is one of %d shards, but %s is one of %d", s.Count, first.path, first.Shard.Count)
		case s.Files != first.Shard.Files || s.Digest != first.Shard.Digest:
			faults.Errorf(p.path, source.Pos{}, "this shard was made from another list of files than %s", first.path)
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

	type placed struct {
		position int
		Result
	}
	var all []placed
	covered := map[int]bool{}
	for _, p := range parts {
		for i, result := range p.Results {
			all, covered[p.Shard.Positions[i]] = append(all, placed{p.Shard.Positions[i], result}), true
		}
	}
	if len(covered) != first.Shard.Files {
		return nil, source.Errorf(first.path, source.Pos{}, "the shards have results for %d of the run's %d files", len(covered), first.Shard.Files)
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.position, b.position) })
	results := make([]Result, len(all))
	for i := range all {
		results[i] = all[i].Result
	}
	return New(results), nil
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

package reduce_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var (
	first = flag.Uint64("first", 0, "the seed of the first random process")
	seeds = flag.Uint64("seeds", 120, "how many random processes to compare")
	keep  = flag.String("keep", "", "a folder for the processes on which the searches differ")
)

// mostStates leaves out the processes whose full search would take long.
const mostStates = 20_000

func verify(t testing.TB, path string, options pipeline.Options) report.Result {
	t.Helper()
	found, err := pipeline.Verify(t.Context(), []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	return found.Results[0]
}

func asJSON[T any](value T) string {
	text, _ := json.Marshal(value)
	return string(text)
}

// answers lists what two searches must agree on. A term is broken at the last step of
// whichever shortest run is found, so there the term stands in for the place.
func answers(r report.Result) []string {
	list := []string{"status " + string(r.Status) + r.Limit}
	for _, f := range r.Findings {
		switch {
		case f.Rule == source.Input && strings.HasPrefix(f.Message, "the search was reduced"):
		case f.Rule == terms.TermBroken || f.Rule == terms.DeadlineMismatch:
			_, name, _ := strings.Cut(f.Message, "the term ")
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule, " ", strings.Fields(name)[0]))
		default:
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule, " ", f.File, f.Line))
		}
	}
	for _, c := range r.Clauses {
		list = append(list, asJSON(c))
	}
	for _, term := range r.Terms {
		list = append(list, asJSON(term))
	}
	for _, p := range r.Properties {
		if p.Expect != nil {
			list = append(list, fmt.Sprint(p.Formula, " ", asJSON(p.Holds), " ", p.Vacuous))
		}
	}
	for _, a := range r.Assumptions {
		list = append(list, asJSON(a))
	}
	return list
}

func differences(full, reduced report.Result) (text string) {
	a, b := answers(full), answers(reduced)
	for _, line := range a {
		if !slices.Contains(b, line) {
			text += "only full:    " + line + "\n"
		}
	}
	for _, line := range b {
		if !slices.Contains(a, line) {
			text += "only reduced: " + line + "\n"
		}
	}
	return text
}

// Every trace of a reduced search is replayed on the full model as it is reported, so
// one that is no run would show here as an unusable result.
func TestTheSearchesAgreeOnRandomProcesses(t *testing.T) {
	folder, counts := t.TempDir(), map[string]int{}
	for seed := *first; counts["compared"] < int(*seeds); seed++ {
		process := bpeltest.Wide(seed)
		if seed%5 == 4 {
			process = bpeltest.Random(seed)
		}
		files := map[string]string{"test.bpel": bpeltest.XML(process), "test.contract": bpeltest.RandomTerms(seed, process)}
		for name, text := range files {
			filetest.Write(t, filepath.Join(folder, name), text)
		}
		path := filepath.Join(folder, "test.bpel")
		options := pipeline.Options{Search: pipeline.FullSearch, MaxStates: mostStates, Threads: 1}
		full := verify(t, path, options)
		if full.States == nil || full.Limit != "" {
			counts["invalid or too large"]++
			continue
		}
		options.Search, options.MaxStates = pipeline.ReducedSearch, 0
		reduced := verify(t, path, options)
		if text := differences(full, reduced); text != "" {
			t.Errorf("seed %d:\n%s", seed, text)
			if files["test.txt"] = bpeltest.Numbered(process); *keep != "" && os.MkdirAll(filepath.Join(*keep, fmt.Sprint(seed)), 0o777) == nil {
				for name, text := range files {
					filetest.Write(t, filepath.Join(*keep, fmt.Sprint(seed), name), text)
				}
			}
		}
		counts["compared"]++
		counts["clauses"] += len(full.Clauses)
		counts["terms"] += len(full.Terms)
		for _, f := range full.Findings {
			counts[string(f.Severity)+" "+string(f.Rule)]++
		}
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%8d %s", counts[what], what)
	}
	for _, what := range []string{"error missing-reply", "error not-delivered", "error term-broken", "error endless-loop", "warning term-broken"} {
		if counts[what] == 0 {
			t.Errorf("no process had the %s", what)
		}
	}
}

package reduce_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/interpreter"
)

var (
	first = flag.Uint64("first", 0, "the seed of the first random process")
	seeds = flag.Int("seeds", 120, "how many random processes to compare")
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

// These rules, and those of terms, give one finding where the shortest run ends.
var atShortestRun = []source.Rule{summary.UnhandledViolation, annotation.ConflictingReceive}

func placesOf(r report.Result) (places []string) {
	for _, f := range r.Findings {
		if slices.Contains(atShortestRun, f.Rule) {
			places = append(places, fmt.Sprint(f.Rule, f.File, f.Line))
		}
	}
	return slices.Sorted(slices.Values(places))
}

// answers lists what two searches must agree on.
func answers(r report.Result) []string {
	list := []string{"status " + string(r.Status) + r.Limit}
	for _, f := range r.Findings {
		switch {
		case f.Rule == source.Input && strings.HasPrefix(f.Message, "the search was reduced"):
		case f.Rule == terms.TermBroken || f.Rule == terms.DeadlineMismatch:
			_, name, _ := strings.Cut(f.Message, "the term ")
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule, " ", strings.Fields(name)[0]))
		case slices.Contains(atShortestRun, f.Rule):
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule))
		default:
			list = append(list, fmt.Sprint(f.Severity, " ", f.Rule, " ", f.File, f.Line))
		}
	}
	// A breach is told by one of its runs, and the searches need not choose the same.
	for _, c := range r.Clauses {
		c.Breaches = nil
		list = append(list, asJSON(c))
	}
	for _, term := range r.Terms {
		term.Breaches = nil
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

// A comparison counts what both searches were run on.
type comparison struct {
	*testing.T
	counts map[string]int
}

func newComparison(t *testing.T) comparison {
	c := comparison{t, map[string]int{}}
	t.Cleanup(func() {
		for _, what := range slices.Sorted(maps.Keys(c.counts)) {
			t.Logf("%8d %s", c.counts[what], what)
		}
	})
	return c
}

// compare reports whether the searches agree. Each trace of the reduced one is replayed on
// the full model as it is reported, so one that is no run makes its result unusable.
func (c comparison) compare(name, path string, options pipeline.Options) bool {
	options.Search, options.MaxStates, options.Threads = pipeline.FullSearch, mostStates, 1
	full := verify(c, path, options)
	if full.States == nil || full.Limit != "" {
		c.counts["invalid or too large"]++
		return true
	}
	options.Search, options.MaxStates = pipeline.ReducedSearch, 0
	reduced := verify(c, path, options)
	text := differences(full, reduced)
	if len(placesOf(full)) != len(placesOf(reduced)) {
		text += fmt.Sprint("the full search has ", placesOf(full), " and the reduced one ", placesOf(reduced))
	} else if !slices.Equal(placesOf(full), placesOf(reduced)) {
		c.counts["with a finding at another of its places"]++
	}
	if text != "" {
		c.Errorf("%s:\n%s", name, text)
	}
	c.counts["compared"]++
	c.counts["clauses"] += len(full.Clauses)
	c.counts["terms"] += len(full.Terms)
	for _, f := range full.Findings {
		c.counts[string(f.Severity)+" "+string(f.Rule)]++
	}
	for _, p := range full.Properties {
		if p.Expect != nil {
			c.counts[fmt.Sprint("properties that are ", *p.Holds)]++
		}
	}
	return text == ""
}

// random compares the searches on the files of one seed after another, and then makes sure that some things have occurred.
func (c comparison) random(count int, files func(seed uint64) map[string]string, wanted ...string) {
	for seed, folder := *first, c.TempDir(); c.counts["compared"] < count && seed < *first+3*uint64(count); seed++ {
		write := func(folder string) {
			for name, text := range files(seed) {
				filetest.Write(c, filepath.Join(folder, name), text)
			}
		}
		write(folder)
		var options pipeline.Options
		for _, name := range slices.Sorted(maps.Keys(files(seed))) {
			if name == "own.ctlc" {
				options.Process.Properties = filepath.Join(folder, name)
			} else if strings.HasPrefix(name, "service") {
				options.Compose = append(options.Compose, filepath.Join(folder, name))
			}
		}
		if !c.compare(fmt.Sprint("seed ", seed), filepath.Join(folder, "test.bpel"), options) && *keep != "" {
			write(filepath.Join(*keep, fmt.Sprint(seed)))
		}
	}
	for _, what := range wanted {
		if c.counts[what] == 0 {
			c.Errorf("the processes had no %s", what)
		}
	}
}

func withContract(seed uint64) map[string]string {
	process := bpeltest.Wide(seed)
	if seed%5 == 4 {
		process = bpeltest.Random(seed)
	}
	return map[string]string{"test.bpel": bpeltest.XML(process), "test.contract": bpeltest.RandomTerms(seed, process), "test.txt": bpeltest.Numbered(process)}
}

func TestTheSearchesAgreeOnContracts(t *testing.T) {
	newComparison(t).random(*seeds, withContract, "error missing-reply", "error not-delivered", "error term-broken", "error endless-loop", "warning term-broken")
}

// Two clauses have a finding at one red label, and only one's first run is too slow for a timer.
func TestAFindingIsNotDoubledByTimers(t *testing.T) {
	files, folder := withContract(20869), t.TempDir()
	for name, text := range files {
		filetest.Write(t, filepath.Join(folder, name), text)
	}
	newComparison(t).compare("seed 20869", filepath.Join(folder, "test.bpel"), pipeline.Options{})
}

func TestTheSearchesAgreeOnComposedProcesses(t *testing.T) {
	newComparison(t).random(*seeds/3, func(seed uint64) map[string]string {
		if seed == 0 {
			seed = 40359 // one service deadlocks only if another, which would fail, is never called
		}
		processes := bpeltest.RandomServices(seed)
		files := map[string]string{"test.bpel": bpeltest.XML(processes[0]), "test.contract": bpeltest.RandomTerms(seed, processes[0]), "test.txt": strings.Join(processes, "\n")}
		for i, service := range processes[1:] {
			files[fmt.Sprint("service", i, ".bpel")] = strings.Replace(bpeltest.XML(service), `name="Test"`, fmt.Sprintf(`name="Service%d"`, i), 1)
		}
		return files
	}, "error deadlock", "error missing-reply", "clauses")
}

// These processes have no contract, but use all of WS-BPEL.
func TestTheSearchesAgreeOnEveryConstruct(t *testing.T) {
	newComparison(t).random(*seeds/2, func(seed uint64) map[string]string {
		return map[string]string{"test.bpel": interpreter.XML(interpreter.Random(seed)), "definitions.wsdl": interpreter.Definitions}
	}, "error missing-reply", "error unreachable-activity")
}

var eventName = regexp.MustCompile(`(?m)^event (\w+)`)

func TestTheSearchesAgreeOnProperties(t *testing.T) {
	forms := []string{
		"AG(p -> AF q)", "AG(p -> EF q)", "EF(p and q)", "AG(!p or !q)", "A(!p U q)", "E(!p U q)", "EG !p", "AF final", "AG EF final", "AG(p -> AF final)",
		"AG(p -> AG !q)", "AG(p -> EX q)", "LTL G(p -> F q)", "LTL F G !p", "EF p -> AF q", "AG(p -> K(A, !q))", "AG(p or q)", "AG(p -> A(p U q))",
	}
	newComparison(t).random(*seeds/3, func(seed uint64) map[string]string {
		files, random := withContract(seed), rand.New(rand.NewPCG(seed, 3))
		atoms := lists.Map(eventName.FindAllStringSubmatch(files["test.contract"], -1), func(match []string) string { return match[1] })
		for _, party := range []string{"A", "B"} {
			if strings.Contains(files["test.txt"], "red "+party) {
				atoms = append(atoms, party+"_green")
			}
		}
		for i := range 6 {
			names := strings.NewReplacer("p", atoms[random.IntN(len(atoms))], "q", atoms[random.IntN(len(atoms))])
			files["own.ctlc"] += fmt.Sprintf("property p%d: %s;\n", i, names.Replace(forms[random.IntN(len(forms))]))
		}
		return files
	}, "properties that are true", "properties that are false")
}

// Each of these once told the searches apart. The first comment of its process says how.
func TestTheSearchesAgreeOnHardCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*/main.bpel")
	c := newComparison(t)
	for _, path := range paths {
		others, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "service*.bpel"))
		c.compare(path, path, pipeline.Options{Compose: others})
	}
	if c.counts["compared"] != len(paths) || paths == nil {
		t.Errorf("%d of %d were compared", c.counts["compared"], len(paths))
	}
}

func TestTheSearchesAgreeOnTheCorpus(t *testing.T) {
	c := newComparison(t)
	folders := []string{"bpel/faults", "bpel/field", "bpel/engine"}
	if *seeds > 1000 {
		folders = append(folders, "bpel/wild", "bpel/betsy", "bpel/projects")
	}
	for _, folder := range folders {
		err := filepath.WalkDir(corpus.Path(t, folder), func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) == ".bpel" {
				c.compare(path, path, pipeline.Options{})
			}
			return err
		})
		if err != nil || c.counts["compared"] == 0 {
			t.Fatal(folder, err)
		}
	}
}

package interpreter_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/troth-verify/troth/internal/testkit/interpreter"
)

// fewestSeeds meet every construct.
const fewestSeeds = 200

var (
	first  = flag.Uint64("first", 0, "the seed of the first random process")
	seeds  = flag.Uint64("seeds", fewestSeeds, "how many random processes to try")
	shrink = flag.Bool("shrink", false, "make each process that fails as small as can be")
)

// For each process, so many runs of the interpreter must be runs of the model,
// and so many exact runs of the model must be real, beside its counterexamples.
const (
	realRuns  = 30
	modelRuns = 3
)

// A tally counts what was compared.
type tally map[string]int

func (counts tally) log(t *testing.T) {
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%8d %s", counts[what], what)
	}
}

func TestTheModelAgreesWithTheInterpreter(t *testing.T) {
	dir, counts := folder(t), tally{}
	for seed := *first; seed < *first+*seeds; seed++ {
		process := interpreter.Random(seed)
		m, why := verify(t, dir, process, mostStates)
		if m == nil {
			counts["processes left out, which "+why]++
			continue
		}
		counts["processes"]++
		if err := m.compare(seed, counts); err != nil {
			if *shrink {
				process, err = shrunk(t, dir, seed, err)
			}
			t.Errorf("seed %d: %v\n%s", seed, err, numbered(process))
		}
	}
	counts.log(t)
	if *first == 0 && *seeds >= fewestSeeds {
		counts.checkCoverage(t)
	}
}

// The few hundred processes above seldom meet these races.
func TestRacesOfFaultsHandlersAndBranches(t *testing.T) {
	dir := folder(t)
	for seed, race := range map[uint64]string{
		3520: "a scope is terminated as its event handlers are enabled",
		4458: "two values of one class are in an order",
		4555: "a fault has ended an event handler, and a fault handler beside it waits for the same message",
		4618: "rounds that are ended early may leave many requests open",
		4943: "a link leaves an isolated scope that is terminated",
		5414: "more than two runs of a loop are compensated",
		7063: "a fault out of a scope in a handler makes its link false",
		7797: "one branch of a fault handler faults",
		8653: "a fault out of an event handler waits for the fault handler of an alarm",
	} {
		if m, why := verify(t, dir, interpreter.Random(seed), 10*mostStates); m == nil {
			t.Errorf("%s: left out with those that %s", race, why)
		} else if err := m.compare(seed, tally{}); err != nil {
			t.Errorf("%s: %v", race, err)
		}
	}
}

// shrunk returns a small process with the same kind of failure as that of a seed.
func shrunk(t *testing.T, dir string, seed uint64, failure error) (*interpreter.Activity, error) {
	process := interpreter.Shrink(seed, func(smaller *interpreter.Activity) bool {
		m, _ := verify(t, dir, smaller, mostStates)
		if m == nil {
			return false
		}
		still := m.compare(seed, tally{})
		if still == nil || gist(still) != gist(failure) {
			return false
		}
		failure = still
		return true
	})
	return process, failure
}

// checkCoverage keeps the test from passing because it compares too little.
func (counts tally) checkCoverage(t *testing.T) {
	if uint64(counts["processes"]) < *seeds*2/3 {
		t.Errorf("only %d of %d processes were compared", counts["processes"], *seeds)
	}
	for prefix, words := range map[string]string{
		"real runs that begin ": "assign receive reply invoke wait throw rethrow exit compensate compensateScope flow if while repeatUntil " +
			"forEach pick scope catch catchAll compensationHandler terminationHandler onEvent onAlarm isolated target",
		"real runs that raise ": "refused uninitializedVariable joinFailure missingReply missingRequest conflictingReceive conflictingRequest invalidBranchCondition correlationViolation",
		"counterexamples: ":     "missing-reply missing-request conflicting-receive conflicting-request uninitialized-variable join-failure uncaught-fault",
	} {
		for word := range strings.FieldsSeq(words) {
			if counts[prefix+word] == 0 {
				t.Errorf("there are no %s", prefix+word)
			}
		}
	}
}

func (m *model) compare(seed uint64, counts tally) error {
	r := rand.New(rand.NewPCG(seed, 2))
	for range realRuns {
		if err := m.follow(r, counts); err != nil {
			return err
		}
	}
	for _, f := range m.findings {
		if err := m.confirm(f, counts); err != nil {
			return err
		}
	}
	for range modelRuns {
		if err := m.replay(m.exactRun(r), nil, counts); err != nil {
			return err
		}
	}
	return nil
}

func numbered(process *interpreter.Activity) string {
	var text strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(interpreter.XML(process)), "\n") {
		if i == 0 {
			_, line, _ = strings.Cut(line, "</partnerLinks>")
			line = "suppressJoinFailure=" + process.Suppress + " " + line
		}
		fmt.Fprintf(&text, "%3d %s\n", i+1, line)
	}
	return text.String()
}

// gist is the same for errors of one kind.
func gist(err error) string {
	return strings.FieldsFunc(err.Error(), func(r rune) bool { return r == ',' || r == '(' || unicode.IsDigit(r) })[0]
}

package protocol_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/protocoltest"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func TestMain(m *testing.M) { seeded.Main(m, 100) }

func TestSizeOfModels(t *testing.T) {
	p := protocoltest.Read(t, "../../casestudy/wsba/bawcc-enhanced.csv")
	largest := p.Network(protocol.StuttFIFO, protocol.Multiple, protocol.MaxCapacity)
	if err := p.CheckSize(largest); err != nil {
		t.Error(err)
	}
	p.Roles = slices.Repeat(p.Roles, 10)
	if err := p.CheckSize(largest); err == nil || !strings.Contains(err.Error(), "choose a smaller capacity") {
		t.Errorf("ten times the table: %v", err)
	}
	for _, n := range []protocol.Network{p.Network(protocol.StuttFIFO, "", 10), p.Network(protocol.FIFO, "", 100), p.Network(protocol.Bag, "", 100)} {
		if err := p.CheckSize(n); err != nil {
			t.Error(err)
		}
	}
}

// The counts are of the whole timed graph, which goes on after the end.
func TestTimedModelsHaveThePublishedSize(t *testing.T) {
	compared := atleast.Count(t, 10, "rows compared")
	for _, row := range protocoltest.Rows(t, "expected_timed.tsv") {
		if row["invariant"] != "x<=TIRE_OUT+1" {
			continue
		}
		compared.Add(1)
		p := protocoltest.Published(t, row["table"])
		model := systemtest.Model(t, p.Timed(row.Network(p), row.Clocks()).System)
		graph, err := ctlc.Explore(t.Context(), model, ctlc.Options{Task: &ctlc.Task{Formulas: []*formula.Formula{protocol.Fits()}}})
		if err != nil {
			t.Fatal(err)
		}
		checker, err := ctlc.NewChecker(t.Context(), graph, ctlc.Standard)
		if err != nil {
			t.Fatal(err)
		}
		bounded, err := checker.Check(protocol.Fits())
		if states := checker.Graph().Len(); err != nil || states != row.Number("timed_states") || bounded.Holds != (row["bounded"] == "yes") {
			t.Errorf("%v: got %d states, bounded %t, %v", row, states, bounded.Holds, err)
		}
	}
}

// The capacity leaves room for every run of the length that is tried.
func TestMoreGeneralNetworksHaveEveryRun(t *testing.T) {
	const steps = 5
	compared := atleast.Count(t, 100_000, "runs compared")
	rapid.Check(t, func(t *rapid.T) {
		p := protocoltest.Random(t)
		runs := map[int]map[string]bool{}
		var networks []protocol.Network
		for _, medium := range protocol.Media() {
			for _, channels := range []protocol.Channels{protocol.Single, protocol.Multiple, protocol.Unordered} {
				n := p.Network(medium, channels, steps)
				if len(networks) == 0 || !reflect.DeepEqual(n, networks[len(networks)-1]) {
					runs[len(networks)] = protocoltest.Runs(p, n, steps-1)
					networks = append(networks, n)
				}
			}
		}
		for i, general := range networks {
			for j, special := range networks {
				if i == j || !general.Generalises(special) {
					continue
				}
				compared.Add(int64(len(runs[j])))
				for run := range runs[j] {
					if !runs[i][run] {
						t.Fatalf("%v lacks the run %s of %v", general, run, special)
					}
				}
			}
		}
	})
}

func TestMediumNames(t *testing.T) {
	for name, want := range map[string]protocol.Medium{
		"SET": protocol.Set, "bag": protocol.Bag, "Fifo": protocol.FIFO, "LOSSY": protocol.LossyFIFO,
		"lossy_fifo": protocol.LossyFIFO, "STUTT-FIFO": protocol.StuttFIFO, "stutt": protocol.StuttFIFO, "queue": "", "": "",
	} {
		if got, err := protocol.ParseMedium(name); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
}

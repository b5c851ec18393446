package asoap_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/rulestest"
	"github.com/troth-verify/troth/internal/testkit/spintest"
)

const file = "asoap.rules"

type instance struct{ clients, retries, proxyThreads, serverThreads int }

func (i instance) String() string {
	return fmt.Sprintf("%d-%d-%d-%d", i.clients, i.retries, i.proxyThreads, i.serverThreads)
}

func (i instance) options() pipeline.RuleOptions {
	return pipeline.RuleOptions{Set: map[string]string{
		"clients": strconv.Itoa(i.clients), "retries": strconv.Itoa(i.retries),
		"proxy_threads": strconv.Itoa(i.proxyThreads), "server_threads": strconv.Itoa(i.serverThreads),
	}}
}

type size struct{ states, transitions, refutation int }

// The instances of the paper's Table 2 that it finished. The states are what
// UMC 4.4 counts for the same state machines; the transitions, and the steps of
// the shortest run against property 1, come from an independent explorer.
var sizes = map[instance]size{
	{1, 1, 1, 1}: {251, 543, 12},
	{1, 1, 2, 1}: {251, 543, 12},
	{1, 1, 2, 2}: {251, 543, 12},
	{1, 2, 1, 1}: {514, 1203, 14},
	{1, 2, 2, 1}: {514, 1203, 14},
	{1, 2, 2, 2}: {514, 1203, 14},
	{2, 1, 1, 1}: {7377, 22478, 24},
	{2, 2, 1, 1}: {15481, 49416, 28},
	{2, 1, 2, 1}: {63139, 241910, 24},
	{2, 2, 2, 1}: {235189, 965670, 28},
	{2, 1, 2, 2}: {200091, 874972, 24},
	{2, 2, 2, 2}: {862985, 4057172, 28},
	{3, 1, 1, 1}: {152167, 585049, 36},
	{3, 2, 1, 1}: {316284, 1256377, 42},
}

func hasThePapersVerdicts(t testing.TB, result report.Result) {
	t.Helper()
	for _, p := range result.Properties {
		if p.Holds == nil || *p.Holds != (p.Name == "2") || result.Status != report.Passed {
			t.Errorf("property %s is not as in the paper: %s, %v", p.Name, result.Status, result.Findings)
		}
	}
}

// steps does not count the remark that a run has ended.
func steps(p report.Property) int {
	return len(slices.DeleteFunc(slices.Clone(p.Trace), func(s report.Step) bool { return s.Line == 0 }))
}

func TestTheFourteenInstances(t *testing.T) {
	for i, want := range sizes {
		t.Run(i.String(), func(t *testing.T) {
			result := rulestest.Verify(t, file, i.options())
			hasThePapersVerdicts(t, result)
			if got := (size{*result.States, *result.Transitions, steps(result.Properties[0])}); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if got := steps(result.Properties[2]); got != 9 {
				t.Errorf("property 3 fails after %d steps, want 9", got)
			}
			if want.states > 200_000 {
				return
			}
			if finals, _ := rulestest.Shape(t, rulestest.System(t, file, i.options().Set)); finals != 1<<i.clients {
				t.Errorf("got %d final states, want %d", finals, 1<<i.clients)
			}
		})
	}
}

// As printed, property 3 fails for a dull reason too: the client forgets its
// reply. It still fails for a client that remembers, and only if replies get lost.
func TestProperty3FailsBecauseTheReplyIsLost(t *testing.T) {
	remembers := []string{
		"{ answer[c] := null; client[c] := wait }", "{ client[c] := wait }",
		"answer[Client(1)] = reply(Soap_Deferred, Client(1))", "answer[Client(1)] in {null, reply(Soap_Deferred, Client(1))}",
	}
	reliable := append(slices.Clone(remembers), "is lost\"\n  when", "is lost\"\n  when false and")
	for want, changes := range map[bool][]string{false: remembers, true: reliable} {
		result := rulestest.Verify(t, rulestest.Variant(t, file, changes...), instance{1, 1, 1, 1}.options(), "3")
		if got := *result.Properties[0].Holds; got != want {
			t.Errorf("got %t, want %t", got, want)
		}
	}
}

func TestSymmetryKeepsTheVerdicts(t *testing.T) {
	i := instance{3, 1, 1, 1}
	options := i.options()
	options.Symmetry = true
	result := rulestest.Verify(t, file, options, "1", "2")
	hasThePapersVerdicts(t, result)
	if full := sizes[i]; *result.States*6 < full.states || *result.States*5 > full.states || steps(result.Properties[0]) != full.refutation {
		t.Errorf("got %d states and %d steps, for %+v", *result.States, steps(result.Properties[0]), full)
	}
}

func TestSPINAgrees(t *testing.T) {
	i := instance{2, 1, 2, 2}
	if spin := spintest.Run(t, rulestest.System(t, file, i.options().Set)); spin.States != sizes[i].states || spin.Violated != nil {
		t.Errorf("got %+v, want %d states", spin, sizes[i].states)
	}
}

// BenchmarkThreeClients has the instances that the paper could not finish. The
// largest fits in 4 GiB only with symmetry, which leaves out property 3.
func BenchmarkThreeClients(b *testing.B) {
	largest := instance{3, 2, 2, 2}
	for _, i := range []instance{{3, 1, 2, 1}, {3, 2, 2, 1}, {3, 1, 2, 2}, largest} {
		options, only := i.options(), []string{"1", "2", "3"}
		if i == largest {
			options.Symmetry, only = true, only[:2]
		}
		b.Run(i.String(), func(b *testing.B) {
			for b.Loop() {
				result := rulestest.Verify(b, file, options, only...)
				hasThePapersVerdicts(b, result)
				b.ReportMetric(float64(*result.States), "states")
			}
		})
	}
}

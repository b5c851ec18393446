package suggest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/labels"
)

// Each term costs a pass over the graph. To stay within a few times the cost of verify,
// all passes together get so many states: a few thousand, and more for each transition
// that was compiled and each state that was explored.
const (
	// Each term costs a pass over the graph. To stay within a few times the cost of verify, all
	// passes share a budget of states: fewStates, and more for each compiled transition and each
	// explored state.
	fewStates           = 5000
	statesPerTransition = 40
	statesPerState      = 6
)

// Check gives the terms their verdicts. If the process always answers a request within some
// time, that term gets the time as its deadline. Check returns the faults of the process.
func (d *Draft) Check(ctx context.Context, partnerFaults translate.PartnerFaults, search ctlc.Options) ([]faults.Finding, error) {
	if d.process == nil {
		return nil, nil
	}
	probes := d.probes()
	probing := *d
	probing.terms = slices.Concat(d.terms, probes)
	// It goes through the text, so that what is checked is what the user gets.
	contract, err := labels.Parse(d.source.Process, "the draft", probing.Text(nil))
	if err != nil {
		return nil, err
	}
	system, err := translate.Translate(ctx, d.source.Process, contract, translate.Options{PartnerFaults: partnerFaults})
	if err != nil {
		return nil, d.stopped(err)
	}
	findings, verdicts, err := checkInFull(ctx, system, reduce.WithinBudget(search), search)
	if reduce.OverBudget(err) && verdicts == nil {
		findings, verdicts, err = checkReduced(ctx, system, search)
	}
	if errors.Is(err, reduce.ErrUnstructured) {
		findings, verdicts, err = checkInFull(ctx, system, search, search)
	}
	if err != nil && verdicts == nil {
		return findings, d.stopped(err)
	}
	for i, v := range verdicts {
		if v.Answer != termcheck.Undecided || v.Findings != nil {
			probing.terms[i].verdict = &v
		}
	}
	d.tighten(probes)
	return findings, unlessLimit(err)
}

// checkInFull explores the graph within some limits, and analyses it within those of search.
func checkInFull(ctx context.Context, system *automata.System, within, search ctlc.Options) ([]faults.Finding, []termcheck.Verdict, error) {
	model, err := automata.NewModel(system)
	if err != nil {
		return nil, nil, err
	}
	graph, err := ctlc.Explore(ctx, model, within)
	if err != nil {
		return nil, nil, err
	}
	findings, _ := faults.FindInTime(ctx, system, graph, search)

	budget := fewStates + statesPerTransition*len(system.Transitions) + statesPerState*graph.Len()
	composition := annotation.Of(system)
	composition.Terms = composition.Terms[:min(len(composition.Terms), budget/graph.Len())]
	// Clocks can make a product larger than the graph. It may then take twice its share.
	share := 2 * budget / max(len(composition.Terms), 1)
	search.MaxStates = min(cmp.Or(search.MaxStates, share), share)
	verdicts, err := termcheck.Check(ctx, system, graph, termcheck.Options{Search: search})
	return findings, verdicts, err
}

// checkReduced gives the terms, all together, as many states as a full search may have.
func checkReduced(ctx context.Context, system *automata.System, search ctlc.Options) ([]faults.Finding, []termcheck.Verdict, error) {
	reducer, err := reduce.New(ctx, system, search)
	if err != nil {
		return nil, nil, err
	}
	findings, _, err := faults.FindReduced(ctx, reducer)
	if visited, _ := reducer.Visited(); search.MaxStates > 0 {
		search.MaxStates = max(search.MaxStates-visited, 1) // the user's limit is for all searches together
	}
	if err == nil {
		reducer, err = reduce.New(ctx, system, reduce.WithinBudget(search))
	}
	if err != nil {
		return findings, nil, err
	}
	verdicts, err := termcheck.CheckReduced(ctx, reducer)
	return findings, verdicts, err
}

// probes returns a copy of each term about an answer, with a generous deadline. Checking that
// copy measures the longest time that the answer takes.
func (d *Draft) probes() (probes []*term) {
	longest := d.allTimers()
	for _, t := range d.terms {
		if t.isAnswer && longest > 0 {
			probe := *t
			probe.name, probe.within = d.names.unique(t.name), &longest
			probes = append(probes, &probe)
		}
	}
	return probes
}

// tighten gives each answer the longest time that its probe has found.
func (d *Draft) tighten(probes []*term) {
	for i, probe := range probes { // the answers are the first terms
		if v, t := probe.verdict, d.terms[i]; v != nil && v.Longest != nil && *v.Longest > 0 && t.verdict != nil && t.verdict.Answer == termcheck.Holds {
			t.within, t.verdict, t.comment = v.Longest, v, t.comment+" within "+terms.InWords(*v.Longest)
		}
	}
}

func (d *Draft) stopped(err error) error {
	d.unchecked = "the search stopped at a limit"
	return unlessLimit(err)
}

// unlessLimit drops the error of a limit, which only leaves terms unchecked.
func unlessLimit(err error) error {
	if _, limited := errors.AsType[*ctlc.LimitError](err); limited && !errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

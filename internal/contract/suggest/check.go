package suggest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/labels"
)

// Each term costs a pass over the graph. To stay within a few times the cost of verify,
// all passes together get so many states: a few thousand, and more for each transition
// that was compiled and each state that was explored.
const (
	fewStates           = 5000
	statesPerTransition = 40
	statesPerState      = 6
)

// Check gives the terms their verdicts, and an answer the deadline that the process
// keeps, if there is one. The graph is nil if the process was not explored to the end.
func (d *Draft) Check(ctx context.Context, faults translate.PartnerFaults, search ctlc.Options) (*automata.System, *ctlc.Graph, error) {
	if d.process == nil {
		return nil, nil, nil
	}
	probes := d.probes()
	probing := *d
	probing.terms = slices.Concat(d.terms, probes)
	// It goes through the text, so that what is checked is what the user gets.
	contract, err := labels.Parse(d.source.Process, "the draft", probing.Text(nil))
	if err != nil {
		return nil, nil, err
	}
	system, err := translate.Translate(ctx, d.source.Process, contract, translate.Options{PartnerFaults: faults})
	if err != nil {
		return nil, nil, d.stopped(err)
	}
	model, err := automata.NewModel(system)
	if err != nil {
		return nil, nil, err
	}
	graph, err := ctlc.Explore(ctx, model, search)
	if err != nil {
		return nil, nil, d.stopped(err)
	}

	budget := fewStates + statesPerTransition*len(system.Transitions) + statesPerState*graph.Len()
	composition := annotation.Of(system)
	composition.Terms = composition.Terms[:min(len(composition.Terms), budget/graph.Len())]
	// Clocks can make a product larger than the graph. It may then take twice its share.
	share := 2 * budget / max(len(composition.Terms), 1)
	search.MaxStates = min(cmp.Or(search.MaxStates, share), share)
	verdicts, err := termcheck.Check(ctx, system, graph, termcheck.Options{Search: search})
	for i, v := range verdicts {
		if v.Answer != termcheck.Undecided || v.Findings != nil {
			probing.terms[i].verdict = &v
		}
	}
	d.tighten(probes)
	return system, graph, unlessLimit(err)
}

// probes returns a copy of each answer, with a deadline that is long enough if any is likely to be.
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

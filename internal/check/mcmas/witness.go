package mcmas

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
)

func conjuncts(f *formula.Formula) []*formula.Formula {
	if f.Op == formula.OpAnd {
		return lists.FlatMap(f.Args, conjuncts)
	}
	return []*formula.Formula{f}
}

// drawPlays draws the evidence for a formula with ATL as MCMAS does, since scripts
// read a plan from it. It is a tree with the root 0, and a path for each conjunct and
// each nested strategy. A state that comes again gets a new number, unless it closes
// a loop. Under Fairness, -atlk 1 and -atlk 2, no path follows a strategy.
func (r *run) drawPlays(f *formula.Formula, holds bool) (d diagram, err error) {
	parts := []*formula.Formula{f}
	if holds {
		parts = conjuncts(f)
	}
	plays := len(r.model.Fairness()) == 0 && (!r.atlkGiven || r.atlk == 0)
	for _, part := range parts {
		trace, err := r.checker.Trace(part)
		if err != nil {
			return d, err
		}
		if trace != nil && d.states == nil {
			d.states = []ctlc.State{trace.Steps[0].State}
		}
		if trace != nil && slices.Equal(trace.Steps[0].State, d.states[0]) {
			d.addBranch(trace, plays)
		}
	}
	if d.states == nil && !holds { // the formula fails in the only initial state
		d.states = []ctlc.State{r.graph.State(0)}
	}
	if d.paths == nil && (!holds || !plays) {
		d.paths = [][]int{{0}}
	}
	return d, nil
}

// addBranch adds a trace that starts in state 0.
func (d *diagram) addBranch(trace *ctlc.Trace, plays bool) {
	numbers := []int{0} // by step
	for i, step := range trace.Steps[1:] {
		if strategy.InfoOf(&step).StartsPlay && !plays {
			return
		}
		from, to := numbers[i], len(d.states)
		if trace.Loop >= 0 && i+2 == len(trace.Steps) {
			to = numbers[trace.Loop]
		} else {
			d.states = append(d.states, step.State)
		}
		if i == 0 || strategy.InfoOf(&step).StartsPlay {
			d.paths = append(d.paths, []int{from})
		}
		path := &d.paths[len(d.paths)-1]
		*path, numbers, d.edges = append(*path, to), append(numbers, to), append(d.edges, edge{from, to, step.Agents, strategy.InfoOf(&step).Held})
	}
}

package ctlc

import (
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A productModel is the synchronous product of a graph and an automaton. A state
// is one word: the graph's state in the high half, and the automaton's, at first
// 0, in the low half.
type productModel struct {
	sources []ID
	step    func(from ID, automaton uint32, add func(step edge, automaton uint32))
}

func (productModel) Words() int                           { return 1 }
func (productModel) Atom(string) (func(State) bool, bool) { return nil, false }

func (d productModel) Initial(out *Steps) {
	for _, id := range d.sources {
		out.Add(Rest, State{uint64(id) << 32})
	}
}

func (d productModel) Stepper() func(State, *Steps) {
	var steps *Steps
	add := func(step edge, automaton uint32) {
		steps.Add(step.action, State{uint64(step.state)<<32 | uint64(automaton)})
	}
	return func(from State, out *Steps) {
		steps = out
		d.step(ID(from[0]>>32), uint32(from[0]), add)
	}
}

// A product is the graph of a productModel. Its initial states are the
// sources, in their order.
type product struct{ paths }

// exploreProduct explores a productModel, on one thread.
func (c *Checker) exploreProduct(sources []ID, step func(from ID, automaton uint32, add func(edge, uint32))) *product {
	c.need(1)
	graph, err := Explore(c.ctx, productModel{sources, step}, Options{Threads: 1, MaxMemory: c.freeBytes})
	if graph != nil {
		err = graph.limit
	}
	crash.Abort(err)
	return &product{newPaths(c.ctx, graph)}
}

// split returns the two halves of a state.
func (p *product) split(id ID) (base ID, automaton uint32) {
	word := p.graph.State(id)[0]
	return ID(word >> 32), uint32(word)
}

// where returns the states whose halves pass a test.
func (p *product) where(test func(base ID, automaton uint32) bool) stateSet {
	return p.live.filter(1, func(id ID) bool { return test(p.split(id)) })
}

// witness returns a fair lasso of the underlying graph, or nil.
func (p *product) witness() (route, int) {
	endless := p.always(p.live)
	sources := lists.Filter(lists.Below(ID(p.graph.initial)), endless.has)
	if len(sources) == 0 {
		return nil, 0
	}
	r, loop := p.lasso(sources, endless)
	for i := range r {
		r[i].state, _ = p.split(r[i].state)
	}
	// The automaton may enter its loop later than the run does: roll the loop back.
	for loop > 0 && r[loop] == r[len(r)-1] && r[loop-1].state == r[len(r)-2].state {
		r, loop = r[:len(r)-1], loop-1
	}
	return r, loop
}

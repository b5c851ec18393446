package termcheck

import (
	"context"
	"slices"
	"sync"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A checker has what all terms need to know of a graph.
type checker struct {
	ctx         context.Context
	system      *automata.System
	composition *annotation.Composition
	graph       *ctlc.Graph
	space       *reduce.Space // nil unless the graph is reduced
	search      ctlc.Options
	// exact has all timers, and automaton those that leave few enough zones.
	exact, automaton *timed.Automaton
	withoutTimers    func() *timed.Automaton // built on first use
	happens          []func(ctlc.State) bool // by event
	waits            []wait
	layout           *packed.Layout
	bounds           []annotation.Location // where only a bound of the model holds a branch
	// pastBounds says that runs are followed past a bound of the model, as formulas do.
	pastBounds bool
}

// A wait is a step that takes a message which may be an event. A reduced graph may not
// have it in every state in which it is enabled.
type wait struct {
	*annotation.Step
	enabled func(ctlc.State) bool
}

func newChecker(ctx context.Context, system *automata.System, graph *ctlc.Graph, space *reduce.Space, search ctlc.Options) (_ *checker, err error) {
	search.Threads, search.Task, search.Progress = 1, nil, nil
	c := &checker{ctx: ctx, system: system, composition: annotation.Of(system), graph: graph, space: space, search: search, layout: packed.NewLayout(system.Types())}
	c.exact = timed.New(system, graph, timed.InstantCalls)
	if !space.Keeps(reduce.Time) {
		c.exact = c.exact.AnyLengths()
	}
	c.withoutTimers = sync.OnceValue(c.exact.WithoutTimers)
	for _, e := range c.composition.Events {
		c.happens = append(c.happens, c.layout.Condition(e.Happens))
	}
	for _, l := range c.composition.Locations {
		if l.Held {
			c.bounds = append(c.bounds, l)
		}
	}
	for i := range c.composition.Steps {
		if step := &c.composition.Steps[i]; step.Awaits != nil {
			c.waits = append(c.waits, wait{step, c.layout.Condition(system.Transitions[i].Guard)})
		}
	}
	if c.automaton = c.exact; timed.HasTimers(system) && space.Keeps(reduce.Time) {
		_, c.automaton, err = c.exact.ZoneGraph(ctx, search)
	}
	return c, err
}

// letter returns what the step into a state means to a term.
func (c *checker) letter(t *terms.Term, state ctlc.ID) terms.Letter {
	return t.Letter(func(event int) bool { return c.happens[event](c.graph.State(state)) })
}

func (c *checker) hasEnded(state ctlc.ID) bool {
	return !slices.ContainsFunc(c.graph.Actions(state), func(a ctlc.Action) bool { return a != ctlc.Rest })
}

// isHeld reports whether a branch stands at a bound of the model, where a real one would go on.
func (c *checker) isHeld(state ctlc.ID) bool {
	return slices.ContainsFunc(c.bounds, func(l annotation.Location) bool {
		return c.layout.Slot(l.Channel).Get(c.graph.State(state)) == l.Value
	})
}

// reachesBound reports whether the model has fewer runs from a step on than the
// process, and whether those that it has are not real.
func (c *checker) reachesBound(s timed.Step) (reached, fatal bool) {
	for _, a := range c.composition.Steps[s.Action].Assertions {
		if a.Rule == annotation.BoundReached && packed.Eval(a.Condition, c.layout.Unpack(c.graph.State(s.From))) != 0 {
			reached, fatal = true, fatal || a.Fatal
		}
	}
	return reached, fatal
}

// isReady reports whether the process can take a message that may be one of some events.
func (c *checker) isReady(state ctlc.ID, events terms.Set) bool {
	return slices.ContainsFunc(c.waits, func(w wait) bool { return w.AwaitsOneOf(events) && w.enabled(c.graph.State(state)) })
}

// before returns the states of a graph from which one or more steps lead to a goal.
func before(graph *ctlc.Graph, goal func(ctlc.ID) bool) []bool {
	leads := make([]bool, graph.Len())
	var todo []ctlc.ID
	for state := range ctlc.ID(graph.Len()) {
		if goal(state) {
			todo = append(todo, state)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, from := range graph.Predecessors(todo[0]) {
			if !leads[from] && graph.Actions(from)[0] != ctlc.Rest {
				leads[from], todo = true, append(todo, from)
			}
		}
	}
	return leads
}

package ctlc

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// Trace returns a counterexample if a formula fails, and a witness if it holds.
// It is nil if no single run shows the verdict, as for a true AG f. The trace
// goes on into nested formulas, and each of its legs is a shortest one.
func (c *Checker) Trace(f *formula.Formula) (*Trace, error) {
	var trace *Trace
	err := c.with(f, needsSteps, func(p property) {
		if !c.decide(p.node) {
			trace = c.show(c.failing(p.node), false)
			return
		}
		for _, part := range slices.Backward(p.conjuncts()) {
			if trace = c.show(part, true); trace != nil && len(trace.Steps) > 1 {
				break
			}
		}
	})
	return trace, err
}

// An explanation builds the trace for one formula.
type explanation struct {
	*Checker
	Trace
	// at has the state in which the trace ends. Before its first step, it has
	// all the initial states in which it might begin.
	at []ID
	// reached is the length of the trace while it is just a path to its last state, which any
	// other path to that state could replace.
	reached int
	closed  bool // nothing more is to be shown
}

// show returns the trace of a verdict, or nil.
func (c *Checker) show(n *node, holds bool) *Trace {
	e := explanation{Checker: c, Trace: Trace{Loop: -1}}
	shown := n
	if !holds {
		shown = c.reducer.not(n)
	}
	if sought, wanted := reachability(n, c.graph); sought != nil {
		if holds != wanted || c.first(sought) == noState {
			return nil
		}
		e.walk(c.graph.routeTo(c.first(sought)))
		e.reached = len(e.Steps)
		e.explain(sought, true)
	} else {
		if e.at = c.starts(shown); len(e.at) == 0 {
			return nil
		}
		// If no single run shows a failure, the trace still says in which of
		// several initial states the formula fails.
		if !e.explain(n, holds) && len(e.Steps) == 0 && (holds || c.graph.initial == 1) {
			return nil
		}
		e.walk(route{{state: e.at[0]}})
	}
	e.unfold(c.graph.model)
	return &e.Trace
}

// explain extends the trace to show that a formula has a value in its last
// state. It reports whether the trace shows all of that.
func (e *explanation) explain(n *node, value bool) bool {
	switch n.kind {
	case kindTrue:
		return true
	case kindAtom:
		if !value && n.note != "" {
			e.Note = n.note
		}
		return true
	case kindNot:
		return e.explain(n.args[0], !value)
	case kindAnd, kindOr:
		if value == (n.kind == kindAnd) {
			return e.explainAll(n.args, value)
		}
		return e.explainOne(n.args, value)
	case kindSends, kindArrives:
		if !value {
			e.Note = cmp.Or(n.note, e.Note)
			return n.note != ""
		}
		return e.witness(n)
	case kindMin:
		return e.explainFixpoint(n, value)
	default:
		return value && e.witness(n)
	}
}

// explainAll explains arguments that all have the value. A trace can continue
// into only one, so it takes the last that adds steps: in an implication, that
// is the conclusion.
func (e *explanation) explainAll(args []*node, value bool) bool {
	complete := true
	for _, arg := range slices.Backward(args) {
		steps := len(e.Steps)
		complete = e.explain(arg, value) && complete
		if len(e.Steps) > steps || e.closed {
			break
		}
	}
	return complete
}

// explainOne follows an argument that has the value. The first that a run can
// show will do.
func (e *explanation) explainOne(args []*node, value bool) bool {
	at, steps := e.at, len(e.Steps)
	for _, arg := range args {
		holds := e.startTester(arg)
		e.at = lists.Filter(at, func(id ID) bool { return holds(id) == value })
		if len(e.at) > 0 && (e.explain(arg, value) || len(e.Steps) > steps) {
			return true
		}
	}
	e.at = at
	return false
}

// witness shows that an existential formula holds.
func (e *explanation) witness(n *node) bool {
	last := n.args[len(n.args)-1]
	switch n.kind {
	case kindEX, kindDiamond:
		target := e.eval(last)
		e.walk(e.breadthFirst(e.at[:1], anyStep, func(step edge, _ int, _ bool) bool {
			return target.has(step.state) && (n.matches == nil || n.matches(step.action))
		}))
	case kindEU:
		within := e.eval(n.args[0])
		e.walk(e.shortest(e.at, func(from ID, _ edge) bool { return within.has(from) }, e.eval(last).has))
	case kindPossible:
		e.jump(n.relation, e.eval(last))
	case kindSends:
		e.send(n.channel, e.eval(last))
	case kindArrives:
		e.arrive(n.channel, e.eval(last))
		return true
	case kindEG:
		e.loop(e.lasso(e.at, e.eval(n)))
		return true
	case kindSomePath:
		e.loop(e.product(last, e.at).witness())
		return true
	default:
		if interpretedOf(e.graph.model) == nil {
			return false
		}
		if !e.play(n) {
			return true
		}
	}
	e.explain(last, true)
	return true
}

func anyStep(ID, edge) bool { return true }

func (e *explanation) walk(r route) {
	e.follow(e.graph, r)
	if len(r) > 1 {
		e.Note = ""
	}
	e.at = []ID{r.end()}
}

func (e *explanation) loop(r route, start int) {
	e.walk(r)
	e.Loop = len(e.Steps) - len(r) + start
}

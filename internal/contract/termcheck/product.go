package termcheck

import (
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A node is a state of a product.
type node struct {
	state    ctlc.ID
	zone     timed.Zone
	observer terms.State
	marks    mark
}

// A mark is a fact about a node, or about the step into it.
type mark uint32

const (
	tested    mark = 1 << iota // the step puts the term to the test
	opened                     // it opens the obligation that the observer follows
	kept                       // it keeps an obligation, or shows that an event is possible
	broken                     // it breaks the term; the run is not followed further
	doubtful                   // it may break the term, as far as data can be followed
	ended                      // the run ends with an obligation open
	expired                    // time can pass until an open obligation is broken
	outwaited                  // the process can wait on past a partner's deadline
	gaveUp                     // an alarm has made it stop waiting before that deadline
	alarmed                    // a timer has just fired while it was waiting for the partner
	started                    // the first message has come
	repaired                   // the step repairs an obligation
	missed                     // an alarm has ended the wait for a partner that is late, and nothing is owed for that
	bounded                    // the process has runs from here that a bound of the model leaves out
	closed                     // it closes the one that the observer chose; the run is not followed further
)

func (n node) has(m mark) bool { return n.marks&m != 0 }

func nodeOf(s ctlc.State) node {
	return node{ctlc.ID(s[0] >> 32), timed.Zone(s[0]), terms.State(s[1] >> 32), mark(s[1])}
}

// An observer gives the nodes that a step of the graph leads to.
type observer func(from node, s timed.Step, add func(node))

// A product is that of the graph, its zones and one term's observer.
type product struct {
	*checker
	term      *terms.Term
	automaton *timed.Automaton
	observe   observer
	// obligation is set if the term is one.
	obligation *obligation
	budget     timed.Budget

	graph *ctlc.Graph
	cut   bool // whether the budget has ended the search
	seen  mark // those of all nodes
}

func (c *checker) explore(t *terms.Term, automaton *timed.Automaton) (p *product, err error) {
	p = &product{checker: c, term: t, automaton: automaton, budget: automaton.NewBudget()}
	switch {
	case t.Kind == terms.Owes:
		p.obligation = newObligation(p)
		p.observe = p.obligation.observe
	case t.OnFields():
		p.observe = newProvenance(p).observe
	default:
		p.observe = p.observeOrder
	}
	p.graph, err = ctlc.Explore(c.ctx, p, c.search)
	return p, err
}

// observeOrder is the observer of the terms on order and counts.
func (p *product) observeOrder(from node, s timed.Step, add func(node)) {
	on := p.letter(p.term, s.To)
	to := node{state: s.To, zone: p.automaton.After(from.zone, s, timed.Always, timed.Stop), observer: p.term.Next(from.observer, on, terms.Early)}
	switch {
	case to.observer == terms.Broken:
		to.marks = broken | tested
	case to.observer == terms.Kept:
		to.observer, to.marks = terms.Idle, kept
	case p.term.IsTestedBy(on):
		to.marks = tested
	}
	add(to)
}

func (p *product) node(id ctlc.ID) node { return nodeOf(p.graph.State(id)) }

// Words, Initial, Stepper and Atom make a product a ctlc.Model.
func (p *product) Words() int { return 2 }

func (p *product) Initial(out *ctlc.Steps) { p.add(out, ctlc.Rest, node{zone: p.automaton.Initial()}) }

func (p *product) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(packed ctlc.State, out *ctlc.Steps) {
		from := nodeOf(packed)
		if p.cut = p.budget.Spent(); p.cut || from.has(broken|bounded|closed) {
			return
		}
		if p.isHeld(from.state) && p.hasEnded(from.state) {
			p.seen |= bounded
		}
		var action ctlc.Action
		add := func(to node) { p.add(out, action, to) }
		p.automaton.Steps(from.state, func(s timed.Step) {
			action = s.Action
			reached, fatal := p.reachesBound(s)
			if reached {
				p.seen |= bounded
			}
			if fatal && !p.pastBounds {
				add(node{state: s.To, marks: bounded})
				return
			}
			p.observe(from, s, add)
		})
	}
}

func (p *product) Atom(string) (func(ctlc.State) bool, bool) { return nil, false }

func (p *product) add(out *ctlc.Steps, action ctlc.Action, n node) {
	if n.zone != timed.None {
		p.seen |= n.marks
		out.Add(action, ctlc.State{uint64(n.state)<<32 | uint64(n.zone), uint64(uint32(n.observer))<<32 | uint64(n.marks)})
	}
}

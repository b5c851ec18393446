package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

// A partialGame decides one ATL formula under partial observation. The states fall
// into classes that the group cannot tell apart, and the formula holds in a class
// if one uniform strategy for each member wins from all its states.
//
// Classes are decided when they are asked for, since each is a search of its own.
// Most need none: a class is lost if perfect information does not win all of it, and
// won if a strategy that was found for another class wins it too.
type partialGame struct {
	*Checker
	node    *node
	plan    *plan // with perfect information
	solver  *solver
	classes *partition
	members *adjacency // of each class, the states that count
	decided stateSet   // of classes
	won     stateSet   // of classes
}

// partialGame returns the game of a node. atStart says that it is asked about the
// initial states only.
func (c *Checker) partialGame(n *node, atStart bool) *partialGame {
	key := partialKey{n, atStart && c.testsInformation}
	if g, ok := c.partialGames[key]; ok {
		return g
	}
	g := &partialGame{Checker: c, node: n, plan: c.plan(n), solver: c.solverFor(n)}
	masks, among := lists.Map(g.solver.players, func(agent int) State { return g.solver.masks[agent] }), c.live
	if c.testsInformation && len(masks) > 0 {
		if among = g.plan.winning; atStart {
			among = among.and(c.initialStates())
		}
		g.classes = c.joined(masks, among)
	} else {
		g.classes = c.partition(unionOf(masks, c.graph.model.Words()))
	}
	g.members = invert(c.graph.Len(), g.classes.classes, func(id ID) []ID {
		if !among.has(id) {
			return nil
		}
		return g.classes.class[id : id+1]
	})
	g.decided, g.won = newSet(g.classes.classes), newSet(g.classes.classes)
	if len(n.free) == 0 {
		c.reserveCache(adjacencyBytes(g.classes.classes, 3*c.graph.Len()))
		c.partialGames[key] = g
	}
	return g
}

type partialKey struct {
	*node
	atStart bool
}

func (c *Checker) initialStates() stateSet {
	return c.live.filter(1, func(id ID) bool { return int(id) < c.graph.initial })
}

// solverFor returns the solver whose players are the group of a node.
func (c *Checker) solverFor(n *node) *solver {
	if s, ok := c.solvers[n.name]; ok {
		return s
	}
	a := newArena(interpretedOf(c.graph.model), n.group, c.need)
	a.state = c.graph.State
	a.number = func(state State) ID {
		if id, reached := c.graph.Find(state); reached && c.live.has(id) {
			return id
		}
		return noState
	}
	c.solvers[n.name] = newSolver(a, c.graph.options)
	if c.testsInformation {
		c.solvers[n.name].restart(c.optionalWork())
	}
	return c.solvers[n.name]
}

// wins reports whether the formula holds in a state.
func (g *partialGame) wins(id ID) bool {
	if !g.live.has(id) || !g.plan.winning.has(id) {
		return false
	}
	class := g.classes.class[id]
	if !g.decided.has(class) {
		g.solve(g.members.of(class))
		g.decided.add(class)
	}
	return g.won.has(class)
}

// solve looks for a strategy that wins from some states, and leaves it in the solver.
func (g *partialGame) solve(sources []ID) bool {
	if slices.ContainsFunc(sources, func(id ID) bool { return !g.plan.winning.has(id) }) {
		return false
	}
	var lost stateSet
	s := g.solver
	q := &objective{sources: sources, suggest: g.plan.complete, refutes: func(v *view) bool {
		lost = g.lost(v)
		return lost.first() != noState && int(lost.first()) < v.sources
	}}
	switch {
	case len(g.fair) > 0:
	case g.node.kind == kindCanX:
		q.ends = func(id ID) bool { return int(s.view.index[id]) >= s.view.sources }
	default:
		q.ends = func(id ID) bool { return !g.plan.winning.has(id) || g.plan.atGoal(id) }
	}
	if !s.solve(q) {
		return false
	}
	v := &s.view
	for i, id := range v.states {
		class := g.classes.class[id]
		if members := g.members.of(class); len(members) > 0 && members[0] == id && (g.node.kind != kindCanX || i < v.sources) &&
			!slices.ContainsFunc(members, func(id ID) bool { return !v.has(id) || lost.has(v.index[id]) || !g.plan.winning.has(id) }) {
			g.decided.add(class)
			g.won.add(class)
		}
	}
	return true
}

// lost returns the states of a view that each completion of its strategy loses.
// A joint action with no outcome loses, except in NeedsPerfectInformation.
func (g *partialGame) lost(v *view) stateSet {
	opponents := modality{v, func(l *leaf, into stateSet) bool {
		return l.blocked || len(l.outcomes) == 0 && !g.testsInformation || v.meets(l.outcomes, into)
	}, surely, lists.Map(g.fair, func(set stateSet) stateSet { return v.where(set.has) })}
	notP := v.where(func(id ID) bool { return !g.plan.p.has(id) })
	if g.node.kind != kindCanX && len(g.fair) == 0 {
		notP = v.where(func(id ID) bool { return !g.plan.winning.has(id) })
	}
	return opponents.defeats(g.node.kind, notP, v.not(v.where(g.plan.q.has)), v.all())
}

// startTester is tester for a formula that is asked about few states, such as the
// initial ones. It spares the searches for the other classes.
func (c *Checker) startTester(n *node) func(ID) bool {
	if !c.partial || !n.strategic() {
		return c.tester(n)
	}
	switch n.kind {
	case kindNot:
		holds := c.startTester(n.args[0])
		return func(id ID) bool { return c.live.has(id) && !holds(id) }
	case kindAnd, kindOr:
		tests, decisive := lists.Map(n.args, c.startTester), n.kind == kindOr
		return func(id ID) bool {
			return slices.ContainsFunc(tests, func(holds func(ID) bool) bool { return holds(id) == decisive }) == decisive
		}
	case kindCanX, kindCanG, kindCanU:
		return c.partialGame(n, true).wins
	default:
		return c.tester(n)
	}
}

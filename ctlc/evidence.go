package ctlc

import (
	"cmp"
	"errors"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// optionalWork bounds a search for uniform strategies that no verdict depends on.
// It is enough for a few passes over the graph, and a fraction of a second more.
func (c *Checker) optionalWork() int64 { return 1_000_000 + 8*int64(c.graph.Len()+c.graph.steps) }

// A policy gives each agent's action in a state, or Free for an agent outside the group. It
// gives nil if the group has no winning action there.
type policy func(ID) []int

// Strategies returns strategies for the ATL formulas that a true formula needs to
// hold, and none for a false one. With perfect information a strategy is uniform too,
// if a short search finds such a one. Under PartialObservation a formula gets several
// if no single one is found to win from all the states in question. On a system of a
// uniformSearch, the first strategy is the one that its agents follow.
func (c *strategist) Strategies(f *formula.Formula) ([]strategy.Strategy, error) {
	var list []strategy.Strategy
	err := c.with(f, needsSteps, func(p property) {
		system, isSystem := c.graph.model.(*restricted)
		if interpretedOf(c.graph.model) == nil || !p.needsWin(true) && !isSystem || !c.decide(p.node) {
			return
		}
		if isSystem {
			list = append(list, strategy.Strategy{Uniform: true, Choices: c.choices(lists.Below(ID(c.graph.Len())), c.graph.held, true)})
			if len(system.players) == len(system.masks) {
				return // no agent has a choice left
			}
		}
		if c.graph.Complete() {
			d := strategyCollector{Checker: c.Checker, everywhere: map[*node]bool{}}
			d.follow(p.node, true, c.initialStates())
			list = append(list, d.list...)
		}
	})
	return list, err
}

// A strategyCollector collects the strategies that a formula's verdict depends on.
type strategyCollector struct {
	*Checker
	list       []strategy.Strategy
	everywhere map[*node]bool // the formulas that were followed from all states in which they hold
}

// follow finds the ATL formulas that must hold for a formula to have a value in some
// states. Below a temporal operator it asks for all states in which they do hold.
func (d *strategyCollector) follow(n *node, value bool, at stateSet) {
	if !n.needsWin(value) || n.isPath || len(n.free) > 0 || at.empty() {
		return
	}
	having := func(arg *node, among stateSet) stateSet {
		holds := d.startTester(arg)
		return among.filter(1, func(id ID) bool { return holds(id) == value })
	}
	switch n.kind {
	case kindNot:
		d.follow(n.args[0], !value, at)
	case kindAnd, kindOr:
		one := value == (n.kind == kindOr) // one operand with the value is enough
		for _, arg := range slices.Concat(lists.Filter(n.args, func(arg *node) bool { return !arg.needsWin(value) }), n.args) {
			here := having(arg, at)
			if d.follow(arg, value, here); one {
				at = at.minus(here)
			}
		}
	default:
		if n.source != nil && value {
			d.list = append(d.list, d.strategies(n, slices.Collect(at.all()))...)
		}
		for _, arg := range n.args {
			shown := arg
			if !value {
				shown = d.reducer.not(arg)
			}
			if arg.needsWin(value) && !arg.isPath && len(arg.free) == 0 && !d.everywhere[shown] {
				d.everywhere[shown] = true
				d.follow(arg, value, having(arg, d.live))
			}
		}
	}
}

// strategies returns those that win a node from some states.
func (c *Checker) strategies(n *node, from []ID) (list []strategy.Strategy) {
	if len(c.fair) > 0 && c.reducer.reading == MCMASPlain {
		return nil // keeping a path fair takes memory
	}
	g := c.partialGame(n, false)
	add := func(from []ID, act policy, uniform bool) {
		if reached, ok := g.plan.follow(from, act); ok {
			list = append(list, strategy.Strategy{Formula: n.source, Uniform: uniform, Choices: c.choices(reached, act, uniform)})
		}
	}
	if !c.partial {
		if g.tries(from) {
			add(from, g.policy(), true)
		} else {
			add(from, g.plan.policy, false)
		}
		return list
	}
	classes := lists.Map(lists.Distinct(lists.Map(from, func(id ID) ID { return g.classes.class[id] })), g.members.of)
	if all := slices.Concat(classes...); len(classes) > 1 && g.tries(all) {
		add(all, g.policy(), true)
		return list
	}
	for _, members := range classes {
		if g.solve(members) {
			add(members, g.policy(), true)
		}
	}
	return list
}

// tries is solve with a bound on its work. Past that it returns false.
func (g *partialGame) tries(sources []ID) (found bool) {
	g.solver.restart(g.optionalWork())
	defer g.solver.restart(maxStates)
	cause := attempt(func() { found = g.solve(sources) })
	if !errors.Is(cause, errTooManyStrategies) {
		crash.Abort(cause)
	}
	return found
}

// policy is the uniform strategy that was found last.
func (g *partialGame) policy() policy {
	return func(id ID) []int {
		held, enabled := g.solver.heldAt(id), g.plan.protocols(g.graph.State(id))
		for _, agent := range g.solver.players {
			if held[agent] == strategy.Free && len(enabled[agent]) > 0 {
				held[agent] = enabled[agent][0]
			}
		}
		return held
	}
}

func (p *plan) policy(id ID) []int {
	if held := allFree(interpretedOf(p.graph.model)); p.complete(id, held) {
		return held
	}
	return nil
}

// follow returns the states in which the group acts if it keeps to a policy from
// some states on. It returns false if the policy has no action in one, or if a path
// breaks the goal, so that the group could only win by making the rest of it unfair.
func (p *plan) follow(from []ID, act policy) (acting []ID, ok bool) {
	seen, ok := newSet(p.graph.Len()), true
	visit := func(id ID) {
		ok = ok && (!p.atGoal(id) || p.q.has(id))
		if !seen.has(id) && !p.atGoal(id) {
			seen.add(id)
			acting = append(acting, id)
		}
	}
	for _, id := range from {
		visit(id)
	}
	for i := 0; i < len(acting); i++ {
		p.need(0)
		held := act(acting[i])
		if held == nil {
			return nil, false
		}
		for _, to := range p.outcomes(acting[i], held) {
			if p.node.kind == kindCanX {
				ok = ok && p.p.has(to)
			} else {
				visit(to)
			}
		}
	}
	return acting, ok
}

// choices lists a policy's actions in some states. If uniform, it lists each local
// state once.
func (c *Checker) choices(states []ID, act policy, uniform bool) (list []strategy.Choice) {
	model := interpretedOf(c.graph.model)
	views := lists.Map(model.Agents(), func(agent string) View { view, _ := model.View(agent); return view })
	seen := lists.Numbering[string]{}
	for _, id := range states {
		c.need(64 * int64(len(list)))
		state := c.graph.State(id)
		for agent, action := range act(id) {
			isNew := action != strategy.Free
			if isNew && uniform {
				_, isNew = seen.Number(string(localKey(nil, agent, views[agent].Mask, state)))
			}
			if isNew {
				list = append(list, strategy.Choice{State: state, Agent: agent, Action: action})
			}
		}
	}
	return list
}

// play extends the trace by one run of a winning strategy: to the goal against the
// replies that delay it most, or into a loop. It reports whether a goal was reached.
func (e *explanation) play(n *node) (arrived bool) {
	p, at := e.plan(n), e.at[0]
	act := p.policy
	if e.partial {
		g := e.partialGame(n, false)
		g.solve(g.members.of(g.classes.class[at]))
		act = g.policy()
	}
	e.walk(route{{state: at}})
	for index, first := map[ID]int{}, true; !p.atGoal(at); first = false {
		index[at] = len(e.Steps) - 1
		held := act(at)
		if held == nil {
			return false
		}
		outcomes := p.outcomes(at, held)
		if len(outcomes) == 0 {
			e.Note = "the group's choice here has no successor, and so nothing can go wrong"
			return false
		}
		to, loops := lists.Find(outcomes, func(id ID) bool { _, seen := index[id]; return seen })
		if !loops {
			to = slices.MaxFunc(outcomes, func(a, b ID) int { return cmp.Compare(p.rank(a), p.rank(b)) })
		}
		e.walk(route{{state: at}, e.graph.edgeTo(at, to)})
		e.hold(held)
		opaque.Value(&e.Steps[len(e.Steps)-1]).StartsPlay, at = first, to
		if n.kind == kindCanX {
			break
		} else if loops {
			e.Loop = index[to]
			return false
		}
	}
	return p.q.has(at)
}

// NeedsPerfectInformation reports whether a formula's verdict changes once the
// members of each group must go by their local states. It is false for a checker that
// holds them to that anyway. The search is short, and gives a *LimitError if it has
// no answer by then.
//
// The test is that of PartialObservation, with two changes, so that only what the agents
// can act on makes a difference:
//
//   - A choice with no outcome still wins.
//   - One strategy must win from the states that some member cannot tell apart, but only
//     from those that perfect information wins. So the group need not know that it will
//     win. For an ATL formula outside all other operators, only initial states count.
func (c *strategist) NeedsPerfectInformation(f *formula.Formula) (bool, error) {
	differs := false
	err := c.with(f, needsSteps, func(p property) {
		if interpretedOf(c.graph.model) == nil || !p.strategic() || c.partial || len(c.fair) > 0 && c.reducer.reading == MCMASPlain {
			return
		}
		verdict := c.decide(p.node)
		if !p.needsWin(verdict) {
			return // weaker groups can only confirm the verdict
		}
		probe := *c.Checker
		probe.partial, probe.testsInformation = true, true
		probe.sets, probe.partialGames, probe.solvers = map[*node]stateSet{}, map[partialKey]*partialGame{}, map[string]*solver{}
		differs = probe.decide(p.node) != verdict
	})
	return differs, err
}

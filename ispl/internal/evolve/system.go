// Package evolve computes the steps of an interpreted system: agents that all
// act at once, each as its protocol allows, and evolution lines that fire on
// the state and the joint action.
//
// The technique is a backtracking search over partial joint actions, so the cost
// of a step depends on what is enabled and not on the number of joint actions.
// Each line's condition is split into conjunctions, called rules. Indexes find
// the protocol lines that hold, and then the rules that an enabled action could
// trigger. The search splits on one agent's action at a time, and only while some
// rule is still open; actions that leave the same open rules and the same state
// are followed once.
//
// Take 60 agents with the actions a, b and c, and the one line "n = 1 if P7.Action = a".
// The search splits on P7 alone. Its action a fires the line, and b and c share one branch,
// so two branches cover all 3^60 joint actions.
//
// A rule is open while it depends on an agent whose action has not been chosen. The search
// splits on agents in a fixed order, and an agent's place in that order is its rank.
package evolve

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// A Protocol says what an agent may do. Its actions are numbered from 0.
type Protocol struct {
	Actions int
	Lines   []Permission
	Other   []int // enabled where no line holds
}

// A Permission enables at least one action where its guard holds.
type Permission struct {
	Guard   *expr.Expr
	Actions []int
}

// A Line is an evolution line. Its unit is its agent, or under SingleAssignment the
// variable that it assigns. Of the enabled lines of one unit, exactly one fires. Different
// units assign different variables.
type Line struct {
	Unit        int
	When        Condition
	Assignments []expr.Assignment
}

// A System is compiled protocols and lines. Several threads may use it at once.
// Within it, the actions of all agents are numbered in one sequence.
type System struct {
	words       int
	agents      []agent
	permissions []permission
	permitted   index // of permissions
	lines       []line
	rules       []rule
	untriggered index   // of the rules that need no particular action
	triggered   []index // of the other rules, under each action that they accept of one agent
	soleRule    []int32 // by action: the one rule in triggered if its guard is true, or else undecided
	neverIdle   []int32 // the agents that must be looked at even if no protocol line holds; see actionTable
	order       []int32 // the agents, those that most rules test first
}

type agent struct {
	first, actions int32 // its range in that sequence
	other          []int32
}

type permission struct {
	agent, sole int32 // see soleAction
	actions     []int32
}

type line struct {
	id, unit   int
	update     packed.Update
	overflowed atomic.Bool
}

// A rule is one disjunct of a line's condition. Lines of different units share a
// rule if it tests nothing but one action.
type rule struct {
	// What most steps read comes first, since a model may have more rules than fit the cache.
	sole           move   // its one test, if that is for one action; else the action is undecided
	hasDisjunction bool   // among its tests
	onlyRule       bool   // it is the only rule of one of its lines
	units, agents  uint64 // a bit for each unit and each tested agent, modulo 64
	update         packed.Update
	required       []move // all the tests that accept just one action
	tests          []test // the others, which must hold too; the guard on the state is in the index
	lines          []*line
}

// A move is an action with its agent.
type move struct{ agent, action int32 }

// A test is a Condition, compiled.
type test struct {
	kind    testKind
	agent   int32
	actions []int32 // sorted
	guard   packed.Guard
	parts   []test
}

type testKind uint8

const (
	oneOf testKind = iota
	noneOf
	ofState
	allParts
	anyPart
)

// New compiles a system.
func New(layout *packed.Layout, protocols []Protocol, lines []Line) *System {
	b := &builder{
		System: &System{words: layout.Words(), lines: make([]line, len(lines))},
		layout: layout, source: lines, simple: map[int32]int{}, mentions: make([]int, len(protocols)),
	}
	b.addProtocols(protocols)
	units := activeUnits(layout, lines)
	for i, l := range lines {
		if unit, ok := units[l.Unit]; ok {
			compiled := &b.lines[i]
			compiled.id, compiled.unit, compiled.update = i, unit, layout.Update(l.Assignments)
			for _, c := range l.When.cases() {
				b.addCase(compiled, c)
			}
		}
	}
	b.finish()
	return b.System
}

// activeUnits numbers the units that have a line which can change something.
// ISPL demands a line of every agent, so that many have one which cannot.
func activeUnits(layout *packed.Layout, lines []Line) map[int]int {
	units := map[int]int{}
	for _, l := range lines {
		if _, ok := units[l.Unit]; !ok && !isIdle(layout, l) {
			units[l.Unit] = len(units)
		}
	}
	return units
}

func isIdle(layout *packed.Layout, l Line) bool {
	known := map[expr.Var]int{}
	for _, c := range l.When.conjuncts() {
		if c.State != nil {
			for _, conjunct := range c.State.Conjuncts() {
				if v, value, ok := layout.Equality(conjunct); ok {
					known[v] = value
				}
			}
		}
	}
	return !slices.ContainsFunc(l.Assignments, func(a expr.Assignment) bool {
		if a.Value.Op == expr.OpVar {
			return expr.Var(a.Value.Value) != a.Var
		}
		old, ok := known[a.Var]
		if slot := layout.Slot(a.Var); slot.Bits == 0 {
			old, ok = slot.Min, true
		}
		return !ok || a.Value.Op != expr.OpConst || a.Value.Value != old
	})
}

type builder struct {
	*System
	layout      *packed.Layout
	source      []Line
	triggerless guarded
	byTrigger   []guarded
	simple      map[int32]int // the rule that tests nothing but this action
	mentions    []int         // by agent
}

func (b *builder) addProtocols(protocols []Protocol) {
	var guards guarded
	total := 0
	for i, p := range protocols {
		b.agents = append(b.agents, agent{first: int32(total), actions: int32(p.Actions)})
		b.agents[i].other = b.globalActions(i, p.Other)
		total += p.Actions
		for _, l := range p.Lines {
			for _, guard := range disjuncts(l.Guard) {
				guards.add(len(b.permissions), guard)
			}
			actions := b.globalActions(i, l.Actions)
			b.permissions = append(b.permissions, permission{int32(i), soleAction(actions), actions})
		}
	}
	b.permitted = guards.index(b.layout)
	b.byTrigger = make([]guarded, total)
}

// globalActions returns the sorted numbers that an agent's actions have among all.
func (b *builder) globalActions(agent int, actions []int) []int32 {
	numbers := lists.Map(actions, func(action int) int32 { return b.agents[agent].first + int32(action) })
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

func (b *builder) addCase(l *line, c Condition) {
	if c.acts != nil && !c.acts.none {
		for _, action := range b.globalActions(c.acts.agent, c.acts.actions) {
			b.addSimpleCase(l, int32(c.acts.agent), action)
		}
		return
	}
	guard, r := expr.Bool(true), rule{lines: []*line{l}}
	for _, part := range c.conjuncts() {
		if part.State != nil {
			guard = part.State
		} else {
			r.tests, r.hasDisjunction = append(r.tests, b.test(part)), r.hasDisjunction || part.any
		}
	}
	if !guard.IsFalse() {
		b.addRule(r, guard)
	}
}

// addSimpleCase gathers in one rule the lines that a single action triggers.
// Models made from planning problems have thousands of such actions.
func (b *builder) addSimpleCase(l *line, agent, action int32) {
	i, ok := b.simple[action]
	if ok && !slices.ContainsFunc(b.rules[i].lines, func(other *line) bool { return other.unit == l.unit }) {
		b.rules[i].lines = append(b.rules[i].lines, l)
		return
	}
	b.mentions[agent]++
	b.simple[action] = len(b.rules)
	b.addRule(rule{tests: []test{{kind: oneOf, agent: agent, actions: []int32{action}}}, lines: []*line{l}}, expr.Bool(true))
}

func (b *builder) test(c Condition) test {
	switch {
	case c.State != nil:
		return test{kind: ofState, guard: b.layout.Guard(c.State)}
	case c.acts != nil:
		b.mentions[c.acts.agent]++
		t := test{kind: oneOf, agent: int32(c.acts.agent), actions: b.globalActions(c.acts.agent, c.acts.actions)}
		if c.acts.none {
			t.kind = noneOf
		}
		return t
	}
	if c.any {
		return test{kind: anyPart, parts: lists.Map(c.parts, b.test)}
	}
	return test{kind: allParts, parts: lists.Map(c.parts, b.test)}
}

// addRule indexes a rule under the actions of its most selective test.
func (b *builder) addRule(r rule, guard *expr.Expr) {
	var trigger []int32
	least := 2.0
	for _, t := range r.tests {
		if share := float64(len(t.actions)) / float64(b.agents[t.agent].actions); t.kind == oneOf && share < least {
			trigger, least = t.actions, share
		}
	}
	if trigger == nil {
		b.triggerless.add(len(b.rules), guard)
	}
	for _, action := range trigger {
		b.byTrigger[action].add(len(b.rules), guard)
	}
	r.agents = agentsOf(r.tests)
	r.tests = slices.DeleteFunc(r.tests, func(t test) bool {
		single := t.kind == oneOf && len(t.actions) == 1
		if single {
			r.required = append(r.required, move{t.agent, t.actions[0]})
		}
		return single
	})
	if r.sole.action = undecided; len(r.required) == 1 && len(r.tests) == 0 {
		r.sole = r.required[0]
	}
	b.rules = append(b.rules, r)
}

func agentsOf(tests []test) (agents uint64) {
	for _, t := range tests {
		if agents |= agentsOf(t.parts); t.actions != nil {
			agents |= 1 << (t.agent % 64)
		}
	}
	return agents
}

func (b *builder) finish() {
	cases := make([]int, len(b.lines))
	for _, r := range b.rules {
		for _, l := range r.lines {
			cases[l.id]++
		}
	}
	for i := range b.rules {
		r := &b.rules[i]
		var assignments []expr.Assignment
		for _, l := range r.lines {
			r.units |= 1 << (l.unit % 64)
			r.onlyRule = r.onlyRule || cases[l.id] == 1
			assignments = append(assignments, b.source[l.id].Assignments...)
		}
		if r.update = r.lines[0].update; len(r.lines) > 1 {
			r.update = b.layout.Update(assignments)
		}
	}
	b.untriggered = b.triggerless.index(b.layout)
	b.triggered = lists.Map(b.byTrigger, func(rules guarded) index { return rules.index(b.layout) })
	b.soleRule = lists.Map(b.triggered, func(x index) int32 {
		if x.always && len(x.ids) == 1 {
			return x.ids[0]
		}
		return undecided
	})
	for i, a := range b.agents {
		b.order = append(b.order, int32(i))
		if len(a.other) != 1 || len(b.triggered[a.other[0]].ids) > 0 {
			b.neverIdle = append(b.neverIdle, int32(i))
		}
	}
	slices.SortStableFunc(b.order, func(i, j int32) int { return cmp.Compare(b.mentions[j], b.mentions[i]) })
}

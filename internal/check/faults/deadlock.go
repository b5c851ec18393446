package faults

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// deadlocksAndLivelocks finds the runs that can never end.
func (f *finder) deadlocksAndLivelocks() []Finding {
	var findings []Finding
	reported := map[source.Diagnostic]bool{}
	report := func(d source.Diagnostic, inside func(ctlc.ID) bool) {
		if reported[d] {
			return
		}
		enters := func(s step) bool { return inside(s.to) }
		if first, ok := f.runs().first(enters); ok {
			found := f.finding(Finding{Diagnostic: d}, first, enters)
			if slices.ContainsFunc(found.Trace, f.isBounded) && found.Severity == source.Error {
				found.Severity = source.Warning
				found.Message += ". A run that a bound of the model leaves out may go on"
			}
			reported[d], findings = true, append(findings, found)
		}
	}

	var terminal []ctlc.ID
	for state := range ctlc.ID(f.graph.Len()) {
		if f.expired() {
			return nil
		}
		if f.isTerminal(state) {
			terminal = append(terminal, state)
		}
	}
	for _, state := range terminal {
		if f.runs().reached[state] && !f.expired() && !f.ended(state) {
			d := f.deadlock(state)
			report(d, func(other ctlc.ID) bool { return f.isTerminal(other) && !f.ended(other) && f.deadlock(other) == d })
		}
	}

	// One loop makes a component for each value that is kept beside it.
	var loops []source.Diagnostic
	numbers, loopOf := lists.Numbering[source.Diagnostic]{}, map[ctlc.ID]int{}
	for _, component := range f.bottomComponents(terminal) {
		d := f.livelock(component)
		number, isNew := numbers.Number(d)
		if isNew {
			loops = append(loops, d)
		}
		for _, member := range component {
			loopOf[member] = number + 1
		}
	}
	for i, d := range loops {
		report(d, func(state ctlc.ID) bool { return loopOf[state] == i+1 })
	}
	return findings
}

// markAncestors marks some states and all that can reach them.
func (f *finder) markAncestors(states []ctlc.ID, marked []bool) {
	todo := slices.Clone(states)
	for _, state := range states {
		marked[state] = true
	}
	for ; len(todo) > 0 && f.canGoBack() && !f.expired(); todo = todo[1:] {
		for _, before := range f.graph.Predecessors(todo[0]) {
			if !marked[before] {
				marked[before], todo = true, append(todo, before)
			}
		}
	}
}

// bottomComponents returns the bottom strongly connected components, but for some
// terminal states. Each has states that all reach each other and nothing else.
//
// It covers the graph with backward searches. The root of the last one reaches only
// states that reach it, and so does each earlier root that reaches no later one.
func (f *finder) bottomComponents(terminal []ctlc.ID) (components [][]ctlc.ID) {
	explained := make([]bool, f.graph.Len())
	f.markAncestors(terminal, explained)
	var roots []ctlc.ID
	covered := slices.Clone(explained)
	for state := range ctlc.ID(f.graph.Len()) {
		if !covered[state] && !f.expired() {
			roots = append(roots, state)
			f.markAncestors([]ctlc.ID{state}, covered)
		}
	}
	for _, root := range slices.Backward(roots) {
		if explained[root] || f.expired() {
			continue
		}
		component := []ctlc.ID{root}
		explained[root] = true
		for i := 0; i < len(component); i++ {
			for s := range f.steps(component[i]) {
				if !explained[s.to] {
					explained[s.to], component = true, append(component, s.to)
				}
			}
		}
		f.markAncestors(component, explained)
		components = append(components, component)
	}
	slices.Reverse(components)
	return components
}

// locations lists where the branches are in a state.
func (f *finder) locations(state ctlc.ID) []annotation.Location {
	var here []annotation.Location
	for _, l := range annotation.Of(f.system).Locations {
		if (l.Final || l.Next.Line > 0) && f.layout.Slot(l.Channel).Get(f.graph.State(state)) == l.Value {
			here = append(here, l)
		}
	}
	return here
}

func (f *finder) ended(state ctlc.ID) bool {
	if f.composed {
		return len(f.waiting(state)) == 0
	}
	return slices.ContainsFunc(f.locations(state), func(l annotation.Location) bool { return l.Final })
}

func (f *finder) deadlock(state ctlc.ID) source.Diagnostic {
	if f.composed {
		return f.composedDeadlock(state)
	}
	d := source.Diagnostic{Severity: source.Error, Rule: annotation.Deadlock, Message: "the process can get stuck here"}
	for i, l := range f.locations(state) {
		switch i {
		case 0:
			d.Pos = l.Next
		case 1:
			d.Message += fmt.Sprintf(" and on line %d", l.Next.Line)
		default:
		}
	}
	d.Message += ", waiting for what can only happen later; change the order of the activities or their links, so that nothing waits in a circle"
	return d
}

// livelock blames the outermost loop that runs in a component. With none, only event
// handlers are running while the rest is stuck.
func (f *finder) livelock(component []ctlc.ID) source.Diagnostic {
	if d, held := f.atBound(component...); held {
		return d
	}
	composition := annotation.Of(f.system)
	loop, replay := len(composition.Activities), annotation.None
	for _, state := range component {
		for s := range f.steps(state) {
			a := composition.Steps[s.action].Activity
			if a != annotation.None && isLoop(composition.Activities[a]) {
				loop = min(loop, a)
			} else if a != annotation.None && composition.Activities[a].Type == "replay" {
				replay = a
			}
		}
	}
	// A replay is the outermost loop, unless it lies in another.
	around := replay
	for around > loop {
		around = composition.Activities[around].Parent
	}
	if replay != annotation.None && around != loop {
		return source.Diagnostic{
			Pos: composition.Activities[replay].Pos, Severity: source.Error, Rule: annotation.EndlessLoop,
			Message: "a run can replay this scope again and again with no way out at all; count the attempts in a variable outside the scope, and stop after some",
		}
	}
	if loop == len(composition.Activities) {
		return f.deadlock(component[0])
	}
	a := composition.Activities[loop]
	if f.serves(loop, component) {
		return source.Diagnostic{
			Pos: a.Pos, Severity: source.Warning, Rule: annotation.EndlessLoop,
			Message: fmt.Sprintf("the %s waits for a message in each round and has no way out, so the instance never ends; give the loop an exit, or accept this finding if the process is meant as a server", describe(a)),
		}
	}
	return source.Diagnostic{
		Pos: a.Pos, Severity: source.Error, Rule: annotation.EndlessLoop,
		Message: fmt.Sprintf("a run can enter the %s with no way out at all; make its body change what its condition reads, or give it an exit", describe(a)),
	}
}

func isLoop(a annotation.Activity) bool {
	return a.Type == "while" || a.Type == "repeatUntil" || a.Type == "forEach"
}

func isWait(a annotation.Activity) bool { return a.Type == "receive" || a.Type == "pick" }

// isBounded reports whether the model has fewer runs after a step than the process.
func (f *finder) isBounded(a ctlc.Action) bool {
	return slices.ContainsFunc(f.assertions[a], func(h assertion) bool { return h.Rule == annotation.BoundReached })
}

// serves reports whether a loop cannot go round in a component without a receive or a pick.
// It keeps the loop's own steps that can follow a kept one with neither, until none is dropped.
func (f *finder) serves(loop int, component []ctlc.ID) bool {
	composition := annotation.Of(f.system)
	waits := func(s step) bool {
		a := composition.Steps[s.action].Activity
		if a == annotation.None || !isWait(composition.Activities[a]) {
			return false
		}
		for a > loop {
			a = composition.Activities[a].Parent
		}
		return a == loop
	}
	var own []step
	for _, state := range component {
		own = slices.AppendSeq(own, f.steps(state))
	}
	own = slices.DeleteFunc(own, func(s step) bool { return composition.Steps[s.action].Activity != loop })
	for before := 0; len(own) != before && !f.expired(); {
		var todo []ctlc.ID
		for _, s := range own {
			todo = append(todo, s.to)
		}
		reached := map[ctlc.ID]bool{}
		for ; len(todo) > 0; todo = todo[1:] {
			if reached[todo[0]] {
				continue
			}
			reached[todo[0]] = true
			for s := range f.steps(todo[0]) {
				if !waits(s) && composition.Steps[s.action].Activity != loop {
					todo = append(todo, s.to)
				}
			}
		}
		before, own = len(own), slices.DeleteFunc(own, func(s step) bool { return !reached[s.from] })
	}
	return len(own) == 0
}

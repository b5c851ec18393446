package faults

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// mostTraps bounds the searches for loops with no way out. One loop makes a
// trap for each value that is kept beside it.
const mostTraps = 32

// standstills finds the runs that can never end.
func (f *finder) standstills() []Finding {
	var findings []Finding
	reported := map[source.Diagnostic]bool{}
	report := func(d source.Diagnostic, inside func(ctlc.ID) bool) {
		if reported[d] {
			return
		}
		enters := func(s step) bool { return inside(s.to) }
		if first, ok := f.runs().first(enters); ok {
			reported[d], findings = true, append(findings, f.finding(d, first, enters))
		}
	}

	var standing []ctlc.ID
	for state := range ctlc.ID(f.graph.Len()) {
		if f.late() {
			return nil
		}
		if f.stands(state) {
			standing = append(standing, state)
		}
	}
	for _, state := range standing {
		if f.runs().reached[state] && !f.late() && !f.ended(state) {
			d := f.deadlock(state)
			report(d, func(other ctlc.ID) bool { return f.stands(other) && !f.ended(other) && f.deadlock(other) == d })
		}
	}

	explained, traps := make([]bool, f.graph.Len()), 0
	f.markBefore(standing, explained)
	for _, state := range f.runs().order {
		if explained[state] || traps == mostTraps || f.late() {
			continue
		}
		traps++
		trap := f.trapBelow(state)
		inside := map[ctlc.ID]bool{}
		for _, member := range trap {
			inside[member] = true
		}
		report(f.trapped(trap), func(other ctlc.ID) bool { return inside[other] })
		f.markBefore(trap, explained)
	}
	return findings
}

// markBefore marks some states and all that can reach them.
func (f *finder) markBefore(states []ctlc.ID, marked []bool) {
	todo := slices.Clone(states)
	for _, state := range states {
		marked[state] = true
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, before := range f.graph.Predecessors(todo[0]) {
			if !marked[before] {
				marked[before], todo = true, append(todo, before)
			}
		}
	}
}

// trapBelow returns states that all reach each other and nothing else.
func (f *finder) trapBelow(state ctlc.ID) []ctlc.ID {
	for {
		ahead, returns := []ctlc.ID{state}, map[ctlc.ID]bool{state: false}
		for i := 0; i < len(ahead); i++ {
			for s := range f.steps(ahead[i]) {
				if _, seen := returns[s.to]; !seen {
					returns[s.to], ahead = false, append(ahead, s.to)
				}
			}
		}
		returns[state] = true
		for todo := []ctlc.ID{state}; len(todo) > 0; todo = todo[1:] {
			for _, before := range f.graph.Predecessors(todo[0]) {
				if done, isAhead := returns[before]; isAhead && !done {
					returns[before], todo = true, append(todo, before)
				}
			}
		}
		deeper := slices.DeleteFunc(slices.Clone(ahead), func(other ctlc.ID) bool { return returns[other] })
		if len(deeper) == 0 {
			return ahead
		}
		state = deeper[len(deeper)-1]
	}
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
		return f.stuck(state)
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

// trapped blames the outermost loop that runs in a trap. With none, only event
// handlers are running while the rest is stuck.
func (f *finder) trapped(trap []ctlc.ID) source.Diagnostic {
	if d, held := f.held(trap...); held {
		return d
	}
	composition := annotation.Of(f.system)
	loop := len(composition.Activities)
	for _, state := range trap {
		for s := range f.steps(state) {
			a := composition.Steps[s.action].Activity
			if a != annotation.None && slices.Contains([]string{"while", "repeatUntil", "forEach"}, composition.Activities[a].Type) {
				loop = min(loop, a)
			}
		}
	}
	if loop == len(composition.Activities) {
		return f.deadlock(trap[0])
	}
	a := composition.Activities[loop]
	return source.Diagnostic{
		Pos: a.Pos, Severity: source.Error, Rule: annotation.EndlessLoop,
		Message: fmt.Sprintf("a run can enter the %s with no way out at all; make its body change what its condition reads, or give it an exit", describe(a)),
	}
}

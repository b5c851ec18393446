package faults

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// waiting lists the branches that still have something to do in a state.
func (f *finder) waiting(state ctlc.ID) []annotation.Location {
	return slices.DeleteFunc(f.locations(state), func(l annotation.Location) bool { return l.Final })
}

// atBound returns a note if some branch is at a bound of the model in all of some
// states. A real run would go on there, so that is no deadlock.
func (f *finder) atBound(states ...ctlc.ID) (source.Diagnostic, bool) {
	held := slices.DeleteFunc(f.locations(states[0]), func(l annotation.Location) bool {
		leaves := func(state ctlc.ID) bool { return f.layout.Slot(l.Channel).Get(f.graph.State(state)) != l.Value }
		return !l.Held || slices.ContainsFunc(states, leaves)
	})
	if len(held) == 0 {
		return source.Diagnostic{}, false
	}
	return source.Diagnostic{
		Pos: held[0].Next, Severity: source.Warning, Rule: annotation.BoundReached,
		Message: "this call needs another instance of its partner, or more room for messages, than the model has, so the run was not checked past it",
	}, true
}

// composedDeadlock is the deadlock of some composed processes.
func (f *finder) composedDeadlock(state ctlc.ID) source.Diagnostic {
	if d, held := f.atBound(state); held {
		return d
	}
	waiting := f.waiting(state)
	d := source.Diagnostic{Severity: source.Error, Rule: annotation.Deadlock}
	if len(waiting) > 0 {
		d.Pos = waiting[0].Next
	}
	var others []string
	seen := map[string]bool{d.Composed: true}
	for _, l := range waiting {
		if !seen[l.Next.Composed] {
			seen[l.Next.Composed], others = true, append(others, source.LineOf(l.Next))
		}
	}
	d.Message = "the process can wait here for ever, since the other processes have ended or were never started; send the message on every path, or use a pick with an onAlarm"
	if others != nil {
		d.Message = fmt.Sprintf("the processes can wait for each other for ever, here and on %s; change the order of their messages, or wait for both at once in a flow",
			strings.Join(others, " and "))
	}
	return d
}

// unused is unreached for a composition, whose processes may have other partners too.
func unused(a annotation.Activity) Finding {
	return Finding{Diagnostic: source.Diagnostic{
		Pos: a.Pos, Severity: source.Note, Rule: annotation.UnreachableActivity,
		Message: fmt.Sprintf("no run of these processes together reaches the %s, so what it does was not checked", describe(a)),
	}}
}

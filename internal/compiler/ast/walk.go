package ast

import (
	"iter"
	"slices"
)

// Preorder yields an activity and all those inside it. The handlers of a scope
// come before its body, as they do in a file.
func Preorder(a Activity) iter.Seq[Activity] {
	return func(yield func(Activity) bool) { walk(a, yield) }
}

func walk(a Activity, yield func(Activity) bool) bool {
	if p, ok := a.(*Process); ok {
		a = &p.Scope
	}
	if a == nil {
		return true
	}
	if !yield(a) {
		return false
	}
	for _, child := range children(a) {
		if !walk(child, yield) {
			return false
		}
	}
	return true
}

// Children lists the activities directly inside one, in the order of Preorder.
func Children(a Activity) []Activity {
	return slices.DeleteFunc(slices.Clone(children(a)), func(child Activity) bool { return child == nil })
}

// children may hold nil for an activity that is left out.
func children(a Activity) []Activity {
	switch a := a.(type) {
	case *Sequence:
		return a.Activities
	case *Flow:
		return a.Activities
	case *Extension:
		return a.Activities
	case *While:
		return []Activity{a.Body}
	case *RepeatUntil:
		return []Activity{a.Body}
	case *ForEach:
		return []Activity{a.Body}
	case *Pick:
		return branchBodies(a.Messages, a.Alarms)
	case *Scope:
		return append(a.bodies(), a.Body)
	case *If:
		var bodies []Activity
		for _, branch := range a.Branches {
			bodies = append(bodies, branch.Body)
		}
		return append(bodies, a.Else)
	}
	return nil
}

func (h *Handlers) bodies() (bodies []Activity) {
	for _, catch := range h.Catches {
		bodies = append(bodies, catch.Body)
	}
	for _, handler := range []*Handler{h.CatchAll, h.Compensation, h.Termination} {
		if handler != nil {
			bodies = append(bodies, handler.Body)
		}
	}
	return append(bodies, branchBodies(h.Events, h.Alarms)...)
}

func branchBodies(messages []OnMessage, alarms []OnAlarm) (bodies []Activity) {
	for _, branch := range messages {
		bodies = append(bodies, branch.Body)
	}
	for _, branch := range alarms {
		bodies = append(bodies, branch.Body)
	}
	return bodies
}

// Inbound lists the messages that a receive or a pick waits for, or that the event handlers of
// a scope take. The entry for a receive has no body.
func Inbound(a Activity) []OnMessage {
	switch a := a.(type) {
	case *Receive:
		return []OnMessage{{Pos: a.Pos, Message: a.Message, Payload: a.Payload, Correlations: a.Correlations}}
	case *Pick:
		return a.Messages
	case *Scope:
		return a.Events
	}
	return nil
}

// Assertions lists those of an activity itself, and of the messages that it takes.
func Assertions(a Activity) (list []Assertion) {
	switch a := a.(type) {
	case *Assert:
		return []Assertion{a.Assertion}
	case *Reply:
		return a.Payload.Assertions
	case *Invoke:
		if a.Output != nil {
			return slices.Concat(a.Input.Assertions, a.Output.Assertions)
		}
		return a.Input.Assertions
	}
	for _, m := range Inbound(a) {
		list = append(list, m.Payload.Assertions...)
	}
	return list
}

// Package interpreter is a plain interpreter of WS-BPEL 2.0 on concrete values,
// with random processes for it to run. It is written from the standard, on a
// tree of its own, and imports nothing of the product, which it is there to test.
//
// It is a small-step semantics, for differential testing, and offers every order
// that the standard leaves open. In a flow of two assigns, [Instance.Moves] lists a
// move of each, and [Instance.Make] takes one. Time is not modelled: any timer may
// fire at any moment.
package interpreter

import (
	"cmp"
	"slices"
)

// Kind is the element of an activity, or of a branch or a handler.
type Kind string

// The kinds.
const (
	Empty           Kind = "empty"
	Wait            Kind = "wait"
	Assign          Kind = "assign"
	Receive         Kind = "receive"
	Reply           Kind = "reply"
	Invoke          Kind = "invoke"
	Throw           Kind = "throw"
	Rethrow         Kind = "rethrow"
	Exit            Kind = "exit"
	Compensate      Kind = "compensate"
	CompensateScope Kind = "compensateScope"
	Sequence        Kind = "sequence"
	Flow            Kind = "flow"
	If              Kind = "if"
	While           Kind = "while"
	RepeatUntil     Kind = "repeatUntil"
	ForEach         Kind = "forEach"
	Pick            Kind = "pick"
	Scope           Kind = "scope"
	OnMessage       Kind = "onMessage"
	OnAlarm         Kind = "onAlarm"
	OnEvent         Kind = "onEvent"
	Catch           Kind = "catch"
	CatchAll        Kind = "catchAll"
)

// An Activity is a node of a process, which is itself a Scope.
type Activity struct {
	Kind Kind
	Name string
	Line int // set by XML
	// Children are the activities of a sequence or a flow, the branches of an if or
	// a pick, or else the one body.
	Children []*Activity
	// Conditions has one for a loop, and one for each branch of an if but the else.
	Conditions []*Expr
	Copies     []Copy

	Links            []*Link // those that a flow declares
	Targets, Sources []*Link
	Join             *Expr
	Suppress         string // suppressJoinFailure: "yes", "no", or "" to inherit it

	Operation string
	Creates   bool
	Initiate  string // "yes", "no" or "join" if it uses the correlation set
	// Variable is what a message or a fault is read from or written to.
	Variable, Output *Variable
	Exchange         *Activity // the scope that declares it, or nil for the default
	Fault            string
	Target           *Activity // of a compensateScope

	Variables                  []*Variable
	Catches, Events            []*Activity
	Compensation, Termination  *Activity
	Isolated, DeclaresExchange bool
	DeclaresSet                bool // the process has a correlation set
	Repeats                    bool // an alarm with repeatEvery

	First, Last              *Expr // of a forEach, whose Variable is its counter
	Branches                 int   // of its completion condition, or 0
	Parallel, SuccessfulOnly bool

	parent *Activity
}

// A Link orders two activities of a flow.
type Link struct {
	Name      string
	Condition *Expr
	flow      *Activity
}

// A Copy is one of an assign's. Its source is an Expr, or else all of an AccessPath.
type Copy struct {
	From *Expr
	To   AccessPath
}

// parts lists all that lies directly within an activity.
func (a *Activity) parts() []*Activity {
	all := slices.Concat(a.Children, a.Catches, a.Events, []*Activity{a.Compensation, a.Termination})
	return slices.DeleteFunc(all, func(part *Activity) bool { return part == nil })
}

// Walk visits an activity and all within it.
func (a *Activity) Walk(visit func(*Activity)) {
	visit(a)
	for _, part := range a.parts() {
		part.Walk(visit)
	}
}

func (a *Activity) within(outer *Activity) bool {
	for ; a != nil; a = a.parent {
		if a == outer {
			return true
		}
	}
	return false
}

func (a *Activity) suppresses() bool {
	for ; a != nil; a = a.parent {
		if a.Suppress != "" {
			return a.Suppress == "yes"
		}
	}
	return false
}

// touches lists the variables that an activity names, or anything within it.
func (a *Activity) touches() []*Variable {
	var all []*Variable
	a.Walk(func(a *Activity) {
		all = append(all, a.Variable, a.Output)
		expressions := append([]*Expr{a.First, a.Last}, a.Conditions...)
		for _, c := range a.Copies {
			all, expressions = append(all, c.To.Variable), append(expressions, c.From)
		}
		for _, v := range a.Variables {
			expressions = append(expressions, v.Initial)
		}
		for _, l := range a.Sources {
			expressions = append(expressions, l.Condition)
		}
		for _, e := range expressions {
			all = append(all, e.variables()...)
		}
	})
	return slices.DeleteFunc(all, func(v *Variable) bool { return v == nil })
}

// Parent is nil for the process, and for the activities of a default handler.
func (a *Activity) Parent() *Activity { return a.parent }

// Constructs names what an activity is, and what it is the body of.
func (a *Activity) Constructs() []string {
	all, p := []string{string(a.Kind)}, cmp.Or(a.parent, &Activity{})
	for name, applies := range map[string]bool{
		"compensationHandler": p.Compensation == a, "terminationHandler": p.Termination == a,
		string(p.Kind): p.Kind == OnEvent || p.Kind == OnAlarm,
		"isolated":     a.Isolated, "parallel": a.Parallel, "completionCondition": a.Branches > 0, "target": a.Targets != nil,
	} {
		if applies {
			all = append(all, name)
		}
	}
	return all
}

package annotation

import (
	"fmt"

	"github.com/troth-verify/troth/internal/base/source"
)

// A SourceMap has as much of a process's text as it takes to explain a run in the author's
// terms. No search reads it, and a store of format version 1 has none.
//
//	<if>                                   Elements[1]  If
//	  <condition>$rush</condition>         Elements[2]  Case, with the Text "$rush"
//	  <assign>                             Elements[3]  Assign
//	    <copy>...</copy></assign></if>     Elements[4]  Copy
//
// has three statements: $rush is true, $rush is false, and the assign with its one copy.
type SourceMap struct {
	Elements   []Element   // in preorder
	Statements []Statement // Step.Statement is an index into these
}

// ElementKind is what an element does, whatever its dialect calls it.
type ElementKind string

// The kinds of element.
const (
	Process  ElementKind = "process"
	Scope    ElementKind = "scope"
	Sequence ElementKind = "sequence"
	Flow     ElementKind = "flow"
	If       ElementKind = "if"
	Pick     ElementKind = "pick"
	Loop     ElementKind = "loop"     // its rounds run one after the other
	Parallel ElementKind = "parallel" // a forEach whose rounds run at once

	Receive ElementKind = "receive"
	Reply   ElementKind = "reply"
	Invoke  ElementKind = "invoke"
	Assign  ElementKind = "assign"
	Pause   ElementKind = "wait"
	Exit    ElementKind = "exit"
	Throw   ElementKind = "throw" // also a rethrow
	Other   ElementKind = "other" // any other activity

	Case      ElementKind = "case" // a branch of an If that has a condition
	Else      ElementKind = "else"
	OnMessage ElementKind = "onMessage" // of a Pick, or an event handler of a scope
	OnAlarm   ElementKind = "onAlarm"   // likewise
	Catch     ElementKind = "catch"     // also a catchAll
	Cleanup   ElementKind = "cleanup"   // a compensation or termination handler

	Copy           ElementKind = "copy"
	Link           ElementKind = "link" // one end of a link, with the Tag "source" or "target"
	Variable       ElementKind = "variable"
	CorrelationSet ElementKind = "correlationSet"
	Correlates     ElementKind = "correlates" // the use of a correlation set
	Initiates      ElementKind = "initiates"  // a use that may give the set its values
)

// ElementKinds lists them all.
var ElementKinds = []ElementKind{
	Process, Scope, Sequence, Flow, If, Pick, Loop, Parallel, Receive, Reply, Invoke, Assign, Pause, Exit, Throw, Other,
	Case, Else, OnMessage, OnAlarm, Catch, Cleanup, Copy, Link, Variable, CorrelationSet, Correlates, Initiates,
}

// An Element is an activity, or a branch, handler, copy or declaration inside one.
type Element struct {
	Kind     ElementKind
	Tag      string // as the file has it: "switch"
	Pos      source.Pos
	Parent   int // index into Elements, or None for a process
	Activity int // index into Composition.Activities, or None if it is no activity
	// Name is the element's own, or that of the link or correlation set which it uses.
	// For a Copy it is the target: "$offer.price".
	Name string
	// Text is a condition, the length of a timer, or the source of a Copy. A literal
	// that is XML has none.
	Text    string
	TextPos source.Pos
	// Linked says that the activity is the target of a link.
	Linked bool
	// These are set if it sends or takes a message. The default exchange is empty.
	PartnerLink, Operation, Exchange string
}

// An Outcome tells the statements of one element apart.
type Outcome string

// The outcomes.
const (
	Runs    Outcome = ""
	IsTrue  Outcome = "true"   // of a condition
	IsFalse Outcome = "false"  // likewise
	Awaits  Outcome = "awaits" // it gets ready for a message
	Raises  Outcome = "raises"
	Skipped Outcome = "skipped" // the activity's links do not let it run
)

// Outcomes lists them all.
var Outcomes = []Outcome{Runs, IsTrue, IsFalse, Awaits, Raises, Skipped}

// A Statement is one thing that an element can do. It may be several steps, such as one
// for each class of a message's values, or none if no run can take it.
type Statement struct {
	Element int
	Outcome Outcome
	Fault   string       // the one that it Raises
	Reads   []AccessPath // by its condition, or the message that it sends
	Writes  []Assignment // in their order
	Events  []int        // indexes into Composition.Events of those that may happen
}

// An Assignment is a write to a variable, by a Copy or else by the statement's own element.
type Assignment struct {
	Transfer
	Element int
}

func (m *SourceMap) validate(steps []Step) error {
	for i, e := range m.Elements {
		// In preorder, an element's parent is the element before it or one around that.
		around := i - 1
		for around > e.Parent {
			around = m.Elements[around].Parent
		}
		if around != e.Parent || (e.Parent == None) != (e.Kind == Process) || e.Kind == Process && e.Activity != None {
			return fmt.Errorf("element %d is out of place", i)
		}
	}
	for i, step := range steps {
		if len(m.Elements) > 0 && step.Statement >= len(m.Statements) {
			return fmt.Errorf("step %d has no statement", i)
		}
	}
	return nil
}

// Package netbuild turns a process and its labels into a control net: locations
// in concurrent branches, and edges whose guards and copies keep their XPath.
//
// Every step leads to a location of its own, and arms meet again through a step
// of their own. So a label or an activity can be told by the location alone.
package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/labels"
)

// A Net is the control flow of a process. It has only the locations and edges
// that can be reached if every condition may go either way, in the order of
// the source.
type Net struct {
	Process    *ast.Process
	Name, File string
	Pos        source.Pos
	Warnings   source.Diagnostics
	Activities []annotation.Activity
	Parties    []string // the partner links, or what the contract joins them into
	Root       *Branch
	Locations  []*Location
	Edges      []*Edge
	// Clauses are those of the contract that lie in the verified part.
	Clauses     []*labels.Clause
	Assumptions []automata.Assumption
	// Partial says that some real runs are not the net's, as its assumptions tell.
	Partial bool

	variables map[string]*ast.Variable // by their unique names
	owners    map[string]*ast.Process  // of those, in a composition
}

// A Branch is a thread of control. It is at one location at a time, or idle.
type Branch struct {
	// Channel is the same for two branches only if they never run together.
	Channel    int
	Fork       *Fork // the one that starts it; nil for the root
	Forks      []*Fork
	Start, End *Location
	// Handler says that the branch serves an event of the scope whose body is
	// the fork's first branch. It waits at its Start, which is also its End.
	Handler bool
}

// A Fork is a set of branches that run together while their parent waits.
type Fork struct {
	Wait     *Location
	Branches []*Branch
	Join     *Edge // nil if one of the branches never ends
	// Escapes are the edges that stop the branches and go on in a parent.
	Escapes []*Edge
}

// A Location is a control state of a branch.
type Location struct {
	ID       int
	Name     string
	Branch   *Branch
	Activity int // the one that leads here, or annotation.None
	Labels   []*labels.Label
	In, Out  []*Edge
	// Earliest is the least ID of the locations that can be reached from
	// here, this one included. Cyclic says that a loop may lead back here.
	Earliest int
	Cyclic   bool

	// Final says that the process has ended here.
	Final bool
	// Alarmed says that the alarm of a scope around it is running.
	Alarmed bool
	// Held says that only a bound of the model can keep a branch here.
	Held bool

	idle     bool // a composed process waits here to be started
	dead     bool // it follows an exit or a throw
	arrival  []Copy
	requires xpath.Expr // of the steps that are added from here
	mended   []Copy     // by every step from here that is no fault
	homes    []*Branch  // of the scopes whose handlers it is in, if those run elsewhere
}

// Kind is what an edge does.
type Kind uint8

// The kinds of edge.
const (
	Act     Kind = iota // an activity that neither talks nor decides
	Await               // the process gets ready for a message
	Receive             // a message arrives
	Send                // an invoke or a reply
	Alarm               // a timer fires in place of a message
	Test                // a condition is evaluated
	Merge               // a step of the engine between activities
	Split               // a fork
	Join                // the end of a fork
	Finish              // the process ends, in a step with no message
)

// An Edge is a step. It leaves all of From and enters all of To. The first of
// each is the location of the branch that takes the step, or that it goes on in.
type Edge struct {
	ID       int
	Kind     Kind
	Name     string
	Text     string
	Pos      source.Pos
	Activity int
	From, To []*Location
	// Stops, if set, is a branch whose running forks all end at once.
	Stops *Branch

	// The edge passes if its Guard does, if When holds of the registers, if no
	// branch is at one of Vacant, and if Occupied is nil or has one that is.
	Guard            *Guard
	When             *Expression
	Vacant, Occupied []*Location

	Copies       []Copy
	Message      *Message // for Take and Send
	Fault        string   // the one with which it ends the process
	PartnerFault string   // the fault with which a partner answers on it
	Concrete

	Assertions []Assertion
	// Assumptions are set if the edge is one outcome of an approximation.
	Assumptions []automata.Assumption

	data AccessPath // where the fault that it raises has its data
}

// A Guard lets an edge pass if a condition has the wanted value.
type Guard struct {
	Condition *Expression
	Want      bool
}

// A Message is what an edge takes from a party or sends to it.
type Message struct {
	Party, Operation string
	Fault            string // set for a fault, and for a message that raises one
	Variables        []AccessPath
	// Parts are the pieces of Places that have the data, where they are known.
	Parts []AccessPath
	// NoTimeout says that the process can do nothing about a message that does
	// not come: it is the answer to an invoke, or it starts the instance.
	NoTimeout bool
	// Request is the register that is set while the message awaits its reply,
	// for a request and for the reply. Start says that it may create the instance.
	Request AccessPath
	Start   bool
	// PeerText is set for a message from a composed process. It words the step.
	PeerText string
	// AnswerTo is the request that it answers, and Awaits says that it is such a request.
	AnswerTo *Message
	TwoWay   bool

	payload ast.Payload
}

// Finishes reports whether the edge ends the process.
func (e *Edge) Finishes() bool { return e.To[0].Final }

// Branch is the branch that takes the step.
func (e *Edge) Branch() *Branch { return e.From[0].Branch }

// LabelsBefore are those that the edge passes before it acts. Labels are passed
// on arrival, but those at the start of a branch only with its first step,
// since a sibling may end the process before that.
func (e *Edge) LabelsBefore() []*labels.Label {
	if from := e.From[0]; from == from.Branch.Start {
		return from.Labels
	}
	return nil
}

// LabelsAfter are those that the edge passes after it has acted.
func (e *Edge) LabelsAfter() []*labels.Label { return e.To[0].Labels }

// Stopped lists the branches that may be running when the edge stops them.
func (e *Edge) Stopped() []*Branch {
	if e.Stops == nil {
		return nil
	}
	for b := e.Branch(); b.Fork != nil; b = b.Parent() {
		if b.Parent() == e.Stops {
			return b.Fork.descendants(nil)
		}
	}
	return nil
}

func (f *Fork) descendants(list []*Branch) []*Branch {
	for _, b := range f.Branches {
		list = append(list, b)
		for _, inner := range b.Forks {
			list = inner.descendants(list)
		}
	}
	return list
}

// Parent is the branch that waits for this one, or nil.
func (b *Branch) Parent() *Branch {
	if b.Fork == nil {
		return nil
	}
	return b.Fork.Wait.Branch
}

// Within reports whether a branch is outer or one of its descendants.
func (b *Branch) Within(outer *Branch) bool {
	for ; b != nil; b = b.Parent() {
		if b == outer {
			return true
		}
	}
	return false
}

// Beside reports whether two branches can take steps at the same time.
func (b *Branch) Beside(other *Branch) bool {
	own, others := b.parting(other)
	return own != others
}

// SiblingOf is Beside, except that the event handlers of a scope belong to
// what happens in its body.
func (b *Branch) SiblingOf(other *Branch) bool {
	own, others := b.parting(other)
	return own != others && (!own.Handler || others.Handler)
}

// parting returns the ancestors of two branches in the innermost fork that has both.
func (b *Branch) parting(other *Branch) (own, others *Branch) {
	for ; b.Fork != nil; b = b.Parent() {
		for o := other; o.Fork != nil; o = o.Parent() {
			if o.Fork == b.Fork {
				return b, o
			}
		}
	}
	return nil, nil
}

// Detours lists where the run can go on without a step of the branch: in the
// event handlers around it, and wherever a sibling's fault leads.
func (b *Branch) Detours() []*Location {
	var detours []*Location
	for inner := b; inner.Fork != nil; inner = inner.Parent() {
		for _, sibling := range inner.Fork.Branches {
			if sibling.Handler && !inner.Handler {
				detours = append(detours, sibling.Start)
			}
		}
		for _, e := range inner.Fork.Escapes {
			if e.Branch().Beside(b) {
				detours = append(detours, e.To[0])
			}
		}
	}
	return detours
}

// Encloses reports whether a location is where a parent waits for the branch.
func (l *Location) Encloses(b *Branch) bool {
	for ; b.Fork != nil; b = b.Parent() {
		if b.Fork.Wait == l {
			return true
		}
	}
	return false
}

// Next is the place of what a branch at the location is to do. It is zero where
// the branch only waits for others.
func (l *Location) Next() source.Pos {
	if len(l.Out) == 0 || l.idle || l == l.Branch.End && l.Branch.Fork != nil || l.Out[0].Kind == Join {
		return source.Pos{}
	}
	return l.Out[len(l.Out)-1].Pos
}

// HasAlarm reports whether a timer can end the wait at a location.
func (l *Location) HasAlarm() bool {
	return l.Alarmed || slices.ContainsFunc(l.Out, func(e *Edge) bool { return e.Kind == Alarm })
}

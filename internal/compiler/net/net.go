// Package net is the compiler's intermediate form: a control-flow graph with
// fork and join, or in other words a safe Petri net whose transitions have guards
// and assignments. It knows no source notation. Its expressions are XPath.
//
// A front end lays a net out with a [Builder]:
//
//	b := net.NewBuilder("echo", "echo.txt", source.Pos{})
//	v := b.NewVariable(net.Variable{Name: "v"})
//	m := &net.Message{Party: "client", Operation: "ping", Variables: []net.AccessPath{v}}
//	b.Step(net.Receive, "take", "", "taken").Message = m
//	b.Step(net.Send, "answer", "", "answered").Message = m
//	b.End(source.Pos{})
//
// and [Net.String] prints b.Finish() as
//
//	start -> taken: receive client.ping $v
//	taken -> answered: send client.ping $v
//	answered -> done: finish
//
// Every step leads to a location of its own, and alternatives meet again through
// a step of their own. So the location alone tells a label or an activity.
//
// One net serves verification and simulation. The few edges that only one of them
// can evaluate say so, and [Builder.Select] drops those of the other.
package net

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Net is the control flow of a process. It has only the locations and edges
// that can be reached if every condition may go either way, in the order of
// the source.
type Net struct {
	Name, File string
	Pos        source.Pos
	Activities []annotation.Activity
	Elements   []annotation.Element // of the source map
	Parties    []string             // those that the process exchanges messages with
	Root       *Branch
	Locations  []*Location
	Edges      []*Edge
	// Clauses are those of the contract that lie in the verified part.
	Clauses     []*Clause
	Warnings    source.Diagnostics // from reading the source
	Assumptions []automata.Assumption
	// Partial says that the net lacks some real runs. Its assumptions say which.
	Partial bool
	// Rounds is the greatest fixed count of a loop for which a bound has been raised.
	Rounds int

	variables map[string][]AccessPath // by declared name, in the order of declaration
}

// A Location is a control state of a branch.
type Location struct {
	ID       int
	Name     string
	Branch   *Branch
	Activity int // the activity that leads here, or annotation.None
	Labels   []*Label
	In, Out  []*Edge
	// Earliest is the least ID of the locations that can be reached from
	// here, this one included. Cyclic says that a loop may lead back here.
	Earliest int
	Cyclic   bool

	// Final says that the process has ended here.
	Final bool
	// Alarmed says that the alarm of a scope around it is running.
	Alarmed bool
	// Held says that only a bound of the model, such as a full queue, can keep a branch here. A
	// real process would go on, so waiting here is no deadlock.
	Held bool
	// Idle says that a composed process waits here to be started.
	Idle bool
	// MayStay says that it is no fault if the branch waits here for ever.
	MayStay bool
	// Homes is set in a compensation or termination handler that is inlined in another branch than
	// its scope's. It has the branch of each such scope.
	Homes []*Branch
	// Rules has the rules on values, of the edges from here, that verification can test.
	Rules []*Rule

	// Reads and Needs belong to the expressions that the edges from here evaluate. They include
	// those that no guard or copy shows, such as a timer's.
	Reads []AccessPath
	Needs []Need

	// Arrival has copies that Builder.Finish appends to every edge into it.
	Arrival []Copy
	preconditions
	unreached Semantics // those under which no edge so far leads here
}

// Kind is what an edge does.
type Kind uint8

// The kinds of edge.
const (
	Act     Kind = iota // an activity that neither communicates nor decides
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

// An Edge is a step. It leaves all locations in From and enters all in To, so a fork has
// several in To and a join several in From. From[0] is in the branch that takes the step, and
// To[0] is where that branch goes on.
type Edge struct {
	ID       int
	Kind     Kind
	Name     string
	Text     string // for a trace
	Pos      source.Pos
	Activity int
	From, To []*Location
	// Stops, if set, is a branch whose running forks all end at once.
	Stops *Branch

	// An edge is enabled if all of these hold: its Guard passes, When is true of the registers, no
	// branch is at a location in Vacant, and some branch is at a location in Occupied, unless that
	// is nil.
	Guard            *Guard
	When             *Expression
	Vacant, Occupied []*Location
	// Links has the status register of each link that the edge's activity has waited for.
	Links []Register
	Skips bool // it passes over an activity whose links do not let it run

	Reads        []AccessPath // what it reads for an effect that the net does not follow
	Copies       []Copy
	Message      *Message   // for Receive and Send
	Raises       string     // the fault that it raises, or passes on outwards
	Fault        string     // the fault with which it ends the process
	PartnerFault string     // the fault with which a partner answers on it
	FaultData    AccessPath // where the fault that it raises keeps its data
	// FailsNeed says that the edge raises selectionFailure for a Need of another edge from the same
	// location.
	FailsNeed bool

	// Occurrences are the contract's events that happen on the edge. Expects has the events that
	// the received message may turn out to be, once its fields are tested.
	Occurrences []Occurrence
	Expects     []int
	Delay       *Delay // set for a wait or an alarm
	Overlap     annotation.Overlap
	Handover    bool // it takes a message that a composed process has sent
	Noting      bool // it only tests which events the last message is

	Assertions []Assertion
	// Assumptions are set if the edge is one outcome of an approximation.
	Assumptions []automata.Assumption

	// Under the semantics in Hidden, the edge does not exist. Under those in Elided, it is
	// contracted: its two ends become one location.
	Hidden, Elided Semantics
	ValueChecks
}

// A Guard lets an edge pass if a condition has the wanted value.
type Guard struct {
	Condition *Expression
	Want      bool
}

// An Assertion is a finding that is reported if some run takes its edge.
type Assertion struct {
	source.Diagnostic
	When *Expression // on registers; nil for always
	// While, if set, is where another branch has to be at that moment.
	While *Location
	// Fatal says that what follows on the run is only its consequence.
	Fatal bool
}

// A Message is what an edge receives from a party or sends to it.
type Message struct {
	Party, Operation string
	Event            string // the qualified name of a business event, as {namespace}Opened
	Fault            string // set for a fault, and for a message that raises one
	// Variables hold the message. Holds[i] names the part that Variables[i] holds, and is empty if
	// the variable holds the whole message. The variables past the end of Holds are headers.
	Variables []AccessPath
	Holds     []string
	// Parts are the pieces of Variables that have the data, where they are known.
	Parts []AccessPath
	// NoTimeout says that the process cannot be asked to guard the wait with an
	// alarm: the message is the answer to an invoke, or starts the instance.
	NoTimeout bool
	// Request is the register that is set while the message awaits its reply,
	// for a request and for the reply.
	Request Register
	// Start says that the message may create the instance.
	Start bool
	// PeerText is set only for a message from a composed process. A trace shows it as the text of
	// the step.
	PeerText string
	// TwoWay says that an invoke waits for an answer to this message. That
	// answer has it as AnswerTo.
	TwoWay   bool
	AnswerTo *Message
}

// Locate returns where a path in one of the message's variables lies in the
// message. The part is empty if the path is all of it, or lies in its only part.
func (m *Message) Locate(p AccessPath) (part string, steps []Step, ok bool) {
	i, steps := slices.Index(m.Variables, p.Root()), p.Steps()
	switch {
	case p.Variable() == nil || i < 0 || i >= len(m.Holds):
		return "", nil, false
	case m.Holds[i] == "" && p.Variable().Message && len(steps) > 0:
		return steps[0].Name, steps[1:], true
	}
	return m.Holds[i], steps, true
}

// InOrder returns the edges of some lists, each once, in the order of the net.
func InOrder(lists ...[]*Edge) []*Edge {
	edges := slices.Concat(lists...)
	slices.SortFunc(edges, func(a, b *Edge) int { return a.ID - b.ID })
	return slices.Compact(edges)
}

// Finishes reports whether the edge ends the process.
func (e *Edge) Finishes() bool { return e.To[0].Final }

// Branch is the branch that takes the step.
func (e *Edge) Branch() *Branch { return e.From[0].Branch }

// Require adds a condition on registers to the edge, and returns the edge.
func (e *Edge) Require(condition *Expression) *Edge {
	e.When = AllOf(e.When, condition)
	return e
}

// Assert adds a finding for the runs that take the edge while a condition holds.
func (e *Edge) Assert(a Assertion, when *Expression) {
	a.When = when
	e.Assertions = append(e.Assertions, a)
}

// Assume marks the edge as one outcome of an approximation.
func (e *Edge) Assume(format string, args ...any) {
	e.Assumptions = append(e.Assumptions, automata.Assumption{Pos: e.Pos, Message: fmt.Sprintf(format, args...)})
}

// Next returns the position of the activity that a branch at the location does next. It is zero
// where the branch only waits for others.
func (l *Location) Next() source.Pos {
	if len(l.Out) == 0 || l.Idle || l.MayStay || l == l.Branch.End && l.Branch.Fork != nil || l.Out[0].Kind == Join {
		return source.Pos{}
	}
	return l.Out[len(l.Out)-1].Pos
}

// HasAlarm reports whether a timer can end the wait at a location.
func (l *Location) HasAlarm() bool {
	return l.Alarmed || slices.ContainsFunc(l.Out, func(e *Edge) bool { return e.Kind == Alarm })
}

// Package annotation has the side tables that tie a system to the process and the
// contract that it was compiled from, as debug information ties machine code to
// its source. The checker ignores them. The search for faults, the clause summary
// and the reports read them.
//
// Take a transition in which the process receives an order from Buyer into the
// variable $order. Its [Step] has the two locations, the receive activity, the
// sender and the message's name, and an [Event] of the kind [Takes] if the summary
// follows that message. If the receive could clash with another, the step also
// has an [Assertion] for the rule conflicting-receive.
//
// A System hides the tables, and [Of] returns them. So a new table needs no
// change to the public API, only a mapping in automata/store.
package annotation

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Composition is what a system knows of the process and the contract that it
// was compiled from.
type Composition struct {
	Activities []Activity
	Locations  []Location
	// Edges counts the transitions between locations, those that take a
	// message once for each class of its values.
	Edges    int
	Steps    []Step // Steps[i] tells more of System.Transitions[i]
	Messages []Message
	Buffers  []SharedBuffer
	Clauses  []Clause
	Events   []ContractEvent
	Terms    []terms.Term // whose File is relative to the process's folder
	// Probes are the comparisons on process variables that the model decides
	// in every state, each named by its XPath in normal form.
	Probes []automata.Atom
	// NotChecked names the static rules that lacked a definition.
	NotChecked  []source.Rule
	Acceptances []Acceptance
	Settings    []Setting
	Source      SourceMap
}

// Of returns a system's annotations, or nil if it was not compiled from a process.
func Of(system *automata.System) *Composition {
	if hidden := opaque.Value(system); hidden != nil {
		return (*hidden).(*Composition)
	}
	return nil
}

// Attach gives a system its annotations, and returns the system.
func Attach(system *automata.System, c *Composition) *automata.System {
	var hidden interface{ Validate(*automata.System) error } = c
	opaque.Set(system, &hidden)
	return system
}

// IsComposed reports whether a partner process was compiled with the main one. Its
// outermost activity is then in another file and has no parent. That of a sub-process,
// which is in another file too, has the call as its parent.
func (c *Composition) IsComposed() bool {
	return slices.ContainsFunc(c.Activities, func(a Activity) bool { return a.Parent == None && a.Pos.Composed != "" })
}

// A Setting is a choice that the model rests on, named as its flag is.
type Setting struct{ Name, Value string }

// Settings lists the choices that a process is compiled with.
func Settings(engine, partnerFaults string) []Setting {
	return []Setting{{"engine", engine}, {"partner-faults", partnerFaults}}
}

// None stands where an index refers to nothing.
const None = -1

// An Activity is an activity of the process.
type Activity struct {
	Name   string // may be empty, and need not be unique
	Type   string // its element: "invoke"
	Parent int    // index into Activities, or None
	Pos    source.Pos
	Part   Part
}

// A Location is a control state: one value of a channel.
type Location struct {
	Channel  expr.Var
	Value    int
	Activity int // the activity that leads here, or None
	// Final says that the process has ended here. Next is the position of what the
	// branch is to do next, and zero if it only waits for other branches.
	Final bool
	Next  source.Pos
	// Held says that only a bound of the model can keep the branch here.
	Held bool
}

// A Step says what a transition does in terms of the process.
type Step struct {
	From, To int // indexes into Locations
	Activity int // index into Activities, or None
	// Statement is an index into Source.Statements, unless there are none.
	Statement int
	// Sender and Receiver are those of the message that the step carries. The
	// process is the Environment.
	Sender, Receiver automata.Agent
	// Takes names the message that the process takes from the Sender, and Sends
	// the one that it sends to the Receiver. One at most is set.
	Takes, Sends string
	Taken        Wording // describes Takes
	Writes       []Write
	Events       []Event // in the order in which they happen
	Assertions   []Assertion
	Timing       Timing
	// Awaits has the contract's events that the message of the step may be.
	Awaits []int
	// Fields and Transfers are set only if some term is about fields.
	Fields    []Field
	Transfers []Transfer
}

// A Write is an assignment of a step that gives a variable of the process its
// value. Other assignments to that variable only clear it once it is not needed.
type Write struct {
	Var  expr.Var
	Name string // as XPath has it: "$order/amount"
	// A counter is exact from Lo to Hi, and unset below Least. One value on each
	// side stands for all that lie beyond.
	Least, Lo, Hi int
}

// EventKind is what an event means to a contract.
type EventKind string

// The kinds of event. Those from Opens to Waits are recorded once for each
// Clause in whose branch they happen and that may be open or violated there.
const (
	Opens      EventKind = "opens"      // the clause's commitment label
	Supersedes EventKind = "supersedes" // the label of another clause for the same debtor
	TurnsRed   EventKind = "red"        // a red label for the debtor
	TurnsGreen EventKind = "green"      // a green label for the debtor
	Recovers   EventKind = "recovers"   // one of the clause's recovery labels, in any branch
	Behaves    EventKind = "behaves"    // the debtor shows Behaviour; a message is written To, and From names its first places there as "OPERATION FIELD"
	Waits      EventKind = "waits"      // the process waits for the debtor with no alarm running

	Takes  EventKind = "takes"  // a message from Party is written To
	Copies EventKind = "copies" // what is written To comes From there, all of a step at once; with no To, a guessed condition reads From
	Hides  EventKind = "hides"  // as Copies, by a transform that may read anything else too
	Passes EventKind = "passes" // the data at From goes to Party
)

// An AccessPath names a part of a process variable that can hold a message.
// The access paths of one system do not overlap.
type AccessPath string

// IsFulfilment reports whether the path is no variable's, but where a fulfilment
// label finds the debtor's answer.
func (p AccessPath) IsFulfilment() bool { return strings.HasPrefix(string(p), "#") }

// An Event is something in a step that the clause summary follows.
type Event struct {
	Kind      EventKind
	Pos       source.Pos
	Clause    int // index into Clauses, or None
	Instance  int // of the clause
	Behaviour int // index into the clause's Behaviours, or None
	Party     automata.Agent
	From, To  []AccessPath
}

// A Message is what one party sends on one operation, for one class of values.
type Message struct {
	Name    string   // unique; its value in the buffers
	Aliases []string // other names, which it may share with other messages
	Sender  automata.Agent
	Sent    *expr.Expr // holds in the state after the step that sends it
	// Followed is false if the model leaves it out of the buffers, to stay small.
	Followed bool
}

// Silence is the name of what a debtor sends by letting an alarm fire.
const Silence = "null"

// A SharedBuffer is the pair of variables through which two parties talk.
type SharedBuffer struct {
	Ends [2]expr.Var
}

// A Clause is one commitment of the contract.
type Clause struct {
	ID               string
	Comment          string // the comment above its label
	Debtor, Creditor automata.Agent
	Pos              source.Pos
	// ByProcess says that the debtor is the process itself, and ToProcess
	// that the creditor is.
	ByProcess, ToProcess bool
	// Condition holds after the activity that follows the commitment label,
	// and Recovery after one that follows a recovery label. Recovery is nil
	// if the clause has no such label.
	Condition, Recovery *expr.Expr
	Behaviours          []Behaviour
	// Instances counts the copies of the commitment label, as in the branches
	// of a parallel forEach. Each is followed on its own.
	Instances int
}

// A Behaviour is one way in which a debtor answers a clause.
type Behaviour struct {
	Message string // its short name: an operation, a value, or Silence
	Wording Wording
	Content string // the name of its Message, or Silence
	Desired bool
	Sent    *expr.Expr // as Message.Sent, but only where it answers this clause
}

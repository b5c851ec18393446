// Package terms defines the terms of a contract, and gives each its meaning as an
// observer: a small automaton, with at most one clock, that reads the events of a run.
//
// The observer of
//
//	term answer: self owes Buyer offered within 3 days after ordered
//
// leaves Idle for Open at "ordered", and starts its clock. It goes on to Kept at
// "offered" if the clock shows 3 days or less, and to Broken once the clock passes 3
// days or the run ends. The package knows nothing of processes.
package terms

import (
	"cmp"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// The rules of findings about terms.
const (
	TermBroken       source.Rule = "term-broken"
	DeadlineMismatch source.Rule = "deadline-mismatch"
	IdleTerm         source.Rule = "idle-term"
)

// Rules lists them all.
var Rules = []source.Rule{TermBroken, DeadlineMismatch, IdleTerm}

// Self names the process where it is a party.
const Self = "self"

// An Event is something that happens in a run, in any of several forms.
type Event struct {
	Name  string
	Pos   source.Pos // in the contract file
	Forms []Form
}

// FormKind says what happens in a form of an event.
type FormKind uint8

// The kinds of form.
const (
	Takes      FormKind = iota // PARTY sends OP: a receive, a pick or an event handler takes it
	Calls                      // self sends OP to PARTY: an invoke
	Response                   // PARTY answers OP: a two-way invoke gets its response
	Fault                      // PARTY fails OP: it gets a fault
	Reply                      // self answers OP
	FaultReply                 // self fails OP
	Place                      // a run passes a place in the process
	Logged                     // a log has a row with the activity Operation
)

// A Form is one way in which an event happens.
type Form struct {
	Kind             FormKind
	Party, Operation string // Party is empty for a reply, which may go to any
	PartyPos, Pos    source.Pos
	Where            []Comparison // all must hold
}

// A Comparison tests a field of a message against a literal.
type Comparison struct {
	Field    Field
	Operator xpath.Op
	Value    xpath.Expr // an *xpath.Literal or an *xpath.Number
}

// A Field is a part of a message, or a path in it such as "order/@id".
type Field struct {
	Path string
	Pos  source.Pos
}

// Kind is the sentence of a term. E and T are its sets of events.
type Kind string

// The sentences.
const (
	OnlyAfter Kind = "only after" // E only after T
	NoneAfter Kind = "no after"   // no E after T
	NeverBoth Kind = "never both" // never both E and T
	AtMost    Kind = "at most"    // E at most N times; never E
	Possible  Kind = "possible"   // E is possible
	ComesFrom Kind = "comes from" // FIELD of E comes from FIELD of T
	Equals    Kind = "equals"     // FIELD of E equals FIELD of T
	Owes      Kind = "owes"       // DEBTOR owes CREDITOR E within D after T, unless U, else R within D2
)

// Kinds lists all sentences.
var Kinds = []Kind{OnlyAfter, NoneAfter, NeverBoth, AtMost, Possible, ComesFrom, Equals, Owes}

// A Set is some events, by their indexes among those of the contract. Any of them will do.
type Set []int

// NoDeadline is the Within of an obligation that has none.
const NoDeadline time.Duration = -1

// The limits of a term. An observer has a state for each count, and sums of durations
// must fit a time.Duration, which holds 292 years.
const (
	MostTimes       = 1000
	LongestDuration = 36_500 * Day
)

// Day is 24 hours.
const Day = 24 * time.Hour

// A Term is one sentence of a contract.
type Term struct {
	Name     string
	File     string // the contract file
	Pos      source.Pos
	Sentence string // as it is written
	Comment  string // the lines of comment above it

	Kind               Kind
	E, T, Unless, Else Set
	Most               int   // for AtMost
	Field, From        Field // of E and of T, for ComesFrom and Equals
	// Debtor, Creditor and the durations are those of an obligation.
	Debtor, Creditor   string
	Within, ElseWithin time.Duration
}

// Text is what reports say of the term.
func (t *Term) Text() string { return cmp.Or(t.Comment, t.Sentence) }

// Timed reports whether the term has a deadline.
func (t *Term) Timed() bool { return t.Kind == Owes && t.Within != NoDeadline }

// OnFields reports whether the term is about the data in messages.
func (t *Term) OnFields() bool { return t.Kind == ComesFrom || t.Kind == Equals }

// Sets returns the term's sets of events, in a fixed order.
func (t *Term) Sets() [4]*Set { return [4]*Set{&t.E, &t.T, &t.Unless, &t.Else} }

// Exercising returns the events that exercise the term. If no run has one of them, the term is
// idle. For an obligation with no "after" it returns nil, since any first message opens that.
func (t *Term) Exercising() Set {
	switch t.Kind {
	case Owes, NoneAfter:
		return t.T
	case NeverBoth:
		return slices.Concat(t.E, t.T)
	default:
		return t.E
	}
}

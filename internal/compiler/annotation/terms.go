package annotation

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A ContractEvent is an event that the contract's terms speak of.
type ContractEvent struct {
	Name    string
	Happens *expr.Expr // holds in the state just after its step
	// OnlyLogged says that it has no form that a process can show.
	OnlyLogged bool
}

// Pace says how long a step can be in coming, once it is enabled.
type Pace string

// The paces.
const (
	Immediate Pace = ""         // the engine's own work, which takes no time
	Noting    Pace = "noting"   // tells which events a message was; no other step comes between
	Handover  Pace = "handover" // takes a message that a composed process has already sent
	Call      Pace = "call"     // part of a call of a partner
	Outside   Pace = "outside"  // a message from outside, which may take any time
	Optional  Pace = "optional" // a fault that may end a wait, or may never come
	Wait      Pace = "wait"     // a timer
	Alarm     Pace = "alarm"    // a timer that a message can forestall
)

// Paces lists them all.
var Paces = []Pace{Immediate, Noting, Handover, Call, Outside, Optional, Wait, Alarm}

// IsInstant reports whether a step of this pace takes no time.
func (p Pace) IsInstant(slowCalls bool) bool {
	return p == Immediate || p == Noting || p == Handover || p == Call && !slowCalls
}

// Timing is the pace of a step, with the length of its timer if that is known.
type Timing struct {
	Pace Pace
	// Timer, unless 0, is shared by the steps of one timer. That starts when one of them
	// becomes enabled, and fires after Least and by Most.
	Timer       int
	Least, Most time.Duration
	Overlap     Overlap
}

// Overlap says that a step is in an event handler that takes time. An engine may start
// such a handler again while it runs, more often than the model does.
type Overlap int

// The kinds of overlap, each less exact than the one before.
const (
	NoOverlap Overlap = iota
	InEvent           // in an onEvent
	InAlarm           // in an onAlarm that repeats
	Refires           // that alarm fires again, at any time although its period is known
)

// A Field is where the message of an event has a field that a term names.
type Field struct {
	Event int // index into Events
	Name  string
	Path  AccessPath
}

// TransferKind says how much of its sources a write passes on.
type TransferKind string

// The kinds of transfer.
const (
	Moves    TransferKind = "moves"    // its one source, unchanged
	Spells   TransferKind = "spells"   // the text of its one source, unchanged, without the attributes
	Computes TransferKind = "computes" // a function of its sources, if it has any
	Picks    TransferKind = "picks"    // some unknown part of its sources
	Guesses  TransferKind = "guesses"  // any, all or none of its sources; with no sources, of any variable
)

// TransferKinds lists them all.
var TransferKinds = []TransferKind{Moves, Computes, Picks, Guesses, Spells}

// A Transfer is one write of a step, as terms on fields follow it. Its paths may overlap.
type Transfer struct {
	Kind TransferKind
	From []AccessPath
	To   AccessPath
	// Inside says that it writes some unknown part of To, and leaves the rest.
	Inside bool
}

// Root returns the path of the whole variable.
func (p AccessPath) Root() AccessPath {
	root, _, _ := strings.Cut(string(p), "/")
	return AccessPath(root)
}

// FieldPath returns where the step's message has a field, if the message is one of some events.
func (s *Step) FieldPath(events terms.Set, field terms.Field) (AccessPath, bool) {
	f, found := lists.Find(s.Fields, func(f Field) bool { return f.Name == field.Path && slices.Contains(events, f.Event) })
	return f.Path, found
}

// Contains reports whether another path is this one or lies inside it.
func (p AccessPath) Contains(other AccessPath) bool {
	rest, ok := strings.CutPrefix(string(other), string(p))
	return ok && (rest == "" || rest[0] == '/')
}

// validateTerms checks what the tables of a store cannot.
func (c *Composition) validateTerms() error {
	for _, t := range c.Terms {
		needsT := t.Kind != terms.AtMost && t.Kind != terms.Possible && t.Kind != terms.Owes
		inRange := func(d time.Duration) bool { return 0 <= d && d <= terms.LongestDuration }
		if len(t.E) == 0 || needsT && len(t.T) == 0 || t.Most < 0 || t.Most > terms.MostTimes ||
			t.Within != terms.NoDeadline && !inRange(t.Within) || !inRange(t.ElseWithin) || t.Else != nil && !t.Timed() {
			return fmt.Errorf("the term %q is incomplete or out of range", t.Name)
		}
	}
	for i, step := range c.Steps {
		if step.Timing.Least < 0 || step.Timing.Least > step.Timing.Most {
			return fmt.Errorf("the timer of step %d has no length", i)
		}
		if slices.ContainsFunc(step.Transfers, func(t Transfer) bool { return (t.Kind == Moves || t.Kind == Spells) && len(t.From) != 1 }) {
			return fmt.Errorf("step %d moves data from no single place", i)
		}
	}
	return nil
}

// NeedsLog reports whether a term rests on events that only a log can show.
func (c *Composition) NeedsLog(t *terms.Term) bool {
	return slices.ContainsFunc([]terms.Set{t.E, t.T, t.Else}, func(s terms.Set) bool {
		return s != nil && !slices.ContainsFunc(s, func(e int) bool { return !c.Events[e].OnlyLogged })
	})
}

// ComesFromOutside reports whether a partner that is not modelled can bring about one of some events.
func (c *Composition) ComesFromOutside(events terms.Set) bool {
	return slices.ContainsFunc(c.Steps, func(step Step) bool {
		return step.Timing.Pace != Immediate && step.Timing.Pace != Handover && step.AwaitsOneOf(events)
	})
}

// IsPartners reports whether a term is an obligation that a partner is free to keep or break.
func (c *Composition) IsPartners(t *terms.Term) bool {
	return t.Kind == terms.Owes && t.Debtor != terms.Self && c.ComesFromOutside(t.E)
}

// AwaitsOneOf reports whether the step takes a message that may be one of some events.
func (s *Step) AwaitsOneOf(events terms.Set) bool {
	return slices.ContainsFunc(s.Awaits, func(e int) bool { return slices.Contains(events, e) })
}

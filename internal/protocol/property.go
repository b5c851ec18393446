package protocol

import (
	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc/formula"
)

// The names of the properties of every protocol.
const (
	Bounded      = "bounded"
	Correct      = "correct"
	CanEnd       = "can-end"
	DeadlockFree = "deadlock-free"
	Terminates   = "terminates"
)

// Properties lists all five. The last is about the timed model.
func (p *Protocol) Properties() []automata.Property {
	return append(p.untimedProperties(), p.termination())
}

func never(f *formula.Formula) *formula.Formula {
	return formula.New(formula.OpAG, not(f))
}

func not(f *formula.Formula) *formula.Formula { return formula.New(formula.OpNot, f) }

func and(f, g *formula.Formula) *formula.Formula { return formula.New(formula.OpAnd, f, g) }

// Stuck holds where nothing can happen, not even an overflow, before the end.
func Stuck() *formula.Formula {
	return and(formula.Atom(automata.Final), and(not(formula.Atom(Ended)), not(formula.Atom(Overflows))))
}

// Over holds where a timed run stops with no fault: at the end, or where only
// an overflow could follow.
func Over() *formula.Formula {
	return formula.New(formula.OpOr, formula.Atom(Ended), and(formula.Atom(automata.Final), formula.Atom(Overflows)))
}

func (p *Protocol) untimedProperties() []automata.Property {
	return []automata.Property{
		{Name: Bounded, Formula: never(formula.Atom(Overflows)), Expect: automata.ExpectTrue,
			Text: "the medium never overflows"},
		{Name: Correct, Formula: never(formula.Atom(Violation)), Expect: automata.ExpectTrue,
			Text: "no role enters Invalid"},
		{Name: CanEnd, Formula: formula.New(formula.OpEF, formula.Atom(Ended)), Expect: p.endExpected(),
			Text: "in some run, all roles end"},
		{Name: DeadlockFree, Formula: never(Stuck()), Expect: automata.ExpectTrue,
			Text: "some role can act until all have ended"},
	}
}

func (p *Protocol) termination() automata.Property {
	return automata.Property{Name: Terminates, Formula: formula.New(formula.OpAF, Over()), Expect: p.endExpected(),
		Text: "in every run, all roles end, if retransmissions are spaced out and given up in time"}
}

func (p *Protocol) endExpected() automata.Expectation {
	if p.MeantToEnd() {
		return automata.ExpectTrue
	}
	return automata.ExpectNothing
}

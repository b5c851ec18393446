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

// Fits says that no step overflows the medium.
func Fits() *formula.Formula { return never(formula.Atom(Overflows)) }

// FitsUntilEnded says that no step overflows before all roles have ended.
func FitsUntilEnded() *formula.Formula {
	running := not(formula.Atom(Ended))
	return not(formula.New(formula.OpEU, running, and(running, formula.Atom(Overflows))))
}

// NeverInvalid says that no role enters Invalid.
func NeverInvalid() *formula.Formula { return never(formula.Atom(Violation)) }

// NeverStuck says that until the end something can happen, if only an overflow.
func NeverStuck() *formula.Formula {
	return never(and(formula.Atom(automata.Final), and(not(formula.Atom(Ended)), not(formula.Atom(Overflows)))))
}

// stopped holds where a timed run stops with no fault: at the end, or where only
// an overflow could follow.
func stopped() *formula.Formula {
	return formula.New(formula.OpOr, formula.Atom(Ended), and(formula.Atom(automata.Final), formula.Atom(Overflows)))
}

func (p *Protocol) untimedProperties() []automata.Property {
	return []automata.Property{
		{Name: Bounded, Formula: Fits(), Expect: automata.ExpectTrue,
			Text: "the medium never overflows"},
		{Name: Correct, Formula: NeverInvalid(), Expect: automata.ExpectTrue,
			Text: "no role enters Invalid"},
		{Name: CanEnd, Formula: formula.New(formula.OpEF, formula.Atom(Ended)), Expect: p.endExpected(),
			Text: "in some run, all roles end"},
		{Name: DeadlockFree, Formula: NeverStuck(), Expect: automata.ExpectTrue,
			Text: "some role can act until all have ended"},
	}
}

func (p *Protocol) termination() automata.Property {
	return automata.Property{Name: Terminates, Formula: formula.New(formula.OpAF, stopped()), Expect: p.endExpected(),
		Text: "in every run, all roles end, if retransmissions are spaced out and given up in time"}
}

func (p *Protocol) endExpected() automata.Expectation {
	if p.MeantToEnd() {
		return automata.ExpectTrue
	}
	return automata.ExpectNothing
}

// Package formula has the syntax tree of the logics that Troth checks, with
// its parser and printer. The syntax is that of ISPL's Formulae section.
package formula

import "github.com/troth-verify/troth/internal/source"

// Op is the operator of a formula.
type Op uint8

// The operators.
const (
	OpTrue Op = iota
	OpFalse
	OpAtom // Name
	OpNot
	OpAnd
	OpOr
	OpImplies

	OpEX
	OpEF
	OpEG
	OpEU
	OpAX
	OpAF
	OpAG
	OpAU
	OpAW // A(f W g), short for !E(!g U (!f and !g))

	OpC         // C(Debtor, Creditor, f)
	OpFu        // Fu(Debtor, Creditor, f)
	OpCommitted // short for C(i, j, f) and !C(i, j, !f)
)

// A Formula is a node of a formula. Nodes may be shared, and are never changed.
type Formula struct {
	Op               Op
	Name             string // of an atom
	Debtor, Creditor string
	Args             []*Formula
	Pos              source.Pos // zero in a generated formula
}

// Atom returns the atomic proposition with a name.
func Atom(name string) *Formula { return &Formula{Op: OpAtom, Name: name} }

// New applies a connective or a temporal operator.
func New(op Op, args ...*Formula) *Formula { return &Formula{Op: op, Args: args} }

// Commitment applies OpC, OpFu or OpCommitted.
func Commitment(op Op, debtor, creditor string, content *Formula) *Formula {
	return &Formula{Op: op, Debtor: debtor, Creditor: creditor, Args: []*Formula{content}}
}

// Package formula has the syntax tree of the logics that Troth checks, with its
// printer and its parser, which works by precedence climbing. The syntax is that
// of ISPL's Formulae section. The text "AG(paid -> AF sent)" is the tree
//
//	New(OpAG, New(OpImplies, Atom("paid"), New(OpAF, Atom("sent"))))
package formula

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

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

	OpK   // K(Name, f): the agent knows f
	OpGK  // GK(Name, f): everyone in the group knows f
	OpGCK // GCK(Name, f): common knowledge of the group
	OpDK  // DK(Name, f): distributed knowledge of the group
	OpO   // O(Name, f): f holds wherever the agent is green

	OpCanX // <Name>X f: the group can enforce it
	OpCanF // <Name>F f
	OpCanG // <Name>G f
	OpCanU // <Name>(f U g)

	// X, F, G and U make path formulas, and so do the connectives over them.
	// A path formula that stands where a state formula belongs, as under K in
	// LTL, speaks of all paths.
	OpLTL     // LTL f, which means A f
	OpCTLStar // CTL* f, which means f
	OpA
	OpE
	OpX
	OpF
	OpG
	OpU

	// The loop at a final state is no step for these two.
	OpBox     // [Actions] f: f holds after every such step
	OpDiamond // <Actions> f: f holds after some such step

	OpMin      // min Name: f, the least fixpoint
	OpMax      // max Name: f, the greatest fixpoint
	OpVariable // Name, bound by the nearest min or max with that name

	// Conditional commitments: Debtor owes g to Creditor if f.
	OpWCC // WCC(Debtor, Creditor, f, g): the weak one, which also holds if f cannot come about
	OpSCC // SCC(Debtor, Creditor, f, g): the strong one
	OpFuW // FuW(Debtor, Creditor, f, g): the weak one has just been fulfilled
	OpFuS // FuS(Debtor, Creditor, f, g): the strong one has just been fulfilled
	OpCaS // CaS(Debtor, Creditor, f, g): the debtor has just cancelled it
	OpReS // ReS(Debtor, Creditor, f, g): the creditor has just released the debtor
	OpDeS // DeS(Debtor, Creditor, Name, f, g): the debtor has just delegated it to Name
)

// A Formula is a node of a formula. Nodes may be shared, and are never changed.
type Formula struct {
	Op               Op
	Name             string   // of an atom, an agent, a group or a fixpoint's variable
	Actions          []string // names or patterns, of which one must match; none means any action
	Debtor, Creditor string
	Args             []*Formula
	Pos              Pos // zero in a generated formula
}

// Atom returns the atomic proposition with a name.
func Atom(name string) *Formula { return &Formula{Op: OpAtom, Name: name} }

// New applies a connective or a temporal operator.
func New(op Op, args ...*Formula) *Formula { return &Formula{Op: op, Args: args} }

// Commitment applies OpC, OpFu or OpCommitted.
func Commitment(op Op, debtor, creditor string, content *Formula) *Formula {
	return &Formula{Op: op, Debtor: debtor, Creditor: creditor, Args: []*Formula{content}}
}

// Named applies an operator that has an agent, a group or a variable.
func Named(op Op, name string, args ...*Formula) *Formula {
	return &Formula{Op: op, Name: name, Args: args}
}

// Modality applies OpBox or OpDiamond.
func Modality(op Op, actions []string, after *Formula) *Formula {
	return &Formula{Op: op, Actions: actions, Args: []*Formula{after}}
}

// Expand rewrites the short forms Committed(i, j, f) and A(f W g) into plain
// CTLC. Parts that have neither are shared with f.
func Expand(f *Formula) *Formula {
	args := lists.Map(f.Args, Expand)
	node := func(op Op, args ...*Formula) *Formula {
		return &Formula{Op: op, Args: args, Pos: f.Pos}
	}
	with := func(op Op, args ...*Formula) *Formula {
		changed := *f
		changed.Op, changed.Args = op, args
		return &changed
	}
	switch {
	case f.Op == OpCommitted:
		return node(OpAnd, with(OpC, args[0]), node(OpNot, with(OpC, node(OpNot, args[0]))))
	case f.Op == OpAW:
		pending := node(OpNot, args[1])
		return node(OpNot, node(OpEU, pending, node(OpAnd, node(OpNot, args[0]), pending)))
	case slices.Equal(args, f.Args):
		return f
	default:
		return with(f.Op, args...)
	}
}

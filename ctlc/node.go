package ctlc

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// kind is one of the few operators to which every formula is reduced. All that
// quantify over steps or states are existential, so a trace can show them.
type kind uint8

const (
	kindTrue kind = iota
	kindAtom
	kindNot
	kindAnd
	kindOr
	kindEX
	kindEU
	kindEG
	kindDiamond
	kindPossible // some related state satisfies the argument
	kindSends    // a step of a channel leads to a state that satisfies it
	kindArrives  // a step of a channel comes from such a state
	kindCanX
	kindCanG
	kindCanU
	kindMin
	kindVariable
	kindSomePath

	// These make path formulas, which are kept in negation normal form.
	kindNext
	kindUntil
	kindRelease
)

// A node is a reduced formula. Equal formulas are the same node, so each is
// evaluated once, however many properties contain it.
type node struct {
	id   int
	kind kind
	name string // tells apart nodes of one kind with the same arguments
	args []*node

	test     func(State) bool  // of a propositional formula, else nil
	note     string            // if not empty, what it means that the formula is false
	matches  func(Action) bool // of kindDiamond
	relation *relation         // of kindPossible
	channel  *channel          // of kindSends and kindArrives
	group    []string          // of kindCanX, kindCanG and kindCanU
	source   *formula.Formula  // of the same: the first formula that was reduced to it

	negation *node
	free     []occurrence
	isPath   bool
	temporal bool // it asks about steps
	// wins says that it has an ATL operator under an even number of negations, and loses under
	// an odd number.
	wins, loses bool
	// What holds of an existential formula in a part of a graph holds in the
	// whole. Of a universal formula, what fails in a part fails in the whole.
	existential, universal bool
}

// An occurrence is a use of a fixpoint's variable.
type occurrence struct {
	name    string
	negated bool
}

// nodes is the table by which nodes are hash-consed.
type nodes map[string]*node

// intern returns the one node that equals n.
func (t nodes) intern(n node) *node {
	key := []byte{byte(n.kind)}
	for _, arg := range n.args {
		key = append(strconv.AppendInt(key, int64(arg.id), 36), ',')
	}
	key = append(append(key, ':'), n.name...)
	if known, ok := t[string(key)]; ok {
		return known
	}
	made := n
	made.id = len(t)
	made.derive()
	t[string(key)] = &made
	return &made
}

func (t nodes) apply(k kind, args ...*node) *node { return t.intern(node{kind: k, args: args}) }

func (t nodes) truth() *node { return t.apply(kindTrue) }

func (t nodes) not(n *node) *node {
	if n.negation == nil {
		n.negation = t.negate(n)
		n.negation.negation = n
	}
	return n.negation
}

var duals = map[kind]kind{kindAnd: kindOr, kindOr: kindAnd, kindNext: kindNext, kindUntil: kindRelease, kindRelease: kindUntil}

func (t nodes) negate(n *node) *node {
	if !n.isPath {
		return t.apply(kindNot, n)
	}
	return t.apply(duals[n.kind], lists.Map(n.args, t.not)...)
}

// derive fills in what follows from a node's kind and arguments.
func (n *node) derive() {
	n.existential, n.universal = true, true
	for _, arg := range n.args {
		n.isPath, n.temporal = n.isPath || arg.isPath, n.temporal || arg.temporal
		n.wins, n.loses = n.wins || arg.wins, n.loses || arg.loses
		n.existential, n.universal = n.existential && arg.existential, n.universal && arg.universal
		for _, use := range arg.free {
			use.negated = use.negated != (n.kind == kindNot)
			if !slices.Contains(n.free, use) && (n.kind != kindMin || use.name != n.name) {
				n.free = append(n.free, use)
			}
		}
	}
	switch n.kind {
	case kindAtom, kindMin:
	case kindTrue, kindAnd, kindOr:
		n.test = connectTests(n.kind, n.args)
	case kindNot:
		n.test = connectTests(n.kind, n.args)
		n.existential, n.universal = n.universal, n.existential
		n.wins, n.loses = n.loses, n.wins
	case kindVariable:
		n.free = []occurrence{{name: n.name}}
	case kindPossible:
		n.universal = false
	case kindEX, kindEU, kindEG, kindDiamond, kindSends, kindArrives, kindSomePath:
		n.isPath, n.temporal, n.universal = false, true, false
	case kindCanX, kindCanG, kindCanU:
		n.temporal, n.wins, n.existential, n.universal = true, true, false, false
	case kindNext, kindUntil, kindRelease:
		n.isPath = true
	}
}

func (n *node) strategic() bool { return n.wins || n.loses }

// needsWin reports whether the node's having a value may depend on a group's winning
// strategy. That is so if <g>F p is to be true, or !<g>F p false.
func (n *node) needsWin(value bool) bool { return value && n.wins || !value && n.loses }

// connectTests returns the test for a connective, if its arguments have tests.
func connectTests(k kind, args []*node) func(State) bool {
	if slices.ContainsFunc(args, func(arg *node) bool { return arg.test == nil }) {
		return nil
	}
	if k == kindNot {
		test := args[0].test
		return func(state State) bool { return !test(state) }
	}
	decisive := k == kindOr
	return func(state State) bool {
		for _, arg := range args {
			if arg.test(state) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

// reaches returns f if the node is EF f, and otherwise nil.
func (n *node) reaches() *node {
	if n.kind == kindEU && n.args[0].kind == kindTrue {
		return n.args[1]
	}
	return nil
}

// avoids returns !f if the node is AG f, and otherwise nil.
func (n *node) avoids() *node {
	if n.kind == kindNot {
		return n.args[0].reaches()
	}
	return nil
}

// conjuncts returns the formulas that must all hold for the node to hold.
func (n *node) conjuncts() []*node {
	if n.kind != kindAnd {
		return []*node{n}
	}
	return lists.FlatMap(n.args, (*node).conjuncts)
}

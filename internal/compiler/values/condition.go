package values

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Condition is an XPath condition as a tree of and, or and not over leaves.
type Condition struct {
	source   *net.Expression
	root     *node
	leaves   []*leaf
	operands []*dataflow.Slot
}

// A node is a leaf or a conjunction, either of which may be negated.
type node struct {
	negated   bool
	leaf      *leaf
	conjuncts []*node
}

func (n *node) not() *node {
	negation := *n
	negation.negated = !n.negated
	return &negation
}

// both returns a conjunction. It keeps a long chain of "and" flat by appending to x, so x must
// not be used afterwards.
func both(x, y *node) *node {
	if x.leaf == nil && !x.negated {
		return &node{conjuncts: append(x.conjuncts, y)}
	}
	return &node{conjuncts: []*node{x, y}}
}

func (v *Values) condition(x *net.Expression, resolve resolver) *Condition {
	x = v.withDerivedPaths(x)
	c := &Condition{source: x}
	var read func(xpath.Expr) *node
	read = func(e xpath.Expr) *node {
		if inner, negated, ok := wrapped(e); ok && negated {
			return read(inner).not()
		} else if ok {
			return read(inner)
		}
		switch b, _ := e.(*xpath.Binary); {
		case b != nil && b.Op == xpath.And:
			return both(read(b.X), read(b.Y))
		case b != nil && b.Op == xpath.Or:
			return both(read(b.X).not(), read(b.Y).not()).not()
		}
		l := v.leaf(x, e, resolve)
		c.leaves, c.operands = append(c.leaves, l), union(c.operands, l.slots)
		return &node{leaf: l}
	}
	c.root = read(x.XPath)
	return c
}

// wrapped sees through not(e), boolean(e) and comparisons with true() or
// false(), all of which take e as a boolean.
func wrapped(e xpath.Expr) (inner xpath.Expr, negated, ok bool) {
	switch e := e.(type) {
	case *xpath.Call:
		if e.Prefix == "" && len(e.Args) == 1 && (e.Name == "not" || e.Name == "boolean") {
			return e.Args[0], e.Name == "not", true
		}
	case *xpath.Binary:
		for _, sides := range [][2]xpath.Expr{{e.X, e.Y}, {e.Y, e.X}} {
			call, isCall := sides[1].(*xpath.Call)
			if isCall && (e.Op == xpath.Eq || e.Op == xpath.Ne) && call.Prefix == "" && (call.Name == "true" || call.Name == "false") {
				return sides[0], (e.Op == xpath.Eq) != (call.Name == "true"), true
			}
		}
	}
	return nil, false, false
}

// isBoolean reports whether an expression compares or combines truth values.
func isBoolean(e xpath.Expr) bool {
	_, _, isWrapped := wrapped(e)
	b, isComparison := comparison(e)
	_, _, isSubstring := substringTest(e)
	return isWrapped || isSubstring || isComparison || b != nil && (b.Op == xpath.And || b.Op == xpath.Or)
}

// mayBe reports whether a node can have a value, taking its leaves to be independent.
func (n *node) mayBe(want bool, view dataflow.View) bool {
	want = want != n.negated
	if n.leaf != nil {
		return n.leaf.mayBe(want, view)
	}
	for _, conjunct := range n.conjuncts {
		if conjunct.mayBe(want, view) != want {
			return !want
		}
	}
	return want
}

// mayBeWith is mayBe as a function of one value of a slot. The function is called for each
// value at each test, so all that does not depend on the value is evaluated first.
func (n *node) mayBeWith(want bool, s *dataflow.Slot, view dataflow.View) func(one domain.Set) bool {
	want = want != n.negated
	if n.leaf != nil {
		return n.leaf.mayBeWith(want, s, view)
	}
	conjuncts := make([]func(domain.Set) bool, len(n.conjuncts))
	for i, conjunct := range n.conjuncts {
		conjuncts[i] = conjunct.mayBeWith(want, s, view)
	}
	return func(one domain.Set) bool {
		for _, mayBe := range conjuncts {
			if mayBe(one) != want {
				return !want
			}
		}
		return want
	}
}

// when builds the condition under which a node has a value from those of its leaves.
func (n *node) when(want bool, ofLeaf func(*leaf, bool) *expr.Expr) *expr.Expr {
	want = want != n.negated
	if n.leaf != nil {
		return ofLeaf(n.leaf, want)
	}
	parts := make([]*expr.Expr, len(n.conjuncts))
	for i, conjunct := range n.conjuncts {
		parts[i] = conjunct.when(want, ofLeaf)
	}
	if want {
		return expr.And(parts...)
	}
	return expr.Or(parts...)
}

// decide evaluates the condition in one case.
func (c *Condition) decide(choices *dataflow.Choices) domain.Truth {
	for _, want := range []bool{true, false} {
		holds := c.root.when(want, func(l *leaf, want bool) *expr.Expr {
			return expr.Bool(l.decide(choices) == domain.TruthOf(want))
		})
		if holds.IsTrue() {
			return domain.TruthOf(want)
		}
	}
	return domain.Undecided
}

// Guards lowers the condition to two guards on the model's variables. Under sure, the condition
// has the wanted value. Under guessed, it has that value only if some undecided leaf goes the
// right way. The map written has the constants that the step writes, which fix the outcome of
// each leaf that has a memo.
func (c *Condition) Guards(want bool, view dataflow.View, written map[*dataflow.Slot]domain.Value) (sure, guessed *expr.Expr) {
	guards := map[*leaf][domain.Undecided + 1]*expr.Expr{}
	for _, l := range c.leaves {
		guards[l] = l.guards(view)
	}
	sure = c.root.when(want, func(l *leaf, want bool) *expr.Expr { return guards[l][domain.TruthOf(want)] })
	if !slices.ContainsFunc(c.leaves, func(l *leaf) bool { return !guards[l][domain.Undecided].IsFalse() }) {
		return sure, expr.Bool(false)
	}
	possible := c.root.when(want, func(l *leaf, want bool) *expr.Expr {
		guess := expr.And(guards[l][domain.Undecided], l.mayGo(want, view, written))
		return expr.Or(guards[l][domain.TruthOf(want)], guess)
	})
	return sure, expr.And(possible, expr.Not(sure))
}

// Assumption returns the assumption of a transition that guesses the condition's outcome.
func (c *Condition) Assumption(view dataflow.View) automata.Assumption {
	message := fmt.Sprintf("the condition %s is not decided by the model, and may go either way", c.source.Text)
	for _, s := range c.operands {
		if view(s).HasKind(domain.Unset) {
			message += "; it may read a variable that was never set"
			break
		}
	}
	return automata.Assumption{Pos: c.source.Pos, Message: message}
}

// Probe lowers the condition to an atomic proposition, which can be evaluated in any state. It
// returns false if the model cannot decide the condition in every state. A comparison with an
// unset variable is false.
func (c *Condition) Probe() (*expr.Expr, bool) {
	view := func(s *dataflow.Slot) domain.Set { return s.Values }
	holds, decided := map[*leaf]*expr.Expr{}, true
	for _, l := range c.leaves {
		holds[l] = l.guards(view)[domain.True]
		set := func(s *dataflow.Slot) domain.Set { return s.Values[1:] }
		neverSet := slices.ContainsFunc(l.slots, func(s *dataflow.Slot) bool { return len(set(s)) == 0 })
		decided = decided && (neverSet || !l.possible(set)[domain.Undecided])
	}
	return c.root.when(true, func(l *leaf, want bool) *expr.Expr {
		if want {
			return holds[l]
		}
		return expr.Not(holds[l])
	}), decided
}

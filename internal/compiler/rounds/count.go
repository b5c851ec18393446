package rounds

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// The counts in this file are flow-insensitive estimates from the literals that reach a loop.
// No verdict depends on them, since the net itself tests whether a run needs more rounds.

// MaxRounds is the greatest number of rounds that is modelled one by one.
const MaxRounds = 32

// maxValues bounds the values that are tried for one path or expression.
const maxValues = 16

// literals lists values that a path can get from the process's own constants. The list busy has
// the roots whose values are being computed, so that a copy such as $n := $n + 1 is applied
// only once.
func (x *Effects) literals(p net.AccessPath, busy []net.AccessPath) []xpath.Value {
	const longestChain = 5
	var values []xpath.Value
	again := slices.Contains(busy, p.Root())
	known := func(q net.AccessPath) []xpath.Value {
		if again || len(busy) == longestChain {
			return nil
		}
		return x.literals(q, append(slices.Clip(busy), p.Root()))
	}
	for _, c := range x.copies[p.Root()] {
		switch {
		case len(values) >= maxValues:
			return values
		case c.Inside || !c.To.Contains(p):
		case !c.Move.IsZero():
			values = append(values, known(p.Rebase(c.To, c.Move))...)
		case c.Literal != nil:
			if node := c.Literal.At(p.Steps()[c.To.Depth():]...); node != nil {
				values = append(values, xpath.StringValue(node.Text))
			}
		case c.Expression != nil && c.To == p:
			values = append(values, evaluate(c.Expression, c.Expression.XPath, known)...)
		}
	}
	return values
}

// evaluate lists the values of an expression, given those of the paths that it reads.
func evaluate(x *net.Expression, e xpath.Expr, known func(net.AccessPath) []xpath.Value) []xpath.Value {
	paths := valueReads(x, e)
	cases := [][]xpath.Value{nil}
	for _, p := range paths {
		var longer [][]xpath.Value
		for _, value := range known(p) {
			for _, c := range cases {
				longer = append(longer, append(slices.Clip(c), value))
			}
		}
		cases = longer[:min(len(longer), maxValues)]
	}
	var values []xpath.Value
	for _, c := range cases {
		value, ok := xpath.Eval(e, func(node xpath.Expr) (xpath.Value, bool) {
			if p, isPath := x.PathOf(node); isPath && slices.Contains(paths, p) {
				return c[slices.Index(paths, p)], true
			}
			return xpath.Value{}, false
		})
		if ok {
			values = append(values, value)
		}
	}
	return values
}

// Between returns the greatest number of rounds of a loop that counts from the value of one
// path to that of another. It returns 0 if that is not known, or more than MaxRounds.
func (x *Effects) Between(first, last net.AccessPath) int {
	most := 0
	for _, from := range x.literals(first, nil) {
		for _, to := range x.literals(last, nil) {
			if count := to.AsNumber() - from.AsNumber() + 1; count >= 1 && count <= MaxRounds {
				most = max(most, int(count))
			}
		}
	}
	return most
}

// Repetitions returns the number of rounds of a loop whose guard tests a counter, as in "while
// $i < 3 and $more". It returns 0 if that is not known, or more than MaxRounds.
func (x *Effects) Repetitions(g *net.Guard) int {
	least := math.MaxInt
	for _, counter := range valueReads(g.Condition, g.Condition.XPath) {
		most := 0
		for _, c := range x.copies[counter.Root()] {
			if c.To == counter && slices.Contains(sources(c, counter), counter) && c.Expression != nil {
				for _, start := range x.literals(counter, nil) {
					most = max(most, x.countFrom(start, c, g))
				}
			}
		}
		if most > 0 {
			least = min(least, most)
		}
	}
	if least > MaxRounds {
		return 0
	}
	return least
}

// countFrom repeats one step of a counter until the guard stops it.
func (x *Effects) countFrom(value xpath.Value, step net.Copy, g *net.Guard) int {
	others := map[net.AccessPath][]xpath.Value{}
	known := func(p net.AccessPath) []xpath.Value {
		if p == step.To {
			return []xpath.Value{value}
		}
		if _, asked := others[p]; !asked {
			others[p] = x.literals(p, nil)
		}
		return others[p]
	}
	var mayBe func(e xpath.Expr, want bool) bool
	mayBe = func(e xpath.Expr, want bool) bool {
		if b, ok := e.(*xpath.Binary); ok && (b.Op == xpath.And || b.Op == xpath.Or) {
			if want == (b.Op == xpath.And) {
				return mayBe(b.X, want) && mayBe(b.Y, want)
			}
			return mayBe(b.X, want) || mayBe(b.Y, want)
		}
		values := evaluate(g.Condition, e, known)
		return values == nil || !slices.Contains(valueReads(g.Condition, e), step.To) ||
			slices.ContainsFunc(values, func(v xpath.Value) bool { return v.AsBoolean() == want })
	}
	for count := range MaxRounds + 1 {
		if !mayBe(g.Condition.XPath, g.Want) {
			return count
		}
		next := evaluate(step.Expression, step.Expression.XPath, known)
		if next == nil {
			break
		}
		value = next[0]
	}
	return 0
}

// An Origin is a reason why a variable may differ from one round to the next.
type Origin uint8

// The origins.
const (
	// Counted is a value that the number of the round decides.
	Counted Origin = iota
	// Chosen is a value that a message or a condition chooses from several.
	Chosen
)

// OriginsOf returns the origins of the tested data in a variable.
func (x *Effects) OriginsOf(variable net.AccessPath) map[Origin]bool {
	found, seen := map[Origin]bool{}, pathSet{}
	var trace func(net.AccessPath)
	trace = func(p net.AccessPath) {
		if !seen.add(p) {
			return
		}
		texts := map[string]bool{}
		for _, a := range x.byRoot[p.Root()] {
			switch {
			case !a.path.MayOverlap(p):
			case a.kind == add:
				found[Counted] = true
			case a.kind == unknown:
				found[Chosen] = true
			case a.kind == constant && a.text != "":
				texts[a.text] = true
			}
		}
		found[Chosen] = found[Chosen] || len(texts) > 1
		for _, c := range x.copies[p.Root()] {
			for _, from := range sources(c, p) {
				trace(from)
			}
		}
	}
	for _, p := range x.tested[variable] {
		trace(p)
	}
	return found
}

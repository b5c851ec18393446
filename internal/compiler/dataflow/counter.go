package dataflow

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// A Counter is the range of the slots that count together. They are exact from
// Lo to Hi, which take in every bound that they are compared with. One value on
// each side stands for all that lie beyond.
type Counter struct {
	Lo, Hi       int
	Rises, Falls bool
	// MayBeUnset adds a least value, for a read before the first write.
	MayBeUnset bool
}

// widestEnumeration bounds the values that a step is split into, where a
// counter is used in a way that the model cannot say with arithmetic.
const widestEnumeration = 1024

// Least is the least number that the counter holds.
func (c *Counter) Least() int {
	if c.Falls {
		return c.Lo - 1
	}
	return c.Lo
}

// Type is the type of the counter's variables. They rest at its least value.
func (c *Counter) Type() expr.Type {
	t := expr.RangeType(c.Least(), c.Hi)
	if c.MayBeUnset {
		t.Min--
	}
	if c.Rises {
		t.Max++
	}
	return t
}

func (c *Counter) enumerable() bool { return c.Hi-c.Lo < widestEnumeration }

func (c *Counter) spelledOut(mayBeUnset bool) domain.Set {
	values := domain.Set{{Kind: domain.Unknown}}
	for n := c.Lo; c.enumerable() && n <= c.Hi; n++ {
		values = append(values, domain.OfInt(n))
	}
	if mayBeUnset {
		values = append(values, domain.Value{})
	}
	return values
}

func (c *Counter) is(v expr.Var, d domain.Value) *expr.Expr {
	if n, ok := d.Int(); ok {
		return expr.Is(v, n)
	}
	isUnset := expr.And(expr.Bool(c.MayBeUnset), expr.Is(v, c.Type().Min))
	switch {
	case d.Kind == domain.Unset:
		return isUnset
	case !c.enumerable():
		return expr.Not(isUnset)
	}
	return expr.Or(expr.And(expr.Bool(c.Falls), expr.Is(v, c.Lo-1)), expr.And(expr.Bool(c.Rises), expr.Is(v, c.Hi+1)))
}

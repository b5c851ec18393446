package dataflow

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// A Counter is the range of some slots that the model keeps as integers. The values from Lo to
// Hi are exact, and include every bound that the slots are compared with. If the counter Rises,
// Hi+1 stands for all greater values. If it Falls, Lo-1 stands for all smaller ones.
type Counter struct {
	Lo, Hi       int
	Rises, Falls bool
	// MayBeUnset adds a least value, for a read before the first write.
	MayBeUnset bool
}

// maxEnumerated bounds the cases that a step is split into when it uses a counter in a way that
// the model's arithmetic cannot express.
const maxEnumerated = 1024

// Least is the least number that the counter holds.
func (c *Counter) Least() int {
	if c.Falls {
		return c.Lo - 1
	}
	return c.Lo
}

// Type is the type of the counter's variables. A variable that is reset has its least value.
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

func (c *Counter) enumerable() bool { return c.Hi-c.Lo < maxEnumerated }

func (c *Counter) enumerate(mayBeUnset bool) domain.Set {
	values := domain.Set{{Kind: domain.Unknown}}
	for n := c.Lo; c.enumerable() && n <= c.Hi; n++ {
		values = append(values, domain.OfInt(n))
	}
	if mayBeUnset {
		values = append(values, domain.Value{})
	}
	return values
}

func (c *Counter) is(v expr.Var, value domain.Value) *expr.Expr {
	if n, ok := value.Int(); ok {
		return expr.Is(v, n)
	}
	isUnset := expr.And(expr.Bool(c.MayBeUnset), expr.Is(v, c.Type().Min))
	switch {
	case value.Kind == domain.Unset:
		return isUnset
	case !c.enumerable():
		return expr.Not(isUnset)
	}
	return expr.Or(expr.And(expr.Bool(c.Falls), expr.Is(v, c.Lo-1)), expr.And(expr.Bool(c.Rises), expr.Is(v, c.Hi+1)))
}

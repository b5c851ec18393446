package netbuild

import (
	"math"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// The bounds of a forEach and the number in its completion condition must be
// unsigned integers (section 8.3.4).

// enforceUnsigned is for the edge that gives a register the value of such an expression.
func (b *builder) enforceUnsigned(e *net.Edge, bound *ast.Expression, register net.Register) {
	if bound == nil {
		return
	}
	fails := func(values []domain.Value) domain.Truth {
		if !exact(values...) {
			return domain.Undecided
		}
		n := numberIn(values[0])
		return domain.TruthOf(n != math.Trunc(n) || n < 0 || n > math.MaxUint32)
	}
	b.faults.enforce(valueRule{
		rule:  &net.Rule{Edge: e, Copies: len(e.Copies), Paths: []net.AccessPath{register.AccessPath}, Fails: fails},
		check: violation(nil, invalidExpressionValue, bound.Pos, "%s is not an unsigned integer", bound.Text),
	})
}

// checkArithmetic lets verification raise the fault where such an expression may
// make a negative number or a fraction of unsigned integers.
func (b *builder) checkArithmetic(x *net.Expression) {
	if _, isArithmetic := x.XPath.(*xpath.Binary); !isArithmetic || len(x.Reads(x.XPath)) == 0 || b.incomplete {
		return
	}
	if valid := staysUnsigned(x); valid != nil {
		valid.Text, valid.Pos = `"`+x.Text+` is an unsigned integer"`, x.Pos
		b.faults.failUnless(net.Abstract, valid, violation(nil, invalidExpressionValue, x.Pos, "%s can be negative or a fraction, where an unsigned integer is needed", x.Text))
	}
}

// staysUnsigned returns when an expression is unsigned, or nil for always. For
// $n - 2 that is $n >= 2, which the classes of $n decide.
func staysUnsigned(x *net.Expression) *net.Expression {
	rest, offset := splitOffset(x.XPath)
	operand := net.Compose(rest, x)
	path, _ := x.PathOf(rest)
	simple, _ := path.Type()
	switch whole := offset == math.Trunc(offset); {
	case !whole && simple.Numeric() && !simple.Fractional():
		return net.Call("false")
	case !whole || !isSumOrProduct(rest):
		return net.AllOf(net.Binary(xpath.Ge, x, net.Number(0)), net.Binary(xpath.Eq, net.Call("floor", x), x))
	case offset < 0:
		return net.Binary(xpath.Ge, operand, net.Number(-offset))
	}
	return nil
}

// splitOffset takes the numbers off a sum.
func splitOffset(e xpath.Expr) (rest xpath.Expr, offset float64) {
	if sum, ok := e.(*xpath.Binary); ok && (sum.Op == xpath.Add || sum.Op == xpath.Sub) {
		if n, ok := sum.Y.(*xpath.Number); ok {
			if rest, offset = splitOffset(sum.X); sum.Op == xpath.Sub {
				return rest, offset - n.Value
			}
			return rest, offset + n.Value
		}
		if n, ok := sum.X.(*xpath.Number); ok && sum.Op == xpath.Add {
			rest, offset = splitOffset(sum.Y)
			return rest, offset + n.Value
		}
	}
	return e, 0
}

// isSumOrProduct reports whether an expression is unsigned if its paths and calls are.
func isSumOrProduct(e xpath.Expr) bool {
	switch e := e.(type) {
	case *xpath.Binary:
		return e.Op != xpath.Sub && e.Op != xpath.Div && isSumOrProduct(e.X) && isSumOrProduct(e.Y)
	case *xpath.Number:
		return e.Value == math.Trunc(e.Value)
	case *xpath.Negation:
		return false
	}
	return true
}

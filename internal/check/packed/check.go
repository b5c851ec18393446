package packed

import (
	"errors"
	"fmt"

	"github.com/troth-verify/troth/automata/expr"
)

// These limits, above those of every front end, keep recursion safe and end a
// walk round a cycle. The size counts a shared operand each time that it is used.
const (
	maxDepth = 50_000
	maxSize  = 10_000_000
)

// Check says why an expression over a number of variables cannot be evaluated,
// if so. It accepts only the operators of package expr.
func Check(e *expr.Expr, variables int) error {
	c := checker{variables: variables}
	return c.check(e, 0)
}

type checker struct{ variables, size int }

func (c *checker) check(e *expr.Expr, depth int) error {
	switch c.size++; {
	case e == nil:
		return errors.New("an expression is nil")
	case depth > maxDepth || c.size > maxSize:
		return errors.New("an expression is too large, or contains itself")
	case e.Op > expr.OpSelect:
		return fmt.Errorf("there is no operator %d", e.Op)
	case !takes(e.Op, len(e.Args)):
		return fmt.Errorf("the operator %q cannot have %d operands", e.Op, len(e.Args))
	case e.Op == expr.OpVar && (e.Value < 0 || e.Value >= c.variables):
		return fmt.Errorf("it reads variable %d, but there is no such variable", e.Value)
	}
	for _, arg := range e.Args {
		if err := c.check(arg, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// takes reports whether an operator may have so many operands.
func takes(op expr.Op, operands int) bool {
	switch op {
	case expr.OpConst, expr.OpVar:
		return operands == 0
	case expr.OpNot:
		return operands == 1
	case expr.OpIf:
		return operands == 3
	case expr.OpAnd, expr.OpOr:
		return operands >= 2
	case expr.OpSelect:
		return operands >= 1
	default:
		return operands == 2
	}
}

package packed

import "github.com/troth-verify/troth/automata/expr"

// Eval returns the value of an expression where Var(i) has values[i]. It walks
// the tree: a search uses the functions that a Layout compiles.
func Eval(e *expr.Expr, values []int) int {
	switch e.Op {
	case expr.OpConst:
		return e.Value
	case expr.OpVar:
		return values[e.Value]
	case expr.OpNot:
		return truth(Eval(e.Args[0], values) == 0)
	case expr.OpAnd, expr.OpOr:
		decisive := e.Op == expr.OpOr
		for _, arg := range e.Args {
			if (Eval(arg, values) != 0) == decisive {
				return truth(decisive)
			}
		}
		return truth(!decisive)
	case expr.OpIf:
		if Eval(e.Args[0], values) != 0 {
			return Eval(e.Args[1], values)
		}
		return Eval(e.Args[2], values)
	case OpCompare, OpWhole:
		return evalOverReals(e, values)
	case expr.OpSelect:
		if i := Eval(e.Args[0], values); 0 <= i && i < len(e.Args)-1 {
			return Eval(e.Args[1+i], values)
		}
		return 0
	default:
		return Apply(e.Op, Eval(e.Args[0], values), Eval(e.Args[1], values))
	}
}

// Apply computes a comparison or an arithmetic operation.
func Apply(op expr.Op, a, b int) int {
	switch op {
	case expr.OpEq:
		return truth(a == b)
	case expr.OpNe:
		return truth(a != b)
	case expr.OpLt:
		return truth(a < b)
	case expr.OpLe:
		return truth(a <= b)
	case expr.OpGt:
		return truth(a > b)
	case expr.OpGe:
		return truth(a >= b)
	case expr.OpAdd:
		return a + b
	case expr.OpSub:
		return a - b
	case expr.OpMul:
		return a * b
	case expr.OpDiv, expr.OpMod:
		if b == 0 {
			return 0
		}
		if op == expr.OpDiv {
			return a / b
		}
		return a % b
	default:
		panic("packed: not a binary operator")
	}
}

func truth(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

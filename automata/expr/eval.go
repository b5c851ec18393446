package expr

// Eval returns the value of an expression where Var(i) has values[i]. It walks
// the tree: a search uses the functions that a Layout compiles.
func Eval(e *Expr, values []int) int {
	switch e.Op {
	case OpConst:
		return e.Value
	case OpVar:
		return values[e.Value]
	case OpNot:
		return truth(Eval(e.Args[0], values) == 0)
	case OpAnd, OpOr:
		decisive := e.Op == OpOr
		for _, arg := range e.Args {
			if (Eval(arg, values) != 0) == decisive {
				return truth(decisive)
			}
		}
		return truth(!decisive)
	case OpIf:
		if Eval(e.Args[0], values) != 0 {
			return Eval(e.Args[1], values)
		}
		return Eval(e.Args[2], values)
	case OpCompare, OpWhole:
		return evalOverReals(e, values)
	case OpSelect:
		if i := Eval(e.Args[0], values); 0 <= i && i < len(e.Args)-1 {
			return Eval(e.Args[1+i], values)
		}
		return 0
	default:
		return Apply(e.Op, Eval(e.Args[0], values), Eval(e.Args[1], values))
	}
}

// Apply computes a comparison or an arithmetic operation.
func Apply(op Op, a, b int) int {
	switch op {
	case OpEq:
		return truth(a == b)
	case OpNe:
		return truth(a != b)
	case OpLt:
		return truth(a < b)
	case OpLe:
		return truth(a <= b)
	case OpGt:
		return truth(a > b)
	case OpGe:
		return truth(a >= b)
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv, OpMod:
		if b == 0 {
			return 0
		}
		if op == OpDiv {
			return a / b
		}
		return a % b
	default:
		panic("expr: not a binary operator")
	}
}

func truth(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

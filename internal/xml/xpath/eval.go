package xpath

import "math"

// maxText bounds the bytes in the arguments of a call that is evaluated, since
// each concat of a variable with itself doubles them.
const maxText = 4 << 20

// Eval evaluates as far as it can, and reports false if it does not know the
// value. It asks lookup for each maximal Variable, Path, Filter, union and
// Opaque, and for each call of a function that needs more than the values of
// its arguments. An "and" with a false side is false and an "or" with a true
// side is true, whatever the other side is.
func Eval(e Expr, lookup func(Expr) (Value, bool)) (Value, bool) {
	switch e := e.(type) {
	case *Literal:
		return StringValue(e.Value), true
	case *Number:
		return NumberValue(e.Value), true
	case *Negation:
		x, known := Eval(e.X, lookup)
		return NumberValue(-x.AsNumber()), known
	case *Binary:
		if e.Op != Union {
			return evalBinary(e, lookup)
		}
	case *Call:
		if e.pure() {
			return evalCall(e, lookup)
		}
	}
	return lookup(e)
}

// Constant is Eval with no data: it returns the value of an expression that depends on none.
func Constant(e Expr) (Value, bool) {
	return Eval(e, func(Expr) (Value, bool) { return Value{}, false })
}

func evalBinary(e *Binary, lookup func(Expr) (Value, bool)) (Value, bool) {
	x, knowX := Eval(e.X, lookup)
	y, knowY := Eval(e.Y, lookup)
	known := knowX && knowY
	switch e.Op {
	case And, Or:
		decisive := e.Op == Or
		if knowX && x.AsBoolean() == decisive || knowY && y.AsBoolean() == decisive {
			return BooleanValue(decisive), true
		}
		return BooleanValue(!decisive), known
	case Add:
		return NumberValue(x.AsNumber() + y.AsNumber()), known
	case Sub:
		return NumberValue(x.AsNumber() - y.AsNumber()), known
	case Mul:
		return NumberValue(x.AsNumber() * y.AsNumber()), known
	case Div:
		return NumberValue(x.AsNumber() / y.AsNumber()), known
	case Mod:
		return NumberValue(math.Mod(x.AsNumber(), y.AsNumber())), known
	default:
		return BooleanValue(Compare(e.Op, x, y)), known
	}
}

// pure reports whether Eval computes the call from the values of its arguments,
// without asking lookup for the call itself.
func (e *Call) pure() bool {
	f, ok := functions[e.Name]
	return ok && e.Prefix == "" && f.takes(len(e.Args)) && (len(e.Args) > 0 || f.most == 0)
}

func evalCall(e *Call, lookup func(Expr) (Value, bool)) (Value, bool) {
	args, known, size := make([]Value, len(e.Args)), true, 0
	for i, arg := range e.Args {
		var ok bool
		args[i], ok = Eval(arg, lookup)
		known, size = known && ok, size+len(args[i].Text)
	}
	if !known || size > maxText {
		return Value{}, false
	}
	return functions[e.Name].apply(args), true
}

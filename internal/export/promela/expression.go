package promela

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

var operators = map[expr.Op]string{
	expr.OpAnd: "&&", expr.OpOr: "||",
	expr.OpEq: "==", expr.OpNe: "!=", expr.OpLt: "<", expr.OpLe: "<=", expr.OpGt: ">", expr.OpGe: ">=",
	expr.OpAdd: "+", expr.OpSub: "-", expr.OpMul: "*", expr.OpDiv: "/", expr.OpMod: "%",
}

// expression writes e with no parentheses around the whole.
func (w *writer) expression(e *expr.Expr) string {
	switch e.Op {
	case expr.OpConst:
		if e.Value < -math.MaxInt32 || e.Value > math.MaxInt32 {
			w.err = fmt.Errorf("the number %d does not fit the 32 bits of a Promela integer", e.Value)
		}
		return strconv.Itoa(e.Value)
	case expr.OpVar:
		w.read[e.Value] = true
		return w.variables[e.Value]
	case expr.OpNot:
		return "!" + w.operand(e.Args[0], e.Op)
	case expr.OpIf:
		return fmt.Sprintf("(%s -> %s : %s)", w.expression(e.Args[0]), w.expression(e.Args[1]), w.expression(e.Args[2]))
	case expr.OpSelect:
		chain := expr.Const(0)
		for i := len(e.Args) - 1; i > 0; i-- {
			chain = expr.If(expr.Binary(expr.OpEq, e.Args[0], expr.Const(i-1)), e.Args[i], chain)
		}
		return w.expression(chain)
	}
	operands := lists.Map(e.Args, func(arg *expr.Expr) string { return w.operand(arg, e.Op) })
	text := strings.Join(operands, " "+operators[e.Op]+" ")
	if divisor := e.Args[len(e.Args)-1]; (e.Op == expr.OpDiv || e.Op == expr.OpMod) && !divisor.IsTrue() {
		return fmt.Sprintf("(%s == 0 -> 0 : %s)", operands[1], text)
	}
	return text
}

func (w *writer) operand(e *expr.Expr, parent expr.Op) string {
	text := w.expression(e)
	junction := func(op expr.Op) bool { return op == expr.OpAnd || op == expr.OpOr }
	switch {
	case e.Op == expr.OpVar, e.Op == expr.OpConst && e.Value >= 0, e.Op == expr.OpIf, e.Op == expr.OpSelect,
		junction(parent) && !junction(e.Op):
		return text
	}
	return "(" + text + ")"
}

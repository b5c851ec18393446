package ast

import (
	"sync"

	"github.com/troth-verify/troth/internal/base/syntax"
)

// expressions is the grammar of conditions and values. It takes the levels from
// the printer's table, and leaves it to the type check to tell the two apart.
var expressions = sync.OnceValue(func() *syntax.Operators[*Expr] {
	g := &syntax.Operators[*Expr]{Infix: map[string]syntax.Infix{}}
	bySymbol := map[string]Op{}
	for op := OpOr; op <= OpDiv; op++ {
		infix := syntax.Infix{Level: operators[op].level}
		switch op {
		case OpNot, OpBitNot:
			continue
		case OpAnd, OpOr:
			infix.Grouping = syntax.Flat
		default:
		}
		g.Infix[operators[op].symbol], bySymbol[operators[op].symbol] = infix, op
	}
	g.Apply = func(operator *syntax.Token, operands []*Expr) *Expr {
		return &Expr{Op: bySymbol[operator.Value], Args: operands, Pos: operands[0].Pos}
	}
	g.Operand = func(c *syntax.Cursor) *Expr {
		e := parseOperand(g, c)
		if c.At("!=") {
			c.Failf(c.Peek(), `ISPL writes "<>" for "!="`)
		}
		return e
	}
	return g
})

func parseOperand(g *syntax.Operators[*Expr], c *syntax.Cursor) *Expr {
	if c.Accept("(") {
		defer c.Expect(")")
		return g.Parse(c)
	}
	e := &Expr{Pos: syntax.Pos(c.Peek())}
	switch {
	case c.Peek().Type == syntax.Name:
		if e.Name = c.Next().Value; !c.Accept(".") {
			break
		}
		if e.Agent, e.Name = e.Name, ""; c.Accept("Action") {
			e.Op = OpAction
		} else {
			e.Name = c.Name(`a variable or "Action"`).Value
		}
	case c.Accept("Action"):
		e.Op = OpAction
	case c.Accept("true"):
		e.Op = OpTrue
	case c.Accept("false"):
		e.Op = OpFalse
	case c.At("-"), c.Peek().Type == syntax.Number:
		e.Op, e.Value = OpNumber, parseInteger(c)
	case c.Accept("!"):
		e.Op, e.Args = OpNot, []*Expr{g.ParseLevel(c, levelNot)}
	case c.Accept("~"):
		e.Op, e.Args = OpBitNot, []*Expr{g.ParseLevel(c, levelBitNot)}
	default:
		c.Expected("a name, a value or a condition")
	}
	return e
}

func parseInteger(c *syntax.Cursor) int {
	if c.Accept("-") {
		return -c.Number()
	}
	return c.Number()
}

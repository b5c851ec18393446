package systemtest

import (
	"fmt"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
)

func (d *drawer) value(variables []expr.Var, depth int) *expr.Expr {
	operand := func() *expr.Expr { return d.value(variables, depth-1) }
	switch choice := d.random.IntN(3 + 4*min(depth, 1)); {
	case choice == 0 || len(variables) == 0:
		return expr.Const(d.random.IntN(8) - 3)
	case choice <= 2:
		return expr.Ref(pick(d, variables))
	case choice == 3:
		return expr.If(d.condition(variables, depth-1), operand(), operand())
	case choice == 4:
		return pick(d, []*expr.Expr{d.condition(variables, depth-1), expr.Select(operand(), operand(), operand())})
	}
	return expr.Binary(pick(d, []expr.Op{expr.OpAdd, expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpDiv, expr.OpMod}), operand(), operand())
}

func (d *drawer) condition(variables []expr.Var, depth int) *expr.Expr {
	operand := func() *expr.Expr { return d.condition(variables, depth-1) }
	switch choice := d.random.IntN(2 + 3*min(depth, 1)); {
	case len(variables) == 0:
		return expr.Bool(choice%2 == 0)
	case choice == 0:
		v := pick(d, variables)
		if t := d.system.Variables[v].Type; t.Kind != expr.Boolean {
			return expr.Is(v, d.valueOf(t))
		}
		return expr.Ref(v)
	case choice == 1:
		op := pick(d, []expr.Op{expr.OpEq, expr.OpNe, expr.OpLt, expr.OpLe, expr.OpGt, expr.OpGe})
		return expr.Binary(op, d.value(variables, depth), d.value(variables, depth))
	case choice == 2:
		return expr.Not(operand())
	case choice == 3:
		return expr.And(operand(), operand())
	}
	return expr.Or(operand(), operand())
}

func (d *drawer) properties() {
	s := d.system
	var variables []expr.Var
	for v := range s.Variables {
		variables = append(variables, expr.Var(v))
	}
	atoms := append(d.names(d.random.IntN(5)), automata.Final)
	for _, name := range atoms[:len(atoms)-1] {
		s.Atoms = append(s.Atoms, automata.Atom{Name: name, Condition: d.condition(variables, d.random.IntN(3))})
	}
	for i := range d.random.IntN(10) {
		s.Properties = append(s.Properties, automata.Property{
			Name: fmt.Sprint(pick(d, hardNames), i), Text: pick(d, hardNames), Formula: d.formula(atoms, 3),
			Expect: pick(d, []automata.Expectation{automata.ExpectNothing, automata.ExpectTrue, automata.ExpectFalse}),
		})
	}
}

func (d *drawer) formula(atoms []string, depth int) *formula.Formula {
	operand := func() *formula.Formula { return d.formula(atoms, depth-1) }
	agents := d.system.Agents
	switch choice := d.random.IntN(8); {
	case depth == 0 && choice == 0:
		return formula.New(pick(d, []formula.Op{formula.OpTrue, formula.OpFalse}))
	case depth == 0:
		return formula.Atom(pick(d, atoms))
	case choice <= 1 && len(agents) > 2:
		op := pick(d, []formula.Op{formula.OpC, formula.OpFu, formula.OpCommitted})
		debtor := 1 + d.random.IntN(len(agents)-1)
		return formula.Commitment(op, agents[debtor], agents[1+debtor%2], operand())
	case choice == 2:
		return formula.Named(formula.OpK, pick(d, agents), operand())
	case choice <= 4:
		return formula.New(pick(d, []formula.Op{
			formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpEU, formula.OpAU, formula.OpAW,
		}), operand(), operand())
	}
	return formula.New(pick(d, []formula.Op{
		formula.OpNot, formula.OpEX, formula.OpEF, formula.OpEG, formula.OpAX, formula.OpAF, formula.OpAG,
	}), operand())
}

package ispl

import (
	"math/rand/v2"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// A generator makes small random models that MCMAS accepts too.
type generator struct {
	*rand.Rand
	file  *ast.File
	small bool // agents have few local states and actions, and so few strategies
}

// A readable is a variable as some place in a file names it.
type readable struct {
	ast.Variable
	agent string
}

func (r readable) expr() *ast.Expr { return &ast.Expr{Op: ast.OpName, Agent: r.agent, Name: r.Name} }

func pick[T any](d *generator, from ...T) T { return from[d.IntN(len(from))] }

func idents(names ...string) []ast.Ident {
	all := make([]ast.Ident, len(names))
	for i, name := range names {
		all[i].Name = name
	}
	return all
}

func node(op ast.Op, args ...*ast.Expr) *ast.Expr { return &ast.Expr{Op: op, Args: args} }

func randomFile(seed uint64) *ast.File { return randomModel(seed, false).file }

func randomModel(seed uint64, small bool) *generator {
	d := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), small: small}
	d.file = &ast.File{Path: "random.ispl", SingleAssignment: d.IntN(2) == 0}
	var all []readable
	for _, name := range []string{ast.Environment, "P", "Q", "R"}[d.IntN(2) : 3+d.IntN(2)] {
		a := d.declarations(name)
		d.file.Agents = append(d.file.Agents, a)
		all = append(all, visible(name, a.Obsvars, a.Vars)...)
	}
	for _, a := range d.file.Agents {
		d.behaviour(a)
	}
	for _, name := range []string{"p", "q"} {
		d.file.Evaluation = append(d.file.Evaluation,
			ast.Proposition{Ident: ast.Ident{Name: name}, Condition: d.condition(1, func() *ast.Expr { return d.comparison(all) })})
	}
	d.file.InitStates = d.condition(3, func() *ast.Expr {
		v := pick(d, all...)
		if w := pick(d, all...); d.IntN(3) == 0 && w.Kind == v.Kind {
			return node(ast.OpEq, v.expr(), w.expr())
		}
		return node(ast.OpEq, v.expr(), d.constant(v.Variable))
	})
	d.file.Groups = []ast.Group{
		{Ident: ast.Ident{Name: "one"}, Agents: idents(pick(d, d.file.Agents...).Name)}, {Ident: ast.Ident{Name: "two"}, Agents: idents("P", "Q")},
	}
	if d.IntN(5) == 0 {
		d.file.Fairness = []ast.Formula{{Formula: formula.Atom("q")}}
	}
	for range 6 {
		d.file.Formulae = append(d.file.Formulae, ast.Formula{Formula: d.formula(3)})
	}
	d.file.Formulae = append(d.file.Formulae,
		ast.Formula{Formula: formula.New(formula.OpLTL, d.path(2))},
		ast.Formula{Formula: formula.New(formula.OpCTLStar, formula.New(formula.OpE, d.path(2)))})
	return d
}

// askOfStrategies replaces the formulas by ones that have ATL.
func (d *generator) askOfStrategies() {
	for i := range d.file.Formulae {
		f := formula.Named(pick(d, formula.OpCanX, formula.OpCanF, formula.OpCanG, formula.OpCanU), pick(d, "one", "two"), d.formula(d.IntN(2)))
		if f.Op == formula.OpCanU {
			f.Args = append(f.Args, d.formula(0))
		}
		d.file.Formulae[i].Formula = d.somewhere(f)
	}
}

// somewhere asks a formula of the initial states, or of others.
func (d *generator) somewhere(f *formula.Formula) *formula.Formula {
	f = pick(d, f, f, formula.New(formula.OpNot, f))
	return pick(d, f, formula.New(formula.OpEF, formula.New(formula.OpAnd, d.formula(0), f)),
		formula.New(formula.OpAG, formula.New(formula.OpImplies, d.formula(0), f)))
}

// askOfCommitments replaces the formulas by ones with conditional commitments.
// The first five ask whether one can end in each way.
func (d *generator) askOfCommitments() {
	party := func() string { return pick(d, d.file.Agents...).Name }
	d.file.Formulae = nil
	ops := []formula.Op{formula.OpFuW, formula.OpFuS, formula.OpCaS, formula.OpReS, formula.OpDeS, formula.OpWCC, formula.OpSCC}
	for i, op := range slices.Concat(ops, ops) {
		f := &formula.Formula{Op: op, Debtor: party(), Creditor: party(), Name: party(), Args: []*formula.Formula{d.formula(d.IntN(2)), d.formula(d.IntN(2))}}
		if i < 5 {
			f = formula.New(formula.OpEF, f)
		} else {
			f = d.somewhere(f)
		}
		d.file.Formulae = append(d.file.Formulae, ast.Formula{Formula: f})
	}
}

func (d *generator) path(depth int) *formula.Formula {
	if depth == 0 {
		return formula.Atom(pick(d, "p", "q"))
	}
	op := pick(d, formula.OpNot, formula.OpX, formula.OpF, formula.OpG, formula.OpU, formula.OpAnd, formula.OpImplies)
	if op == formula.OpU || op == formula.OpAnd || op == formula.OpImplies {
		return formula.New(op, d.path(depth-1), d.path(d.IntN(depth)))
	}
	return formula.New(op, d.path(depth-1))
}

func (d *generator) declarations(name string) *ast.Agent {
	a := &ast.Agent{Ident: ast.Ident{Name: name}, Actions: idents("u", "v", "w", "z")[:1+d.IntN(4)]}
	for _, v := range []string{"x", "y"}[:1+d.IntN(2)] {
		a.Vars = append(a.Vars, d.variable(v))
	}
	if d.small {
		a.Actions, a.Vars = a.Actions[:min(len(a.Actions), 2+d.IntN(2))], a.Vars[:1]
	}
	if name == ast.Environment && d.IntN(2) == 0 {
		a.Obsvars = []ast.Variable{d.variable("o")}
	}
	if len(d.file.Agents) > 0 && d.file.Agents[0].Name == ast.Environment && d.IntN(2) == 0 {
		a.Lobsvars = idents("x")
	}
	return a
}

func (d *generator) variable(name string) ast.Variable {
	v := ast.Variable{Ident: ast.Ident{Name: name}, Kind: pick(d, expr.Boolean, expr.Integer, expr.Enumeration)}
	switch v.Kind {
	case expr.Integer:
		v.Min = d.IntN(3) - 1
		v.Max = v.Min + 1 + d.IntN(3)
	case expr.Enumeration:
		v.Values = pick(d, idents("a", "b", "c"), idents("c", "a", "b"))
	case expr.Boolean:
	}
	return v
}

func visible(agent string, lists ...[]ast.Variable) []readable {
	var all []readable
	for _, v := range slices.Concat(lists...) {
		all = append(all, readable{v, agent})
	}
	return all
}

func (d *generator) behaviour(a *ast.Agent) {
	own := visible("", a.Obsvars, a.Vars)
	sources, seen := own, own
	if environment := d.file.Agents[0]; environment.Name == ast.Environment && a != environment {
		sources = slices.Concat(own, visible(ast.Environment, environment.Obsvars))
		seen = slices.Concat(sources, visible(ast.Environment, environment.Vars[:len(a.Lobsvars)]))
	}
	onState := func() *ast.Expr { return d.comparison(seen) }
	if d.IntN(3) == 0 {
		a.RedStates = d.condition(1, onState)
	}
	if a.Name != ast.Environment || d.IntN(4) > 0 {
		for range 1 + d.IntN(5) {
			a.Protocol = append(a.Protocol, ast.ProtocolLine{Condition: d.condition(1, onState), Actions: d.some(a.Actions)})
		}
		if d.IntN(8) > 0 {
			a.Protocol = append(a.Protocol, ast.ProtocolLine{Actions: d.some(a.Actions)})
		}
	}
	for range 1 + d.IntN(6) {
		line := ast.EvolutionLine{Condition: d.condition(d.IntN(5), func() *ast.Expr {
			if d.IntN(4) == 0 {
				return onState()
			}
			return d.action(a)
		})}
		for _, i := range d.Perm(len(own)) {
			if len(line.Assignments) == 0 || !d.file.SingleAssignment && d.IntN(2) == 0 {
				line.Assignments = append(line.Assignments, ast.Assignment{Variable: own[i].Ident, Value: d.value(own[i].Variable, sources)})
			}
		}
		a.Evolution = append(a.Evolution, line)
	}
}

func (d *generator) some(actions []ast.Ident) []ast.Ident {
	var some []ast.Ident
	for _, i := range d.Perm(len(actions))[:1+d.IntN(len(actions))] {
		some = append(some, actions[i])
	}
	return some
}

func (d *generator) action(self *ast.Agent) *ast.Expr {
	actor, subject := pick(d, d.file.Agents...), node(ast.OpAction)
	if actor != self {
		subject.Agent = actor.Name
	}
	return node(ast.OpEq, subject, &ast.Expr{Name: pick(d, actor.Actions...).Name})
}

func (d *generator) condition(depth int, leaf func() *ast.Expr) *ast.Expr {
	if depth == 0 || d.IntN(6) == 0 {
		return leaf()
	}
	e := node(pick(d, ast.OpAnd, ast.OpAnd, ast.OpOr, ast.OpOr, ast.OpNot), d.condition(depth-1, leaf))
	for e.Op != ast.OpNot && (len(e.Args) < 2 || len(e.Args) < 5 && d.IntN(3) == 0) {
		e.Args = append(e.Args, d.condition(depth-1, leaf))
	}
	return e
}

func (d *generator) comparison(variables []readable) *ast.Expr {
	v := pick(d, variables...)
	op := pick(d, ast.OpEq, ast.OpEq, ast.OpNe)
	if v.Kind == expr.Integer {
		op = pick(d, ast.OpEq, ast.OpEq, ast.OpNe, ast.OpLt, ast.OpLe, ast.OpGt, ast.OpGe)
	}
	value := d.value(v.Variable, variables)
	if v.Kind == expr.Boolean && len(value.Args) > 0 {
		value = d.constant(v.Variable) // MCMAS crashes on "~" in a condition
	}
	return node(op, v.expr(), value)
}

func (d *generator) constant(v ast.Variable) *ast.Expr {
	switch v.Kind {
	case expr.Integer:
		return &ast.Expr{Op: ast.OpNumber, Value: v.Min + d.IntN(v.Max-v.Min+1)}
	case expr.Enumeration:
		return &ast.Expr{Name: pick(d, v.Values...).Name}
	default:
		return node(pick(d, ast.OpTrue, ast.OpFalse))
	}
}

func (d *generator) value(v ast.Variable, variables []readable) *ast.Expr {
	w := pick(d, variables...)
	switch {
	case w.Kind != v.Kind || d.IntN(3) == 0:
		return d.constant(v)
	case v.Kind == expr.Enumeration || d.IntN(3) == 0:
		return w.expr()
	case v.Kind == expr.Integer:
		return node(pick(d, ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv), w.expr(), &ast.Expr{Op: ast.OpNumber, Value: 1 + d.IntN(2)})
	default:
		return node(pick(d, ast.OpBitAnd, ast.OpBitOr, ast.OpBitXor), node(ast.OpBitNot, w.expr()), d.value(v, variables))
	}
}

func (d *generator) formula(depth int) *formula.Formula {
	if depth == 0 {
		return formula.Atom(pick(d, "p", "q", "p", "q", "P.RedStates", "Q.GreenStates"))
	}
	below := func() *formula.Formula { return d.formula(d.IntN(depth)) }
	switch d.IntN(6) {
	case 0, 1:
		return formula.New(pick(d, formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpEU, formula.OpAU), below(), below())
	case 2:
		return formula.Named(pick(d, formula.OpK, formula.OpO), pick(d, "P", "Q"), below())
	case 3:
		op := pick(d, formula.OpGK, formula.OpGCK, formula.OpDK, formula.OpCanX, formula.OpCanF, formula.OpCanG)
		return formula.Named(op, pick(d, "one", "two"), below())
	default:
		op := pick(d, formula.OpNot, formula.OpEX, formula.OpEF, formula.OpEG, formula.OpAX, formula.OpAF, formula.OpAG)
		return formula.New(op, below())
	}
}

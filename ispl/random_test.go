package ispl

import (
	"math/rand/v2"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// A dealer makes small random models that MCMAS accepts too.
type dealer struct {
	*rand.Rand
	file *File
}

// A readable is a variable as some place in a file names it.
type readable struct {
	Variable
	agent string
}

func (r readable) expr() *Expr { return &Expr{Op: OpName, Agent: r.agent, Name: r.Name} }

func pick[T any](d *dealer, from ...T) T { return from[d.IntN(len(from))] }

func idents(names ...string) []Ident {
	all := make([]Ident, len(names))
	for i, name := range names {
		all[i].Name = name
	}
	return all
}

func node(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

func randomFile(seed uint64) *File {
	d := &dealer{Rand: rand.New(rand.NewPCG(seed, 0))}
	d.file = &File{Path: "random.ispl", SingleAssignment: d.IntN(2) == 0}
	var all []readable
	for _, name := range []string{Environment, "P", "Q", "R"}[d.IntN(2) : 3+d.IntN(2)] {
		a := d.declarations(name)
		d.file.Agents = append(d.file.Agents, a)
		all = append(all, visible(name, a.Obsvars, a.Vars)...)
	}
	for _, a := range d.file.Agents {
		d.behaviour(a)
	}
	for _, name := range []string{"p", "q"} {
		d.file.Evaluation = append(d.file.Evaluation,
			Proposition{Ident: Ident{Name: name}, Condition: d.condition(1, func() *Expr { return d.comparison(all) })})
	}
	d.file.InitStates = d.condition(3, func() *Expr {
		v := pick(d, all...)
		if w := pick(d, all...); d.IntN(3) == 0 && w.Kind == v.Kind {
			return node(OpEq, v.expr(), w.expr())
		}
		return node(OpEq, v.expr(), d.constant(v.Variable))
	})
	d.file.Groups = []Group{
		{Ident{Name: "one"}, idents(pick(d, d.file.Agents...).Name)}, {Ident{Name: "two"}, idents("P", "Q")},
	}
	if d.IntN(5) == 0 {
		d.file.Fairness = []Formula{{Formula: formula.Atom("q")}}
	}
	for range 6 {
		d.file.Formulae = append(d.file.Formulae, Formula{Formula: d.formula(3)})
	}
	d.file.Formulae = append(d.file.Formulae,
		Formula{Formula: formula.New(formula.OpLTL, d.path(2))},
		Formula{Formula: formula.New(formula.OpCTLStar, formula.New(formula.OpE, d.path(2)))})
	return d.file
}

func (d *dealer) path(depth int) *formula.Formula {
	if depth == 0 {
		return formula.Atom(pick(d, "p", "q"))
	}
	op := pick(d, formula.OpNot, formula.OpX, formula.OpF, formula.OpG, formula.OpU, formula.OpAnd, formula.OpImplies)
	if op == formula.OpU || op == formula.OpAnd || op == formula.OpImplies {
		return formula.New(op, d.path(depth-1), d.path(d.IntN(depth)))
	}
	return formula.New(op, d.path(depth-1))
}

func (d *dealer) declarations(name string) *Agent {
	a := &Agent{Ident: Ident{Name: name}, Actions: idents("u", "v", "w", "z")[:1+d.IntN(4)]}
	for _, v := range []string{"x", "y"}[:1+d.IntN(2)] {
		a.Vars = append(a.Vars, d.variable(v))
	}
	if name == Environment && d.IntN(2) == 0 {
		a.Obsvars = []Variable{d.variable("o")}
	}
	if len(d.file.Agents) > 0 && d.file.Agents[0].Name == Environment && d.IntN(2) == 0 {
		a.Lobsvars = idents("x")
	}
	return a
}

func (d *dealer) variable(name string) Variable {
	v := Variable{Ident: Ident{Name: name}, Kind: pick(d, Boolean, Integer, Enumeration)}
	switch v.Kind {
	case Integer:
		v.Min = d.IntN(3) - 1
		v.Max = v.Min + 1 + d.IntN(3)
	case Enumeration:
		v.Values = pick(d, idents("a", "b", "c"), idents("c", "a", "b"))
	case Boolean:
	}
	return v
}

func visible(agent string, lists ...[]Variable) []readable {
	var all []readable
	for _, v := range slices.Concat(lists...) {
		all = append(all, readable{v, agent})
	}
	return all
}

func (d *dealer) behaviour(a *Agent) {
	own := visible("", a.Obsvars, a.Vars)
	sources, seen := own, own
	if environment := d.file.Agents[0]; environment.Name == Environment && a != environment {
		sources = slices.Concat(own, visible(Environment, environment.Obsvars))
		seen = slices.Concat(sources, visible(Environment, environment.Vars[:len(a.Lobsvars)]))
	}
	onState := func() *Expr { return d.comparison(seen) }
	if d.IntN(3) == 0 {
		a.RedStates = d.condition(1, onState)
	}
	if a.Name != Environment || d.IntN(4) > 0 {
		for range 1 + d.IntN(5) {
			a.Protocol = append(a.Protocol, ProtocolLine{Condition: d.condition(1, onState), Actions: d.some(a.Actions)})
		}
		if d.IntN(8) > 0 {
			a.Protocol = append(a.Protocol, ProtocolLine{Actions: d.some(a.Actions)})
		}
	}
	for range 1 + d.IntN(6) {
		line := EvolutionLine{Condition: d.condition(d.IntN(5), func() *Expr {
			if d.IntN(4) == 0 {
				return onState()
			}
			return d.action(a)
		})}
		for _, i := range d.Perm(len(own)) {
			if len(line.Assignments) == 0 || !d.file.SingleAssignment && d.IntN(2) == 0 {
				line.Assignments = append(line.Assignments, Assignment{own[i].Ident, d.value(own[i].Variable, sources)})
			}
		}
		a.Evolution = append(a.Evolution, line)
	}
}

func (d *dealer) some(actions []Ident) []Ident {
	var some []Ident
	for _, i := range d.Perm(len(actions))[:1+d.IntN(len(actions))] {
		some = append(some, actions[i])
	}
	return some
}

func (d *dealer) action(self *Agent) *Expr {
	actor, subject := pick(d, d.file.Agents...), node(OpAction)
	if actor != self {
		subject.Agent = actor.Name
	}
	return node(OpEq, subject, &Expr{Name: pick(d, actor.Actions...).Name})
}

func (d *dealer) condition(depth int, leaf func() *Expr) *Expr {
	if depth == 0 || d.IntN(6) == 0 {
		return leaf()
	}
	e := node(pick(d, OpAnd, OpAnd, OpOr, OpOr, OpNot), d.condition(depth-1, leaf))
	for e.Op != OpNot && (len(e.Args) < 2 || len(e.Args) < 5 && d.IntN(3) == 0) {
		e.Args = append(e.Args, d.condition(depth-1, leaf))
	}
	return e
}

func (d *dealer) comparison(variables []readable) *Expr {
	v := pick(d, variables...)
	op := pick(d, OpEq, OpEq, OpNe)
	if v.Kind == Integer {
		op = pick(d, OpEq, OpEq, OpNe, OpLt, OpLe, OpGt, OpGe)
	}
	value := d.value(v.Variable, variables)
	if v.Kind == Boolean && len(value.Args) > 0 {
		value = d.constant(v.Variable) // MCMAS crashes on "~" in a condition
	}
	return node(op, v.expr(), value)
}

func (d *dealer) constant(v Variable) *Expr {
	switch v.Kind {
	case Integer:
		return &Expr{Op: OpNumber, Value: v.Min + d.IntN(v.Max-v.Min+1)}
	case Enumeration:
		return &Expr{Name: pick(d, v.Values...).Name}
	default:
		return node(pick(d, OpTrue, OpFalse))
	}
}

func (d *dealer) value(v Variable, variables []readable) *Expr {
	w := pick(d, variables...)
	switch {
	case w.Kind != v.Kind || d.IntN(3) == 0:
		return d.constant(v)
	case v.Kind == Enumeration || d.IntN(3) == 0:
		return w.expr()
	case v.Kind == Integer:
		return node(pick(d, OpAdd, OpSub, OpMul, OpDiv), w.expr(), &Expr{Op: OpNumber, Value: 1 + d.IntN(2)})
	default:
		return node(pick(d, OpBitAnd, OpBitOr, OpBitXor), node(OpBitNot, w.expr()), d.value(v, variables))
	}
}

func (d *dealer) formula(depth int) *formula.Formula {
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

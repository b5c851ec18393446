package ispl

import (
	"fmt"
	"math/bits"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// An Encoding is a system in ISPL.
type Encoding struct {
	File *File
	// Properties[i] is the index in System.Properties of File.Formulas()[i]. A property is
	// left out if it needs more than CTL, K and commitments. If all are left out, the file
	// still has the one formula "true", since ISPL needs one.
	Properties []int
}

// Encode writes a system as ISPL that both MCMAS 1.3 and MCMAS with commitments
// read, with the same states and the same verdicts. The projections are those
// that the system's store gives.
//
// The Environment chooses every step. A transition is one of its actions, or,
// if a service is the actor, the service's action while the Environment listens.
//
// Encode refuses a system that is not valid, and one in which a transition reads
// the variables of a service other than as [automata.Transition] describes. It
// assumes that no computed value leaves its variable's type, which a search of the
// system's own model checks.
func Encode(system *automata.System, projections []automata.Projection) (*Encoding, error) {
	if err := checkEncodable(system, projections); err != nil {
		return nil, fmt.Errorf("cannot write the model in ISPL: %w", err)
	}
	e := &encoder{system: system, projections: projections}
	e.chooseNames()
	e.plan()
	file := &ast.File{Comment: identifier.Printable(system.Name + " in ISPL, written by Troth."), SingleAssignment: e.single}
	file.Agents = lists.Map(projections, e.agent)
	if len(projections) == 1 {
		file.Agents = append(file.Agents, e.dummyAgent())
	}
	file.InitStates = joinExprs(ast.OpAnd, e.initial...)
	encoding := &Encoding{File: &File{file}}
	file.Formulae, encoding.Properties = e.formulae()
	file.Evaluation = e.evaluation()
	if e.err != nil {
		return nil, fmt.Errorf("cannot write the model in ISPL: %w", e.err)
	}
	return encoding, nil
}

type encoder struct {
	system      *automata.System
	projections []automata.Projection

	names  encodedNames
	steps  []encodedStep // by transition
	single bool          // the file has SingleAssignment semantics

	initial []*ast.Expr
	// firstVariables has for each agent a variable with its initial value, from which
	// to make the conditions and lines that ISPL needs and the system lacks.
	firstVariables []ast.Assignment
	// Formulas need these two atoms, which the system does not define.
	needsFinal, needsTruth bool

	work int // spent on the current expression
	err  error
}

func (e *encoder) failf(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf(format, args...)
	}
}

func (e *encoder) agent(p automata.Projection) *ast.Agent {
	a := &ast.Agent{Ident: ast.Ident{Name: e.names.agents[p.Agent]}}
	if p.Agent != automata.Environment {
		a.Comment = originalName(a.Name, e.system.Agents[p.Agent])
	}
	var values []ast.Assignment
	for _, v := range p.Variables {
		declaration := e.declare(v)
		if other, ok := p.Shared[v]; ok {
			declaration.Comment += "Shared with " + e.names.agents[other] + "."
		}
		a.Vars = append(a.Vars, declaration)
		values = append(values, ast.Assignment{Variable: declaration.Ident, Value: e.value(v, e.system.Variables[v].Initial)})
	}
	e.start(a, values)
	e.protocol(a, p)
	e.evolution(a, p)
	return a
}

// dummyAgent is there because MCMAS needs an agent besides the Environment.
func (e *encoder) dummyAgent() *ast.Agent {
	a := &ast.Agent{Ident: ast.Ident{Name: "Nobody"}, Comment: "ISPL needs a second agent."}
	e.start(a, nil)
	a.Actions = []ast.Ident{{Name: e.names.wait}}
	a.Protocol = []ast.ProtocolLine{{Actions: a.Actions}}
	a.Evolution = []ast.EvolutionLine{idleLine(e.firstVariables[len(e.firstVariables)-1])}
	return a
}

// start records an agent's initial values, after giving it a variable if it has none.
func (e *encoder) start(a *ast.Agent, values []ast.Assignment) {
	if len(values) == 0 {
		unused := ast.Ident{Name: e.names.variableSpace.fresh(a.Name + "_unused")}
		a.Vars = []ast.Variable{{Ident: unused, Kind: expr.Boolean, Comment: "ISPL needs a variable."}}
		values = []ast.Assignment{{Variable: unused, Value: &ast.Expr{Op: ast.OpFalse}}}
	}
	e.firstVariables = append(e.firstVariables, values[0])
	for _, v := range values {
		e.initial = append(e.initial, equalExpr(&ast.Expr{Agent: a.Name, Name: v.Variable.Name}, v.Value))
	}
}

// declare widens a range to a power of two, since MCMAS counts bit patterns,
// and some values of any other range have two.
func (e *encoder) declare(v expr.Var) ast.Variable {
	variable := e.system.Variables[v]
	t := variable.Type
	d := ast.Variable{Ident: ast.Ident{Name: e.names.variables[v]}, Kind: t.Kind}
	d.Comment = originalName(d.Name, variable.Name)
	if t.Kind == expr.Integer {
		last := t.Min + 1<<max(1, bits.Len(uint(t.Max-t.Min))) - 1
		d.Min, d.Max = e.number(t.Min).Value, e.number(last).Value
	}
	for _, name := range e.names.values[v] { // printed only for an enumeration
		d.Values = append(d.Values, ast.Ident{Name: name})
	}
	return d
}

func equalExpr(a, b *ast.Expr) *ast.Expr { return &ast.Expr{Op: ast.OpEq, Args: []*ast.Expr{a, b}} }

// joinExprs makes a flat conjunction or disjunction of at least one operand.
func joinExprs(op ast.Op, operands ...*ast.Expr) *ast.Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	joined := &ast.Expr{Op: op}
	for _, operand := range operands {
		if operand.Op == op {
			joined.Args = append(joined.Args, operand.Args...)
		} else {
			joined.Args = append(joined.Args, operand)
		}
	}
	return joined
}

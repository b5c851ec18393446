package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

const (
	selectionFailure = "selectionFailure"
	mismatch         = "mismatchedAssignmentFailure"
)

// checkCopy records the faults of a copy: those that are certain from the schemas and literals,
// and those that depend on concrete values. It returns false if the copy is always skipped.
func (as *assigner) checkCopy(a *assignment, c ast.Copy, made *net.Copy, from, to *net.Expression) bool {
	var origin net.AccessPath
	if from != nil {
		origin, _ = from.Locate(from.XPath)
	}
	certain := func(fault, format string, args ...any) {
		a.certain = append(a.certain, violation(nil, fault, c.Pos, format, args...))
	}
	optional := c.IgnoreMissingFromData || c.IgnoreUninitializedFrom
	engine := as.process.Engine
	strict := !ast.Has(engine, ast.BuildsUnsetTarget)
	switch {
	case as.incomplete || c.Kind != ast.Replace:
		return true
	case as.literals.isInSimpleValue(origin) && c.IgnoreMissingFromData:
		return false
	case as.literals.isInSimpleValue(origin):
		certain(selectionFailure, "%s selects nothing, since it looks for an element inside a simple value", from.Text)
	case strict && as.literals.isInSimpleValue(made.To):
		certain(selectionFailure, "%s selects nothing, since it looks for an element inside a simple value", to.Text)
	case strict && !optional && as.literals.isInNoLiteral(origin):
		as.lacksNode(a, c, from)
	case strict && !optional && as.literals.isInNoLiteral(made.To):
		as.lacksNode(a, c, to)
	case !optional && ast.Lacks(engine, ast.MakesMissingTarget) && as.literals.isInNoLiteral(made.To):
		as.lacksNodeOnceSet(a, c, made.To, to)
	case ast.Has(engine, ast.ConvertsTypes) || made.Move.IsZero() || made.Move != origin:
	case as.symbols.isWholeMessage(made.Move) && as.symbols.isWholeMessage(made.To) && as.symbols.declaration(made.Move).MessageType != as.symbols.declaration(made.To).MessageType:
		as.mismatchMessages(a, violation(nil, mismatch, c.Pos, "%s and %s have different message types", from.Text, to.Text))
	case c.KeepSrcElementName && as.symbols.isOtherElement(made.Move, made.To):
		certain(mismatch, "with keepSrcElementName, this copy puts another element in %s than its definition allows", to.Text)
	}

	p, exact := to.PathOf(to.XPath)
	if !made.Move.IsZero() && made.Conversion == nil && !optional {
		as.needOneNode(a, c.Pos, from, made.Move, as.sourceAssumption())
	}
	switch _, whole := to.XPath.(*xpath.Variable); {
	case !exact || whole || c.InsertMissingToData:
	case strict:
		as.needOneNode(a, c.Pos, to, p, as.targetAssumption())
	case !optional && !as.literals.isInNoLiteral(made.To):
		as.needNodeInLiteral(a, c.Pos, to, p)
	}
	return true
}

// mismatchMessages records the fault of a copy between two message types. Only WS-BPEL 2.0 has
// a static rule against such a copy. For BPEL4WS on an unknown engine, which may convert the
// message, the finding is a warning.
func (as *assigner) mismatchMessages(a *assignment, c check) {
	static := as.process.Dialect == dialect.WSBPEL
	if !static && !ast.InDoubt(as.process.Engine, ast.ConvertsTypes) {
		a.certain = append(a.certain, c)
		return
	}
	if a.certain == nil && a.mismatched == nil {
		a.mismatched = []check{c}
	}
	if _, caught := as.catcher.catches(standardFault(mismatch)); !static && !caught {
		c.Severity = source.Warning
		a.warnings = append(a.warnings, c.Assertion)
	}
}

// lacksNode records the fault of a path that selects nothing in any literal that its variable
// gets. On an unknown engine, which may create the node, the finding is a warning.
func (as *assigner) lacksNode(a *assignment, c ast.Copy, path *net.Expression) {
	const cause = "%s selects nothing, since no literal that its variable gets has that node"
	if !ast.InDoubt(as.process.Engine, ast.MakesMissingTarget) {
		a.certain = append(a.certain, violation(nil, selectionFailure, c.Pos, cause, path.Text))
	} else if _, caught := as.catcher.catches(standardFault(selectionFailure)); !caught {
		a.warnings = append(a.warnings, assertion(annotation.UncaughtFault, source.Warning, c.Pos,
			cause+"; the standard and ODE then raise selectionFailure, so add the node to the literal", path.Text))
	}
}

// noteLiteral remembers that a target has got a literal, for lacksNodeOnceSet.
func (as *assigner) noteLiteral(a *assignment, from ast.From, made net.Copy) {
	if engine := as.process.Engine; from.Literal == nil || from.Literal.Name == "" || !ast.Has(engine, ast.BuildsUnsetTarget) || !ast.Lacks(engine, ast.MakesMissingTarget) {
		return
	}
	i := slices.IndexFunc(as.given, func(g givenLiteral) bool { return g.to == made.To })
	if i < 0 {
		i, as.given = len(as.given), append(as.given, givenLiteral{made.To, as.NewRegister(made.To.Name(), "literal")})
	}
	a.copies = append(a.copies, as.given[i].Set(yes))
}

// A givenLiteral is a register that is set once a literal has been copied to a path.
type givenLiteral struct {
	to net.AccessPath
	net.Register
}

// lacksNodeOnceSet is lacksNode for an engine that builds an unset variable with all its
// elements. The node is then missing only on the runs on which a literal came first.
func (as *assigner) lacksNodeOnceSet(a *assignment, c ast.Copy, target net.AccessPath, path *net.Expression) {
	var given []*net.Expression
	lacks := func(when *net.Expression) check {
		return violation(when, selectionFailure, c.Pos, `%s selects nothing, since the literal in its variable has no such node and the copy has no bpelx:insertMissingToData="yes"`, path.Text)
	}
	for _, g := range as.given {
		switch {
		case g.to.Depth() >= target.Depth() || !g.to.MayOverlap(target):
		case slices.ContainsFunc(a.copies, func(earlier net.Copy) bool { return earlier.To == g.AccessPath }):
			a.certain = append(a.certain, lacks(nil))
			return
		default:
			given = append(given, g.IsSet())
		}
	}
	if unset, possible := as.init.isUnset(use{variable: target.Root()}, false); possible && given != nil {
		a.checks = append(a.checks, lacks(net.AllOf(net.Not(unset), net.AnyOf(given...))))
	}
}

// unchecked returns the semantics under which the model cannot tell from the values whether an
// assign fails.
func (a *assignment) unchecked() net.Semantics {
	if slices.ContainsFunc(a.copies, func(c net.Copy) bool {
		return c.Inside || c.Transform != nil || c.Expression != nil && net.Volatile(c.Expression.XPath)
	}) {
		return net.Both
	}
	return net.Abstract
}

// enforceAssignment adds the edges on which an assign breaks one of its rules on values.
func (as *assigner) enforceAssignment(e *net.Edge, a *assignment, validate bool) {
	for _, r := range a.rules {
		r.rule.Edge = e
		as.faults.enforce(r)
	}
	for i, u := range a.written {
		if validate && slices.Index(a.written, u) == i {
			as.enforceType(e, u)
		}
	}
}

func (as *assigner) validateVariables(a *ast.Validate) {
	var uses []use
	for _, name := range a.Variables {
		if p, ok := as.symbols.lookup(name); ok {
			uses = append(uses, use{variable: p})
		}
	}
	as.faults.check(as.init.initialised(a.Pos, uses...)...)
	as.validate()
	e := as.pass()
	for _, u := range uses {
		e.Reads = append(e.Reads, u.variable)
		as.enforceType(e, u)
	}
}

// enforceType raises a fault in place of an edge that would leave a variable invalid.
func (as *assigner) enforceType(e *net.Edge, u use) {
	enforce := func(p net.AccessPath, of *ast.Variable) {
		assumed := &automata.Assumption{Pos: e.Pos, Message: u.String() + " is taken to be valid, unless a handler catches invalidVariables"}
		broken := violation(nil, "invalidVariables", e.Pos, "%s is validated here with a value that its type does not allow", u)
		as.faults.enforce(valueRule{check: broken, rule: &net.Rule{Edge: e, Copies: len(e.Copies), Paths: []net.AccessPath{p}, Assumed: assumed, Fails: func(values []domain.Value) domain.Truth {
			if valid, known := as.process.Admits(of, values[0].Text); known && exact(values...) {
				return domain.TruthOf(!valid)
			}
			return domain.Undecided
		}}})
	}
	parts, known := as.process.Parts(as.symbols.declaration(u.variable))
	for _, part := range parts {
		enforce(u.variable.Child(part.Name), &ast.Variable{Type: part.Type, Element: part.Element})
	}
	if !known {
		enforce(u.variable, as.symbols.declaration(u.variable))
	}
}

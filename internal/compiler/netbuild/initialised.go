package netbuild

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An initCheck tracks which variables and parts have a value, and raises
// uninitializedVariable for a read of one that has none.
type initCheck struct {
	*cursor
	symbols  *symbolTable
	faults   *raiser
	literals *literalCheck
	// answered has variables that surely have a value in the handler that is being built.
	answered []*ast.Variable
}

// A use is a variable, or one part of it.
type use struct {
	variable net.AccessPath
	part     string
}

func (u use) String() string {
	return strings.TrimSuffix("$"+u.variable.Name()+"."+u.part, ".")
}

// The Initialisation register of a message has a field for each part. The field somePart is set
// once any part is.
const somePart = "some part"

// initialise returns the copies that mark a variable or a part as initialised.
func (ic *initCheck) initialise(u use) []net.Copy {
	register := u.variable.Initialisation()
	if u.part == "" || !ic.symbols.isMessage(u.variable) {
		return []net.Copy{register.Set(yes)}
	}
	return []net.Copy{register.Field(u.part).Set(yes), register.Field(somePart).Set(yes)}
}

// moveInitialisation returns the copy that makes each part of one message initialised just if
// that part of another is.
func moveInitialisation(from, to net.AccessPath) net.Copy {
	return net.Move(from.Initialisation().AccessPath, to.Initialisation().AccessPath)
}

// isUnset returns the condition that a use finds no value. A whole message
// needs all its parts if it is sent, and some part if it is only copied.
func (ic *initCheck) isUnset(u use, sent bool) (condition *net.Expression, possible bool) {
	register, variable := u.variable.Initialisation(), ic.symbols.variables[u.variable]
	if variable == nil || ic.incomplete || slices.Contains(ic.answered, variable) {
		return nil, false
	}
	if !ic.symbols.isMessage(u.variable) {
		return register.IsClear(), true
	}
	if u.part != "" {
		return register.Field(u.part).IsClear(), true
	}
	parts, known := ic.process.Parts(variable)
	if known && len(parts) == 0 {
		return nil, false
	}
	if !known || !sent {
		return register.Field(somePart).IsClear(), true
	}
	var missing []*net.Expression
	for _, part := range parts {
		missing = append(missing, register.Field(part.Name).IsClear())
	}
	return net.AnyOf(missing...), true
}

const uninitializedVariable = "uninitializedVariable"

func (ic *initCheck) unsetCheck(unset *net.Expression, u use, finding net.Assertion) check {
	return check{broken: unset, fault: uninitializedVariable, Assertion: finding, repair: ic.initialise(u)}
}

// initialised returns the checks for reading some variables.
func (ic *initCheck) initialised(pos source.Pos, uses ...use) []check {
	var checks []check
	for i, u := range uses {
		unset, possible := ic.isUnset(u, false)
		if !possible || slices.Index(uses, u) < i {
			continue
		}
		c := ic.unsetCheck(unset, u, assertion(annotation.UninitializedVariable, source.Error, pos,
			"%s is read here before it is set; assign it on every path that leads here", u))
		if u.part == "" && ic.symbols.isMessage(u.variable) {
			// Such a read is right with some parts unset, which have to stay so.
			if parts, _ := ic.process.Parts(ic.symbols.declaration(u.variable)); len(parts) != 1 {
				c.repair = nil
			}
		}
		checks = append(checks, ic.forEngine(c, u)...)
	}
	return checks
}

// forEngine adapts the check for a read to the engine. Where the engine reads an empty value
// and raises no fault, the check becomes a warning.
func (ic *initCheck) forEngine(c check, u use) []check {
	engine, isMessage := ic.process.Engine, ic.symbols.isMessage(u.variable)
	empty := tolerated(c.broken, c.Rule, c.Pos, "%s is read here before it is set, which gives an empty value on this engine; assign it on every path that leads here", u)
	if isMessage && u.part != "" && ast.Has(engine, ast.FillsOtherParts) {
		if untouched, possible := ic.isUnset(use{variable: u.variable}, false); possible {
			c.broken, empty.broken = untouched, net.AllOf(net.Not(untouched), c.broken)
			return []check{c, empty}
		}
	}
	if simple, binding := u.variable.Type(); !isMessage && simple != "" && binding != net.AsNode && ic.process.Dialect == dialect.BPEL4WS && ast.Has(engine, ast.ReadsUnsetSimpleValue) {
		empty.repair = c.repair
		return []check{empty}
	}
	return []check{c}
}

// complete returns the checks for sending a payload.
func (ic *initCheck) complete(pos source.Pos, payload ast.Payload) []check {
	var uses []use
	for _, part := range payload.Parts {
		uses = append(uses, use{ic.symbols.variable(part.Variable, pos), ""})
	}
	checks := ic.initialised(pos, uses...)
	if payload.Variable == nil || ic.incomplete {
		return checks
	}
	return append(checks, ic.sendable(pos, use{ic.symbols.variable(payload.Variable, pos), ""})...)
}

// sendable returns the checks for sending a variable whole.
func (ic *initCheck) sendable(pos source.Pos, whole use) []check {
	unset, possible := ic.isUnset(whole, true)
	if !possible {
		return nil
	}
	engine, variable := ic.process.Engine, ic.symbols.variables[whole.variable]
	parts, known := ic.process.Parts(variable)
	warning := func(when *net.Expression, format string) check {
		return tolerated(when, annotation.UninitializedVariable, pos, format, whole)
	}
	finding := assertion(annotation.UninitializedVariable, source.Error, pos, "%s is sent here before it is set; assign it on every path that leads here", whole)
	switch isMessage, unassigned := ic.symbols.isMessage(whole.variable), !ic.literals.skeleton.isWritten(variable.Name); {
	case isMessage && !known && !ic.copiedTo[variable.Name]:
		return []check{warning(unset, "%s is sent here before it is set, which is right only if its message, whose definition was not found, has no parts")}
	case unassigned && ast.Has(engine, ast.SendsUnassignedMessage) && ic.process.HoldsNoData(variable):
		return nil
	case unassigned && ast.Has(engine, ast.SendsUnassignedMessage):
		return []check{warning(unset, "%s is sent here although nothing assigns it, so the message is empty at best; assign it first")}
	case isMessage && ast.Has(engine, ast.FillsOtherParts):
		untouched, _ := ic.isUnset(whole, false)
		return []check{
			ic.unsetCheck(untouched, whole, finding),
			warning(net.AllOf(net.Not(untouched), unset), "%s is sent here before all its parts are set, and this engine sends those empty; assign each on every path that leads here"),
		}
	case len(parts) > 1:
		finding.Message = fmt.Sprintf("%s is sent here before all its parts are set; assign each on every path that leads here", whole)
	}
	return []check{ic.unsetCheck(unset, whole, finding)}
}

// surelyRead lists the variables that every evaluation of an expression reads.
func surelyRead(x *net.Expression, e xpath.Expr) []use {
	switch e := e.(type) {
	case *xpath.Variable:
		if dotted := x.Lookup(e.Name + "." + e.Part); !dotted.IsZero() {
			return []use{{dotted, ""}}
		}
		return []use{{x.Lookup(e.Name), e.Part}}
	case *xpath.Negation:
		return surelyRead(x, e.X)
	case *xpath.Filter:
		return readByAll(x, append([]xpath.Expr{e.X}, e.Predicates...))
	case *xpath.Path:
		parts := []xpath.Expr{e.Start}
		for _, step := range e.Steps {
			parts = append(parts, step.Predicates...)
		}
		return readByAll(x, parts)
	case *xpath.Binary:
		if e.Op == xpath.And || e.Op == xpath.Or {
			return surelyRead(x, e.X)
		}
		return append(surelyRead(x, e.X), surelyRead(x, e.Y)...)
	case *xpath.Call:
		if name, _, isProperty := net.PropertyCall(e); isProperty {
			return []use{{x.Lookup(name), ""}}
		}
		// XPath evaluates the arguments of any function first. Those of opaque are
		// what embedded code may read, perhaps to ask whether it is set.
		if e.Name != "opaque" {
			return readByAll(x, e.Args)
		}
	}
	return nil
}

func readByAll(x *net.Expression, parts []xpath.Expr) []use {
	var uses []use
	for _, part := range parts {
		uses = append(uses, surelyRead(x, part)...)
	}
	return uses
}

// A conditionalRead is a use in the right operand of "and" or "or". XPath evaluates that
// operand only if the condition after holds (XPath 1.0, section 3.4).
type conditionalRead struct {
	use
	after *net.Expression
}

func conditionalReads(x *net.Expression, e xpath.Expr, after *net.Expression, found []conditionalRead) []conditionalRead {
	switch e := e.(type) {
	case *xpath.Call:
		for _, argument := range e.Args {
			if e.Prefix == "" {
				found = conditionalReads(x, argument, after, found)
			}
		}
	case *xpath.Binary:
		found = conditionalReads(x, e.X, after, found)
		if e.Op == xpath.And || e.Op == xpath.Or {
			left := net.Compose(e.X, x)
			if e.Op == xpath.Or {
				left = net.Not(left)
			}
			after = net.AllOf(after, left)
			for _, u := range surelyRead(x, e.Y) {
				if !slices.ContainsFunc(found, func(r conditionalRead) bool { return r.use == u && r.after == after }) {
					found = append(found, conditionalRead{u, after})
				}
			}
		}
		return conditionalReads(x, e.Y, after, found)
	}
	return found
}

// checkConditionalReads adds the faults of an expression's conditional reads. The run may also
// go on as if those reads were not made. The function written tells what the step has set
// before it evaluates the expression.
func (ic *initCheck) checkConditionalReads(x *net.Expression, written func(use) bool) {
	sure := surelyRead(x, x.XPath)
	for _, r := range conditionalReads(x, x.XPath, nil, nil) {
		if slices.Contains(sure, r.use) || written(r.use) {
			continue
		}
		for _, c := range slices.DeleteFunc(ic.initialised(x.Pos, r.use), check.isTolerated) {
			e, left := ic.faults.fail(c), *x
			left.XPath = r.after.XPath
			if slices.ContainsFunc(x.Reads(left.XPath), func(p net.AccessPath) bool { return written(use{variable: p.Root()}) }) {
				e.Assume("%s is taken to be read, whatever the copies before it have done", r.use)
			} else {
				e.Guard = &net.Guard{Condition: &left, Want: true}
			}
		}
	}
}

// condition binds an expression that the next step evaluates, and checks what it reads.
func (ic *initCheck) condition(e *ast.Expression) *net.Expression {
	x := ic.symbols.expression(e)
	ic.checkReads(x)
	return x
}

// checkValues checks the reads of values that the next step evaluates and passes on, such as
// the properties of a message.
func (ic *initCheck) checkValues(values []ast.From) {
	for _, value := range values {
		ic.checkReads(ic.symbols.reference(value.Selection, value.Expression, value.Pos))
	}
}

func (ic *initCheck) checkReads(x *net.Expression) {
	ic.literals.noteTests(x)
	for _, p := range x.Reads(x.XPath) {
		ic.tested[p] = true
	}
	ic.faults.check(ic.initialised(x.Pos, surelyRead(x, x.XPath)...)...)
	ic.checkConditionalReads(x, func(use) bool { return false })
	ic.faults.noteReads(x)
}

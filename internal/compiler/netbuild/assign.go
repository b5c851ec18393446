package netbuild

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An assigner builds assign, validate and the initial values of variables.
type assigner struct {
	*cursor
	symbols  *symbolTable
	faults   *raiser
	literals *literalCheck
	init     *initCheck

	optionalAssigns []optionalAssign
	given           []givenLiteral
}

// An assignment gathers the copies of an assign, which happen all or not at all.
type assignment struct {
	copies   []net.Copy
	checks   []check
	warnings []net.Assertion
	written  []use
	certain  []check // the checks that fail on every run
	// addresses are the paths that the copies to partner links read.
	addresses []net.AccessPath
	rules     []valueRule
	// mismatched has the check for a copy between two message types, unless a check in certain
	// fails before that copy.
	mismatched []check
	// inherited describes the messages that were copied whole. After "$b := $a", it maps $b.part to
	// $a.part, since the one is initialised only if the other was.
	inherited map[use]use
	// skipped has the indexes of the copies that mark the target of an optional copy as
	// initialised. skips has, for each optional copy, the condition under which skipping it leaves
	// the target uninitialised.
	skipped []int
	skips   []*net.Expression
	// minimal has, by index in copies, the form of a transform's piece that passes on the least
	// data. See lowering.
	minimal map[int]net.Copy
}

// needs returns what must be initialised before the assign for a read to succeed after the
// copies so far. It returns false if one of those copies has already written it.
func (a *assignment) needs(u use) (use, bool) {
	if origin, ok := a.inherited[u]; ok {
		return origin, true
	}
	return u, !a.wrote(u)
}

func (as *assigner) checkReadsIn(a *assignment, pos source.Pos, reads []use) {
	var earlier []use
	for _, u := range reads {
		if origin, needed := a.needs(u); needed {
			earlier = append(earlier, origin)
		}
	}
	for _, needed := range as.init.initialised(pos, earlier...) {
		if !slices.ContainsFunc(a.checks, func(other check) bool { return other.Message == needed.Message }) {
			a.checks = append(a.checks, needed)
		}
	}
}

func (a *assignment) wrote(u use) bool {
	return slices.ContainsFunc(a.written, func(w use) bool {
		return w.variable == u.variable && (w.part == u.part || w.part == "" || u.part == "")
	})
}

func (as *assigner) assign(activity *ast.Assign) {
	a := &assignment{inherited: map[use]use{}}
	for _, c := range activity.Copies {
		if c.To.PartnerLink != nil {
			as.Assume(c.Pos, "%s is taken to be the same party after it gets a new address", as.symbols.link(c.To.PartnerLink, c.To.Pos).Name)
			if _, from := as.symbols.copyFrom(c.From, net.Copy{}); from != nil && !c.IgnoreUninitializedFrom {
				as.checkReadsIn(a, c.Pos, surelyRead(from, from.XPath))
				a.addresses = append(a.addresses, from.Reads(from.XPath)...)
			}
		} else {
			as.addCopy(a, c)
		}
	}
	as.faults.check(a.checks...)
	// The static rules report a mismatch, so verification goes on for later faults.
	as.Only(net.Concrete, func() { as.faults.check(a.mismatched...) })
	as.faults.check(a.certain[:min(len(a.certain), 1)]...)
	as.Only(a.unchecked(), func() {
		as.faults.mayFail(selectionFailure, mismatch, "subLanguageExecutionFault", "xsltInvalidSource", "xsltStylesheetNotFound")
	})
	as.faults.mayLackNode(a.allNeeds())
	if activity.Validate {
		as.validate()
	}
	e := as.Step(net.Act, as.name(), "The process assigns "+a.targets(), "after_"+as.name())
	e.Copies, e.Assertions, e.Reads = a.copies, a.warnings, a.addresses
	as.Only(net.Abstract, func() { as.skipCopies(a, e); as.addMinimalTwin(a, e) })
	as.enforceAssignment(e, a, activity.Validate)
}

func (as *assigner) validate() {
	as.Only(net.Abstract, func() {
		as.Assume(as.Pos(), "the variables are taken to be valid, unless a handler catches invalidVariables")
		as.faults.mayFail("invalidVariables")
	})
}

func (a *assignment) targets() string {
	var names []string
	for _, u := range a.written {
		if name := (use{variable: u.variable}).String(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if names == nil {
		return "nothing that the model follows"
	}
	return strings.Join(names, ", ")
}

func (as *assigner) addCopy(a *assignment, c ast.Copy) {
	to := as.symbols.reference(c.To.Selection, c.To.Expression, c.To.Pos)
	target, made, ok := as.copyTo(c, to)
	if !ok {
		return
	}
	made, from := as.symbols.copyFrom(c.From, made)
	optional := c.IgnoreMissingFromData || c.IgnoreUninitializedFrom
	made.Target, made.Needs, made.Replaces = to, as.copyNeeds(c, from, to), c.Kind == ast.Replace && !optional
	a.certain = append(a.certain, as.positionChecks(made.Needs)...)
	if !as.checkCopy(a, c, &made, from, to) {
		return
	}
	made.Optional = optional && !made.Move.IsZero() && !made.Inside
	made.Inside = made.Inside || optional

	var reads []use
	creates := made.Move == made.To && ast.Has(as.process.Engine, ast.CreatesBySelfCopy)
	if from != nil && !c.IgnoreUninitializedFrom && !creates {
		reads = surelyRead(from, from.XPath)
		as.init.checkConditionalReads(from, a.wrote)
	}
	// The target itself is left to writeThroughPath.
	reads = append(reads, slices.DeleteFunc(surelyRead(to, to.XPath), func(u use) bool { return u.variable == target.variable })...)
	as.checkReadsIn(a, c.Pos, reads)
	_, whole := to.XPath.(*xpath.Variable)
	if !whole && !a.wrote(target) && !c.InsertMissingToData && c.Kind != ast.Edit {
		as.writeThroughPath(a, target, c.Pos)
	}

	as.addWrite(a, made, c.From, from)
	as.noteLiteral(a, c.From, made)
	if as.symbols.isWholeMessage(made.Move) && as.symbols.isWholeMessage(made.To) && !made.Inside && !creates {
		as.copyMessage(a, made.Move, made.To)
		return
	}
	a.write(target)
	marks := as.init.initialise(target)
	if when, possible := as.leavesUnset(c, from, target); possible && whole {
		a.skips = append(a.skips, when)
		for i := range marks {
			a.skipped, marks[i].Pos = append(a.skipped, len(a.copies)+i), c.Pos
		}
	}
	a.copies = append(a.copies, marks...)
}

func (a *assignment) write(target use) {
	a.written = append(a.written, target)
	maps.DeleteFunc(a.inherited, func(u, _ use) bool { return u == target || target == use{variable: u.variable} })
}

// copyMessage records the copy of a whole message. Each part of the target is then initialised
// only if that part of the source was.
func (as *assigner) copyMessage(a *assignment, from, to net.AccessPath) {
	inherited := map[use]use{}
	parts, _ := as.process.Parts(as.symbols.declaration(from))
	for _, part := range parts {
		// The copy itself has checked that some part is set.
		if origin, needed := a.needs(use{from, part.Name}); needed && len(parts) > 1 {
			inherited[use{to, part.Name}] = origin
		}
	}
	a.write(use{variable: to})
	maps.Copy(a.inherited, inherited)
	a.copies = append(a.copies, moveInitialisation(from, to))
}

// writeThroughPath checks a copy to a path inside a variable that may be uninitialised. Oracle
// and OpenESB create the nodes on the path. The standard and ODE create only the root element,
// so the path selects nothing.
func (as *assigner) writeThroughPath(a *assignment, target use, pos source.Pos) {
	unset, possible := as.init.isUnset(target, false)
	if !possible {
		return
	}
	finding := assertion(annotation.UninitializedVariable, source.Error, pos,
		"this copy writes through a path into %s before it is set, which Oracle and OpenESB allow and ODE does not; first copy a literal to it", target)
	switch engine := as.process.Engine; {
	case ast.Lacks(engine, ast.BuildsUnsetTarget):
		c := as.init.unsetCheck(unset, target, finding)
		c.fault = "selectionFailure"
		a.checks = append(a.checks, c)
	case ast.InDoubt(engine, ast.BuildsUnsetTarget):
		finding.Severity, finding.When = source.Note, unset
		a.warnings = append(a.warnings, finding)
	}
}

// copyTo returns the variable that a copy writes, and a net.Copy with that target. It returns
// false if the target names no variable.
func (as *assigner) copyTo(c ast.Copy, to *net.Expression) (use, net.Copy, bool) {
	path, exact := to.Locate(to.XPath)
	if reads := to.Reads(to.XPath); path.IsZero() && len(reads) > 0 {
		path = reads[0]
	}
	if path.IsZero() {
		as.Assume(c.To.Pos, "the target of this copy, %s, names no variable, so the copy is taken to change none", to.Text)
		return use{}, net.Copy{}, false
	}
	target := use{variable: path.Root()}
	if uses := surelyRead(to, to.XPath); len(uses) > 0 && uses[0].variable == target.variable {
		target = uses[0]
	}
	if c.Kind == ast.Edit {
		path, exact = target.variable, false
		if target.part != "" {
			path = path.Child(target.part)
		}
	}
	return target, net.Copy{Pos: c.Pos, To: path, Inside: !exact, Sole: !net.HasPredicate(to.XPath)}, true
}

func (as *assigner) initialValues(s *ast.Scope) {
	var a assignment
	as.faults.initialising = true
	defer func() { as.faults.initialising = false }()
	for _, variable := range s.Variables {
		if variable.Initial != nil {
			path := as.declared.variables[variable]
			c, from := as.symbols.copyFrom(*variable.Initial, net.Copy{Pos: variable.Pos, To: path})
			if from != nil {
				c.Needs = as.copyNeeds(ast.Copy{Pos: variable.Pos}, from, nil)
				as.faults.check(as.positionChecks(c.Needs)...)
				as.faults.check(as.init.initialised(variable.Pos, slices.DeleteFunc(surelyRead(from, from.XPath), a.wrote)...)...)
				as.init.checkConditionalReads(from, a.wrote)
				if !c.Move.IsZero() && c.Conversion == nil {
					as.needOneNode(&a, variable.Pos, from, c.Move, as.sourceAssumption())
				}
			}
			as.addWrite(&a, c, *variable.Initial, from)
			a.copies, a.written = append(a.copies, as.init.initialise(use{path, ""})...), append(a.written, use{path, ""})
			as.noteLiteral(&a, *variable.Initial, c)
		}
	}
	if a.copies != nil {
		e := as.Step(net.Act, "initialise", "The variables get their initial values", "initialised")
		e.Copies = a.copies
		as.Only(net.Abstract, func() { as.addMinimalTwin(&a, e) })
		as.enforceAssignment(e, &a, false)
	}
}

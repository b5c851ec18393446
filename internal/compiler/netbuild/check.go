package netbuild

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

func assertion(rule source.Rule, severity source.Severity, pos source.Pos, format string, args ...any) net.Assertion {
	return net.Assertion{Diagnostic: source.Diagnostic{Pos: pos, Severity: severity, Rule: rule, Message: fmt.Sprintf(format, args...)}}
}

// A check is a rule of the language that the next step may break. For example, a reply needs an
// open request: broken is the condition that the request's register is clear, fault is
// missingRequest, and the assertion is the finding for a run in which that happens.
type check struct {
	broken *net.Expression
	fault  string // the standard's name for it, or "" if the engine lets the run go on
	net.Assertion
	// repair, if set, has copies that make the rule hold, such as marking a variable as
	// initialised. They let verification go on past a fault that would end the process, so that it
	// finds later faults too.
	repair []net.Copy
	// copies are made as the fault is raised.
	copies []net.Copy
}

func standardFault(name string) *fault { return &fault{name: ast.QName{Local: name}, standard: true} }

// engineFault returns what the engine raises here for a fault of WS-BPEL 2.0.
func (ra *raiser) engineFault(name string) *fault {
	// Section 12.1 has one fault for all that goes wrong as a scope begins. ODE and
	// Oracle pass on the cause.
	if ra.initialising {
		f := standardFault("scopeInitializationFailure")
		if byName, _ := ra.catcher.catches(f); byName || ast.Lacks(ra.process.Engine, ast.PassesOnInitialFault) {
			return f
		}
	}
	if name == "missingRequest" && ra.process.Dialect == dialect.BPEL4WS {
		return standardFault("invalidReply")
	}
	return standardFault(name)
}

// violation returns the check for a standard fault that has no finding of its own, and is
// reported as an uncaught fault.
func violation(broken *net.Expression, fault string, pos source.Pos, format string, args ...any) check {
	text := fmt.Sprintf(format, args...)
	return check{broken: broken, fault: fault, Assertion: assertion(annotation.UncaughtFault, source.Error, pos, "%s, and nothing catches the %s fault that follows; remove the cause, or add a catch for that fault", text, fault)}
}

// tolerated is the check for a rule that the engine does not enforce. Breaking it is a warning.
func tolerated(broken *net.Expression, rule source.Rule, pos source.Pos, format string, args ...any) check {
	return check{broken: broken, Assertion: assertion(rule, source.Warning, pos, format, args...)}
}

func (c check) isTolerated() bool { return c.fault == "" }

// warn reports the tolerated checks on the steps from the current location, and returns the others.
func (ra *raiser) warn(checks []check) (enforced []check) {
	for _, c := range checks {
		if !c.isTolerated() {
			enforced = append(enforced, c)
			continue
		}
		c.When = c.broken
		ra.Warn(c.Assertion)
		ra.Tolerate(nil, c.repair...)
	}
	return enforced
}

// check lets the steps from the current location pass only if no rule is
// broken, and raises the fault of one that is.
func (ra *raiser) check(checks ...check) {
	var kept, repaired []*net.Expression
	var repairs []net.Copy
	checks = ra.warn(checks)
	for i, c := range checks {
		e := ra.fail(c)
		for _, earlier := range checks[:i] {
			if earlier.fault != c.fault && (ra.isCaughtByName(c.fault) || ra.isCaughtByName(earlier.fault)) {
				e.Require(net.Not(earlier.broken))
			}
		}
		if _, caught := ra.catcher.catches(ra.engineFault(c.fault)); c.repair != nil && !caught {
			repaired, repairs = append(repaired, net.Not(c.broken)), append(repairs, c.repair...)
		} else {
			kept = append(kept, net.Not(c.broken))
		}
	}
	ra.Require(net.AllOf(kept...))
	ra.Tolerate(net.AllOf(repaired...), repairs...)
}

// isCaughtByName reports whether a handler names a standard fault. It then matters which of two
// broken rules comes first.
func (ra *raiser) isCaughtByName(fault string) bool {
	byName, _ := ra.catcher.catches(standardFault(fault))
	return byName
}

// fail adds the edge on which a rule is broken. The edge has the check's finding, unless a
// handler names the fault. A catchAll suppresses only the finding that a fault is uncaught.
func (ra *raiser) fail(c check) *net.Edge {
	f := ra.engineFault(c.fault)
	e := ra.raise(f, "The engine raises "+f.name.Local).Require(c.broken)
	e.Copies = append(e.Copies, c.copies...)
	if byName, atAll := ra.catcher.catches(f); !byName && (!atAll || c.Rule != annotation.UncaughtFault) {
		c.Fatal = true
		e.Assert(c.Assertion, nil)
	}
	return e
}

// mayFail adds an edge for each of some standard faults that a handler names. The model cannot
// tell when such a fault occurs, but the handler shows that the author expects it.
func (ra *raiser) mayFail(names ...string) {
	for _, name := range names {
		f := standardFault(name)
		if byName, _ := ra.catcher.catches(f); byName {
			e := ra.raise(f, "The "+ra.description()+" fails with "+name)
			e.Assume("this %s may fail with %s, since a handler catches that fault", ra.description(), name)
		}
	}
}

// failUnless is check for a rule on values, which may not be decidable.
func (ra *raiser) failUnless(tested net.Semantics, condition *net.Expression, c check) {
	ra.Only(tested, func() {
		e := ra.fail(c)
		feared, _ := ra.catcher.catches(ra.engineFault(c.fault))
		e.Guard, e.MustDecide = &net.Guard{Condition: condition, Want: false}, !feared && c.fault != "completionConditionFailure"
	})
	ra.branchOff(condition, true, ra.At, ra.name()+"_checked").Elided = net.Both &^ tested
}

func exact(values ...domain.Value) bool {
	return !slices.ContainsFunc(values, func(d domain.Value) bool { return d.Kind != domain.Exact })
}

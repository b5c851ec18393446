package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A correlator initiates correlation sets, and checks their use.
type correlator struct {
	*cursor
	symbols *symbolTable
	faults  *raiser
}

// matchValues copies the properties in an edge's message to the correlation sets that it
// initiates. It returns one rule for each property, which fails if the set already has another
// value.
func (co *correlator) matchValues(e *net.Edge, payload ast.Payload, uses []ast.Correlation, messageType ast.QName) []*net.Rule {
	var rules []*net.Rule
	for i, s := range co.setsOf(uses) {
		if s == nil {
			continue
		}
		for _, property := range s.Properties {
			c := net.Copy{To: s.values.Child(property.Local)}
			if path, ok := co.propertyIn(payload, messageType, property); ok {
				c = net.Move(path, c.To)
				rules = append(rules, &net.Rule{Edge: e, Paths: []net.AccessPath{c.To, path}, Fails: differ})
			} else {
				co.Only(net.Concrete, func() {
					co.Assume(uses[i].Pos, "the property %s was not found in this message, and is taken to match", property.Local)
				})
			}
			if uses[i].Initiate != ast.InitiateNo {
				e.Copies = append(e.Copies, c)
			}
		}
	}
	return rules
}

func numberIn(d domain.Value) float64 { return xpath.StringValue(d.Text).AsNumber() }

// differ reports whether two values surely differ. An unknown value matches any other, and two
// spellings of a number match.
func differ(pair []domain.Value) domain.Truth {
	return domain.TruthOf(exact(pair...) && strings.TrimSpace(pair[0].Text) != strings.TrimSpace(pair[1].Text) && numberIn(pair[0]) != numberIn(pair[1]))
}

func (co *correlator) propertyIn(payload ast.Payload, messageType, property ast.QName) (net.AccessPath, bool) {
	holder, found := co.symbols.lookup(payload.Variable)
	isMessage := co.symbols.isMessage(holder)
	if isMessage {
		messageType = co.symbols.variables[holder].MessageType
	}
	s, ok := co.process.Alias(&ast.Variable{Name: "message", MessageType: messageType}, property)
	if !ok {
		return net.AccessPath{}, false
	}
	if i := slices.IndexFunc(payload.Parts, func(p ast.PartVariable) bool { return p.Part == s.Variable.Part }); i >= 0 {
		holder, found = co.symbols.lookup(payload.Parts[i].Variable)
	}
	if !found {
		return net.AccessPath{}, false
	}
	if !isMessage {
		s.Variable.Part = ""
	}
	x := boundTo(holder, co.Pos(), s.Expr(), s.Variable.Name)
	return x.PathOf(x.XPath)
}

// requireMatch raises a fault for a message that is sent, or that answers an
// invoke, with other values than its correlation sets have.
func (co *correlator) requireMatch(e *net.Edge, payload ast.Payload, uses []ast.Correlation, messageType ast.QName) {
	for _, r := range co.matchValues(e, payload, uses, messageType) {
		v := valueRule{rule: r, check: violation(nil, "correlationViolation", e.Pos, "this message has another value than its correlation set was given")}
		if !ast.Lacks(co.process.Engine, ast.SkipsSentCorrelations) {
			v.assumption = "the engine is taken to check the values that a process sends, which ODE may not"
		}
		co.faults.enforce(v)
	}
}

// mayMismatch lets a response have other values than its sets, if a handler names that fault.
func (co *correlator) mayMismatch(response *net.Message, uses []ast.Correlation) {
	f := standardFault("correlationViolation")
	matched := slices.ContainsFunc(uses, func(c ast.Correlation) bool { return c.Initiate == ast.InitiateNo })
	if byName, _ := co.catcher.catches(f); byName && matched {
		co.Only(net.Abstract, func() { asReceive(co.faults.raise(f, ""), refusal(response, f.name.Local)) })
	}
}

// route keeps a message whose correlation values differ away from an inbound, whose edges begin
// at the index first. It also raises ambiguousReceive for a message that another branch could
// take too.
func (co *correlator) route(in *inbound, first int) {
	if co.Branch.Fork != nil && !in.Start {
		taken := co.At
		co.At = in.edge.From[0]
		co.Only(net.Concrete, func() {
			e := co.faults.raise(standardFault("ambiguousReceive"), "The engine raises ambiguousReceive")
			asReceive(e, &net.Message{Party: in.Party, Operation: in.Operation, Fault: "ambiguousReceive"})
			e.Ambiguous = true
		})
		co.At = taken
	}
	rules := co.matchValues(in.edge, in.payload, in.correlations, co.symbols.operation(in.declared).Input)
	for _, e := range co.Net.Edges[first:] {
		e.Unless = append(e.Unless, rules...)
	}
}

// A correlationSet is one instance of a declaration.
type correlationSet struct {
	*ast.CorrelationSet
	initiated net.Register
	values    net.Register // has a field for each property
}

func (s *correlationSet) needed(pos source.Pos) check {
	return violation(s.initiated.IsClear(), "correlationViolation", pos, "the correlation set %s is used here before it is initiated", s.Name)
}

// checkInitiated checks, at the start of a wait, that the correlation sets to be matched are
// initiated. The engine needs their values then, so the fault comes even if no message does.
func (co *correlator) checkInitiated(uses []ast.Correlation, pos source.Pos) {
	for i, s := range co.setsOf(uses) {
		if s != nil && uses[i].Initiate == ast.InitiateNo && !co.incomplete {
			co.faults.check(s.needed(pos))
		}
	}
}

// correlate returns the checks for using some correlation sets, and the copies that mark them
// as initiated. The values are taken to match.
func (co *correlator) correlate(uses []ast.Correlation, pos source.Pos) (checks []check, copies []net.Copy) {
	for _, c := range uses {
		s, ok := instanceOf(co.declared, correlations, co.process.Info.Sets[c.Set])
		switch {
		case !ok:
			reportUndeclared(co.cursor, correlations, func(s *ast.CorrelationSet) string { return s.Name }, "correlation set", c.Set.Name, c.Pos)
			continue
		case co.incomplete:
			continue
		case c.Initiate == ast.InitiateNo:
			checks = append(checks, s.needed(pos))
			continue
		case c.Initiate == ast.InitiateYes && co.process.Dialect == dialect.WSBPEL:
			// Before 2.0 there was no "join", and no fault for this.
			checks = append(checks, co.initiatedAgain(s, pos))
		}
		copies = append(copies, s.initiated.Set(yes))
	}
	return checks, copies
}

func (co *correlator) initiatedAgain(s *correlationSet, pos source.Pos) check {
	const cause = `the correlation set %s is initiated here for the second time, which needs initiate="join"`
	if ast.Has(co.process.Engine, ast.IgnoresSecondInitiation) {
		return tolerated(s.initiated.IsSet(), annotation.UncaughtFault, pos, cause+"; this engine keeps the first values, where the standard raises correlationViolation", s.Name)
	}
	return violation(s.initiated.IsSet(), "correlationViolation", pos, cause, s.Name)
}

func (co *correlator) setsOf(uses []ast.Correlation) []*correlationSet {
	var sets []*correlationSet
	for _, c := range uses {
		s, _ := instanceOf(co.declared, correlations, co.process.Info.Sets[c.Set])
		sets = append(sets, s)
	}
	return sets
}

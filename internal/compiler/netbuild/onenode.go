package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// needOneNode adds the rule that a side of a copy selects neither no node nor several.
func (as *assigner) needOneNode(a *assignment, pos source.Pos, x *net.Expression, p net.AccessPath, assumption string) {
	// Engines differ in what a path from a whole message selects.
	fromMessage := slices.ContainsFunc(surelyRead(x, x.XPath), func(u use) bool { return u.part == "" && as.symbols.isMessage(u.variable) })
	if p.Depth() == 0 || fromMessage || as.external[as.symbols.declaration(p).Name] {
		return
	}
	paths, cause := append([]net.AccessPath{p}, as.siblings(x)...), "%s selects nothing, since the literal that it reads has no such node"
	if len(paths) > 1 {
		cause = "%s selects several nodes or none in the literal that it reads, where a copy needs one"
	}
	a.rules = append(a.rules, valueRule{
		rule:  &net.Rule{Copies: len(a.copies), Paths: paths, Fails: isNotOneNode},
		check: violation(nil, selectionFailure, pos, cause, x.Text), assumption: assumption,
		// Verification does not decide whether a literal has a node that a condition asks for.
		unverified: len(paths) == 1 && as.isTested(p) || slices.ContainsFunc(a.warnings, func(finding net.Assertion) bool { return finding.Pos == pos && finding.Severity == source.Warning }),
	})
}

// needNodeInLiteral is needOneNode for a target, on an engine that builds an unset variable with
// all its elements. The node can then be missing only once a literal has been copied around it.
func (as *assigner) needNodeInLiteral(a *assignment, pos source.Pos, x *net.Expression, p net.AccessPath) {
	var given []net.AccessPath
	for _, g := range as.given {
		if g.to != p && g.to.Contains(p) {
			given = append(given, g.AccessPath)
		}
	}
	rules := len(a.rules)
	if given != nil {
		as.needOneNode(a, pos, x, p, "")
	}
	for _, v := range a.rules[rules:] {
		own := len(v.rule.Paths)
		v.rule.Paths = append(v.rule.Paths, given...)
		v.rule.Fails = func(values []domain.Value) domain.Truth {
			if slices.ContainsFunc(values[own:], func(v domain.Value) bool { return v.Kind == domain.Exact && v.Text == yes }) {
				return isNotOneNode(values[:own])
			}
			return domain.False
		}
	}
}

// isTested reports whether a condition has read a path, or a node around it or inside it.
func (as *assigner) isTested(p net.AccessPath) bool {
	for read := range as.tested {
		if read.Depth() > 0 && read.MayOverlap(p) {
			return true
		}
	}
	return false
}

// sourceAssumption returns the assumption under which a missing source node is a fault, or ""
// if it is one on this engine anyway.
func (as *assigner) sourceAssumption() string {
	if !ast.Lacks(as.process.Engine, ast.MakesMissingSource) {
		return "OpenESB is taken not to make the node"
	}
	return ""
}

// targetAssumption is sourceAssumption for a missing target node.
func (as *assigner) targetAssumption() string {
	if ast.InDoubt(as.process.Engine, ast.MakesMissingTarget) {
		return "the engine is taken not to make the node, which OpenESB would"
	}
	return ""
}

// farPosition is past the end of any list. Only a message that is given as plain
// text, which is the value of every path, has a node there.
const farPosition = 1 << 20

// siblings returns the paths from which isNotOneNode tells whether an expression selects
// several nodes. For the step item in $order/item/id, they are $order/item[2],
// $order/item[2]/id and $order/item[farPosition].
func (as *assigner) siblings(x *net.Expression) (paths []net.AccessPath) {
	path, ok := x.XPath.(*xpath.Path)
	if !ok || ast.Has(as.process.Engine, ast.CopiesLists) {
		return nil
	}
	for i, step := range path.Steps {
		if step.Predicates != nil || step.Axis != xpath.Child || as.lists[step.Name]+as.options.Lists[step.Name] == 0 {
			continue
		}
		at := func(position, steps int) net.AccessPath {
			own := &xpath.Path{Start: path.Start, Steps: slices.Clone(path.Steps[:steps])}
			own.Steps[i].Predicates = []xpath.Expr{&xpath.Number{Value: float64(position)}}
			p, _ := x.PathOf(own)
			return p
		}
		paths = append(paths, at(2, i+1), at(2, len(path.Steps)), at(farPosition, i+1))
	}
	return paths
}

// isNotOneNode is given the value of a path, and then those of its siblings.
func isNotOneNode(values []domain.Value) domain.Truth {
	own, more := values[0].Kind, false
	for sibling := range slices.Chunk(values[1:], 3) {
		if sibling[2].Kind != domain.Absent {
			continue
		}
		if own == domain.Exact && sibling[1].Kind == domain.Exact {
			return domain.True
		}
		more = more || sibling[0].Kind != domain.Absent
	}
	if own == domain.Unknown {
		return domain.Undecided
	}
	return domain.TruthOf(own == domain.Absent && !more)
}

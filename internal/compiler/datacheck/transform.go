package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A transformOutput is a path in the result of a transform, at which a backward walk has ended.
type transformOutput struct {
	copy *net.Copy
	path net.AccessPath
}

// A gap is a need that the result of a transform can fail.
type gap struct {
	transform source.Pos
	// never says that the transform does not create the node. certain says that every run to the
	// need has that result, too.
	never, certain, several bool
}

// gapAt looks for the first step of a need that a transform before it may leave with no node, or with several.
func (ch *Checker) gapAt(s site) (gap, bool) {
	r := routeOf(s.In, s.Path)
	if len(ch.transforms) == 0 || r.end.IsZero() || ch.concurrentWriters(s.edge.Branch(), r.end) != nil {
		return gap{}, false
	}
	var found []gap
	for i := range r.legs {
		for _, h := range r.hypotheses(i, s.Need) {
			t := ch.traceBack(s, h)
			var gaps []gap
			for _, p := range t.outputs {
				if g, lacks := ch.gapIn(p, h, r.legs[i]); lacks {
					gaps = append(gaps, g)
				}
			}
			nevers := lists.Filter(gaps, func(g gap) bool { return g.never })
			if len(nevers) > 0 && len(nevers) == t.ends && !t.open {
				nevers[0].certain = true
				return nevers[0], true
			}
			found = append(found, gaps...)
		}
	}
	return lists.Find(found, func(gap) bool { return true })
}

// gapIn reports whether a hypothesis can hold in the result of one transform.
func (ch *Checker) gapIn(p transformOutput, h hypothesis, l leg) (gap, bool) {
	g, steps := gap{transform: p.copy.Pos, several: h.several}, p.path.Steps()[p.copy.To.Depth():]
	if steps[0].Name == p.copy.Transform.Root && p.copy.To.MayNameItself(steps[0]) {
		return g, false
	}
	nodes, parents := []*net.Shape{p.copy.Transform.Shape}, 0
	for _, step := range steps {
		if len(nodes) == 0 || slices.ContainsFunc(nodes, func(n *net.Shape) bool { return n.Open }) {
			return g, false // an earlier step has the gap, or nothing is known
		}
		parents = len(nodes)
		nodes = lists.Filter(lists.FlatMap(nodes, func(n *net.Shape) []*net.Shape { return n.Children }), func(n *net.Shape) bool { return n.Step == step })
	}
	repeats := slices.ContainsFunc(nodes, func(n *net.Shape) bool { return n.Repeated })
	switch {
	case !h.several && !repeats && len(nodes) < h.least:
		g.never = true
		return g, true
	case parents > 1 || len(nodes) != 1 || nodes[0].Unsure || l.pick == pickTested:
		return g, false
	case h.several && !repeats, !h.several && !nodes[0].Optional:
		return g, false
	case nodes[0].Like == nil:
		return g, !h.several
	}
	// The input decides, so ask the same of that.
	path, ok := nodes[0].Like.XPath.(*xpath.Path)
	if !ok || l.pick == pickIndexed || h.least > 1 {
		return g, false
	}
	input := ch.transforms[p.copy]
	input.Need = net.Need{Path: path, In: nodes[0].Like, NoneAllowed: h.several, SeveralAllowed: !h.several}
	return g, ch.fallibleAt(input) != nil
}

// checkTransforms reports each need that a transform is sure to fail. Of the needs that a
// transform only may fail, it reports the first.
func (ch *Checker) checkTransforms() {
	first := map[source.Pos]net.Assertion{}
	for s := range ch.sites {
		g, found := ch.gapAt(s)
		if !found || s.Caught && !g.certain {
			continue
		}
		const remedy = "make the node in the stylesheet, or let the copy ignore a missing source or insert a missing target"
		var finding net.Assertion
		switch line := g.transform.Line; {
		case g.certain && !s.Caught && !s.Excusable && s.After == nil:
			finding = warning(annotation.UncaughtFault, s.Pos, "%s selects nothing, since the transform on line %d never makes that node, and nothing catches the selectionFailure fault that follows; %s", s.Path, line, remedy)
			finding.Severity = source.Error
		case g.certain:
			finding = warning(ast.UndeclaredPath, s.Pos, "%s selects nothing, since the transform on line %d never makes that node; %s", s.Path, line, remedy)
		case g.never:
			finding = warning(annotation.SelectionFailure, s.Pos, "%s selects nothing after the transform on line %d, which never makes that node, and nothing catches the selectionFailure that follows; %s", s.Path, line, remedy)
		case first[g.transform].Rule != "":
			if finding = first[g.transform]; finding.Pos != s.Pos {
				continue
			}
		case g.several:
			finding = warning(annotation.SelectionFailure, s.Pos, "the transform on line %d may make several nodes at %s, and nothing catches the selectionFailure that follows; choose one by its position, or catch the fault", line, s.Path)
			first[g.transform] = finding
		default:
			finding = warning(annotation.SelectionFailure, s.Pos, "the transform on line %d makes %s only for some of its input, and nothing catches the selectionFailure that follows; count the nodes first, %s", line, s.Path, remedy)
			first[g.transform] = finding
		}
		for _, e := range s.edges() {
			e.Assertions = append(slices.Clip(e.Assertions), finding)
		}
	}
}

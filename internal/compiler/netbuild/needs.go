package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/datacheck"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// taskSpace begins the namespaces of Oracle's service for human tasks. Its schema lets
// all be left out, but it is the engine that fills the message.
const taskSpace = "http://xmlns.oracle.com/bpel/workflow/"

func (cu *cursor) needOf(pos source.Pos, x *net.Expression, path *xpath.Path) net.Need {
	_, caught := cu.catcher.catches(standardFault(selectionFailure))
	variable := cu.process.Info.References[path.Start]
	isTask := variable != nil && strings.HasPrefix(variable.MessageType.Space, taskSpace)
	return net.Need{Pos: pos, Path: path, In: x, Caught: caught && !cu.exitOnFault, Trusted: isTask}
}

// callNeeds lists the paths that getVariableData selects in a part of an expression.
func (cu *cursor) callNeeds(pos source.Pos, x *net.Expression, e xpath.Expr, after []net.Guard) (needs []net.Need) {
	if path := cu.process.Info.OneNode[e]; path != nil {
		n := cu.needOf(pos, x, path)
		n.After = after
		return []net.Need{n}
	}
	switch e := e.(type) {
	case *xpath.Negation:
		needs = cu.callNeeds(pos, x, e.X, after)
	case *xpath.Call:
		for _, arg := range e.Args {
			for _, n := range cu.callNeeds(pos, x, arg, after) {
				n.SeveralAllowed = n.SeveralAllowed || e.Prefix != "" && xpath.Expr(n.Path) == arg
				needs = append(needs, n)
			}
		}
	case *xpath.Binary:
		needs = cu.callNeeds(pos, x, e.X, after)
		if e.Op == xpath.And || e.Op == xpath.Or {
			after = append(slices.Clip(after), net.Guard{Condition: net.Compose(e.X, x), Want: e.Op == xpath.And})
		}
		needs = append(needs, cu.callNeeds(pos, x, e.Y, after)...)
	}
	return needs
}

// copyNeeds lists the paths of a copy that have to select one node.
func (cu *cursor) copyNeeds(c ast.Copy, from, to *net.Expression) (needs []net.Need) {
	if c.Kind != ast.Replace {
		return nil
	}
	if from != nil {
		if path, ok := from.XPath.(*xpath.Path); ok && path.Start != nil {
			needs = []net.Need{cu.needOf(c.Pos, from, path)}
		} else {
			needs = cu.callNeeds(c.Pos, from, from.XPath, nil)
		}
		for i := range needs {
			needs[i].NoneAllowed, needs[i].Excusable = c.IgnoreMissingFromData, c.IgnoreUninitializedFrom || !ast.Lacks(cu.process.Engine, ast.MakesMissingSource)
		}
		cu.warnOfPositions(c.Pos, from, needs)
	}
	if to == nil {
		return needs
	}
	if path, ok := to.XPath.(*xpath.Path); ok && path.Start != nil {
		n := cu.needOf(c.Pos, to, path)
		n.NoneAllowed = (c.InsertMissingToData || ast.Has(cu.process.Engine, ast.MakesMissingTarget)) && !datacheck.HasNoPosition(path)
		n.Excusable = c.IgnoreMissingFromData || c.IgnoreUninitializedFrom || ast.InDoubt(cu.process.Engine, ast.MakesMissingTarget)
		needs = append(needs, n)
	}
	return needs
}

func surelyFails(n net.Need) bool {
	return !n.NoneAllowed && n.After == nil && datacheck.HasNoPosition(n.Path)
}

const noPosition = "%s selects nothing, since XPath counts whole positions from 1"

// positionChecks has the fault of the first need that asks for a position such as 0.
func (cu *cursor) positionChecks(needs []net.Need) []check {
	if i := slices.IndexFunc(needs, surelyFails); i >= 0 && !cu.incomplete {
		return []check{violation(nil, selectionFailure, needs[i].Pos, noPosition, needs[i].Path)}
	}
	return nil
}

// warnOfPositions is for the paths with such a position that raise no certain fault.
func (cu *cursor) warnOfPositions(pos source.Pos, x *net.Expression, needs []net.Need) {
	for e := range xpath.Preorder(x.XPath) {
		path, isPath := e.(*xpath.Path)
		if !isPath || !datacheck.HasNoPosition(path) || slices.ContainsFunc(needs, surelyFails) {
			continue
		}
		d := assertion(ast.UndeclaredPath, source.Warning, pos, noPosition+"; correct the index", path).Diagnostic
		if d.File = cu.process.FileOf(pos); !slices.Contains(cu.Net.Warnings, d) {
			cu.Net.Warnings = append(slices.Clip(cu.Net.Warnings), d)
		}
	}
}

// noteReads tells the data checks of an expression that the next step evaluates.
func (ra *raiser) noteReads(x *net.Expression) {
	needs := ra.callNeeds(x.Pos, x, x.XPath, nil)
	ra.warnOfPositions(x.Pos, x, needs)
	ra.check(ra.positionChecks(needs)...)
	ra.mayLackNode(needs)
	ra.At.Reads, ra.At.Needs = append(ra.At.Reads, x.Reads(x.XPath)...), append(ra.At.Needs, needs...)
}

func (a *assignment) allNeeds() (needs []net.Need) {
	for _, c := range a.copies {
		needs = append(needs, c.Needs...)
	}
	return needs
}

// mayLackNode adds an edge that raises selectionFailure for a catchAll, if a schema or a
// transform allows one of some paths to select no node or several. checkData later removes the
// edge if a condition guards the path. If a handler names the fault, mayFail adds the edge
// whatever the schema says.
func (ra *raiser) mayLackNode(needs []net.Need) {
	i := slices.IndexFunc(needs, func(n net.Need) bool { return n.Caught && (ra.transforms || datacheck.MayFail(n)) })
	f := standardFault(selectionFailure)
	if byName, _ := ra.catcher.catches(f); i < 0 || byName || ra.incomplete {
		return
	}
	ra.Only(net.Abstract, func() {
		e := ra.raise(f, "The "+ra.description()+" fails with "+selectionFailure)
		e.FailsNeed = true
		e.Assume("a valid message may have no node, or several, where this %s needs one, and a catchAll then gets selectionFailure", ra.description())
	})
}

// checkData adds the findings that take a walk through the finished net.
func (b *builder) checkData() {
	if b.incomplete || b.err() != nil {
		return
	}
	checker := datacheck.New(b.ctx, b.Net)
	if needless := append(b.assigns.narrowSkips(checker), checker.GuardedFaults()...); needless != nil {
		gone := make([]bool, len(b.Net.Edges))
		for _, e := range needless {
			gone[e.ID] = true
		}
		b.Net.Edges = slices.DeleteFunc(b.Net.Edges, func(e *net.Edge) bool { return gone[e.ID] })
		checker = datacheck.New(b.ctx, b.Finish())
	}
	declared := datacheck.Declarations{Isolated: map[int]bool{}, External: map[string]bool{}}
	for _, f := range b.frames {
		declared.Isolated[f.activity] = f.scope.Isolated
		for _, v := range f.scope.Variables {
			if v.Key != "" {
				declared.External[v.Name], declared.External[v.Key] = true, true
			}
		}
	}
	checker.Check(declared)
}

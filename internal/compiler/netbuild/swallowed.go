package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// warnOfSwallowedFaults marks each catchAll that does nothing while a caller waits, and each
// normal answer. The search reports the former if a run leads from it to one of the latter.
func (ms *messenger) warnOfSwallowedFaults(callbacks []*callback) {
	idle := map[source.Pos]bool{}
	for _, f := range ms.frames {
		if h := f.scope.CatchAll; h != nil && doesNothing(h.Body) {
			idle[h.Pos] = true
		}
	}
	var waiting []*net.Expression
	if open := ms.requests.anyOpen(func(*request) bool { return true }); open != nil {
		waiting = append(waiting, open)
	}
	for _, c := range callbacks {
		waiting = append(waiting, c.awaited)
	}
	if len(idle) == 0 || waiting == nil {
		return
	}
	answer := assertion(annotation.SwallowedFault, source.Note, ms.process.Pos, "the caller gets a normal answer")
	for _, e := range ms.Net.Edges {
		switch {
		case e.Kind == net.Merge && idle[e.Pos]:
			e.Assert(assertion(annotation.SwallowedFault, source.Warning, e.Pos,
				"this catchAll does nothing, and the caller then gets a normal answer as if nothing had failed; reply with a fault, note the failure in the answer, or rethrow"), net.AnyOf(waiting...))
		case e.Kind != net.Send || e.Message.Fault != "":
		case !e.Message.Request.IsZero(), slices.ContainsFunc(callbacks, func(c *callback) bool { return c.isNormal(e) }):
			e.Assert(answer, nil)
		}
	}
}

// isNormal reports whether an edge calls back with an operation that is not named as a failure.
// A callback has no faults, so nothing but the name tells.
func (c *callback) isNormal(e *net.Edge) bool {
	named := func(word string) bool { return strings.Contains(strings.ToLower(e.Message.Operation), word) }
	return slices.Contains(c.calls, e) && !slices.ContainsFunc([]string{"fault", "error", "fail"}, named)
}

func doesNothing(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		switch a.(type) {
		case *ast.Empty, *ast.Sequence, *ast.Flow, *ast.Scope:
			if a.Head().Sources != nil {
				return false
			}
		default:
			return false
		}
	}
	return true
}

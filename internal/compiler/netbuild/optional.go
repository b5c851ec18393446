package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// skipCopies adds the twin of an assign's edge on which the copies that ignore a
// missing source leave their targets unset.
func (as *assigner) skipCopies(a *assignment, whole *net.Edge) {
	if a.skips == nil {
		return
	}
	e := as.Connect(net.Act, as.name()+"_skips", "The process skips a copy whose source is missing", whole.From[0], whole.To[0])
	e.Require(net.AnyOf(a.skips...)).Assume("the source of a copy that ignores its lack may be missing, which leaves the target unset")
	for i, c := range a.copies {
		if !slices.Contains(a.skipped, i) {
			e.Copies = append(e.Copies, c)
		}
	}
}

// leavesUnset returns when an optional copy may leave its target without a value.
func (as *assigner) leavesUnset(c ast.Copy, from *net.Expression, target use) (when *net.Expression, possible bool) {
	unset, possible := as.init.isUnset(target, false)
	if !possible || from == nil {
		return nil, false
	}
	if _, whole := from.XPath.(*xpath.Variable); c.IgnoreMissingFromData && !whole {
		if path, exact := from.Locate(from.XPath); !path.IsZero() && (!exact || !path.Occurs().Required) {
			return unset, true
		}
	}
	var lacking []*net.Expression
	for _, u := range surelyRead(from, from.XPath) {
		if condition, possible := as.init.isUnset(u, false); possible && c.IgnoreUninitializedFrom {
			lacking = append(lacking, condition)
		}
	}
	return net.AllOf(unset, net.AnyOf(lacking...)), lacking != nil
}

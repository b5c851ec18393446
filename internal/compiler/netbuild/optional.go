package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/datacheck"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// skipCopies adds a twin of an assign's edge. On the twin, each copy with ignoreMissingFromData
// or ignoreUninitializedFromVariable is skipped, and leaves its target uninitialised.
func (as *assigner) skipCopies(a *assignment, whole *net.Edge) {
	if a.skips == nil {
		return
	}
	e := as.Connect(net.Act, as.name()+"_skips", "The process skips a copy whose source is missing", whole.From[0], whole.To[0])
	e.Require(net.AnyOf(a.skips...)).Assume("the source of a copy that ignores its lack may be missing, which leaves the target unset")
	optional := map[source.Pos]bool{}
	for i, c := range a.copies {
		if slices.Contains(a.skipped, i) {
			optional[c.Pos] = true
		} else {
			e.Copies = append(e.Copies, c)
		}
	}
	as.optionalAssigns = append(as.optionalAssigns, optionalAssign{whole, e, optional})
}

// An optionalAssign is an assign with a copy that may be skipped. It has two edges: one that
// makes all copies, and a twin that skips the optional ones.
type optionalAssign struct {
	whole, twin *net.Edge
	optional    map[source.Pos]bool // the copies that the twin skips
}

// narrowSkips restores, on each twin, the copies whose source is known to exist, for example
// because a condition has tested for it. It returns the twins that then skip nothing.
func (as *assigner) narrowSkips(checker *datacheck.Checker) (needless []*net.Edge) {
	for _, s := range as.optionalAssigns {
		if dropped(s.whole) || dropped(s.twin) {
			continue
		}
		made := map[source.Pos]bool{}
		for i, c := range s.whole.Copies {
			made[c.Pos] = made[c.Pos] || s.optional[c.Pos] && c.Target != nil && checker.HasSource(s.whole, i)
		}
		// The notes that a skipped copy would make have that copy's position.
		s.twin.Copies = slices.DeleteFunc(slices.Clone(s.whole.Copies), func(c net.Copy) bool { return s.optional[c.Pos] && c.To.IsRegister() && !made[c.Pos] })
		if len(s.twin.Copies) == len(s.whole.Copies) {
			needless = append(needless, s.twin)
		}
	}
	return needless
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

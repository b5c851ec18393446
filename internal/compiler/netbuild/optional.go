package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// skipCopies adds the twin of an assign's edge on which the copies that ignore a
// missing source leave their targets unset.
func (b *builder) skipCopies(a *assignment, whole *Edge) {
	if a.skips == nil {
		return
	}
	e := b.connect(Act, b.name()+"_skips", "The process skips a copy whose source is missing", whole.From[0], whole.To[0])
	e.require(anyOf(a.skips...)).assume("the source of a copy that ignores its lack may be missing, which leaves the target unset")
	for i, c := range a.copies {
		if !slices.Contains(a.skipped, i) {
			e.Copies = append(e.Copies, c)
		}
	}
}

// leavesUnset returns when an optional copy may leave its target without a value.
func (b *builder) leavesUnset(c ast.Copy, from *Expression, target use) (when xpath.Expr, possible bool) {
	unset, possible := b.isUnset(target, false)
	if !possible || from == nil || b.options.Concrete {
		return nil, false
	}
	if _, whole := from.XPath.(*xpath.Variable); c.IgnoreMissingFromData && !whole {
		if place, exact := from.locate(from.XPath); place != "" && (!exact || !b.net.Occurs(place).Required) {
			return unset, true
		}
	}
	var lacking []xpath.Expr
	for _, u := range surelyRead(from, from.XPath) {
		if condition, possible := b.isUnset(u, false); possible && c.IgnoreUninitializedFrom {
			lacking = append(lacking, condition)
		}
	}
	return allOf(unset, anyOf(lacking...)), lacking != nil
}

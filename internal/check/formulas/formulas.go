// Package formulas has the queries and rewrites of formulas that several packages
// need in order to agree with MCMAS, and that are no part of the public API.
package formulas

import (
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// WithContent rewrites each Fu(i, j, f) as Fu(i, j, f) and f, which is how ispl.Encode
// writes it. By the definition of Fu the two mean the same, but MCMAS's Fu alone can
// hold before the content does. The formula must be well formed.
func WithContent(f *formula.Formula) *formula.Formula {
	changed := *f
	changed.Args = lists.Map(f.Args, WithContent)
	if f.Op == formula.OpFu {
		return formula.New(formula.OpAnd, &changed, changed.Args[0])
	}
	return &changed
}

// HasCommitment reports whether C, Fu or Committed occurs in a formula.
func HasCommitment(f *formula.Formula) bool {
	return has(f, formula.OpC, formula.OpFu, formula.OpCommitted)
}

// HasATL reports whether an operator of ATL occurs in a formula.
func HasATL(f *formula.Formula) bool {
	return has(f, formula.OpCanX, formula.OpCanF, formula.OpCanG, formula.OpCanU)
}

func has(f *formula.Formula, ops ...formula.Op) bool {
	return slices.Contains(ops, f.Op) || slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return has(arg, ops...) })
}

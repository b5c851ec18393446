package pipeline

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// explainStart explains a verdict that an initial state decides alone, and that therefore has
// no steps to show. For example, the invariant "x < 2" is false at once if x starts at 2. It
// returns "" for a formula such as "EF done", which is false because no run exists.
func (s subject) explainStart(f *formula.Formula, holds, traced bool) string {
	var reason string
	switch {
	case !isTemporal(f):
		reason = fmt.Sprintf("It asks only about the start, and is %t there", holds)
	case traced && decidedByOneState(f, holds):
		reason = fmt.Sprintf("It is already %t at the start, before any step", holds)
	default:
		return ""
	}
	if s.startValues != nil {
		if values := s.startValues(f); values != "" {
			reason += ": " + values
		}
	}
	return reason + "."
}

// decidedByOneState reports whether a formula gets a truth value from one state that a run
// reaches: AG is made false in that way, and EF true.
func decidedByOneState(f *formula.Formula, value bool) bool {
	switch f.Op {
	case formula.OpAG, formula.OpEF:
		return value == (f.Op == formula.OpEF)
	case formula.OpNot:
		return decidedByOneState(f.Args[0], !value)
	case formula.OpAnd, formula.OpOr:
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !decidedByOneState(arg, value) })
	default:
		return !isTemporal(f)
	}
}

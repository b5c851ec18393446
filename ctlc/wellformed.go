package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// wellFormed reports whether a formula, which may have been built by hand, has
// no cycle and the operands that its operators take. It records an error if not.
func (r *reducer) wellFormed(f *formula.Formula) bool {
	if f == nil {
		r.errorf(&formula.Formula{}, "a formula is missing")
		return false
	}
	if finished, seen := r.checked[f]; seen {
		if !finished {
			r.errorf(f, "the formula is an operand of itself")
		}
		return finished
	}
	if least, most := arity(f); len(f.Args) < least || len(f.Args) > most {
		r.errorf(f, "the operator cannot have %d operands", len(f.Args))
		return false
	}
	if len(f.Args) == 0 {
		return true
	}
	r.checked[f] = false
	if slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !r.wellFormed(arg) }) {
		delete(r.checked, f)
		return false
	}
	r.checked[f] = true
	return true
}

func arity(f *formula.Formula) (least, most int) {
	switch f.Op {
	case formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpVariable:
		return 0, 0
	case formula.OpAnd, formula.OpOr:
		return 1, len(f.Args)
	case formula.OpImplies, formula.OpEU, formula.OpAU, formula.OpAW, formula.OpCanU, formula.OpU,
		formula.OpWCC, formula.OpSCC, formula.OpFuW, formula.OpFuS, formula.OpCaS, formula.OpReS, formula.OpDeS:
		return 2, 2
	default:
		return 1, 1
	}
}

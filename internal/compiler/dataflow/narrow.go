package dataflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// maxNarrowed is the most operands that a guard may have and still narrow their values, since
// each operand costs further evaluations.
const maxNarrowed = 16

// A guard that drops less than one in leastGain of a slot's values leaves them as they
// are. Otherwise each of a chain of n tests would have its own set of up to n values.
const leastGain = 256

// narrowed maps an operand of a guard to the values with which the guard can hold. It has only
// the operands that lose some value.
type narrowed map[*Slot]domain.Set

// A narrowing caches the last result of Analysis.narrow for one edge. The sweeps after the
// first mostly ask the same question again.
type narrowing struct {
	before []domain.Set // by operand
	after  narrowed
	passes bool
}

// narrow drops the values with which an edge's guard cannot hold.
func (a *Analysis) narrow(e *net.Edge, view View) (View, narrowed, bool) {
	filter, guarded := a.Filters[e]
	if !guarded {
		return view, nil, true
	}
	last := a.narrowings[e.ID]
	if last == nil || !slices.EqualFunc(filter.Operands, last.before, func(s *Slot, values domain.Set) bool { return view(s).Equal(values) }) {
		last = &narrowing{before: make([]domain.Set, len(filter.Operands))}
		last.after, last.passes = filter.narrow(view)
		a.narrowings[e.ID] = last
	}
	// An equal set takes the place of the old one too, since a set is compared with itself at once.
	for i, s := range filter.Operands {
		last.before[i] = view(s)
	}
	if !last.passes {
		return nil, nil, false
	}
	return func(s *Slot) domain.Set {
		if values, ok := last.after[s]; ok {
			return values
		}
		return view(s)
	}, last.after, true
}

func (f Filter) narrow(view View) (narrowed, bool) {
	if passes := f.Passes(view); !passes || len(f.Operands) > maxNarrowed {
		return nil, passes
	}
	left := narrowed{}
	for _, s := range f.Operands {
		values := view(s)
		if len(values) <= 1 {
			continue
		}
		if allowed := values.Narrowed(f.Allows(s, view), len(values)/leastGain); len(allowed) == 0 {
			return nil, false
		} else if len(allowed) < len(values) {
			left[s] = allowed
		}
	}
	return left, true
}

package dataflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// mostNarrowed bounds the operands of a guard that narrows their values, which
// takes an evaluation for each.
const mostNarrowed = 16

// A guard that drops less than one in leastGain of a slot's values leaves them as they
// are. Otherwise each of a chain of n tests would have its own set of up to n values.
const leastGain = 256

// narrowed has the values that a guard leaves of those operands from which it drops some.
type narrowed map[*Slot]domain.Set

// A narrowing is what a guard left of its operands when it was last asked. The
// passes after the first mostly ask the same again.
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
	if passes := f.Passes(view); !passes || len(f.Operands) > mostNarrowed {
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

package dataflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// mostNarrowed bounds the operands of a guard that narrows their values, which
// takes an evaluation for each.
const mostNarrowed = 16

// A narrowing is what a guard left of its operands when it was last asked. The
// passes after the first mostly ask the same again.
type narrowing struct {
	before []domain.Set // by operand
	after  environment
	passes bool
}

// narrow drops the values with which an edge's guard cannot hold.
func (a *Analysis) narrow(e *net.Edge, view View) (View, environment, bool) {
	filter, guarded := a.Filters[e]
	if !guarded {
		return view, nil, true
	}
	last := a.narrowings[e.ID]
	if last == nil || !slices.EqualFunc(filter.Operands, last.before, func(s *Slot, values domain.Set) bool { return view(s).Equal(values) }) {
		last = &narrowing{before: make([]domain.Set, len(filter.Operands))}
		for i, s := range filter.Operands {
			last.before[i] = view(s)
		}
		last.after, last.passes = filter.narrow(view)
		a.narrowings[e.ID] = last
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

func (f Filter) narrow(view View) (environment, bool) {
	if passes := f.Passes(view); !passes || len(f.Operands) > mostNarrowed {
		return nil, passes
	}
	narrowed := environment{}
	for _, s := range f.Operands {
		values := view(s)
		if len(values) <= 1 {
			continue
		}
		var tried domain.Set
		trial := func(other *Slot) domain.Set {
			if other == s {
				return tried
			}
			return view(other)
		}
		narrowed[s] = values.Filter(func(one domain.Set) bool {
			tried = one
			return f.Passes(trial)
		})
		if len(narrowed[s]) == 0 {
			return nil, false
		}
	}
	return narrowed, true
}

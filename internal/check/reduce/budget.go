package reduce

import (
	"cmp"
	"errors"

	"github.com/troth-verify/troth/ctlc"
)

// FullBudget is the most states for which the full search is made unasked. It is small
// enough that finding a model to be over it takes a fraction of a second.
const FullBudget = 200_000

// WithinBudget returns the limits with which the full search is tried first.
func WithinBudget(limits ctlc.Options) ctlc.Options {
	limits.MaxStates = min(cmp.Or(limits.MaxStates, FullBudget), FullBudget)
	return limits
}

// OverBudget reports whether that search has ended for the model's size, so that a
// reduced search is to follow. If [New] then returns [ErrUnstructured], only the full
// search without the budget is left.
func OverBudget(err error) bool {
	return errors.Is(err, ctlc.ErrStateLimit) || errors.Is(err, ctlc.ErrMemoryLimit)
}

// Package uniform checks formulas as MCMAS does with -uniform. Some agents get a uniform
// strategy in place of their protocol: one enabled action for each local state. Each
// choice of strategies gives a system with its own reachable states, and a formula is
// true if it holds in some system.
//
// If a Buyer may pay or rest while paid is false, there are two systems. AF paid is true,
// since it holds in the system in which the Buyer pays.
//
// The search needs the evaluator's internals, so its code is in ctlc/uniform.go.
// This package is the module's way to it.
package uniform

import (
	"context"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
)

// A Search looks for systems in which formulas hold. It is for one goroutine at a time.
//
// A system with no fair path satisfies every formula. It counts in the readings of
// MCMAS, and not in the Standard one.
type Search interface {
	// Find returns a checker for a system in which a formula holds, or nil if there is
	// none. A limit is a *ctlc.LimitError.
	Find(f *formula.Formula) (*ctlc.Checker, error)
	// Tried returns the number of systems that have been tried, and the states of the largest.
	Tried() (systems, states int)
}

// NewSearch returns a search in which some agents of an ISPL model follow strategies. Of
// the options, MaxStates bounds each system, and also the states of all that fail for
// one formula. Task is not used.
func NewSearch(ctx context.Context, model ctlc.Model, agents []string, reading ctlc.Reading, options ctlc.Options) (Search, error) {
	// There is no checker yet, and this one method needs none.
	search, err := opaque.Value((*ctlc.Checker)(nil)).NewUniformSearch(ctx, model, agents, reading, options)
	if err != nil {
		return nil, err
	}
	return search, nil
}

package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// An interpreted model is an interpreted system, as in ISPL. Uniform strategies,
// witnesses of ATL and conditional commitments need one.
type interpreted interface {
	Model
	Viewer
	Grouper
	Colourer
	FairModel
	Game
	strategy.Agents[Steps]
}

// interpretedOf returns a model as an interpreted system, or nil if it is none.
func interpretedOf(model Model) interpreted {
	system, _ := opaque.As[interpreted](model)
	return system
}

func allFree(model interpreted) []int {
	return slices.Repeat([]int{strategy.Free}, len(model.Agents()))
}

// A strategist is a Checker with the methods about strategies, which are not public.
// Other packages of the module get it from opaque.Value(checker).
type strategist struct{ *Checker }

type hiddenStrategist = opaque.Handle[strategist] //nolint:unused // as its field

type hiddenStepInfo = opaque.Handle[strategy.StepInfo] //nolint:unused // as its field

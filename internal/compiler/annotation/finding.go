package annotation

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Finding is a fault of a process or a clause, with a run that shows it if there is one.
type Finding struct {
	source.Diagnostic
	Trace []ctlc.Action
	// AtLastStep says that the fault lies in the last step of the run, not in the state after
	// it. So the run shows it just as well without the steps that this one does not depend on.
	AtLastStep bool
	// OnTime says that timers fire in the run, and that it is known to fit their lengths.
	OnTime bool
	// Clause is the ID of the clause that the finding is about, if any.
	Clause string
	// Field is, for a field that a clause does not always deliver, its name in Event.From.
	Field AccessPath
}

// HasTimer reports whether a timer of known length fires in a run.
func (c *Composition) HasTimer(run []ctlc.Action) bool {
	return slices.ContainsFunc(run, func(a ctlc.Action) bool { return a != ctlc.Rest && c.Steps[a].Timing.Timer != 0 })
}

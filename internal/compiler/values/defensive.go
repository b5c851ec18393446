package values

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Defensive reports, for each activity, whether it may be there only for data that breaks its
// schema. An example is an else after a branch for each value of an enumeration. It is no fault
// if no run reaches such an activity. They are found by a second analysis, in which partners
// may send anything.
func (v *Values) Defensive(ctx context.Context) []bool {
	activities := v.net.Activities
	defensive, decides := make([]bool, len(activities)), make([]bool, len(activities))
	narrowed := false
	for c, e := range v.neededConditions() {
		for _, l := range c.leaves {
			bySchema := l.booleanElement() != "" || slices.ContainsFunc(l.list, func(o *operand) bool {
				return slices.ContainsFunc(v.fieldsIn(o.term, e.From[0]), func(f *field) bool { return f.narrowed })
			})
			if narrowed = narrowed || bySchema; bySchema && e.Activity != annotation.None {
				decides[e.Activity] = true
			}
		}
	}
	if !narrowed {
		return defensive
	}
	lenient := newValues(v.net, dataflow.New(ctx, v.net))
	lenient.lenient = true
	lenient.track(nil)
	lenient.analysis.Solve()
	withValid, withAny := reached(v.net, v.analysis), reached(v.net, lenient.analysis)
	for i, a := range activities {
		// The analysis looks at one value at a time, so it may take a branch to be reached that is not.
		defensive[i] = withAny[i] && (!withValid[i] || a.Parent != annotation.None && decides[a.Parent])
	}
	return defensive
}

// reached tells, by activity, whether an analysis lets a run come to it.
func reached(n *net.Net, analysis *dataflow.Analysis) []bool {
	reached := make([]bool, len(n.Activities))
	for _, e := range n.Edges {
		for a := e.Activity; analysis.Passes(e) && a != annotation.None && !reached[a]; a = n.Activities[a].Parent {
			reached[a] = true
		}
	}
	return reached
}

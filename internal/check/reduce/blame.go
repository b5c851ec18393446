package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Blame returns the result of the function Blame for the latest search that a limit has
// stopped, or "".
func (r *Reducer) Blame() string { return r.blame }

// A contributor is something that multiplies states: the parallel branches that one step
// starts, or the data that the process keeps. Its bits are the entropy of its variables.
type contributor struct {
	first     int // the transition that starts the branches, or first writes such data
	bits      float64
	variables int
}

// Blame names the construct of a process that most states of an unfinished graph come from,
// with what to try, or returns "" if none stands out. It looks at a sample of the newest states,
// and adds up the entropy of each variable for the construct that the variable belongs to.
func Blame(system *automata.System, graph *ctlc.Graph) string {
	const leastStates = 100
	sampleSize := min(512, graph.Len()/2)
	composition := annotation.Of(system)
	if composition == nil || graph.Len() < leastStates {
		return ""
	}
	layout, stride := packed.NewLayout(system.Types()), max(graph.Len()/2/sampleSize, 1)
	entropy := func(v expr.Var) (bits float64) {
		counts := map[int]float64{}
		for i := range sampleSize {
			counts[layout.Slot(v).Get(graph.State(ctlc.ID(graph.Len()-1-i*stride)))]++
		}
		for _, count := range counts {
			bits -= count / float64(sampleSize) * math.Log2(count/float64(sampleSize))
		}
		return math.Round(bits*100) / 100
	}

	forks, data := map[int]*contributor{}, &contributor{first: annotation.None}
	// The message gives one variable as an example, and prefers one that the user wrote.
	weights, highest := map[automata.Role]float64{annotation.Data: 4, annotation.Colour: 2, annotation.Provenance: 1, annotation.Buffer: 1}, 0.0
	counted := make([]bool, len(system.Variables))
	for t, transition := range system.Transitions {
		own := composition.Locations[composition.Steps[t].From].Channel
		for _, a := range transition.Assignments {
			v := system.Variables[a.Var]
			if counted[a.Var] || a.Var == own || a.Value.Op == expr.OpConst && a.Value.Value == v.Initial || v.Role == annotation.Turn {
				continue
			}
			counted[a.Var] = true
			s, bits := data, entropy(a.Var)
			if v.Role == annotation.Channel {
				forks[t] = cmp.Or(forks[t], &contributor{first: t})
				s = forks[t]
			} else if score := bits * weights[v.Role]; score > highest+0.1 && transition.Origin.Line > 0 {
				s.first, highest = t, score
			}
			if s.bits += bits; bits > 0 || s != data {
				s.variables++
			}
		}
	}
	var all []*contributor
	concurrency := 0.0
	for _, s := range forks {
		all, concurrency = append(all, s), concurrency+s.bits
	}
	// The data of a branch varies with its location, so data has to vary far more than
	// locations to count as the cause.
	if concurrency > 2 && concurrency > data.bits/4 {
		return blameFork(system, slices.MaxFunc(all, func(a, b *contributor) int { return cmp.Or(cmp.Compare(a.bits, b.bits), b.first-a.first) }))
	} else if data.first == annotation.None || data.bits < 3 {
		return ""
	}
	return fmt.Sprintf("most states come from the combinations of what the process keeps of earlier steps, such as that on %s; "+
		"test each answer soon after it comes, or check a part between start and end labels", source.LineOf(system.Transitions[data.first].Origin))
}

func blameFork(system *automata.System, fork *contributor) string {
	composition := annotation.Of(system)
	a := composition.Steps[fork.first].Activity
	switch ofNoActivity := a == annotation.None || system.Transitions[fork.first].Origin.Line == 0; {
	case composition.IsComposed() && (ofNoActivity || fork.first == 0):
		return fmt.Sprintf("most states come from the %d processes that run side by side; check fewer of them together", fork.variables)
	case ofNoActivity:
		return fmt.Sprintf("most states come from the %d branches that run side by side, such as event handlers; "+
			"check the process with fewer of them, or let them share less", fork.variables)
	}
	activity := composition.Activities[a]
	return fmt.Sprintf("most states come from the %d parallel branches of the %s on %s; check it with fewer branches, or let them share less",
		fork.variables, strings.TrimSpace("<"+activity.Type+"> "+activity.Name), source.LineOf(activity.Pos))
}

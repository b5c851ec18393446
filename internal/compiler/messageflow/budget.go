package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// mostAddedStates bounds the states that messages add at one location. Each variable
// that may or may not hold one doubles them. The largest public process has half as many.
const mostAddedStates = 1 << 14

// addsTooManyStates reports whether the slots from first on can be filled in too many
// ways at some location. Those with the same values are taken to be copies of each other.
func (c *Provenance) addsTooManyStates(n *net.Net, first int) bool {
	for _, l := range n.Locations {
		if c.analysis.Poll(); c.analysis.Reaches(l) && addedStates(c.analysis.Live(l), c.analysis.At(l), first) > mostAddedStates {
			return true
		}
	}
	return false
}

func addedStates(slots []*dataflow.Slot, view dataflow.View, first int) int {
	ways := 1
	var seen []domain.Set
	for _, s := range slots {
		if s.Index() < first {
			continue
		}
		values := view(s)
		if len(values) < 2 || slices.ContainsFunc(seen, values.Equal) {
			continue
		}
		if ways, seen = ways*len(values), append(seen, values); ways > mostAddedStates {
			break
		}
	}
	return ways
}

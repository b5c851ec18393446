package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Past these bounds the next layout is tried.
const (
	// maxMixtures bounds the sets of several messages, in all slots together or in one send. A
	// process that gathers data from many partners in one variable has a case for each such set.
	maxMixtures = 48
	// A message with many classes has a case for each class at each send that passes it on. The
	// cases of all sends may number deliveriesPerEdge for each edge, plus spareDeliveries.
	deliveriesPerEdge = 4
	spareDeliveries   = 4096
	// maxFields bounds the cells of one send. Each is followed back to its writer past the writers
	// of all the others, which takes quadratic time.
	maxFields = 512
	// maxAddedStates bounds the factor by which the slots multiply the states at one location. Each
	// slot that may or may not hold a message doubles it. The largest public process needs half of
	// this.
	maxAddedStates = 1 << 14
	// maxAddressees bounds the parties that one cell is passed on to. Their buffers are filled
	// together and emptied one by one, so each of them adds states.
	maxAddressees = 64
	// maxSentCells bounds the cells of all sends together.
	maxSentCells = 2048
)

// Up to these bounds a send with wanted messages is split into cases, since ISPL has no
// conditional delivery: a service cannot read the process's variables.
const (
	maxWantedMixtures     = 4096
	spareWantedDeliveries = 65536
)

// isTooWide reports whether the net alone shows, before any solving, that not all messages can
// be followed.
func (pr *Provenance) isTooWide(n *net.Net, demand Demand) bool {
	addressees := map[net.AccessPath][]string{}
	for _, e := range n.Edges {
		cells := pr.cells.sent(e)
		if len(cells) > maxFields {
			return true
		} else if demand.All {
			continue
		}
		for _, cell := range cells {
			if !slices.Contains(addressees[cell], e.Message.Party) {
				addressees[cell] = append(addressees[cell], e.Message.Party)
			}
			if len(addressees[cell]) > maxAddressees || len(addressees) > maxSentCells {
				return true
			}
		}
	}
	return false
}

// budgetDeliveries finds the sends that would be split into too many transitions, alone or
// together with the sends before them. In the last layout such a send becomes conditional. In
// the others, it puts the layout over budget.
func (pr *Provenance) budgetDeliveries(n *net.Net) {
	left, most := spareDeliveries, maxMixtures
	if pr.layout != allMessages {
		left = spareWantedDeliveries
	}
	if pr.layout == bySender {
		most = maxWantedMixtures
	}
	if left += deliveriesPerEdge * len(n.Edges); pr.layout != bySender && pr.leastDeliveries(n) > left {
		pr.overBudget = true
	}
	for _, e := range n.Edges {
		if pr.overBudget || e.Kind != net.Send || !pr.analysis.Passes(e) {
			continue
		}
		pr.analysis.Poll()
		switch cases, few := pr.deliveryCases(e, most); {
		case few && cases <= max(left, 1):
			left -= cases
		case pr.layout == bySender:
			pr.conditional[e] = true
		default:
			pr.overBudget = true
		}
	}
}

// leastDeliveries returns a lower bound on the cases of all sends, by counting only the widest
// slot of each.
func (pr *Provenance) leastDeliveries(n *net.Net) (cases int) {
	for _, e := range n.Edges {
		if e.Kind != net.Send || !pr.analysis.Passes(e) {
			continue
		}
		view, widest := pr.analysis.Passing(e), 0
		for _, s := range pr.slotsOf(pr.cells.sent(e), everyone) {
			widest = max(widest, view.Breadth(s))
		}
		cases += widest
	}
	return cases
}

// deliveryCases counts the cases of a send. It returns false if the senders' messages combine
// in too many ways.
func (pr *Provenance) deliveryCases(e *net.Edge, most int) (cases int, few bool) {
	view, cells := pr.analysis.Passing(e), pr.cells.sent(e)
	cases, widest := 1, 0
	times := func(ways int) bool {
		cases, widest = cases*ways, max(widest, ways)
		return cases <= max(widest, most)
	}
	for _, name := range pr.sendersOf(cells) {
		slots := pr.slotsOf(cells, name)
		if ways, plain := pr.plainWays(slots, view); plain && !times(ways) {
			return 0, false
		} else if plain {
			continue
		}
		for _, s := range pr.senders(slots, &dataflow.Choices{View: view}) {
			if !times(len(s.ways)) {
				return 0, false
			}
		}
	}
	return cases, true
}

// addsTooManyStates reports whether the slots from the index first on have too many
// combinations of values at some location. Slots with the same set of values are taken to be
// copies of each other, and count once.
func (pr *Provenance) addsTooManyStates(n *net.Net, first int) bool {
	for _, l := range n.Locations {
		if pr.analysis.Poll(); pr.analysis.Reaches(l) && addedStates(pr.analysis.Live(l, first), pr.analysis.At(l)) > maxAddedStates {
			return true
		}
	}
	return false
}

func addedStates(slots []*dataflow.Slot, view dataflow.View) int {
	ways := 1
	var seen []domain.Set
	for _, s := range slots {
		values := view(s)
		if len(values) < 2 || slices.ContainsFunc(seen, values.Equal) {
			continue
		}
		if ways, seen = ways*len(values), append(seen, values); ways > maxAddedStates {
			break
		}
	}
	return ways
}

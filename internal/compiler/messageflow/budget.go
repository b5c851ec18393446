package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Past these bounds the next layout is tried.
const (
	// A process that gathers data from many partners in one variable has a case for each
	// mixture of their messages. This bounds those in all variables, or in one send.
	mostMixtures = 48
	// One that passes on a message of many classes has a case for each class, at each send.
	deliveriesPerEdge = 4
	spareDeliveries   = 4096
	// Each cell of a message is followed back to its writer, past those of all the others.
	mostFields = 512
	// mostAddedStates bounds the states that messages add at one location. Each variable
	// that may or may not hold one doubles them. The largest public process has half as many.
	mostAddedStates = 1 << 14
	// mostAddressees bounds the parties that one cell is passed on to. Their buffers are
	// filled together, and then tell for the rest of a run how far it got.
	mostAddressees = 64
	// mostSentCells bounds those of all sends together.
	mostSentCells = 2048
)

// Up to these bounds a send with wanted messages is split into cases, since ISPL has no
// conditional delivery: a service cannot read the process's variables.
const (
	mostWantedMixtures    = 4096
	spareWantedDeliveries = 65536
)

// isTooWide reports whether it is plain from the net that not all messages can be followed.
func (c *Provenance) isTooWide(n *net.Net, demand Demand) bool {
	addressees := map[net.AccessPath][]string{}
	for _, e := range n.Edges {
		cells := c.cells.sent(e)
		if len(cells) > mostFields {
			return true
		} else if demand.All {
			continue
		}
		for _, cell := range cells {
			if !slices.Contains(addressees[cell], e.Message.Party) {
				addressees[cell] = append(addressees[cell], e.Message.Party)
			}
			if len(addressees[cell]) > mostAddressees || len(addressees) > mostSentCells {
				return true
			}
		}
	}
	return false
}

// budgetDeliveries finds the sends that would be split into too many transitions, alone
// or with those before them. In the last layout they become conditional.
func (c *Provenance) budgetDeliveries(n *net.Net) {
	left, most := spareDeliveries, mostMixtures
	if c.layout != allMessages {
		left = spareWantedDeliveries
	}
	if c.layout == bySender {
		most = mostWantedMixtures
	}
	if left += deliveriesPerEdge * len(n.Edges); c.layout != bySender && c.leastDeliveries(n) > left {
		c.overBudget = true
	}
	for _, e := range n.Edges {
		if c.overBudget || e.Kind != net.Send || !c.analysis.Passes(e) {
			continue
		}
		c.analysis.Poll()
		switch cases, few := c.deliveryCases(e, most); {
		case few && cases <= max(left, 1):
			left -= cases
		case c.layout == bySender:
			c.conditional[e] = true
		default:
			c.overBudget = true
		}
	}
}

// leastDeliveries counts the cases of all sends, as if each read only its widest slot.
func (c *Provenance) leastDeliveries(n *net.Net) (cases int) {
	for _, e := range n.Edges {
		if e.Kind != net.Send || !c.analysis.Passes(e) {
			continue
		}
		view, widest := c.analysis.Passing(e), 0
		for _, s := range c.slotsOf(c.cells.sent(e), everyone) {
			widest = max(widest, view.Breadth(s))
		}
		cases += widest
	}
	return cases
}

// deliveryCases counts those of a send, unless senders combine in more than so many ways.
func (c *Provenance) deliveryCases(e *net.Edge, most int) (cases int, few bool) {
	view, cells := c.analysis.Passing(e), c.cells.sent(e)
	cases, widest := 1, 0
	times := func(ways int) bool {
		cases, widest = cases*ways, max(widest, ways)
		return cases <= max(widest, most)
	}
	for _, name := range c.sendersOf(cells) {
		slots := c.slotsOf(cells, name)
		if ways, plain := c.plainWays(slots, view); plain && !times(ways) {
			return 0, false
		} else if plain {
			continue
		}
		for _, s := range c.senders(slots, &dataflow.Choices{View: view}) {
			if !times(len(s.ways)) {
				return 0, false
			}
		}
	}
	return cases, true
}

// addsTooManyStates reports whether the slots from first on can be filled in too many
// ways at some location. Those with the same values are taken to be copies of each other.
func (c *Provenance) addsTooManyStates(n *net.Net, first int) bool {
	for _, l := range n.Locations {
		if c.analysis.Poll(); c.analysis.Reaches(l) && addedStates(c.analysis.Live(l, first), c.analysis.At(l)) > mostAddedStates {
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
		if ways, seen = ways*len(values), append(seen, values); ways > mostAddedStates {
			break
		}
	}
	return ways
}

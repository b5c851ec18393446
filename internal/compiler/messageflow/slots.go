package messageflow

import (
	"maps"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// A layout is a way to keep in slots which messages the cells hold. Track takes the
// first that is within the budget.
type layout uint8

const (
	// allMessages gives each cell a slot, whose values are sets of messages.
	allMessages layout = iota
	// wantedMessages leaves the others out, and cells that always agree share a slot.
	// After "if (...) $best := $quote1; if (...) $best := $quote2" all parts of best have
	// one slot with a value for each quote.
	wantedMessages
	// bySender splits each of those slots into one for each sender. A total to which
	// each of n partners may have added has n slots of two values, not one of 2^n.
	bySender
)

// everyone is the sender of a slot that is not split.
const everyone = ""

// A holder names a slot.
type holder struct {
	cell   net.AccessPath
	sender string
}

// slotsOf lists the different slots that tell which of a sender's messages some cells hold.
func (c *Provenance) slotsOf(cells []net.AccessPath, sender string) (slots []*dataflow.Slot) {
	seen := map[*dataflow.Slot]bool{}
	for _, cell := range cells {
		if c.layout != allMessages {
			if !slices.Contains(c.sendersIn[cell], sender) {
				continue
			}
			cell = c.standsFor[cell]
		}
		if s := c.slot(holder{cell, sender}); !seen[s] {
			seen[s], slots = true, append(slots, s)
		}
	}
	return slots
}

// sendersOf lists, in order, those for which some cells have slots.
func (c *Provenance) sendersOf(cells []net.AccessPath) (senders []string) {
	if c.layout == allMessages {
		return []string{everyone}
	}
	for _, cell := range cells {
		senders = append(senders, c.sendersIn[cell]...)
	}
	slices.Sort(senders)
	return slices.Compact(senders)
}

// findSenders fills sendersIn with the cells that the messages of some edges can reach.
func (c *Provenance) findSenders(wanted []*net.Edge) {
	edges := map[string][]*net.Edge{}
	for _, e := range wanted {
		sender := everyone
		if c.layout == bySender && e.Kind == net.Receive {
			sender = e.Message.Party
		}
		edges[sender] = append(edges[sender], e)
	}
	c.sendersIn = map[net.AccessPath][]string{}
	targets := targetsOf(c.transfers)
	for sender, taking := range edges {
		c.analysis.Poll()
		for cell := range c.reachedBy(targets, taking) {
			c.sendersIn[cell] = append(c.sendersIn[cell], sender)
		}
	}
}

// findEqualCells fills standsFor by partition refinement: two cells always hold the same
// messages if the same edges write them, from cells that always hold the same.
func (c *Provenance) findEqualCells() {
	cells := slices.SortedFunc(maps.Keys(c.sendersIn), net.AccessPath.Compare)
	class := map[net.AccessPath]int{} // from 1 on
	for _, cell := range cells {
		class[cell] = 1
	}
	for classes := 0; ; {
		var first []net.AccessPath // of each class
		bySignature, finer := map[string]int{}, make(map[net.AccessPath]int, len(cells))
		for _, cell := range cells {
			c.analysis.Poll()
			signature := c.signature(cell, class)
			if bySignature[signature] == 0 {
				first = append(first, cell)
				bySignature[signature] = len(first)
			}
			finer[cell] = bySignature[signature]
		}
		if class = finer; len(first) > classes {
			classes = len(first)
			continue
		}
		c.standsFor = make(map[net.AccessPath]net.AccessPath, len(cells))
		for _, cell := range cells {
			c.standsFor[cell] = first[class[cell]-1]
		}
		return
	}
}

// signature spells out what each edge writes to a cell, in terms of the classes of cells.
func (c *Provenance) signature(cell net.AccessPath, class map[net.AccessPath]int) string {
	text := strconv.AppendInt(nil, int64(class[cell]), 10)
	for _, e := range c.writers[cell] {
		from, filled, written := c.write(cell, e)
		text = strconv.AppendBool(strconv.AppendBool(strconv.AppendInt(append(text, ';'), int64(e.ID), 10), filled), written)
		var classes []int
		for _, source := range from {
			if class[source] > 0 {
				classes = append(classes, class[source])
			}
		}
		slices.Sort(classes)
		for _, n := range slices.Compact(classes) {
			text = strconv.AppendInt(append(text, ' '), int64(n), 10)
		}
	}
	return string(text)
}

// write tells whether an edge writes a cell, and whether with its message or from other cells.
func (c *Provenance) write(cell net.AccessPath, e *net.Edge) (from []net.AccessPath, filled, written bool) {
	if e.Kind == net.Receive {
		holds := func(p net.AccessPath) bool { return p.Contains(cell) }
		if filled = slices.ContainsFunc(e.Message.Parts, holds); filled || slices.ContainsFunc(e.Message.Variables, holds) {
			return nil, filled, true
		}
	}
	if i := slices.IndexFunc(c.transfers[e], func(t Transfer) bool { return t.To == cell }); i >= 0 {
		return c.transfers[e][i].From, false, true
	}
	return nil, false, false
}

func (c *Provenance) slot(h holder) *dataflow.Slot {
	if c.slots[h] == nil {
		name := values.SlotName(h.cell) + "_holds"
		if h.sender != everyone {
			name += "_" + h.sender
		}
		c.slots[h] = c.analysis.Add(&dataflow.Slot{
			Name:       name,
			Provenance: true,
			Define:     func(e *net.Edge) dataflow.Term { return c.define(h, e) },
			Candidates: func() []*net.Edge { return c.writers[h.cell] },
		})
		c.split[c.slots[h]] = h.sender != everyone
	}
	return c.slots[h]
}

func (c *Provenance) define(h holder, e *net.Edge) dataflow.Term {
	cells, filled, written := c.write(h.cell, e)
	switch from := c.slotsOf(cells, h.sender); {
	case !written, c.layout == bySender && len(from) == 1 && from[0] == c.slots[h]:
		return nil
	case filled && (h.sender == everyone || h.sender == e.Message.Party):
		return term{eval: func(choices *dataflow.Choices) domain.Value { return c.messageSet(c.source(e, choices)) }}
	case len(from) == 0:
		return dataflow.Constant{}
	case len(from) == 1:
		return dataflow.Move{From: from[0]}
	default:
		return term{from, func(choices *dataflow.Choices) domain.Value { return c.messageSet(c.held(from, choices)...) }}
	}
}

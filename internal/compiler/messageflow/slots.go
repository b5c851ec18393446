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

// A slotKey identifies a slot by its cell and its sender.
type slotKey struct {
	cell   net.AccessPath
	sender string
}

// slotsOf lists the different slots that tell which of a sender's messages some cells hold.
func (pr *Provenance) slotsOf(cells []net.AccessPath, sender string) (slots []*dataflow.Slot) {
	seen := map[*dataflow.Slot]bool{}
	for _, cell := range cells {
		if pr.layout != allMessages {
			if !slices.Contains(pr.sendersIn[cell], sender) {
				continue
			}
			cell = pr.representative[cell]
		}
		if s := pr.slot(slotKey{cell, sender}); !seen[s] {
			seen[s], slots = true, append(slots, s)
		}
	}
	return slots
}

// sendersOf lists, in order, the senders for which some cells have slots.
func (pr *Provenance) sendersOf(cells []net.AccessPath) (senders []string) {
	if pr.layout == allMessages {
		return []string{everyone}
	}
	for _, cell := range cells {
		senders = append(senders, pr.sendersIn[cell]...)
	}
	slices.Sort(senders)
	return slices.Compact(senders)
}

// findSenders fills sendersIn with the cells that the messages of some edges can reach.
func (pr *Provenance) findSenders(wanted []*net.Edge) {
	edges := map[string][]*net.Edge{}
	for _, e := range wanted {
		sender := everyone
		if pr.layout == bySender && e.Kind == net.Receive {
			sender = e.Message.Party
		}
		edges[sender] = append(edges[sender], e)
	}
	pr.sendersIn = map[net.AccessPath][]string{}
	targets := targetsOf(pr.transfers)
	for sender, taking := range edges {
		pr.analysis.Poll()
		for cell := range pr.reachedBy(targets, taking) {
			pr.sendersIn[cell] = append(pr.sendersIn[cell], sender)
		}
	}
}

// findEqualCells fills representative by partition refinement: two cells always hold the same
// messages if the same edges write them, from cells that always hold the same.
func (pr *Provenance) findEqualCells() {
	cells := slices.SortedFunc(maps.Keys(pr.sendersIn), net.AccessPath.Compare)
	class := map[net.AccessPath]int{} // from 1 on
	for _, cell := range cells {
		class[cell] = 1
	}
	for classes := 0; ; {
		var first []net.AccessPath // of each class
		bySignature, finer := map[string]int{}, make(map[net.AccessPath]int, len(cells))
		for _, cell := range cells {
			pr.analysis.Poll()
			signature := pr.signature(cell, class)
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
		pr.representative = make(map[net.AccessPath]net.AccessPath, len(cells))
		for _, cell := range cells {
			pr.representative[cell] = first[class[cell]-1]
		}
		return
	}
}

// signature spells out what each edge writes to a cell, in terms of the classes of cells.
func (pr *Provenance) signature(cell net.AccessPath, class map[net.AccessPath]int) string {
	text := strconv.AppendInt(nil, int64(class[cell]), 10)
	for _, e := range pr.writers[cell] {
		from, filled, written := pr.write(cell, e)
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
func (pr *Provenance) write(cell net.AccessPath, e *net.Edge) (from []net.AccessPath, filled, written bool) {
	if e.Kind == net.Receive {
		holds := func(p net.AccessPath) bool { return p.Contains(cell) }
		if filled = slices.ContainsFunc(e.Message.Parts, holds); filled || slices.ContainsFunc(e.Message.Variables, holds) {
			return nil, filled, true
		}
	}
	if i := slices.IndexFunc(pr.transfers[e], func(t Transfer) bool { return t.To == cell }); i >= 0 {
		return pr.transfers[e][i].From, false, true
	}
	return nil, false, false
}

func (pr *Provenance) slot(h slotKey) *dataflow.Slot {
	if pr.slots[h] == nil {
		name := values.SlotName(h.cell) + "_holds"
		if h.sender != everyone {
			name += "_" + h.sender
		}
		pr.slots[h] = pr.analysis.Add(&dataflow.Slot{
			Name:       name,
			Provenance: true,
			Define:     func(e *net.Edge) dataflow.Term { return pr.define(h, e) },
			Candidates: func() []*net.Edge { return pr.writers[h.cell] },
		})
		pr.split[pr.slots[h]] = h.sender != everyone
	}
	return pr.slots[h]
}

func (pr *Provenance) define(h slotKey, e *net.Edge) dataflow.Term {
	cells, filled, written := pr.write(h.cell, e)
	switch from := pr.slotsOf(cells, h.sender); {
	case !written, pr.layout == bySender && len(from) == 1 && from[0] == pr.slots[h]:
		return nil
	case filled && (h.sender == everyone || h.sender == e.Message.Party):
		return term{eval: func(choices *dataflow.Choices) domain.Value { return pr.messageSet(pr.source(e, choices)) }}
	case len(from) == 0:
		return dataflow.Constant{}
	case len(from) == 1:
		return dataflow.Move{From: from[0]}
	default:
		return term{from, func(choices *dataflow.Choices) domain.Value { return pr.messageSet(pr.held(from, choices)...) }}
	}
}

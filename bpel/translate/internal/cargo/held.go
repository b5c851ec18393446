package cargo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/bpel/translate/internal/control"
	"github.com/troth-verify/troth/bpel/translate/internal/dataflow"
	"github.com/troth-verify/troth/bpel/translate/internal/datum"
	"github.com/troth-verify/troth/internal/expr"
)

// fewCombinations is up to how many ways a set of cells is read one by one,
// which gives the plainest guards.
const fewCombinations = 16

// held returns, for one case, at least the foremost message of each sender
// that some cells hold.
func (c *Cargo) held(cells []control.Place, choices *dataflow.Choices) []*Message {
	combinations := 1
	for _, cell := range cells {
		if combinations *= choices.View.Breadth(c.slot(cell)); combinations > fewCombinations {
			return c.heldBySender(cells, choices)
		}
	}
	var messages []*Message
	for _, cell := range cells {
		messages = append(messages, c.loads[choices.Read(c.slot(cell))]...)
	}
	return messages
}

// heldBySender has a case for each message that can be a sender's foremost. A
// variable with many fields would have too many combinations of them.
func (c *Cargo) heldBySender(cells []control.Place, choices *dataflow.Choices) []*Message {
	var candidates []*Message
	for _, cell := range cells {
		for _, load := range choices.View(c.slot(cell)) {
			candidates = append(candidates, c.loads[load]...)
		}
	}
	slices.SortFunc(candidates, byPrecedence)
	candidates = slices.Compact(candidates)

	var messages []*Message
	for len(candidates) > 0 {
		sender := candidates[0].Sender
		end := slices.IndexFunc(candidates, func(m *Message) bool { return m.Sender != sender })
		if end < 0 {
			end = len(candidates)
		}
		if m := c.foremostOf(candidates[:end], cells, choices); m != nil {
			messages = append(messages, m)
		}
		candidates = candidates[end:]
	}
	return messages
}

// foremostOf picks the first of one sender's messages that a cell holds, or none.
func (c *Cargo) foremostOf(candidates []*Message, cells []control.Place, choices *dataflow.Choices) *Message {
	var ways []*expr.Expr
	noneSoFar := expr.Bool(true)
	for _, m := range candidates {
		var holders []*expr.Expr
		for _, cell := range cells {
			holders = append(holders, c.slot(cell).Satisfies(choices.View, func(load datum.Datum) bool { return slices.Contains(c.loads[load], m) }))
		}
		isHeld := expr.Or(holders...)
		ways, noneSoFar = append(ways, expr.And(noneSoFar, isHeld)), expr.And(noneSoFar, expr.Not(isHeld))
		if noneSoFar.IsFalse() {
			break
		}
	}
	if !noneSoFar.IsFalse() {
		ways = append(ways, noneSoFar)
	}

	key := fmt.Sprint(candidates[0].Sender, cells)
	if c.choices[key] == nil {
		c.choices[key] = &dataflow.Choice{}
	}
	way := choices.Pick(c.choices[key], len(ways))
	if choices.Require(ways[way]); way == len(candidates) {
		return nil
	}
	return candidates[way]
}

func byPrecedence(a, b *Message) int {
	return cmp.Or(cmp.Compare(a.Sender, b.Sender), cmp.Compare(b.Rank, a.Rank))
}

// foremost keeps one message of each sender.
func foremost(messages []*Message) []*Message {
	slices.SortFunc(messages, byPrecedence)
	return slices.CompactFunc(messages, func(a, b *Message) bool { return a.Sender == b.Sender })
}

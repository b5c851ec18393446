package messageflow

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
)

// fewCombinations is up to how many ways a set of slots is read one by one,
// which gives the plainest guards.
const fewCombinations = 16

// held returns, for one case, at least the highest-ranked message of each sender
// that some slots hold.
func (c *Provenance) held(slots []*dataflow.Slot, choices *dataflow.Choices) []*Message {
	var messages []*Message
	switch {
	case c.overBudget:
	case c.fewWays(slots, choices.View):
		for _, s := range slots {
			messages = append(messages, c.messageSets[choices.Read(s)]...)
		}
	default:
		// A variable with many fields has too many combinations of them, so
		// there is a case for each message of each sender.
		for _, s := range c.senders(slots, choices) {
			way := choices.Pick(&s.choice, len(s.ways))
			if choices.Require(s.ways[way]); way < len(s.messages) {
				messages = append(messages, s.messages[way])
			}
		}
	}
	return messages
}

// plainWays returns the cases in which some slots are read one by one, and
// whether that is the better way: they are few, or all those of one slot.
func (c *Provenance) plainWays(slots []*dataflow.Slot, view dataflow.View) (int, bool) {
	combinations, widest := 1, 1
	for _, s := range slots {
		breadth := view.Breadth(s)
		if combinations, widest = combinations*breadth, max(widest, breadth); combinations > max(fewCombinations, widest) {
			return 0, false
		}
	}
	return combinations, true
}

func (c *Provenance) fewWays(slots []*dataflow.Slot, view dataflow.View) bool {
	_, plain := c.plainWays(slots, view)
	return plain
}

// A sender has the conditions under which a buffer shows each of its messages.
// One more way, if there is one, is that the slots hold none. Of several answers
// it may show any: to rank them would take a guard the square of their number.
type sender struct {
	messages []*Message
	ways     []*expr.Expr
	choice   dataflow.Choice
}

// senders is worked out once for all the cases of a step.
func (c *Provenance) senders(slots []*dataflow.Slot, choices *dataflow.Choices) []*sender {
	if c.step != choices {
		c.step, c.waysOf = choices, map[string][]*sender{}
	}
	key := fmt.Sprint(lists.Map(slots, (*dataflow.Slot).Index))
	if known, ok := c.waysOf[key]; ok {
		return known
	}

	var senders []*sender
	for _, m := range c.candidates(slots, choices.View) {
		if len(senders) == 0 || senders[len(senders)-1].messages[0].Sender != m.Sender {
			senders = append(senders, &sender{})
		}
		last := senders[len(senders)-1]
		last.messages = append(last.messages, m)
	}
	holders := c.holders(slots, choices.View)
	for _, s := range senders {
		c.findWays(s, slots, choices.View, holders)
	}
	c.waysOf[key] = senders
	return senders
}

// candidates lists, by precedence, the messages that some slots may hold.
func (c *Provenance) candidates(slots []*dataflow.Slot, view dataflow.View) (messages []*Message) {
	for _, s := range slots {
		for _, set := range view(s) {
			messages = append(messages, c.messageSets[set]...)
		}
	}
	slices.SortFunc(messages, byPrecedence)
	return slices.Compact(messages)
}

// holders has, for each message that some slots may hold, the condition that one of them does.
func (c *Provenance) holders(slots []*dataflow.Slot, view dataflow.View) map[*Message]*expr.Expr {
	each := map[*Message][]*expr.Expr{}
	for _, s := range slots {
		options, holding := view.Options(s), map[*Message][]domain.Value{}
		for _, set := range options {
			for _, m := range c.messageSets[set] {
				holding[m] = append(holding[m], set)
			}
		}
		for m, sets := range holding {
			if 2*len(sets) <= len(options) {
				each[m] = append(each[m], lists.Map(sets, s.Is)...)
			} else {
				each[m] = append(each[m], s.Satisfies(view, func(set domain.Value) bool { return slices.Contains(c.messageSets[set], m) }))
			}
		}
	}
	conditions := make(map[*Message]*expr.Expr, len(each))
	for m, ways := range each {
		conditions[m] = expr.Or(ways...)
	}
	return conditions
}

func (c *Provenance) findWays(s *sender, slots []*dataflow.Slot, view dataflow.View, holders map[*Message]*expr.Expr) {
	holding := func(wanted func(*Message) bool) *expr.Expr {
		return expr.Or(lists.Map(slots, func(slot *dataflow.Slot) *expr.Expr {
			return slot.Satisfies(view, func(set domain.Value) bool { return slices.ContainsFunc(c.messageSets[set], wanted) })
		})...)
	}
	name := s.messages[0].Sender
	noAnswer := expr.Not(holding(func(m *Message) bool { return m.Sender == name && m.Answers }))
	for _, m := range s.messages {
		s.ways = append(s.ways, expr.And(holders[m], expr.Or(expr.Bool(m.Answers), noAnswer)))
	}
	if none := expr.Not(holding(func(m *Message) bool { return m.Sender == name })); !none.IsFalse() {
		s.ways = append(s.ways, none)
	}
}

func byPrecedence(a, b *Message) int {
	return cmp.Or(cmp.Compare(a.Sender, b.Sender), cmp.Compare(b.Rank, a.Rank))
}

// highestRanked keeps one message of each sender.
func highestRanked(messages []*Message) []*Message {
	slices.SortFunc(messages, byPrecedence)
	return slices.CompactFunc(messages, func(a, b *Message) bool { return a.Sender == b.Sender })
}

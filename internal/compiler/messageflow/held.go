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

// fewCombinations is the most combinations of values for which some slots are read one by one,
// which gives the simplest guards.
const fewCombinations = 16

// held returns, for one case, at least the highest-ranked message of each sender
// that some slots hold.
func (pr *Provenance) held(slots []*dataflow.Slot, choices *dataflow.Choices) []*Message {
	var messages []*Message
	switch {
	case pr.overBudget:
	case pr.fewWays(slots, choices.View):
		for _, s := range slots {
			messages = append(messages, pr.messageSets[choices.Read(s)]...)
		}
	default:
		// A variable with many fields has too many combinations of them, so
		// there is a case for each message of each sender.
		for _, s := range pr.senders(slots, choices) {
			way := choices.Pick(&s.choice, len(s.ways))
			if choices.Require(s.ways[way]); way < len(s.messages) {
				messages = append(messages, s.messages[way])
			}
		}
	}
	return messages
}

// plainWays counts the cases of reading some slots one by one. It reports whether that is the
// better way, because the cases are few or only one slot has several values.
func (pr *Provenance) plainWays(slots []*dataflow.Slot, view dataflow.View) (int, bool) {
	combinations, widest := 1, 1
	for _, s := range slots {
		breadth := view.Breadth(s)
		if combinations, widest = combinations*breadth, max(widest, breadth); combinations > max(fewCombinations, widest) {
			return 0, false
		}
	}
	return combinations, true
}

func (pr *Provenance) fewWays(slots []*dataflow.Slot, view dataflow.View) bool {
	_, plain := pr.plainWays(slots, view)
	return plain
}

// A sender describes which message of one sender a buffer shows. ways[i] is the condition for
// messages[i], and a further entry, if any, is the condition that the slots hold none. If they
// hold several answers, the buffer may show any: ranking n answers would take guards of size
// n².
type sender struct {
	messages []*Message
	ways     []*expr.Expr
	choice   dataflow.Choice
}

// senders groups the messages that some slots may hold by their senders. The result is cached
// for all the cases of a step.
func (pr *Provenance) senders(slots []*dataflow.Slot, choices *dataflow.Choices) []*sender {
	if pr.step != choices {
		pr.step, pr.waysOf = choices, map[string][]*sender{}
	}
	key := fmt.Sprint(lists.Map(slots, (*dataflow.Slot).Index))
	if known, ok := pr.waysOf[key]; ok {
		return known
	}

	var senders []*sender
	for _, m := range pr.candidates(slots, choices.View) {
		if len(senders) == 0 || senders[len(senders)-1].messages[0].Sender != m.Sender {
			senders = append(senders, &sender{})
		}
		last := senders[len(senders)-1]
		last.messages = append(last.messages, m)
	}
	holders := pr.holders(slots, choices.View)
	for _, s := range senders {
		pr.findWays(s, slots, choices.View, holders)
	}
	pr.waysOf[key] = senders
	return senders
}

// candidates lists, by precedence, the messages that some slots may hold.
func (pr *Provenance) candidates(slots []*dataflow.Slot, view dataflow.View) (messages []*Message) {
	for _, s := range slots {
		for _, set := range view(s) {
			messages = append(messages, pr.messageSets[set]...)
		}
	}
	slices.SortFunc(messages, byPrecedence)
	return slices.Compact(messages)
}

// holders has, for each message that some slots may hold, the condition that one of them does.
func (pr *Provenance) holders(slots []*dataflow.Slot, view dataflow.View) map[*Message]*expr.Expr {
	each := map[*Message][]*expr.Expr{}
	for _, s := range slots {
		options, holding := view.Options(s), map[*Message][]domain.Value{}
		for _, set := range options {
			for _, m := range pr.messageSets[set] {
				holding[m] = append(holding[m], set)
			}
		}
		for m, sets := range holding {
			if 2*len(sets) <= len(options) {
				each[m] = append(each[m], lists.Map(sets, s.Is)...)
			} else {
				each[m] = append(each[m], s.Satisfies(view, func(set domain.Value) bool { return slices.Contains(pr.messageSets[set], m) }))
			}
		}
	}
	conditions := make(map[*Message]*expr.Expr, len(each))
	for m, ways := range each {
		conditions[m] = expr.Or(ways...)
	}
	return conditions
}

func (pr *Provenance) findWays(s *sender, slots []*dataflow.Slot, view dataflow.View, holders map[*Message]*expr.Expr) {
	holding := func(wanted func(*Message) bool) *expr.Expr {
		return expr.Or(lists.Map(slots, func(slot *dataflow.Slot) *expr.Expr {
			return slot.Satisfies(view, func(set domain.Value) bool { return slices.ContainsFunc(pr.messageSets[set], wanted) })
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

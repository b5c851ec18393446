package messageflow

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// fewCombinations is up to how many ways a set of cells is read one by one,
// which gives the plainest guards.
const fewCombinations = 16

// held returns, for one case, at least the highest-ranked message of each sender
// that some cells hold.
func (c *Provenance) held(cells []net.AccessPath, choices *dataflow.Choices) []*Message {
	var messages []*Message
	switch {
	case c.OverBudget != nil:
	case c.fewWays(cells, choices.View):
		for _, cell := range cells {
			messages = append(messages, c.messageSets[choices.Read(c.slot(cell))]...)
		}
	default:
		// A variable with many fields has too many combinations of them, so
		// there is a case for each message of each sender.
		for _, s := range c.senders(cells, choices) {
			way := choices.Pick(&s.choice, len(s.ways))
			if choices.Require(s.ways[way]); way < len(s.messages) {
				messages = append(messages, s.messages[way])
			}
		}
	}
	return messages
}

// plainWays returns the cases in which some cells are read one by one, and
// whether that is the better way: they are few, or all those of one cell.
func (c *Provenance) plainWays(cells []net.AccessPath, view dataflow.View) (int, bool) {
	combinations, widest := 1, 1
	for _, cell := range cells {
		breadth := view.Breadth(c.slot(cell))
		if combinations, widest = combinations*breadth, max(widest, breadth); combinations > max(fewCombinations, widest) {
			return 0, false
		}
	}
	return combinations, true
}

func (c *Provenance) fewWays(cells []net.AccessPath, view dataflow.View) bool {
	_, plain := c.plainWays(cells, view)
	return plain
}

// deliversTooMany returns the invoke or reply, if any, that would be split into
// too many transitions, alone or with those before it.
func (c *Provenance) deliversTooMany(n *net.Net) *net.Edge {
	left := c.budget.spare + deliveriesPerEdge*len(n.Edges)
	for _, e := range n.Edges {
		if e.Kind != net.Send || !c.analysis.Passes(e) {
			continue
		}
		c.analysis.Poll()
		view := c.analysis.Passing(e)
		combinations, plain := c.plainWays(c.followed(e), view)
		if !plain {
			widest := 0
			combinations = 1
			for _, s := range c.senders(c.followed(e), &dataflow.Choices{View: view}) {
				if combinations, widest = combinations*len(s.ways), max(widest, len(s.ways)); combinations > max(widest, c.budget.combinations) {
					return e
				}
			}
		}
		if left -= combinations; left < 0 {
			return e
		}
	}
	return nil
}

// A sender has the conditions under which a buffer shows each of its messages.
// One more way, if there is one, is that the cells hold none. Of several answers
// it may show any: to rank them would take a guard the square of their number.
type sender struct {
	messages []*Message
	ways     []*expr.Expr
	choice   dataflow.Choice
}

// senders is worked out once for all the cases of a step.
func (c *Provenance) senders(cells []net.AccessPath, choices *dataflow.Choices) []*sender {
	if c.step != choices {
		c.step, c.sendersOf = choices, map[string][]*sender{}
	}
	key := fmt.Sprint(cells)
	if known, ok := c.sendersOf[key]; ok {
		return known
	}

	var candidates []*Message
	for _, cell := range cells {
		for _, set := range choices.View(c.slot(cell)) {
			candidates = append(candidates, c.messageSets[set]...)
		}
	}
	slices.SortFunc(candidates, byPrecedence)
	var senders []*sender
	for _, m := range slices.Compact(candidates) {
		if len(senders) == 0 || senders[len(senders)-1].messages[0].Sender != m.Sender {
			senders = append(senders, &sender{})
		}
		last := senders[len(senders)-1]
		last.messages = append(last.messages, m)
	}
	for _, s := range senders {
		c.findWays(s, cells, choices.View)
	}
	c.sendersOf[key] = senders
	return senders
}

func (c *Provenance) findWays(s *sender, cells []net.AccessPath, view dataflow.View) {
	holding := func(wanted func(*Message) bool) *expr.Expr {
		var holders []*expr.Expr
		for _, cell := range cells {
			holders = append(holders, c.slot(cell).Satisfies(view, func(set domain.Value) bool { return slices.ContainsFunc(c.messageSets[set], wanted) }))
		}
		return expr.Or(holders...)
	}
	name := s.messages[0].Sender
	noAnswer := expr.Not(holding(func(m *Message) bool { return m.Sender == name && m.Answers }))
	for _, m := range s.messages {
		isHeld := holding(func(other *Message) bool { return other == m })
		s.ways = append(s.ways, expr.And(isHeld, expr.Or(expr.Bool(m.Answers), noAnswer)))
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

package messageflow

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Fulfilment is an explicit one, by a clause's fulfilment labels: the next
// message to the creditor delivers the debtor's latest answer, whatever data it carries.
type Fulfilment struct {
	Clause     string
	Labelled   []*net.Edge // those that pass a label
	Deliveries []*net.Edge // the messages to the creditor that come next
	// Answers are the edges that take the debtor's answer, and Desired tells
	// which of their messages keep the promise.
	Answers []*net.Edge
	Desired func(*Message) bool

	labelPassed, answer *dataflow.Slot
}

// Path is where the answer lies, as if it were a variable that no copy writes.
func (p *Fulfilment) Path() net.AccessPath { return net.NewRegister(p.Clause).AccessPath }

func (c *Provenance) addFulfilment(p *Fulfilment) {
	p.labelPassed = c.analysis.Add(&dataflow.Slot{
		Name:       p.Clause + "_fulfilling",
		Provenance: true,
		Candidates: func() []*net.Edge { return inOrder(p.Labelled, p.Deliveries) },
		Define: func(e *net.Edge) dataflow.Term {
			switch {
			case slices.Contains(p.Labelled, e):
				return dataflow.Constant(domain.Of("yes"))
			case slices.Contains(p.Deliveries, e):
				return dataflow.Constant{}
			}
			return nil
		},
	})
	p.answer = c.analysis.Add(&dataflow.Slot{
		Name:       p.Clause + "_answer",
		Provenance: true,
		Candidates: func() []*net.Edge { return inOrder(p.Answers, p.Deliveries) },
		Define:     func(e *net.Edge) dataflow.Term { return c.defineAnswer(p, e) },
	})
	for _, e := range p.Deliveries {
		c.fulfilments[e] = append(c.fulfilments[e], p)
		c.analysis.Need(p.labelPassed, e.From[0])
		c.analysis.Need(p.answer, e.From[0])
	}
}

func (c *Provenance) defineAnswer(p *Fulfilment, e *net.Edge) dataflow.Term {
	switch {
	case slices.Contains(p.Answers, e):
		return term{eval: func(choices *dataflow.Choices) domain.Value {
			if m := c.source(e, choices); p.Desired(m) {
				return c.messageSet(m)
			}
			return domain.Value{}
		}}
	case slices.Contains(p.Deliveries, e):
		return term{[]*dataflow.Slot{p.labelPassed, p.answer}, func(choices *dataflow.Choices) domain.Value {
			if choices.Read(p.labelPassed).Kind == domain.Unset {
				return choices.Read(p.answer)
			}
			return domain.Value{}
		}}
	}
	return nil
}

func inOrder(some, others []*net.Edge) []*net.Edge {
	edges := slices.Concat(some, others)
	slices.SortFunc(edges, func(a, b *net.Edge) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Compact(edges)
}

package messageflow

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
)

// A Pledge is what a clause's fulfilment labels say: that the next message to
// the creditor delivers the debtor's latest answer, whatever data it carries.
type Pledge struct {
	Clause  string
	Arming  []*netbuild.Edge // those that pass a label
	Keeping []*netbuild.Edge // the messages to the creditor that come next
	// Answers are the edges that take the debtor's answer, and Desired tells
	// which of their messages keep the promise.
	Answers []*netbuild.Edge
	Desired func(*Message) bool

	armed, answer *dataflow.Slot
}

// Place is where the answer lies, as if it were a variable that no copy writes.
func (p *Pledge) Place() netbuild.Place { return netbuild.Place("#" + p.Clause) }

func (c *Cargo) pledge(p *Pledge) {
	p.armed = c.analysis.Add(&dataflow.Slot{
		Name:       p.Clause + "_fulfilling",
		Candidates: func() []*netbuild.Edge { return inOrder(p.Arming, p.Keeping) },
		Define: func(e *netbuild.Edge) dataflow.Term {
			switch {
			case slices.Contains(p.Arming, e):
				return dataflow.Constant(domain.Of("yes"))
			case slices.Contains(p.Keeping, e):
				return dataflow.Constant{}
			}
			return nil
		},
	})
	p.answer = c.analysis.Add(&dataflow.Slot{
		Name:       p.Clause + "_answer",
		Candidates: func() []*netbuild.Edge { return inOrder(p.Answers, p.Keeping) },
		Define:     func(e *netbuild.Edge) dataflow.Term { return c.defineAnswer(p, e) },
	})
	for _, e := range p.Keeping {
		c.pledges[e] = append(c.pledges[e], p)
		c.analysis.Need(p.armed, e.From[0])
		c.analysis.Need(p.answer, e.From[0])
	}
}

func (c *Cargo) defineAnswer(p *Pledge, e *netbuild.Edge) dataflow.Term {
	switch {
	case slices.Contains(p.Answers, e):
		return term{eval: func(choices *dataflow.Choices) domain.Datum {
			if m := c.source(e, choices); p.Desired(m) {
				return c.load(e, m)
			}
			return domain.Datum{}
		}}
	case slices.Contains(p.Keeping, e):
		return term{[]*dataflow.Slot{p.armed, p.answer}, func(choices *dataflow.Choices) domain.Datum {
			if choices.Read(p.armed).Kind == domain.Unset {
				return choices.Read(p.answer)
			}
			return domain.Datum{}
		}}
	}
	return nil
}

func inOrder(some, others []*netbuild.Edge) []*netbuild.Edge {
	edges := slices.Concat(some, others)
	slices.SortFunc(edges, func(a, b *netbuild.Edge) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Compact(edges)
}

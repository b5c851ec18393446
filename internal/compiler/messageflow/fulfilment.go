package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Fulfilment is the effect of a clause's fulfilment labels. After such a label, the next
// message to the creditor delivers the debtor's latest answer, whatever data it carries.
type Fulfilment struct {
	Clause     string
	Labelled   []*net.Edge // the edges that pass a label
	Deliveries []*net.Edge // the messages to the creditor that come next
	// Answers are the edges that take the debtor's answer, and Desired tells
	// which of their messages keep the promise.
	Answers []*net.Edge
	Desired func(*Message) bool

	labelPassed, answer *dataflow.Slot
}

// Path returns the path at which the answer is kept, as if it lay in a variable that no copy
// writes.
func (f *Fulfilment) Path() net.AccessPath { return net.NewRegister(f.Clause).AccessPath }

func (pr *Provenance) addFulfilment(f *Fulfilment) {
	f.labelPassed = pr.analysis.Add(&dataflow.Slot{
		Name:       f.Clause + "_fulfilling",
		Provenance: true,
		Candidates: func() []*net.Edge { return net.InOrder(f.Labelled, f.Deliveries) },
		Define: func(e *net.Edge) dataflow.Term {
			switch {
			case slices.Contains(f.Labelled, e):
				return dataflow.Constant(domain.Of("yes"))
			case slices.Contains(f.Deliveries, e):
				return dataflow.Constant{}
			}
			return nil
		},
	})
	f.answer = pr.analysis.Add(&dataflow.Slot{
		Name:       f.Clause + "_answer",
		Provenance: true,
		Candidates: func() []*net.Edge { return net.InOrder(f.Answers, f.Deliveries) },
		Define:     func(e *net.Edge) dataflow.Term { return pr.defineAnswer(f, e) },
	})
	for _, e := range f.Deliveries {
		pr.fulfilments[e] = append(pr.fulfilments[e], f)
		pr.analysis.Need(f.labelPassed, e.From[0])
		pr.analysis.Need(f.answer, e.From[0])
	}
}

func (pr *Provenance) defineAnswer(f *Fulfilment, e *net.Edge) dataflow.Term {
	switch {
	case slices.Contains(f.Answers, e):
		return term{eval: func(choices *dataflow.Choices) domain.Value {
			if m := pr.source(e, choices); f.Desired(m) {
				return pr.messageSet(m)
			}
			return domain.Value{}
		}}
	case slices.Contains(f.Deliveries, e):
		return term{[]*dataflow.Slot{f.labelPassed, f.answer}, func(choices *dataflow.Choices) domain.Value {
			if choices.Read(f.labelPassed).Kind == domain.Unset {
				return choices.Read(f.answer)
			}
			return domain.Value{}
		}}
	}
	return nil
}

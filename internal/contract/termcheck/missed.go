package termcheck

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
)

// A Miss is a run in which a partner misses its deadline, and the process reacts as the term asks.
type Miss struct {
	Trace []ctlc.Action
	Alarm int // the index of the step whose timer ends the wait for the partner
}

// miss returns a shortest one, or nil if no timer makes the process react.
func (p *product) miss() *Miss {
	if !p.term.Timed() || !p.obligation.partners || p.seen&(repaired|missed) == 0 {
		return nil
	}
	const mostTries = 20
	for id, tries := ctlc.ID(0), 0; int(id) < p.graph.Len() && tries < mostTries; id++ {
		if !p.node(id).has(repaired | missed) {
			continue
		}
		tries++
		path := p.graph.PathTo(id).Steps[1:]
		trace := lists.Map(path, func(s ctlc.Step) ctlc.Action { return s.Action })
		for i, s := range slices.Backward(timed.RunOf(p.checker.graph, trace)) {
			if p.isTimer(s.Action) && p.isReady(s.From, p.term.E) {
				return &Miss{trace, i}
			} else if nodeOf(path[i].State).has(opened) || p.letter(p.term, s.To).E {
				break
			}
		}
	}
	return nil
}

// inFullSystem translates a run of a reduced graph. The result is nil if that fails.
func (m *Miss) inFullSystem(space *reduce.Space) *Miss {
	if m == nil {
		return nil
	}
	trace, err := space.Run(m.Trace)
	if err != nil {
		return nil
	}
	return &Miss{trace, len(lists.Filter(m.Trace[:m.Alarm], space.IsStep))}
}

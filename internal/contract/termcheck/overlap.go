package termcheck

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// The model bounds how many runs of an event handler go on at once. Without clocks they
// can as well come one after another, but with clocks there may be no time for that. Take
// a scope that lasts a day, whose onEvent waits two days and then refunds: the model
// refunds once at most, and an engine once for each message.

const guessedPeriod = ". This finding depends on an approximation: a repeating alarm whose handler takes time was taken to fire again at any time"

// refires reports whether a run has a repeating alarm fire at a time that may not be its own.
func (c *checker) refires(trace []ctlc.Action) bool {
	return slices.ContainsFunc(trace, func(a ctlc.Action) bool {
		return a != ctlc.Rest && c.composition.Steps[a].Timing.Overlap == annotation.Refires
	})
}

// mayOverlap reports whether further runs of a handler could break a term. One run of an
// onEvent can start at any time, so there only a term on two of its events is at risk.
func (c *checker) mayOverlap(t *terms.Term) bool {
	if t.OnFields() || t.Kind == terms.Possible || !slices.ContainsFunc(c.composition.Steps, func(s annotation.Step) bool { return s.Timing.Overlap != annotation.NoOverlap }) {
		return false
	}
	var e, trigger annotation.Overlap
	for state := range ctlc.ID(c.graph.Len()) {
		for i, action := range c.graph.Actions(state) {
			if action == ctlc.Rest {
				continue
			}
			on, overlap := c.letter(t, c.graph.Successors(state)[i]), c.composition.Steps[action].Timing.Overlap
			if on.E {
				e = max(e, overlap)
			}
			if on.T {
				trigger = max(trigger, overlap)
			}
		}
	}
	switch t.Kind {
	case terms.Owes:
		return trigger >= annotation.InAlarm
	case terms.AtMost:
		return e >= annotation.InAlarm || e == annotation.InEvent && t.Most > 0
	case terms.OnlyAfter:
		return e >= annotation.InAlarm
	default:
		return max(e, trigger) >= annotation.InAlarm || min(e, trigger) == annotation.InEvent
	}
}

// confirm leaves a term undecided if it holds only because of the timers.
func (c *checker) confirm(t *terms.Term, v *Verdict) error {
	untimed, err := c.untimed(t)
	if untimed == Broken {
		v.Answer, v.Longest = Undecided, nil
		v.Findings = append(v.Findings, inContract(t, terms.TermBroken, "the term "+strconv.Quote(t.Name)+
			" may be broken: it holds for as many runs of an event handler at once as the model has, but the handler takes time, and an engine may start more"))
	}
	return err
}

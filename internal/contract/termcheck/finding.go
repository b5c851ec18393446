package termcheck

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

const relaxedTimer = ". This finding depends on an approximation: a timer that repeats very often was taken to have any length"

// finding words a run. Its last node has the mark why, or none if it is in a trap.
// Loop is as in a Finding.
func (p *product) finding(shown faults.Finding, nodes []node, why mark, loop int) Finding {
	t, run := p.term, timed.RunOf(p.checker.graph, shown.Trace)
	last := run[len(run)-1]
	f := Finding{Diagnostic: shown.Diagnostic, Trace: shown.Trace, Loop: loop}
	f.Rule, f.Pos = terms.TermBroken, p.placeOf(run)

	var gaps []timed.Gap
	opening, waits := 0, why&(expired|outwaited) != 0
	if t.Timed() && why != tested {
		if gaps, opening = p.obligation.gaps(run, nodes); waits && loop == 0 {
			gaps = append(gaps, timed.Gap{From: opening, To: len(run), Interval: timed.Interval{Least: t.Limit() + timed.Tick, Most: timed.Forever}})
		}
	}
	times, doubt := p.exact.Schedule(run, gaps), shown.Message
	switch {
	case times == nil:
		times, doubt = p.automaton.Schedule(run, gaps), relaxedTimer
	case why&(ended|expired|outwaited) != 0 && p.isHeld(last.To):
		doubt = ". This finding depends on an approximation: the run stops at a limit of the model, where a real run would go on"
	case p.refires(shown.Trace):
		doubt = guessedPeriod
	case why == doubtful:
		doubt = ". This finding depends on an approximation: a copy on the way, such as a transform, cannot be followed field by field"
	}
	if times == nil {
		times = make([]time.Duration, len(run)+1)
	} else if t.Timed() {
		f.Times = times[:len(run)]
	}
	if f.Ends = times[len(run)-1]; waits {
		f.Pos, f.Ends = p.waitingAt(last.To, f.Pos), times[opening]+t.Limit()
	}

	headline, cause := p.headline(), p.cause(why, run)
	switch why {
	case gaveUp:
		f.Rule, f.Pos, headline = terms.DeadlineMismatch, p.alarmOf(run), ""
		cause = fmt.Sprintf("this timer gives up on %s after %s, but the term %q allows %s %s; make the timer at least as long, or shorten the term",
			p.names(t.E, "or"), roughly(f.Ends-times[opening]), t.Name, t.Debtor, terms.InWords(t.Within))
	case outwaited:
		f.Rule, f.Severity, headline = terms.DeadlineMismatch, source.Warning, ""
		f.Ending = fmt.Sprintf("the deadline for %q passes, and the process is still waiting", t.Name)
		cause = fmt.Sprintf(`the process can wait here past the %s that the term %q allows %s for %s; add an alarm, or say with "else" what is owed then`,
			terms.InWords(t.Within), t.Name, t.Debtor, p.names(t.E, "or"))
	case expired, ended:
		f.Ending = cause
	}
	if doubt != "" && headline != "" {
		headline = "the term " + strconv.Quote(t.Name) + " may be broken: "
	}
	if doubt != "" {
		f.Severity = source.Warning
	}
	if f.Message = headline + cause; f.Rule == terms.TermBroken {
		f.Message += p.partnerFirst(run, times, f.Ends)
	}
	f.Message += doubt
	return f
}

func roughly(d time.Duration) string { return terms.InWords(d.Truncate(2 * timed.Tick)) }

func (p *product) headline() string { return "the term " + strconv.Quote(p.term.Name) + " is broken: " }

func (p *product) names(events terms.Set, conjunction string) string {
	return phrase.Listed(lists.Map(events, func(e int) string { return strconv.Quote(p.composition.Events[e].Name) }), conjunction)
}

// happening names those of some events that happen on the step into a state.
func (p *product) happening(events terms.Set, state ctlc.ID) string {
	return p.names(lists.Filter(events, func(e int) bool { return p.happens[e](p.checker.graph.State(state)) }), "and")
}

// lacks says that none of some events has happened.
func (p *product) lacks(events terms.Set) string {
	switch len(events) {
	case 1:
		return p.names(events, "") + " has not happened"
	case 2:
		return "neither " + p.names(events, "nor") + " has happened"
	}
	return "none of " + p.names(events, "and") + " has happened"
}

// cause says how a run breaks the term.
func (p *product) cause(why mark, run []timed.Step) string {
	t, last := p.term, run[len(run)-1].To
	e, triggers := p.happening(t.E, last), p.names(t.T, "or")
	hasTrigger := slices.ContainsFunc(run[:len(run)-1], func(s timed.Step) bool { return p.letter(t, s.To).T })
	switch {
	case t.Kind == terms.OnlyAfter, t.OnFields() && !hasTrigger:
		return e + " happens with no " + triggers + " before it"
	case t.Kind == terms.NoneAfter:
		return e + " happens after " + triggers
	case t.Kind == terms.NeverBoth:
		return "one run has both " + p.names(t.E, "or") + " and " + triggers
	case t.Kind == terms.AtMost && t.Most == 0:
		return e + " happens"
	case t.Kind == terms.AtMost:
		return fmt.Sprintf("%s happens %d times", p.names(t.E, "or"), t.Most+1)
	case why == doubtful:
		return fmt.Sprintf("%s of %s cannot be traced to %s of %s", t.Field.Path, e, t.From.Path, triggers)
	case t.Kind == terms.ComesFrom:
		return fmt.Sprintf("%s of %s does not come from %s of %s", t.Field.Path, e, t.From.Path, triggers)
	case t.Kind == terms.Equals:
		return fmt.Sprintf("%s of %s is not an unchanged copy of %s of %s", t.Field.Path, e, t.From.Path, triggers)
	case why == tested:
		return fmt.Sprintf("%s owes %s from here on, and no run takes it in time", t.Debtor, p.names(t.E, "or"))
	}
	lacks := p.lacks(t.E)
	if t.Else != nil {
		lacks += " in time, and no " + p.names(t.Else, "or") + " has followed"
		if p.obligation.partnersRepair {
			lacks = p.lacks(t.E) + " in time, and the process is not ready to take " + p.names(t.Else, "or")
		}
	}
	switch {
	case why == ended:
		return "the run ends, and " + lacks
	case why == expired && t.Else != nil:
		return `the deadline of the "else" part passes: ` + lacks
	case why == expired:
		return "the deadline for " + strconv.Quote(t.Name) + " passes, and " + lacks
	}
	return "the run goes on for ever from here, and " + lacks
}

func (p *product) idle() string {
	t := p.term
	awaited := t.Exercising()
	if awaited == nil {
		return "the term " + strconv.Quote(t.Name) + " says nothing, since no run takes a message"
	}
	return fmt.Sprintf("the term %q says nothing, since no run has %s; check how the event is declared, and what leads to it", t.Name, p.names(awaited, "or"))
}

// partnerFirst names a partner's term that a run has broken by some time.
func (p *product) partnerFirst(run []timed.Step, times []time.Duration, now time.Duration) string {
	for i := range p.composition.Terms {
		other := &p.composition.Terms[i]
		if other == p.term || !other.Timed() || !p.composition.IsPartners(other) {
			continue
		}
		moments := make([]terms.Moment, len(run))
		for j, s := range run {
			moments[j] = terms.Moment{Letter: p.letter(other, s.To), At: times[j]}
		}
		if other.Missed(moments, now) {
			return fmt.Sprintf(". %s had broken the term %q first", other.Debtor, other.Name)
		}
	}
	return ""
}

// placeOf returns the position of the last step of a run that has one. The step
// that ends the process has that of the whole process, which tells nothing.
func (p *product) placeOf(run []timed.Step) source.Pos {
	for _, s := range slices.Backward(run) {
		a := p.composition.Steps[s.Action].Activity
		if pos := p.system.Transitions[s.Action].Origin; pos.Line > 0 && a != annotation.None && p.composition.Activities[a].Type != "process" {
			return pos
		}
	}
	return source.Pos{}
}

func (p *product) isTimer(a ctlc.Action) bool {
	pace := p.composition.Steps[a].Timing.Pace
	return pace == annotation.Alarm || pace == annotation.Wait
}

func (p *product) alarmOf(run []timed.Step) source.Pos {
	for i, s := range slices.Backward(run) {
		if p.isTimer(s.Action) && p.isReady(s.From, p.term.E) {
			return p.placeOf(run[:i+1])
		}
	}
	return p.placeOf(run)
}

// waitingAt returns where the process waits in a state: for what is owed, or else for a
// timer, or else for any message.
func (p *product) waitingAt(state ctlc.ID, otherwise source.Pos) source.Pos {
	actions := lists.Filter(p.checker.graph.Actions(state), func(a ctlc.Action) bool { return a != ctlc.Rest && p.system.Transitions[a].Origin.Line > 0 })
	for _, fits := range []func(ctlc.Action) bool{
		func(a ctlc.Action) bool { return p.composition.Steps[a].AwaitsOneOf(p.term.E) },
		p.isTimer,
		func(a ctlc.Action) bool { return p.composition.Steps[a].Timing.Pace == annotation.Outside },
	} {
		if a, found := lists.Find(actions, fits); found {
			return p.system.Transitions[a].Origin
		}
	}
	return otherwise
}

package termcheck

import (
	"slices"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// An obligation is the observer of a term with "owes". It follows one of those that are
// open: the oldest, whose time is up first. Where a younger one can fare worse, since a
// repair or an alarm may come too early for it, the observer chooses any one of a run,
// and stops when that is closed.
type obligation struct {
	*product
	// partners says that the debtor is free, and partnersRepair that so is whoever owes the repair.
	partners, partnersRepair bool
	// chooses says that it may follow any obligation, and not just the oldest.
	chooses bool
	// For a free debtor, canTake has the states after which E can still happen, and
	// canKeep those after which E or Unless can.
	canTake, canKeep []bool
	periods          []period
	// longest is the most time that it has taken to keep or repair one.
	longest time.Duration
	// keptByOpening says that the first message, which opens the obligation, can be an
	// event that would keep it if it came later.
	keptByOpening bool
}

// A period is a part of an obligation's life in which steps have the same effect.
type period struct {
	timed.Interval
	age terms.Age
}

func newObligation(p *product) *obligation {
	t := p.term
	o := &obligation{product: p, partners: p.composition.IsPartners(t), periods: []period{{timed.Always, terms.Early}}}
	if o.partners {
		o.partnersRepair = p.composition.ComesFromOutside(t.Else)
		o.canTake = before(p.checker.graph, func(s ctlc.ID) bool { return p.letter(t, s).E })
		o.canKeep = before(p.checker.graph, func(s ctlc.ID) bool { on := p.letter(t, s); return on.E || on.Unless })
	}
	if t.Timed() {
		o.periods = nil
		for _, i := range []timed.Interval{
			{Most: t.Within - timed.Tick}, {Least: t.Within, Most: t.Within},
			{Least: t.Within + timed.Tick, Most: t.Limit() - timed.Tick}, {Least: max(t.Limit(), t.Within+timed.Tick), Most: t.Limit()},
		} {
			if i.Least <= i.Most {
				o.periods = append(o.periods, period{i, t.AgeAt(i.Least)})
			}
		}
	}
	o.chooses = t.Timed() && (o.partners || t.Else != nil)
	return o
}

// An outcome is what a step does to an open obligation.
type outcome struct {
	stays bool
	marks mark
}

// outcome decides a step in one period.
func (o *obligation) outcome(from node, s timed.Step, on terms.Letter, in period) outcome {
	switch o.term.Next(terms.Open, on, in.age) {
	case terms.Kept:
		return outcome{marks: kept}
	case terms.Repaired:
		return outcome{marks: repaired}
	default:
	}
	if !o.partners {
		return outcome{stays: true}
	}
	step, marks := &o.composition.Steps[s.Action], from.marks&alarmed
	// A timer is to blame only for what follows from it: the process had nothing else to
	// do when it fired, and no message has come since.
	if step.Timing.Pace == annotation.Outside {
		marks = 0
	} else if o.isTimer(s.Action) && !o.automaton.Urgent(s.From) && o.isReady(s.From, o.term.E) {
		marks = alarmed
	}
	switch lost := !o.canKeep[s.To]; {
	case lost && in.age == terms.Early && marks != 0 && o.term.Timed():
		return outcome{marks: gaveUp}
	case lost && marks != 0 && o.term.Timed() && o.term.Else == nil:
		return outcome{marks: missed}
	case lost && (in.age == terms.Early || in.age == terms.Due && marks == 0 || o.term.Else == nil):
		return outcome{} // the partner is not in breach, or nothing is owed for that
	case o.partnersRepair && in.age != terms.Early && o.isReady(s.From, o.term.Else) &&
		(in.Least == o.term.Limit() || step.Timing.Pace == annotation.Outside && !step.AwaitsOneOf(o.term.E)):
		return outcome{marks: repaired} // the process was ready to the end, or until another message came
	case !o.automaton.Urgent(s.To) || !o.term.Timed():
		marks = 0
	}
	return outcome{true, marks}
}

// stretches joins the periods in which a step has the same outcome.
func (o *obligation) stretches(from node, s timed.Step, on terms.Letter, each func(timed.Interval, outcome)) {
	stretch, last := o.periods[0].Interval, o.outcome(from, s, on, o.periods[0])
	for _, in := range o.periods[1:] {
		if next := o.outcome(from, s, on, in); next != last {
			each(stretch, last)
			stretch, last = in.Interval, next
		}
		stretch.Most = in.Most
	}
	each(stretch, last)
}

func (o *obligation) observe(from node, s timed.Step, add func(node)) {
	on, always := o.letter(o.term, s.To), from.marks&started
	opens := on.T
	if o.term.T == nil && always == 0 && o.completesMessage(s) {
		opens, always = true, started
		o.keptByOpening = o.keptByOpening || on.E || on.Unless
	}
	if opens {
		always |= tested
	}
	// An obligation that the process can take no more is none of the partner's.
	opens = opens && (!o.partners || o.canKeep[s.To])
	move := func(while timed.Interval, watch timed.Watch, marks mark) {
		to := node{state: s.To, marks: marks | always}
		if watch != timed.Stop {
			to.observer = terms.Open
		}
		if watch == timed.Restart {
			to.marks |= opened
		}
		if !o.term.Timed() {
			watch = timed.Stop
		}
		if to.zone = o.automaton.After(from.zone, s, while, watch); to.zone == timed.None {
			return
		}
		if o.term.Timed() && to.has(kept|repaired) {
			o.longest = max(o.longest, min(o.automaton.ObservedAt(from.zone, s).Most, while.Most))
		}
		to.marks |= o.prospects(to)
		add(to)
	}
	afresh := timed.Stop
	if opens {
		afresh = timed.Restart
	}
	if from.observer == terms.Idle {
		if move(timed.Always, afresh, 0); opens && o.chooses {
			move(timed.Always, timed.Stop, 0)
		}
		return
	}
	o.stretches(from, s, on, func(while timed.Interval, result outcome) {
		switch {
		case result.stays:
			move(while, timed.Keep, result.marks)
		case o.chooses:
			move(while, timed.Stop, result.marks|closed)
		default:
			move(while, afresh, result.marks)
		}
	})
}

// completesMessage reports whether a step is the one on which the events of a message
// from outside happen. With a "where", that comes a little after the message.
func (o *obligation) completesMessage(s timed.Step) bool {
	has := func(a ctlc.Action, pace annotation.Pace) bool {
		return a != ctlc.Rest && o.composition.Steps[a].Timing.Pace == pace
	}
	return (has(s.Action, annotation.Outside) || has(s.Action, annotation.Noting)) &&
		!slices.ContainsFunc(o.checker.graph.Actions(s.To), func(a ctlc.Action) bool { return has(a, annotation.Noting) })
}

// prospects returns the marks that say what can befall an open obligation in a node.
func (o *obligation) prospects(n node) mark {
	t := o.term
	switch {
	case n.observer != terms.Open || o.partners && !t.Timed():
		return 0
	case o.hasEnded(n.state):
		return ended
	case !t.Timed() || o.automaton.Observed(n.zone).Most <= t.Limit():
		return 0
	case o.partners && t.Else == nil && o.canTake[n.state]:
		return outwaited
	case o.partners && t.Else == nil, o.partnersRepair && o.isReady(n.state, t.Else):
		return 0
	}
	return expired
}

// gaps returns when each step of a run must come for the observer to pass some nodes,
// the first of which is the one before the run. It also returns the opening step.
func (o *obligation) gaps(run []timed.Step, nodes []node) (gaps []timed.Gap, opening int) {
	for i := range run {
		if nodes[i+1].has(opened) {
			opening = i
		}
	}
	for i := opening + 1; i < len(run); i++ {
		found := false
		o.stretches(nodes[i], run[i], o.letter(o.term, run[i].To), func(while timed.Interval, result outcome) {
			fits := result.stays && o.automaton.After(nodes[i].zone, run[i], while, timed.Keep) == nodes[i+1].zone
			if nodes[i+1].has(gaveUp) {
				fits = result.marks == gaveUp
			}
			if fits && !found {
				found, gaps = true, append(gaps, timed.Gap{From: opening, To: i, Interval: while})
			}
		})
	}
	return gaps, opening
}

package cause

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// This file explains the findings about the terms of a contract.

// idleTerm explains why no run has the events that a term waits for, or that it says are possible.
func (r *run) idleTerm(t *terms.Term) Cause {
	return r.neverReached(r.elementsWith(happensIn(t.Exercising())))
}

func happensIn(events terms.Set) func(*annotation.Statement) bool {
	return func(s *annotation.Statement) bool {
		return slices.ContainsFunc(s.Events, func(e int) bool { return slices.Contains(events, e) })
	}
}

func (r *run) names(events terms.Set) string {
	return phrase.Listed(lists.Map(events, func(e int) string { return r.composition.Events[e].Name }), "or")
}

func (r *run) brokenTerm(t *terms.Term) Cause {
	end := len(r.steps) - 1
	own, trigger := r.steps[end].Element, r.lastStep(end, happensIn(t.T))
	switch {
	case t.Kind == terms.Owes:
		return r.brokenObligation(t)
	case t.Kind == terms.OnlyAfter, t.OnFields() && trigger == none:
		return r.tooEarly(t, own)
	case t.OnFields():
		return r.brokenField(t, trigger)
	case t.Kind == terms.AtMost && t.Most > 0:
		if earlier := r.lastStep(end, happensIn(t.E)); earlier != none {
			return r.repeated(earlier, end, "done the same")
		}
		return Cause{}
	case t.Kind == terms.NeverBoth && happensIn(t.T)(r.steps[end]):
		trigger = r.lastStep(end, happensIn(t.E))
	}
	if c := r.leadsTo(own, trigger); c.Text != "" || trigger == none {
		return c
	}
	if test := r.lastTest(trigger); test != none && t.Kind == terms.NoneAfter {
		return r.letsPass(test, r.names(t.T)+" has happened")
	}
	first := r.steps[trigger].Element
	return r.blame(first, trigger, "the run goes on to here after %s", strings.TrimSuffix(r.guarded(first), ","))
}

// tooEarly explains why the event at an element comes with none of the term's triggers before it.
func (r *run) tooEarly(t *terms.Term, own int) Cause {
	// If a message that may be a trigger has come, its "where" was false, and a condition has let it pass.
	came := r.lastStep(len(r.steps)-1, happensIn(t.T))
	if came == none {
		if c := r.undone(task{doers: r.elementsWith(happensIn(t.T)), verb: "lead to " + r.names(t.T), needed: own}); c.Text != "" {
			return c
		}
	}
	if test := r.lastTest(came); test != none {
		return r.letsPass(test, r.names(t.T)+" has not happened")
	}
	if c := r.leadsTo(own, came); c.Text != "" || came == none {
		return c
	}
	return r.here(len(r.steps)-1, "no condition on the way tests for %s", r.names(t.T))
}

// lastTest returns the last step after an event at which a condition reads data of the event's message, or none.
func (r *run) lastTest(event int) int {
	// With a "where", the event comes a step or two after its message.
	taken := r.lastStep(event+1, func(s *annotation.Statement) bool { return s.Element == r.steps[event].Element && s.Writes != nil })
	if taken == none {
		return none
	}
	data := r.taintOf(lists.Map(r.steps[taken].Writes, func(a annotation.Assignment) annotation.AccessPath { return a.To }))
	test := r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return r.is(s.Element, annotation.Case, annotation.Loop, annotation.Link) && lists.FlatMap(s.Reads, data.within) != nil
	})
	if test < event {
		return none
	}
	return test
}

// letsPass blames a condition that should have stopped the run.
func (r *run) letsPass(test int, although string) Cause {
	e := r.steps[test].Element
	return r.blameText(e, test, "%s can be %s although %s", r.conditionWithLine(e), r.truth(e, r.steps[test].Outcome == annotation.IsTrue), although)
}

func (r *run) brokenField(t *terms.Term, trigger int) Cause {
	end := len(r.steps) - 1
	from, hasSource := r.composition.Steps[r.actions[trigger]].FieldPath(t.T, t.From)
	to, hasTarget := r.composition.Steps[r.actions[end]].FieldPath(t.E, t.Field)
	if !hasSource || !hasTarget {
		return Cause{}
	}
	data := &transport{step: trigger, sources: []annotation.AccessPath{from}, what: display(from), unchanged: t.Kind == terms.Equals}
	// With a "where", the event comes a step or two after its message.
	if w, found := r.lastWrite(r.after(trigger), writesTo(from)); found {
		data.step = w.step
	}
	data.taint = r.taintOf(data.sources)
	return r.astray(data, to, r.after(end), r.steps[end].Element)
}

func (r *run) brokenObligation(t *terms.Term) Cause {
	opened := r.lastStep(len(r.steps), happensIn(slices.Concat(t.E, t.Unless))) + 1
	if first := slices.IndexFunc(r.steps[opened:], happensIn(t.T)); first >= 0 {
		opened += first
	} else if t.T != nil {
		opened = max(r.lastStep(len(r.steps), happensIn(t.T)), 0)
	}
	owed := slices.Concat(t.E, t.Else)
	if r.composition.IsPartners(t) && t.Else != nil {
		owed = t.Else
	}
	work := task{doers: r.elementsWith(happensIn(owed)), verb: "lead to " + r.names(owed), from: opened}
	if t.T != nil {
		r.narrow(&work, r.elementsWith(happensIn(t.T)))
	}
	canCome := lists.Filter(r.nearest(work.doers), func(doer int) bool { return r.canCome(doer, opened) })
	// A branch that gives up on the partner is the place for what is owed then.
	if r.composition.IsPartners(t) && t.Else != nil {
		takers := r.elementsWith(happensIn(t.E))
		work.doers = append(work.doers, takers...)
		if slices.ContainsFunc(r.nearest(takers), func(e int) bool { _, gaveUp := r.bypassOf(e, opened); return gaveUp }) {
			now := r.steps[len(r.steps)-1].Element
			canCome = lists.Filter(canCome, func(doer int) bool { return r.branchAround(doer) <= r.common(doer, now) })
		}
	}
	if r.endsProcess(len(r.steps) - 1) {
		return r.leftOut(work)
	}
	work.needed = none
	if t.Timed() && canCome != nil {
		if t.Else != nil { // the time up to the deadline was agreed, so only what follows it is to blame
			opened = len(r.steps)
		}
		return r.longestWait(opened, canCome)
	}
	return r.undone(work)
}

// narrow fits a task to the trigger that has made it due. If two branches each take an order,
// the confirmation in the second branch is not the one that the first branch lacks.
func (r *run) narrow(t *task, triggers []int) {
	if t.from >= len(r.steps) {
		return
	}
	own := r.steps[t.from].Element
	doers := lists.Filter(t.doers, func(doer int) bool {
		return !slices.ContainsFunc(triggers, func(other int) bool {
			branch := r.branchAround(other)
			return r.contains(branch, doer) && !r.contains(branch, own)
		})
	})
	if branch := r.branchAround(own); branch != none && len(doers) < len(t.doers) &&
		!slices.ContainsFunc(doers, func(doer int) bool { return !r.contains(branch, doer) && doer > own }) {
		t.region = branch
	}
	t.doers = doers
}

// canCome reports whether the run may still get to an element without a fault, as far as the steps from one on show.
func (r *run) canCome(doer, from int) bool {
	if _, bypassed := r.bypassOf(doer, from); bypassed || r.around(doer, annotation.Catch, annotation.Cleanup) != none {
		return false
	}
	now := r.steps[len(r.steps)-1].Element
	around := r.common(doer, now)
	return doer > now || !r.is(around, annotation.Sequence) || r.around(around, annotation.Loop) != none
}

// longestWait blames the timer that takes most of the time from some step on, while some elements are late.
func (r *run) longestWait(from int, late []int) Cause {
	waiting := r.own()
	if r.is(waiting, annotation.OnMessage) && r.is(r.parent(waiting), annotation.Pick) {
		waiting = r.parent(waiting)
	}
	timers := lists.Map(r.steps[from:], func(s *annotation.Statement) int { return s.Element })
	if timers = append(timers, waiting); r.is(waiting, annotation.Pick) {
		timers = append(timers, r.children(waiting, annotation.OnAlarm)...)
	}
	// A timer in another branch of a flow holds none of them up.
	timers = lists.Filter(lists.Distinct(timers), func(e int) bool {
		return r.is(e, annotation.Pause, annotation.OnAlarm) && slices.ContainsFunc(late, func(doer int) bool { return !r.is(r.common(e, doer), annotation.Flow) })
	})
	var longest annotation.Timing
	timer := none
	for _, s := range r.composition.Steps {
		if e := r.Statements[s.Statement].Element; s.Timing.Timer != 0 && s.Timing.Most > longest.Most && slices.Contains(timers, e) {
			longest, timer = s.Timing, e
		}
	}
	isUnlimited := r.is(waiting, annotation.Receive) || r.is(waiting, annotation.Pick) && r.children(waiting, annotation.OnAlarm) == nil
	// The time goes by in a step that waits, or else in the one that the report adds for the deadline.
	end := len(r.steps)
	if r.steps[end-1].Outcome == annotation.Awaits {
		end--
	}
	switch {
	case isUnlimited:
		return r.blame(waiting, end, "%s has no alarm of its own to end the wait", r.name(waiting))
	case timer != none:
		c := r.blameText(timer, end, "the timer on %s runs for %s", r.line(r.textPos(timer)), terms.InWords(longest.Most))
		if fired := r.lastOf(len(r.steps), timer); fired >= from {
			c.Step = fired + 1
			if loop := r.around(timer, annotation.Loop); loop != none {
				c.Text += " in each round of " + r.name(loop)
			}
		}
		return c
	}
	if timers != nil {
		return r.blameText(timers[0], end, "the timer on %s is no fixed duration, and may have any length", r.line(r.textPos(timers[0])))
	}
	return Cause{}
}

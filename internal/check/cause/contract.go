package cause

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// This file explains the findings about the clauses and terms of a contract.

// lastEvent returns the last step with an event of the clause summary that passes a test.
func (r *run) lastEvent(test func(annotation.Event) bool) (int, annotation.Event) {
	for i, action := range slices.Backward(r.actions) {
		if e, found := lists.Find(r.composition.Steps[action].Events, test); found {
			return i, e
		}
	}
	return none, annotation.Event{}
}

// elementsOfSteps lists the elements of the system's steps that pass a test.
func (r *run) elementsOfSteps(test func(*annotation.Step) bool) (list []int) {
	for i := range r.composition.Steps {
		if step := &r.composition.Steps[i]; test(step) {
			list = append(list, r.Statements[step.Statement].Element)
		}
	}
	return lists.Distinct(list)
}

func (r *run) elementsWithEvent(kind annotation.EventKind, clause int) []int {
	return r.elementsOfSteps(func(s *annotation.Step) bool {
		return slices.ContainsFunc(s.Events, func(e annotation.Event) bool { return e.Kind == kind && e.Clause == clause })
	})
}

func (r *run) unhandled() Cause {
	step, red := r.lastEvent(func(e annotation.Event) bool { return e.Kind == annotation.TurnsRed && e.Pos == r.finding.Pos })
	if step == none || r.composition.Clauses[red.Clause].Recovery == nil {
		return Cause{}
	}
	// Only a decision after the violation can be what leaves the recovery out.
	return r.undone(task{doers: r.elementsWithEvent(annotation.Recovers, red.Clause), verb: "pass a recovery-label", from: step + 1, needed: none})
}

// idleClause explains a label that no run reaches by the activity that follows it.
func (r *run) idleClause() Cause {
	label := r.finding.Pos
	later := r.find(0, func(e *annotation.Element) bool {
		return e.Activity != none && e.Pos.Composed == label.Composed && e.Pos.Compare(label) >= 0
	})
	if later == nil {
		return Cause{}
	}
	next := slices.MinFunc(later, func(a, b int) int { return r.Elements[a].Pos.Compare(r.Elements[b].Pos) })
	if c := r.neverReached([]int{next}); c.Pos.Compare(label) < 0 {
		return c
	}
	return Cause{}
}

// idleTerm explains why no run has the events that a term waits for, or that it says are possible.
func (r *run) idleTerm(t *terms.Term) Cause {
	awaited := t.E
	switch t.Kind {
	case terms.Owes, terms.NoneAfter:
		awaited = t.T
	case terms.NeverBoth:
		awaited = slices.Concat(t.E, t.T)
	default:
	}
	return r.neverReached(r.elementsWith(happensIn(awaited)))
}

func (r *run) notDelivered() Cause {
	index := slices.IndexFunc(r.composition.Clauses, func(c annotation.Clause) bool { return c.Pos == r.finding.Pos })
	if index < 0 {
		return Cause{}
	}
	clause := r.composition.Clauses[index]
	creditor := r.system.Agents[clause.Creditor]
	if clause.ByProcess {
		opened, _ := r.lastEvent(func(e annotation.Event) bool { return e.Kind == annotation.Opens && e.Clause == index })
		return r.leftOut(task{doers: r.elementsWithEvent(annotation.Behaves, index), verb: "send " + creditor + " the message", from: min(opened, len(r.steps)-2)})
	}
	step, answer := r.lastAnswer(index)
	if step == none {
		return Cause{}
	}
	t := &transport{step: step, what: "the message", sources: lists.Map(r.steps[step].Writes, func(a annotation.Assignment) annotation.AccessPath { return a.To })}
	if i := slices.Index(answer.From, r.finding.Field); i >= 0 && i < len(answer.To) {
		t.what, t.sources = strings.Replace(string(r.finding.Field), " ", ".", 1), answer.To[i:i+1]
	}
	t.taint = r.taintOf(t.sources)
	return r.undelivered(t, r.elementsOfSteps(func(s *annotation.Step) bool { return s.Sends != "" && s.Receiver == clause.Creditor }), creditor)
}

// lastAnswer returns the last step at which a message answers a clause, or none. Only the
// first message after the clause's label does that.
func (r *run) lastAnswer(clause int) (step int, answer annotation.Event) {
	step, awaiting := none, false
	for i, action := range r.actions {
		for _, e := range r.composition.Steps[action].Events {
			switch {
			case e.Clause != clause:
			case e.Kind == annotation.Opens:
				awaiting = true
			case e.Kind == annotation.Behaves && awaiting && r.composition.Clauses[clause].Behaviours[e.Behaviour].Content != annotation.Silence:
				step, answer, awaiting = i, e, false
			}
		}
	}
	return step, answer
}

// undelivered explains why some data gets to none of the activities that send to the creditor.
func (r *run) undelivered(t *transport, senders []int, creditor string) Cause {
	canCarry := func(s *annotation.Statement) bool {
		return slices.Contains(senders, s.Element) && lists.FlatMap(s.Reads, t.within) != nil
	}
	carriers := r.elementsWith(canCarry)
	if sent := r.lastStep(len(r.steps), canCarry); sent > t.step {
		return r.astray(t, lists.FlatMap(r.steps[sent].Reads, t.within)[0], r.after(sent), r.steps[sent].Element)
	}
	// The run stops where the last variable that holds the data is overwritten.
	end := len(r.steps) - 1
	for i := range r.steps[end].Writes {
		w := write{&r.steps[end].Writes[i], end, i}
		if carriers != nil && end > t.step && r.isWritten(w.Assignment) && r.holds(t, w.To, w) && !t.carries(w.Assignment, w.To) {
			return r.blame(w.Element, end, "%s %s", r.name(w.Element), r.sets(w.Assignment))
		}
	}
	work := task{doers: carriers, verb: "pass it on to " + creditor, from: t.step + 1, needed: none}
	if c := r.undone(work); carriers != nil && c.Text != "" {
		return c
	}
	if first := slices.IndexFunc(r.steps[t.step+1:], func(s *annotation.Statement) bool { return slices.Contains(senders, s.Element) && s.Reads != nil }); first >= 0 {
		sent := t.step + 1 + first
		if target, found := r.likelyTarget(t, sent); found {
			return r.astray(t, target, r.after(sent), r.steps[sent].Element)
		}
		if stray, found := r.deadEnd(t, r.after(sent)); found {
			return r.blame(stray.Element, stray.step, "%s puts it into %s, which nothing sends to %s", r.name(stray.Element), r.target(stray.Assignment), creditor)
		}
		// A message that follows at once was probably meant to have it.
		blamed := sent
		if slices.ContainsFunc(r.steps[t.step+1:sent], func(s *annotation.Statement) bool { return s.Outcome == annotation.Awaits }) {
			blamed = t.step
		}
		return r.blame(r.steps[blamed].Element, blamed, "no activity sends it on after %s, and the next message to %s, on %s, has other data",
			r.name(r.steps[t.step].Element), creditor, r.line(r.Elements[r.steps[sent].Element].Pos))
	}
	if carriers == nil {
		return r.neverSent(t, creditor)
	}
	work.from = t.step
	return r.leftOut(work)
}

// neverSent blames the activity that sends some data to another party, or else the one that takes it in.
func (r *run) neverSent(t *transport, creditor string) Cause {
	sent := r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return r.is(s.Element, annotation.Invoke, annotation.Reply) && lists.FlatMap(s.Reads, t.within) != nil
	})
	if sent > t.step && slices.ContainsFunc(r.steps[sent].Reads, func(p annotation.AccessPath) bool { return r.holds(t, p, write{step: sent}) }) {
		receiver := r.system.Agents[r.composition.Steps[r.actions[sent]].Receiver]
		return r.blame(r.steps[sent].Element, sent, "%s sends it to %s, and no activity sends it to %s", r.name(r.steps[sent].Element), receiver, creditor)
	}
	return r.blame(r.steps[t.step].Element, t.step, "no activity sends it on to %s after %s", creditor, r.name(r.steps[t.step].Element))
}

// likelyTarget guesses which part of a message was meant for some data that no copy takes
// there: the last that a copy has filled since the data came.
func (r *run) likelyTarget(t *transport, sent int) (annotation.AccessPath, bool) {
	w, found := r.lastWrite(r.after(sent), func(a *annotation.Assignment) bool {
		return slices.ContainsFunc(r.steps[sent].Reads, func(p annotation.AccessPath) bool { return p.Contains(a.To) })
	})
	if !found || w.step <= t.step || !r.is(w.Element, annotation.Copy) {
		return "", false
	}
	return w.To, true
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
	path := func(step int, events terms.Set, field terms.Field) (annotation.AccessPath, bool) {
		f, found := lists.Find(r.composition.Steps[r.actions[step]].Fields, func(f annotation.Field) bool {
			return f.Name == field.Path && slices.Contains(events, f.Event)
		})
		return f.Path, found
	}
	end := len(r.steps) - 1
	from, hasSource := path(trigger, t.T, t.From)
	to, hasTarget := path(end, t.E, t.Field)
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
	if r.composition.Locations[r.composition.Steps[r.actions[len(r.actions)-1]].To].Final {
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

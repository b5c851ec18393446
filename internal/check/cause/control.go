package cause

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A task is something that a run fails to do, such as to reply.
type task struct {
	doers []int  // the elements that would have done it
	verb  string // "reply", as in "does not reply"
	from  int    // the step from which it is due
	// needed is the element that cannot do without it, or none if that is the end of the run.
	needed int
	// region is the element in which it should be done. That of index 0 is the main process.
	region int
}

// A bypass is a step that keeps the run from an element.
type bypass struct {
	step, doer int
	by         int // the branch, handler or activity that takes the run elsewhere
}

// undone explains why a run does not do a task, or returns the zero Cause.
func (r *run) undone(t task) Cause {
	var last bypass
	found, waiting := false, none
	for _, doer := range r.nearest(t.doers) {
		b, bypassed := r.bypassOf(doer, t.from)
		switch {
		case !bypassed && waiting == none && r.isStillToCome(doer, t):
			waiting = doer
		case !bypassed || r.isGuardClause(b) && !r.isOnlyWay(b, t):
		case !found || b.step > last.step:
			last, found = b, true
		}
	}
	switch {
	case waiting != none && (!found || r.areParallel(waiting, t.needed)):
		return r.tooLate(waiting, t)
	case found:
		return r.bypassed(last, t)
	}
	return r.interrupted(t)
}

// mostDoers bounds the elements for which a run is searched, since each takes a pass over it.
const mostDoers = 32

// nearest keeps those of some elements that are written closest to where the run ends.
func (r *run) nearest(doers []int) []int {
	if len(doers) <= mostDoers || len(r.steps) == 0 {
		return doers
	}
	end := r.steps[len(r.steps)-1].Element
	doers = slices.SortedFunc(slices.Values(doers), func(a, b int) int { return cmp.Compare(max(a-end, end-a), max(b-end, end-b)) })
	return slices.Sorted(slices.Values(doers[:mostDoers]))
}

// bypassOf returns the last step, from some step on, that keeps the run from an element.
func (r *run) bypassOf(doer, from int) (last bypass, found bool) {
	done := false
	for i := max(from, 0); i < len(r.steps); i++ {
		s := r.steps[i]
		e, owner := s.Element, r.parent(s.Element)
		by := none
		switch inside := r.contains(e, doer); {
		case s.Outcome == annotation.Raises, s.Outcome == annotation.Awaits, r.isOtherRound(i, from):
		case s.Outcome == annotation.Skipped:
			if inside {
				by = e
			}
		case r.is(e, annotation.Loop, annotation.Parallel):
			if inside && !found && !done && r.endsLoop(s) {
				by = e
			}
		case s.Outcome == annotation.IsFalse:
			if r.is(e, annotation.Case) && r.contains(owner, doer) {
				by = r.afterFalse(e, doer)
			}
		case performs(s, doer):
			found, done = false, true
		case inside && r.branchAround(e) == e:
			found = false
		case r.is(e, annotation.Case, annotation.Catch, annotation.OnMessage, annotation.OnAlarm) && !r.isEventHandler(e) && r.contains(owner, doer):
			by = e
		}
		if by != none {
			last, found = bypass{i, doer, by}, true
		}
	}
	return last, found
}

func (r *run) endsLoop(s *annotation.Statement) bool {
	if r.Elements[s.Element].Tag == "repeatUntil" {
		return s.Outcome == annotation.IsTrue
	}
	return s.Outcome == annotation.IsFalse
}

// isOtherRound reports whether a step tests a condition that an earlier step is already
// past. In a parallel forEach, the two then belong to different rounds.
func (r *run) isOtherRound(step, earlier int) bool {
	e := r.steps[step].Element
	return earlier >= 0 && earlier < step && r.is(e, annotation.Case) && r.around(e, annotation.Parallel) != none &&
		!r.is(r.steps[earlier].Element, annotation.Case) && r.contains(r.parent(e), r.steps[earlier].Element)
}

// afterFalse returns what keeps a run from an element of an if once a case is false: the
// else, or the whole if. It returns none if the run goes on to another case, or to the element.
func (r *run) afterFalse(e, doer int) int {
	choice, next := r.parent(e), r.end[e]
	switch {
	case next == r.end[choice]:
		return choice
	case r.is(next, annotation.Else) && !r.contains(next, doer):
		return next
	}
	return none
}

// isGuardClause reports whether the run only passes an early exit, as in "if $bad: reply; exit".
// What follows such an if is the normal path, and has to do the task itself.
func (r *run) isGuardClause(b bypass) bool {
	if !r.is(b.by, annotation.If) || b.doer == b.by {
		return false
	}
	return r.neverCompletes(r.childWith(b.by, b.doer))
}

// isOnlyWay reports whether nothing follows an if, so that it lacks an else.
func (r *run) isOnlyWay(b bypass, t task) bool {
	return t.needed == none && r.lastActivity(t) <= b.step
}

// isStillToCome reports whether an element could do a task after it is needed.
func (r *run) isStillToCome(doer int, t task) bool {
	if t.needed == none || doer == t.needed || r.lastOf(len(r.steps), doer) >= max(t.from, 0) {
		return false
	}
	around := r.common(doer, t.needed)
	if handler := r.around(doer, annotation.Catch, annotation.Cleanup); handler > around {
		return false
	}
	return r.areParallel(doer, t.needed) || r.is(around, annotation.Sequence, annotation.Assign) && doer > t.needed
}

func (r *run) tooLate(doer int, t task) Cause {
	around := r.common(doer, t.needed)
	if !r.areParallel(doer, t.needed) {
		// What lies in a branch of its own is there for that branch, and is not the thing to move.
		if r.branchAround(r.parent(doer)) > around {
			return r.here(len(r.steps)-1, "%s, which would %s, comes only afterwards", r.name(doer), t.verb)
		}
		return r.blame(doer, none, "%s, which would %s, comes only afterwards", r.name(doer), t.verb)
	}
	// The place to change is the activity, which needs a link.
	activity := doer
	if r.is(doer, annotation.Copy) {
		activity = r.parent(doer)
	}
	if !r.is(around, annotation.Flow) {
		return r.blame(activity, len(r.steps)-1, "an event handler can run at any time, so %s, which would %s, may not have run yet", r.name(activity), t.verb)
	}
	return r.blame(activity, r.lastOf(len(r.steps), around), "%s, which would %s, is in a parallel branch and may not have run yet", r.name(activity), t.verb)
}

func (r *run) bypassed(b bypass, t task) Cause {
	// Where the need lies deeper in the branch that the run takes, so does the place to meet it.
	if inner, step := r.branchInto(t.needed); inner > b.by && r.contains(b.by, inner) && step > b.step && !r.is(b.by, annotation.If) {
		b.by, b.step = inner, step
	}
	// An event such as "after Check" belongs to the branch that it ends.
	if r.is(b.doer, annotation.Case, annotation.Else) {
		b.doer = append(r.activities(b.doer), b.doer)[0]
	}
	switch kind := r.Elements[b.by].Kind; {
	case r.steps[b.step].Outcome == annotation.Skipped:
		return r.skippedByLinks(b)
	case kind == annotation.Catch:
		return r.handled(b.step, t)
	case kind == annotation.Loop, kind == annotation.Parallel:
		if r.lastStep(b.step, func(s *annotation.Statement) bool { return s.Element != b.by && r.contains(b.by, s.Element) }) != none {
			return r.blame(b.by, b.step, "%s can end without another round, in which %s would %s", r.name(b.by), r.name(b.doer), t.verb)
		}
		return r.blame(b.by, b.step, "%s can end before its first round, which skips %s", r.name(b.by), r.name(b.doer))
	case kind == annotation.OnMessage, kind == annotation.OnAlarm:
		return r.blame(b.by, b.step, "the branch of %s does not %s", r.name(b.by), t.verb)
	case kind == annotation.Case:
		return r.blame(b.by, b.step, "%s does not %s", r.branchName(b.by), t.verb)
	}
	if c := r.misspelled(b); c.Text != "" {
		return c
	}
	if r.is(b.by, annotation.Else) {
		return r.blame(b.by, b.step, "%s does not %s", r.branchName(b.by), t.verb)
	}
	if cases := r.children(b.by, annotation.Case); len(cases) == 1 {
		return r.blame(b.by, b.step, "%s can be %s, which skips %s", r.conditionWithLine(cases[0]), r.truth(cases[0], false), r.name(b.doer))
	}
	return r.blame(b.by, b.step, "%s has no <else> to %s when none of its conditions is true", r.name(b.by), t.verb)
}

// raised returns the step at which the fault began that reaches a scope before another step, or none.
// A fault in a termination handler goes no further than that handler.
func (r *run) raised(scope, before int) int {
	return r.lastStep(before, func(s *annotation.Statement) bool {
		if s.Outcome != annotation.Raises || r.is(s.Element, annotation.Scope, annotation.Process) || !r.contains(scope, s.Element) {
			return false
		}
		handler := r.around(s.Element, annotation.Cleanup)
		return handler < scope || r.Elements[handler].Tag != "terminationHandler"
	})
}

// caught names the fault with which a step enters a handler: "the fault refused from line 12".
func (r *run) caught(step int) string {
	raised := r.raised(r.parent(r.steps[step].Element), step)
	if raised == none {
		return "a fault"
	}
	return "the fault " + r.steps[raised].Fault + " from " + r.line(r.Elements[r.steps[raised].Element].Pos)
}

// handled blames the handler that a step enters, or the one to which that passes its fault on.
func (r *run) handled(step int, t task) Cause {
	for i := step + 1; i < len(r.steps); i++ {
		inner, outer := r.steps[step].Element, r.steps[i].Element
		if !r.is(outer, annotation.Catch) || !r.contains(r.parent(outer), inner) {
			continue
		}
		if raised := r.raised(r.parent(outer), i); raised > step && r.contains(inner, r.steps[raised].Element) {
			step = i
		}
	}
	handler := r.steps[step].Element
	if r.contains(handler, t.needed) {
		return r.blame(handler, step, "%s reaches %s first, and that handler does not %s", r.caught(step), r.name(handler), t.verb)
	}
	return r.blame(handler, step, "%s handles %s and does not %s", r.name(handler), r.caught(step), t.verb)
}

// interrupted blames the exit or the uncaught fault that ends a process before a task is done.
func (r *run) interrupted(t task) Cause {
	process := r.processOf(t.region)
	end := r.lastIn(process)
	// What comes only after the task's region has cut nothing short.
	isInTime := func(step int) bool {
		if step < max(t.from, 0) {
			return false
		}
		e := r.steps[step].Element
		return r.contains(t.region, e) || r.areParallel(t.region, e) || r.around(e, annotation.Catch, annotation.Cleanup) != none
	}
	if t.needed != none || end == none {
		return Cause{}
	}
	if e := r.steps[end].Element; r.is(e, annotation.Exit) && isInTime(end) {
		return r.blame(e, end, "%s ends the process before it can %s", r.guarded(e), t.verb)
	}
	// Only a fault policy ends a process in a step of a call.
	if s := r.steps[end]; r.is(s.Element, annotation.Invoke) && s.Outcome == annotation.Runs && r.endsProcess(end) {
		return r.blame(s.Element, end, "the fault policy aborts the instance at %s before it can %s", r.name(s.Element), t.verb)
	}
	raised := r.raised(process, len(r.steps))
	goesOn := func(s *annotation.Statement) bool {
		return r.contains(process, s.Element) && (r.is(s.Element, annotation.Catch) || r.isWork(s) && r.around(s.Element, annotation.Catch, annotation.Cleanup) == none)
	}
	if !isInTime(raised) || r.lastStep(len(r.steps), goesOn) > raised {
		return Cause{}
	}
	s := r.steps[raised]
	return r.blame(s.Element, raised, "%s raises %s, which ends the process before it can %s", r.guarded(s.Element), s.Fault, t.verb)
}

// leftOut explains a task that is not done by the end of a run, if need be by the place where the run stops short.
func (r *run) leftOut(t task) Cause {
	t.needed = none
	if c := r.undone(t); c.Text != "" {
		return c
	}
	last := r.lastActivity(t)
	if last == none || slices.ContainsFunc(r.nearest(t.doers), func(doer int) bool { return r.isCutOff(doer, t) }) {
		return Cause{}
	}
	e := r.steps[last].Element
	// A branch that the run takes after that has nothing in it.
	if step := r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return s.Outcome == annotation.IsTrue && r.is(s.Element, annotation.Case) && r.contains(t.region, s.Element)
	}); step > last {
		return r.bypassed(bypass{step: step, by: r.steps[step].Element}, t)
	}
	if handler := r.around(e, annotation.Catch); handler != none && r.lastOf(last, handler) >= max(t.from, 0) {
		return r.handled(r.lastOf(last, handler), t)
	}
	if r.is(t.region, annotation.Process) {
		return r.blame(e, last, "the run ends after %s with no activity to %s", r.name(e), t.verb)
	}
	if e == t.region {
		return r.blame(e, last, "the branch of %s does not %s", r.name(e), t.verb)
	}
	return r.blame(e, last, "the run leaves %s after %s with no activity to %s", r.name(t.region), r.name(e), t.verb)
}

// isCutOff reports whether an element was next in line to do a task, and nothing that the
// run shows has stopped it. The completion condition of a forEach can do that.
func (r *run) isCutOff(doer int, t task) bool {
	if t.from < 0 || t.from >= len(r.steps) || r.lastOf(len(r.steps), doer) >= t.from {
		return false
	}
	due := r.steps[t.from].Element
	_, bypassed := r.bypassOf(doer, t.from)
	return !bypassed && doer > due && r.around(r.common(doer, due), annotation.Parallel) != none && r.branchAround(doer) <= r.common(doer, due)
}

// isWork reports whether a basic activity does its work in a statement.
func (r *run) isWork(s *annotation.Statement) bool {
	return s.Outcome == annotation.Runs && r.is(s.Element,
		annotation.Receive, annotation.OnMessage, annotation.OnAlarm, annotation.Reply, annotation.Invoke, annotation.Assign, annotation.Pause, annotation.Other)
}

// lastActivity returns the last step at which a basic activity works while a task is due.
func (r *run) lastActivity(t task) int {
	last := r.lastStep(len(r.steps), func(s *annotation.Statement) bool { return r.isWork(s) && r.contains(t.region, s.Element) })
	if last < t.from {
		return none
	}
	return last
}

// repeated explains why the elements of two steps both run: a loop if they are the same, and else the first.
func (r *run) repeated(first, second int, deed string) Cause {
	e := r.steps[first].Element
	if other := r.steps[second].Element; e != other {
		// Each call of a sub-process has its own copy of the elements.
		call, earlier := other, e
		for call != none && earlier != none && r.Elements[call].Pos == r.Elements[earlier].Pos {
			call, earlier = r.parent(call), r.parent(earlier)
		}
		if call != other && r.is(earlier, annotation.Scope) && r.Elements[earlier].Tag == "call" {
			return r.blame(earlier, first, "%s has already run this <%s>", r.name(earlier), r.Elements[e].Tag)
		}
		return r.blame(e, first, "%s has already %s", r.guarded(e), deed)
	}
	again := e
	if r.is(e, annotation.OnMessage) && r.is(r.parent(e), annotation.Pick) {
		again = r.parent(e)
	}
	for ; again != none; again = r.parent(again) {
		step := r.lastStep(second, func(s *annotation.Statement) bool { return s.Element == again })
		if r.is(again, annotation.Parallel) || (r.isEventHandler(again) || r.is(again, annotation.Loop)) && step > first {
			return r.blame(again, step, "%s repeats this <%s>", r.name(again), r.Elements[e].Tag)
		}
	}
	if step := r.lastStep(second, func(s *annotation.Statement) bool {
		return r.Elements[s.Element].Tag == "replay" || r.is(s.Element, annotation.Throw)
	}); step > first {
		return r.blame(r.steps[step].Element, step, "%s runs its scope again", r.guarded(r.steps[step].Element))
	}
	return Cause{}
}

// branchInto returns the innermost branch or handler around an element, and the last step that enters it.
func (r *run) branchInto(e int) (branch, step int) {
	if e == none {
		return none, none
	}
	branch = r.branchAround(r.parent(e))
	return branch, r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return s.Element == branch || r.is(branch, annotation.Else) && r.is(s.Element, annotation.Case) && r.parent(s.Element) == r.parent(branch)
	})
}

// leadsTo blames the innermost branch or handler around an element, if the run enters that from some step on.
func (r *run) leadsTo(e, from int) Cause {
	switch branch, step := r.branchInto(e); {
	case step < max(from, 0):
		return Cause{}
	case r.is(branch, annotation.Case, annotation.Else):
		return r.blame(branch, step, "%s leads there", r.branchName(branch))
	case r.is(branch, annotation.Catch):
		return r.blame(branch, step, "%s leads there through %s", r.caught(step), r.name(branch))
	default:
		return r.blame(branch, step, "%s leads there", r.name(branch))
	}
}

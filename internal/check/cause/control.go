package cause

import (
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
	for _, doer := range t.doers {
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
	case waiting != none && (!found || r.is(r.common(waiting, t.needed), annotation.Flow)):
		return r.tooLate(waiting, t)
	case found:
		return r.bypassed(last, t)
	}
	return r.interrupted(t)
}

// bypassOf returns the last step, from some step on, that keeps the run from an element.
func (r *run) bypassOf(doer, from int) (last bypass, found bool) {
	for i := max(from, 0); i < len(r.steps); i++ {
		s := r.steps[i]
		e, owner := s.Element, r.parent(s.Element)
		by := none
		switch inside := r.contains(e, doer); {
		case s.Outcome == annotation.Skipped && inside:
			by = e
		case s.Outcome == annotation.IsFalse && r.is(e, annotation.Loop, annotation.Parallel):
			if inside && !found && r.lastStep(i, func(s *annotation.Statement) bool { return r.contains(e, s.Element) && s.Element != e }) < from {
				by = e
			}
		case s.Outcome == annotation.IsFalse && r.is(e, annotation.Case):
			if by = r.afterLastCase(e); !r.contains(owner, doer) || r.contains(by, doer) && by != owner {
				by = none
			}
		case s.Outcome == annotation.Raises, s.Outcome == annotation.Awaits:
		case inside && r.is(e, annotation.Case, annotation.OnMessage, annotation.OnAlarm, annotation.Catch), e == doer:
			found = false
		case r.is(e, annotation.Case, annotation.Catch) && r.contains(owner, doer),
			r.is(e, annotation.OnMessage, annotation.OnAlarm) && r.is(owner, annotation.Pick) && r.contains(owner, doer):
			by = e
		}
		if by != none {
			last, found = bypass{i, doer, by}, true
		}
	}
	return last, found
}

// afterLastCase returns where a run goes if no condition from some case on is true: into
// the else, or past the whole if.
func (r *run) afterLastCase(e int) int {
	return append(r.children(r.parent(e), annotation.Else), r.parent(e))[0]
}

// isGuardClause reports whether the run only passes an early exit, as in "if $bad: reply; exit".
// What follows such an if is the normal path, and has to do the task itself.
func (r *run) isGuardClause(b bypass) bool {
	if !r.is(b.by, annotation.If) || b.doer == b.by {
		return false
	}
	branch := b.doer
	for r.parent(branch) != b.by {
		branch = r.parent(branch)
	}
	return r.neverCompletes(branch)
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
	return r.is(around, annotation.Flow) || r.is(around, annotation.Sequence, annotation.Assign) && doer > t.needed
}

func (r *run) tooLate(doer int, t task) Cause {
	around := r.common(doer, t.needed)
	if !r.is(around, annotation.Flow) {
		return r.blame(doer, none, "%s, which would %s, comes only afterwards", r.name(doer), t.verb)
	}
	// The place to change is the activity, which needs a link.
	activity := doer
	if r.is(doer, annotation.Copy) {
		activity = r.parent(doer)
	}
	return r.blame(activity, r.lastOf(len(r.steps), around), "%s, which would %s, is in a parallel branch and may not have run yet", r.name(activity), t.verb)
}

func (r *run) bypassed(b bypass, t task) Cause {
	// Where the need lies deeper in the branch that the run takes, so does the place to meet it.
	if inner, step := r.branchInto(t.needed); inner > b.by && r.contains(b.by, inner) && step > b.step && !r.is(b.by, annotation.If) {
		b.by, b.step = inner, step
	}
	switch kind := r.Elements[b.by].Kind; {
	case r.steps[b.step].Outcome == annotation.Skipped:
		return r.skippedByLinks(b)
	case kind == annotation.Catch:
		return r.handled(b.step, t)
	case kind == annotation.Loop, kind == annotation.Parallel:
		return r.blame(b.by, b.step, "%s can run no round at all, which skips %s", r.name(b.by), r.name(b.doer))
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
		return r.blame(b.by, b.step, "%s can be false, which skips %s", r.conditionWithLine(cases[0]), r.name(b.doer))
	}
	return r.blame(b.by, b.step, "%s has no <else> to %s when none of its conditions is true", r.name(b.by), t.verb)
}

func (r *run) skippedByLinks(b bypass) Cause {
	if step := r.falseLink(b.step); step != none {
		link := r.steps[step].Element
		c := r.blame(link, step, "%s can be false, and then the links skip %s", r.conditionWithLine(link), r.name(b.by))
		c.Pos = r.textPos(link)
		return c
	}
	return r.blame(b.by, b.step, "the links of %s do not let it run", r.name(b.by))
}

// falseLink returns the last step before another at which a transition condition is false.
func (r *run) falseLink(before int) int {
	return r.lastStep(before, func(s *annotation.Statement) bool {
		return s.Outcome == annotation.IsFalse && r.is(s.Element, annotation.Link)
	})
}

// raised returns the step at which the fault began that is on its way at another step.
func (r *run) raised(before int) int {
	return r.lastStep(before, func(s *annotation.Statement) bool {
		return s.Outcome == annotation.Raises && !r.is(s.Element, annotation.Scope, annotation.Process)
	})
}

// handled blames the handler that a step enters, or the one to which that passes its fault on.
func (r *run) handled(step int, t task) Cause {
	for i := step + 1; i < len(r.steps); i++ {
		if raised := r.raised(i); r.is(r.steps[i].Element, annotation.Catch) && raised > step && r.contains(r.steps[step].Element, r.steps[raised].Element) {
			step = i
		}
	}
	handler, fault := r.steps[step].Element, "a fault"
	if raised := r.raised(step); raised != none {
		fault = "the fault " + r.steps[raised].Fault + " from " + r.line(r.Elements[r.steps[raised].Element].Pos)
	}
	if r.contains(handler, t.needed) {
		return r.blame(handler, step, "%s reaches %s before anything can %s", fault, r.name(handler), t.verb)
	}
	return r.blame(handler, step, "%s handles %s and does not %s", r.name(handler), fault, t.verb)
}

// interrupted blames the exit or the uncaught fault that ends a run before a task is done.
func (r *run) interrupted(t task) Cause {
	end := len(r.steps) - 1
	if t.needed != none || end < max(t.from, 0) {
		return Cause{}
	}
	if r.is(r.steps[end].Element, annotation.Exit) {
		return r.blame(r.steps[end].Element, end, "%s ends the process before it can %s", r.guarded(r.steps[end].Element), t.verb)
	}
	raised := r.raised(len(r.steps))
	if raised < max(t.from, 0) || r.lastStep(len(r.steps), func(s *annotation.Statement) bool { return r.is(s.Element, annotation.Catch) }) > raised {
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
	if last == none {
		return Cause{}
	}
	e := r.steps[last].Element
	// A branch that the run takes after that has nothing in it.
	if step := r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return s.Outcome == annotation.IsTrue && r.is(s.Element, annotation.Case) && r.contains(t.region, s.Element)
	}); step > last {
		return r.bypassed(bypass{step: step, by: r.steps[step].Element}, t)
	}
	if handler := r.around(e, annotation.Catch); handler != none && r.lastOf(last, handler) >= t.from {
		return r.handled(r.lastOf(last, handler), t)
	}
	if r.is(t.region, annotation.Process) {
		return r.blame(e, last, "the run ends after %s with no activity to %s", r.name(e), t.verb)
	}
	return r.blame(e, last, "the run leaves %s after %s with no activity to %s", r.name(t.region), r.name(e), t.verb)
}

// lastActivity returns the last step at which a basic activity works while a task is due.
func (r *run) lastActivity(t task) int {
	last := r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
		return s.Outcome == annotation.Runs && r.contains(t.region, s.Element) && r.is(s.Element,
			annotation.Receive, annotation.OnMessage, annotation.OnAlarm, annotation.Reply, annotation.Invoke, annotation.Assign, annotation.Pause, annotation.Other)
	})
	if last < t.from {
		return none
	}
	return last
}

// repeated explains why the elements of two steps both run: a loop if they are the same, and else the first.
func (r *run) repeated(first, second int, deed string) Cause {
	e := r.steps[first].Element
	if e != r.steps[second].Element {
		return r.blame(e, first, "%s has already %s", r.guarded(e), deed)
	}
	again := e
	if r.is(e, annotation.OnMessage) && r.is(r.parent(e), annotation.Pick) {
		again = r.parent(e)
	}
	for ; again != none; again = r.parent(again) {
		isHandler := r.is(again, annotation.OnMessage, annotation.OnAlarm) && !r.is(r.parent(again), annotation.Pick)
		step := r.lastStep(second, func(s *annotation.Statement) bool { return s.Element == again })
		if r.is(again, annotation.Parallel) || (isHandler || r.is(again, annotation.Loop)) && step > first {
			return r.blame(again, step, "%s runs it more than once", r.name(again))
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
	branch = r.around(r.parent(e), annotation.Case, annotation.Else, annotation.Catch, annotation.OnAlarm, annotation.OnMessage)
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
	default:
		return r.blame(branch, step, "%s leads there", r.name(branch))
	}
}

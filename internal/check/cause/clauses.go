package cause

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file explains the findings about the clauses of a contract.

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
	if carriers != nil {
		if c := r.undone(work); c.Text != "" {
			return c
		}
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

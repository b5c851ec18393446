package cause

import (
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file explains the findings about loops and dead code.

func (r *run) endlessLoop() Cause {
	loop := r.own(annotation.Loop)
	if loop == none || r.Elements[loop].Text == "" {
		return Cause{}
	}
	var reads []annotation.AccessPath
	for _, s := range r.Statements {
		if s.Element == loop {
			reads = append(reads, s.Reads...)
		}
	}
	reads = lists.Distinct(reads)
	step := r.lastStep(len(r.steps), func(s *annotation.Statement) bool { return s.Element == loop })
	writers := r.writers(func(a *annotation.Assignment) bool {
		return r.contains(loop, a.Element) && r.isWritten(a) && overlapsAny(a.To, reads)
	})
	tested := phrase.Listed(lists.Map(reads, display), "or")
	switch {
	case r.finding.Severity != source.Error:
		return Cause{}
	case len(reads) == 0:
		return r.here(step, "%s never changes", r.conditionWithLine(loop))
	case writers == nil:
		return r.here(step, "nothing in its body sets %s, which %s reads", tested, r.conditionWithLine(loop))
	}
	if c := r.undone(task{doers: writers, verb: "set " + display(reads[0]), from: step, needed: loop}); c.Text != "" {
		return c
	}
	if len(writers) == 1 {
		return r.blame(writers[0], none, "its body sets %s only with %s, and that does not end the loop", tested, strings.TrimSuffix(r.guarded(writers[0]), ","))
	}
	lines := lists.Distinct(lists.Map(writers, func(e int) string { return r.line(r.Elements[e].Pos) }))
	if len(lines) > mostLines {
		return Cause{}
	}
	return r.here(step, "its body sets %s only on %s, and that does not end the loop", tested, phrase.Listed(lines, "and"))
}

// mostLines bounds the lines that a sentence lists.
const mostLines = 4

// unreachable has no run. The finding is about the first dead activity in a live one.
func (r *run) unreachable() Cause {
	dead := r.activityAt(r.finding.Pos)
	if dead == none || r.finding.Severity == source.Note && r.is(r.parent(dead), annotation.Catch, annotation.Cleanup) {
		return Cause{}
	}
	return r.whyDead(dead)
}

// activityAt returns the outermost activity at a position, or none.
func (r *run) activityAt(pos source.Pos) int {
	if e, found := lists.Find(r.at[pos], func(e int) bool { return r.Elements[e].Activity != none }); found {
		return e
	}
	return none
}

func (r *run) whyDead(dead int) Cause {
	if r.Elements[dead].Linked {
		return Cause{}
	}
	switch around := r.parent(dead); r.Elements[around].Kind {
	case annotation.Case, annotation.Loop, annotation.Parallel:
		return r.neverTrue(around)
	case annotation.Else:
		if cases := r.children(r.parent(around), annotation.Case); len(cases) == 1 {
			return r.blameText(cases[0], none, "%s is never false", r.conditionWithLine(cases[0]))
		}
		return r.blame(r.parent(around), none, "the conditions of %s are never all false", r.name(r.parent(around)))
	case annotation.Sequence:
		earlier := lists.Filter(r.activities(around), func(e int) bool {
			return e < dead && r.composition.Activities[r.Elements[e].Activity].Part != annotation.Idle
		})
		if len(earlier) > 0 {
			return r.blame(earlier[len(earlier)-1], none, "no run gets past %s", r.name(earlier[len(earlier)-1]))
		}
	default:
	}
	return Cause{}
}

func (r *run) neverTrue(e int) Cause {
	if r.Elements[e].Tag == "repeatUntil" {
		return Cause{}
	} else if r.Elements[e].Text == "" {
		return r.blame(e, none, "%s has no round in any run", r.name(e))
	}
	c := r.blameText(e, none, "%s is never %s", r.conditionWithLine(e), r.truth(e, true))
	if siblings := r.children(r.parent(e), annotation.Case); r.is(e, annotation.Case) && siblings[0] != e {
		c.Text += " when the conditions before it are false"
	}
	return c
}

// neverReached explains why no run gets to any of some elements, if all of them are dead code.
func (r *run) neverReached(elements []int) (first Cause) {
	starts := lists.Map(r.deadCode, r.activityAt)
	for i, e := range elements {
		dead, found := lists.Find(starts, func(dead int) bool {
			// In a sequence, what follows dead code is dead too.
			return r.contains(dead, e) || dead != none && dead < e && r.is(r.parent(dead), annotation.Sequence) && !r.Elements[dead].Linked && r.contains(r.parent(dead), e)
		})
		if !found {
			return Cause{}
		} else if i == 0 {
			first = r.whyDead(dead)
		}
	}
	return first
}

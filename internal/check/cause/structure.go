package cause

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file explains the findings about links, loops and dead code.

// joinFailure tells which condition leads there. The fix is at the activity, which should expect that.
func (r *run) joinFailure() Cause {
	if step := r.falseLink(len(r.steps)); step != none {
		link := r.steps[step].Element
		return r.here(step, "%s can make the link %s false", r.conditionWithLine(link), r.Elements[link].Name)
	}
	return Cause{}
}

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
		return r.contains(loop, a.Element) && r.isWritten(a) && slices.ContainsFunc(reads, func(p annotation.AccessPath) bool { return overlap(p, a.To) })
	})
	switch {
	case r.finding.Severity != source.Error:
		return Cause{}
	case len(reads) == 0:
		return r.here(step, "%s never changes", r.conditionWithLine(loop))
	case writers == nil:
		return r.here(step, "nothing in its body sets %s, which %s reads", phrase.Listed(lists.Map(reads, display), "or"), r.conditionWithLine(loop))
	}
	if c := r.undone(task{doers: writers, verb: "set " + display(reads[0]), from: step, needed: loop}); c.Text != "" {
		return c
	}
	if len(writers) == 1 {
		return r.blame(writers[0], none, "only %s sets what %s reads, and that does not end the loop", r.name(writers[0]), r.conditionWithLine(loop))
	}
	return Cause{}
}

// unreachable has no run. The finding is about the first dead activity in a live one.
func (r *run) unreachable() Cause {
	dead, found := lists.Find(r.at[r.finding.Pos], func(e int) bool { return r.Elements[e].Activity != none })
	if !found || r.Elements[dead].Linked || r.finding.Severity == source.Note && r.is(r.parent(dead), annotation.Catch, annotation.Cleanup) {
		return Cause{}
	}
	switch around := r.parent(dead); r.Elements[around].Kind {
	case annotation.Case, annotation.Loop, annotation.Parallel:
		return r.neverTrue(around)
	case annotation.Else:
		return r.blame(r.parent(around), none, "in every run, a condition of %s is true", r.name(r.parent(around)))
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
	c := r.blame(e, none, "no run finds %s true", r.conditionWithLine(e))
	if siblings := r.children(r.parent(e), annotation.Case); r.is(e, annotation.Case) && siblings[0] != e {
		c.Text += " after those before it were false"
	}
	c.Pos = r.textPos(e)
	return c
}

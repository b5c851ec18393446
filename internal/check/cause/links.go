package cause

import (
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file follows the links of a flow back from an activity that they do not let run.

// joinFailure tells which condition leads there. The fix is at the activity, which should expect that.
func (r *run) joinFailure() Cause {
	if len(r.steps) == 0 {
		return Cause{}
	}
	end := len(r.steps) - 1
	c := r.falseLink(r.steps[end].Element, end)
	c.Pos = r.finding.Pos
	return c
}

func (r *run) skippedByLinks(b bypass) Cause {
	c := r.falseLink(b.by, b.step)
	if c.Text == "" {
		return r.blame(b.by, b.step, "the links of %s do not let it run", r.name(b.by))
	}
	c.Text += ", and then " + r.name(b.by) + " is skipped"
	return c
}

// falseLink explains the last of an activity's incoming links to become false before a step.
func (r *run) falseLink(activity, before int) (last Cause) {
	for _, target := range r.children(activity, annotation.Link) {
		if from := r.sourceOf(target); from != none {
			if c := r.upTo(before).whyFalse(from); c.Step > last.Step {
				last = c
			}
		}
	}
	return last
}

// whyFalse takes the source of a link, and returns the zero Cause unless the run makes the link false.
func (r *run) whyFalse(from int) Cause {
	activity, link := r.parent(from), r.Elements[from].Name
	if step := r.lastIn(from); step != none && r.steps[step].Outcome == annotation.IsFalse {
		return r.blameText(from, step, "%s can make the link %s false", r.conditionWithLine(from), link)
	}
	if step := r.lastIn(activity); step != none && r.steps[step].Outcome != annotation.Skipped {
		return Cause{}
	}
	b, bypassed := r.bypassOf(activity, 0)
	switch {
	case !bypassed:
		return Cause{}
	case r.steps[b.step].Outcome == annotation.Skipped:
		return r.falseLink(b.by, b.step)
	}
	return r.blame(b.by, b.step, "%s can skip %s, which makes the link %s false", r.name(b.by), r.name(activity), link)
}

// sourceOf returns the other end of a link's target, or none. Of two links with one name, the inner one counts.
func (t *tree) sourceOf(target int) int {
	found := none
	if t.Elements[target].Tag != "target" {
		return none
	}
	for _, e := range t.linkSources[t.Elements[target].Name] {
		if found == none || t.common(e, target) > t.common(found, target) {
			found = e
		}
	}
	return found
}

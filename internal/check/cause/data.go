package cause

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A write is an assignment on a run.
type write struct {
	*annotation.Assignment
	step, index int // the index is that among the writes of the step
}

// after is the point behind all the writes of a step.
func (r *run) after(step int) write { return write{step: step, index: len(r.steps[step].Writes)} }

// lastWrite returns the last write before a point that passes a test.
func (r *run) lastWrite(before write, test func(*annotation.Assignment) bool) (write, bool) {
	for step := before.step; step >= 0; step-- {
		writes := r.steps[step].Writes
		if step == before.step {
			writes = writes[:before.index]
		}
		for i := len(writes) - 1; i >= 0; i-- {
			if test(&writes[i]) {
				return write{&writes[i], step, i}, true
			}
		}
	}
	return write{}, false
}

func overlap(p, q annotation.AccessPath) bool { return p.Contains(q) || q.Contains(p) }

func overlapsAny(p annotation.AccessPath, others []annotation.AccessPath) bool {
	return slices.ContainsFunc(others, func(q annotation.AccessPath) bool { return overlap(p, q) })
}

func writesTo(p annotation.AccessPath) func(*annotation.Assignment) bool {
	return func(a *annotation.Assignment) bool { return overlap(a.To, p) }
}

// isWritten reports whether the author wrote an assignment, which the engine's saving and clearing are not.
func (r *run) isWritten(a *annotation.Assignment) bool {
	return variableOf(a.To) != "" && r.is(a.Element, annotation.Copy, annotation.Variable, annotation.Assign, annotation.Other,
		annotation.Receive, annotation.OnMessage, annotation.Invoke, annotation.Catch)
}

// deepest bounds the paths that are followed, which a loop could make longer for ever.
const deepest = 16

// moved returns where the data at a path lies after an assignment that reads it.
func moved(a *annotation.Assignment, p annotation.AccessPath) annotation.AccessPath {
	if a.Kind != annotation.Moves || a.Inside || len(a.From) != 1 || !a.From[0].Contains(p) || strings.Count(string(p), "/") > deepest {
		return a.To
	}
	return a.To + p[len(a.From[0]):]
}

// sourcesOf is the inverse of moved: where an assignment takes the data for a path from.
func sourcesOf(a *annotation.Assignment, p annotation.AccessPath) []annotation.AccessPath {
	if a.Kind != annotation.Moves || a.Inside || len(a.From) != 1 || !a.To.Contains(p) {
		return a.From
	}
	return []annotation.AccessPath{a.From[0] + p[len(a.To):]}
}

// A taint has the paths that some data can reach by the assignments of the process, in any order.
type taint map[annotation.AccessPath][]annotation.AccessPath // by variable

// mostPaths bounds the paths of one variable in a taint. Past it, the whole variable counts.
const mostPaths = 64

func (r *run) taintOf(sources []annotation.AccessPath) taint {
	t := taint{}
	for todo := slices.Clone(sources); len(todo) > 0; todo = todo[1:] {
		p, variable := todo[0], todo[0].Root()
		if slices.ContainsFunc(t[variable], func(known annotation.AccessPath) bool { return known.Contains(p) }) {
			continue
		}
		if len(t[variable]) == mostPaths {
			p = variable
		}
		t[variable] = append(t[variable], p)
		for _, a := range r.readers[variable] {
			if overlapsAny(p, a.From) {
				todo = append(todo, moved(a, p))
			}
		}
	}
	return t
}

// within lists the tainted paths that overlap one, each narrowed to what the two share.
func (t taint) within(p annotation.AccessPath) (list []annotation.AccessPath) {
	for _, q := range t[p.Root()] {
		if p.Contains(q) {
			list = append(list, q)
		} else if q.Contains(p) {
			list = append(list, p)
		}
	}
	return list
}

// A transport is data that a run takes in at one step, and should pass on.
type transport struct {
	step    int
	sources []annotation.AccessPath
	what    string // "price of quoted"
	// unchanged says that the data must also arrive as it came.
	unchanged bool
	taint
}

// carries reports whether an assignment can bring the data to a path.
func (t *transport) carries(a *annotation.Assignment, p annotation.AccessPath) bool {
	return overlap(a.To, p) && slices.ContainsFunc(sourcesOf(a, p), func(from annotation.AccessPath) bool { return t.within(from) != nil })
}

// holds reports whether a path has some of the data at a point of the run.
func (r *run) holds(t *transport, p annotation.AccessPath, at write) bool {
	held := t.sources
	for step := t.step + 1; step <= at.step; step++ {
		for i := range r.steps[step].Writes {
			if step == at.step && i == at.index {
				break
			}
			a, before := &r.steps[step].Writes[i], held
			held = lists.Filter(held, func(q annotation.AccessPath) bool { return a.Inside || !a.To.Contains(q) })
			for _, q := range before {
				if overlapsAny(q, a.From) && !slices.Contains(held, moved(a, q)) {
					held = append(held, moved(a, q))
				}
			}
		}
	}
	return overlapsAny(p, held)
}

// astray explains why a path lacks the data at a point of the run, where an element needs it.
func (r *run) astray(t *transport, p annotation.AccessPath, at write, needed int) Cause {
	w, written := r.lastWrite(at, writesTo(p))
	switch {
	case written && w.step == t.step && overlapsAny(p, t.sources):
		return Cause{}
	case written && t.carries(w.Assignment, p):
		return r.upstream(t, p, w)
	}
	carriers := lists.Filter(r.writesTo[p.Root()], func(a *annotation.Assignment) bool { return t.carries(a, p) })
	if written && r.isWritten(w.Assignment) {
		earlier, ok := r.lastWrite(w, func(a *annotation.Assignment) bool { return slices.Contains(carriers, a) })
		if ok && earlier.step >= t.step {
			return r.blame(w.Element, w.step, "%s %s, which undoes %s", r.name(w.Element), r.sets(w.Assignment), r.name(earlier.Element))
		}
	}
	if carriers != nil {
		skipped := r.undone(task{doers: lists.Distinct(lists.Map(carriers, func(a *annotation.Assignment) int { return a.Element })), verb: "copy " + t.what, from: t.step, needed: needed})
		if skipped.Text != "" && (!written || w.step+1 < skipped.Step || skipped.Step == 0 && r.isLiteral(w)) {
			return skipped
		}
	}
	// With no copy for it at all, one that takes the data elsewhere may have the wrong target.
	stray, strays := r.deadEnd(t, at)
	if carriers == nil && strays && (!written || w.step < t.step || w.step <= stray.step && w.To != p) {
		return r.blame(stray.Element, stray.step, "%s puts %s into %s, and no copy takes it on to %s", r.name(stray.Element), t.what, r.target(stray.Assignment), display(p))
	}
	if !written || !r.isWritten(w.Assignment) {
		return r.blame(needed, at.step, "nothing on this run copies %s into %s before %s", t.what, display(p), r.name(needed))
	}
	// Of a chain of plain copies that never had the data, the first is the one that lacks it.
	if from := sourcesOf(w.Assignment, p); carriers == nil && !strays && w.Kind == annotation.Moves && len(from) == 1 {
		if before, ok := r.lastWrite(w, writesTo(from[0])); ok && before.step >= t.step && r.is(before.Element, annotation.Copy) {
			return r.astray(t, from[0], w, w.Element)
		}
	}
	if w.step < t.step && r.is(w.Element, annotation.Receive, annotation.OnMessage, annotation.Invoke) {
		return r.blame(needed, at.step, "%s uses %s, which still holds the message from %s", r.name(needed), display(p), r.line(r.Elements[w.Element].Pos))
	}
	if r.isLiteral(w) && w.To != p {
		return r.blame(w.Element, w.step, "%s %s, and no copy then fills in %s", r.name(w.Element), r.sets(w.Assignment), display(p))
	}
	return r.blame(w.Element, w.step, "%s %s", r.name(w.Element), r.sets(w.Assignment))
}

func (r *run) isLiteral(w write) bool {
	return len(w.From) == 0 && r.is(w.Element, annotation.Copy, annotation.Variable)
}

// upstream goes on from a write that could have brought the data, to its sources.
func (r *run) upstream(t *transport, p annotation.AccessPath, w write) Cause {
	if w.step < t.step {
		return r.blame(w.Element, w.step, "%s fills %s before %s has arrived", r.name(w.Element), r.target(w.Assignment), t.what)
	}
	tainted := lists.FlatMap(sourcesOf(w.Assignment, p), t.within)
	if c := r.astray(t, tainted[0], w, w.Element); c.Text != "" {
		return c
	}
	switch {
	case !r.is(w.Element, annotation.Copy):
	case w.Kind == annotation.Guesses:
		return r.blame(w.Element, w.step, "%s may leave it out of %s", r.name(w.Element), r.target(w.Assignment))
	case t.unchanged && w.Kind != annotation.Moves && w.Kind != annotation.Spells:
		return r.blame(w.Element, w.step, "%s %s", r.name(w.Element), r.sets(w.Assignment))
	}
	return Cause{}
}

// deadEnd returns the last copy before a point that takes the data to where no other copy reads it.
func (r *run) deadEnd(t *transport, at write) (write, bool) {
	w, found := r.lastWrite(at, func(a *annotation.Assignment) bool {
		return r.is(a.Element, annotation.Copy) && t.carries(a, a.To) && !slices.ContainsFunc(r.readers[a.To.Root()], func(reader *annotation.Assignment) bool {
			return overlapsAny(a.To, reader.From)
		})
	})
	if !found || w.step < t.step {
		return write{}, false
	}
	// What has been sent somewhere was copied on purpose.
	sent := slices.ContainsFunc(r.steps[w.step:at.step], func(s *annotation.Statement) bool {
		return r.is(s.Element, annotation.Invoke, annotation.Reply) && overlapsAny(w.To, s.Reads)
	})
	return w, !sent
}

// origin follows plain copies back from a path at a point of the run, to the write that made its value.
func (r *run) origin(p annotation.AccessPath, at write) (write, bool) {
	for {
		w, written := r.lastWrite(at, writesTo(p))
		if !written || w.Kind != annotation.Moves || len(w.From) != 1 {
			return w, written
		}
		p, at = sourcesOf(w.Assignment, p)[0], w
	}
}

var quoted = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`'[^']+'|"[^"]+"`) })

// misspelled blames a copy whose constant is almost one that the conditions of an if compare it with.
func (r *run) misspelled(b bypass) Cause {
	choice := r.around(b.by, annotation.If)
	var expected []string
	for _, e := range r.children(choice, annotation.Case) {
		expected = append(expected, lists.Map(quoted().FindAllString(r.Elements[e].Text, -1), unquote)...)
	}
	for _, p := range r.steps[b.step].Reads {
		w, found := r.origin(p, r.after(b.step))
		if !found || !r.isLiteral(w) {
			continue
		}
		text := r.Elements[w.Element].Text
		if text == "" || quoted().FindString(text) != text || slices.Contains(expected, unquote(text)) {
			continue
		}
		if near := source.Nearest(unquote(text), expected); near != "" && isTypo(unquote(text), near) {
			return r.blame(w.Element, w.step, "%s sets %s to %s, where %s tests for '%s'", r.name(w.Element), r.target(w.Assignment), text, r.name(choice), near)
		}
	}
	return Cause{}
}

func unquote(text string) string { return text[1 : len(text)-1] }

// isTypo tells a slip from a value that is meant to differ, such as 'step2' beside 'step1' or 'A' beside 'B'.
func isTypo(text, near string) bool {
	const shortest = 5
	edits := source.Edits(strings.TrimSpace(text), strings.TrimSpace(near))
	return edits == 0 || edits == 1 && len(near) >= shortest && !strings.ContainsAny(text+near, "0123456789")
}

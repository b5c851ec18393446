package contractfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// maxCandidates bounds the elements that one message lists.
const maxCandidates = 12

// PathAt returns a path to the innermost activity, branch or declaration that a
// position lies in, or to the process.
func (o *Outline) PathAt(pos source.Pos) string {
	if e := o.starting[pos]; e != nil {
		return o.pathTo(e).String()
	}
	found := o.document.Root
	for _, e := range o.all {
		if isWritten(e) && e.Pos.Compare(pos) <= 0 && pos.Compare(e.End) <= 0 && (isBranch(e.Local) || len(wordsOf(e)) > 0) {
			found = e
		}
	}
	return o.pathTo(found).String()
}

// pathTo returns a path that names just one element. It prefers names to numbers, since names
// survive more changes of the process.
func (o *Outline) pathTo(e *element) path {
	if o.paths[e] == nil {
		o.paths[e] = slices.Clip(o.shortestTo(e))
	}
	return o.paths[e]
}

func (o *Outline) shortestTo(e *element) path {
	var steps []step
	if name := activityName(e); name != "" {
		steps = append(steps, step{words: []string{name}})
	}
	words := wordsOf(e)
	for n := range words {
		steps = append(steps, step{element: e.Local, words: words[:n+1]})
	}
	if len(words) == 0 {
		steps = append(steps, step{element: e.Local})
	}
	parent := o.parent(e)
	if parent == nil {
		return path{{element: e.Local}}
	}
	if !isBranch(e.Local) {
		if p := o.unique(nil, steps, e); p != nil {
			return p
		}
		for outer := parent; outer != nil; outer = o.parent(outer) {
			if activityName(outer) != "" || isBranch(outer.Local) {
				if p := o.unique(outer, steps, e); p != nil {
					return p
				}
			}
		}
	}
	if p := o.unique(parent, steps, e); p != nil {
		return p
	}
	return append(o.pathTo(parent), step{element: e.Local, number: o.ranks[e].number})
}

func (o *Outline) parent(e *element) *element {
	parent := e.Parent
	for parent != nil && slices.Contains(wrappers, parent.Local) {
		parent = parent.Parent
	}
	return parent
}

// unique returns a path to e that ends with the first of some steps that fits only e, or nil.
// The path leads through outer, or starts at the top if outer is nil.
func (o *Outline) unique(outer *element, steps []step, e *element) path {
	for _, s := range steps {
		alone := false
		for other := range o.fitting(s, outer) {
			if alone = other == e; !alone {
				break
			}
		}
		switch {
		case alone && outer == nil:
			return path{s}
		case alone:
			return append(o.pathTo(outer), s)
		}
	}
	return nil
}

// A miss is the reason why a path does not name one element.
type miss struct {
	pos     source.Pos
	message string
	stale   bool
}

// resolve finds the element that a path names. A full message for a miss takes a search for
// similar elements, so that is done only if the message will be shown.
func (o *Outline) resolve(p path, shown bool) (*element, *miss) {
	found, taken := o.find(p)
	if !shown && (taken < len(p) || len(found) > 1) {
		return nil, &miss{p[0].pos, fmt.Sprintf("%s names no single place", p), taken < len(p)}
	}
	if taken < len(p) {
		return nil, &miss{p[taken].pos, o.missing(p[:taken], p[taken], found), true}
	}
	if len(found) > 1 {
		return nil, &miss{p[0].pos, fmt.Sprintf("%s fits %d places in %s; write one of: %s", p, len(found), o.document.File, o.list(found)), false}
	}
	return found[0], nil
}

// missing returns the message for a step that finds nothing, with the nearest elements that are
// there.
func (o *Outline) missing(outer path, s step, from []*element) string {
	where := o.document.File
	if len(outer) > 0 {
		where = fmt.Sprintf("%s in %s", outer, where)
	}
	var near, others []*element
	for _, e := range o.between(o.all, from[0]) {
		if strings.EqualFold(e.Local, s.element) {
			near = append(near, e)
		} else if activityName(e) != "" {
			others = append(others, e)
		}
	}
	what := s.String()
	switch {
	case s.element == "":
		what, near = "activity named "+what, nearest(s.words[0], others)
		if isBranch(s.words[0]) || slices.ContainsFunc(o.all, func(e *element) bool { return e.Local == s.words[0] }) {
			return fmt.Sprintf("%s has no %s; for an element, write <%s>", where, what, s.words[0])
		}
	case near == nil && from[0] != nil:
		near = slices.DeleteFunc(slices.Clone(o.children[from[0]]), func(e *element) bool { return !isBranch(e.Local) && activityName(e) == "" })
	}
	if len(near) == 0 {
		return fmt.Sprintf("%s has no %s", where, what)
	}
	return fmt.Sprintf("%s has no %s; the nearest are: %s", where, what, o.list(near))
}

// nearest returns a few activities whose names are most like one.
func nearest(name string, activities []*element) []*element {
	const few = 3
	var names []string
	for _, e := range activities {
		names = append(names, activityName(e))
	}
	var near []*element
	for len(near) < few && len(names) > 0 {
		i := slices.Index(names, source.Nearest(name, names))
		near = append(near, activities[i])
		names, activities = slices.Delete(names, i, i+1), slices.Delete(activities, i, i+1)
	}
	return near
}

func (o *Outline) list(candidates []*element) string {
	var texts []string
	for _, e := range candidates[:min(len(candidates), maxCandidates)] {
		texts = append(texts, fmt.Sprintf("%s (line %d)", o.pathTo(e), e.Pos.Line))
	}
	if more := len(candidates) - len(texts); more > 0 {
		texts = append(texts, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(texts, ", ")
}

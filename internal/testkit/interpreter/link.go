package interpreter

import "slices"

// A history has a bit for each run of a scope on which an activity has a
// control dependency.
type history uint64

type linkStatus struct {
	taken bool
	past  history
	// hidden says that the link leaves an isolated scope which is still running.
	hidden bool
	// after are the links that must be known before this one, from a dead path, is.
	after []*Link
}

func (n *node) knows(l *Link) bool {
	s, known := n.of(l.flow).links[l]
	return known && !s.hidden && !slices.ContainsFunc(s.after, func(earlier *Link) bool { return !n.settled(earlier) })
}

// settled is knows for a link of any flow.
func (n *node) settled(l *Link) bool {
	for outer := n; outer != nil; outer = outer.up {
		if outer.Activity == l.flow {
			return n.knows(l)
		}
	}
	settled := true
	n.instance.root.each(func(flow *node) { settled = settled && (flow.Activity != l.flow || flow.knows(l)) })
	return settled
}

// join waits for all incoming links, and evaluates the join condition (section 11.6.2).
func (n *node) join() []Move {
	var proceeds bool
	var past history
	for _, l := range n.Targets {
		if !n.knows(l) {
			return nil
		}
		s := n.of(l.flow).links[l]
		proceeds, past = proceeds || s.taken, past|s.past
	}
	return step(func() {
		if n.past |= past; n.Join != nil {
			proceeds, _ = n.test(n.Join)
		}
		switch {
		case proceeds:
			n.stage = starting
		case n.suppresses():
			n.bypass(n.Activity)
			n.remove()
		default:
			n.raiseStandard(joinFailure, n.Activity)
		}
	})
}

// complete ends the activity proper.
func (n *node) complete() {
	if n.stage = leaving; n.Sources == nil {
		n.remove()
	}
}

// leave evaluates the next of the transition conditions.
func (n *node) leave() {
	l, taken, ok := n.Sources[n.linksSet], true, true
	if l.Condition != nil {
		taken, ok = n.test(l.Condition)
	}
	if !ok {
		return
	}
	n.determine(l, taken)
	if n.linksSet++; n.linksSet == len(n.Sources) {
		n.remove()
	}
}

func (n *node) determine(l *Link, taken bool) {
	links := n.of(l.flow).links
	if _, known := links[l]; known {
		return
	}
	s := linkStatus{taken: taken, past: n.past}
	for outer := n; outer.Activity != l.flow; outer = outer.up {
		s.hidden = s.hidden || outer.isolating() && !slices.Contains(outer.Sources, l) && !outer.holdsTarget(l)
	}
	links[l] = s
}

// leavingLinks lists the links that lead out of an activity, from it or from within.
func (a *Activity) leavingLinks() []*Link {
	var links []*Link
	a.Walk(func(inner *Activity) { links = append(links, inner.Sources...) })
	return slices.DeleteFunc(links, func(l *Link) bool { return l.flow.within(a) })
}

// skip eliminates the dead paths from an activity that will not be performed.
func (n *node) skip(a *Activity) {
	for _, l := range a.leavingLinks() {
		n.determine(l, false)
	}
}

// bypass is skip for an activity that a choice or a join condition passes over.
// Its links are false once all that their sources depend on is known (section 11.6.2).
func (n *node) bypass(part *Activity) {
	part.Walk(func(source *Activity) {
		for _, l := range source.Sources {
			if l.flow.within(part) {
				continue
			}
			if _, known := n.of(l.flow).links[l]; !known {
				n.determine(l, false)
				s := n.of(l.flow).links[l]
				s.after = source.awaited(part, map[*Activity]bool{})
				n.of(l.flow).links[l] = s
			}
		}
	})
}

// awaited lists the links into a part of a process that an activity in it cannot end without.
func (a *Activity) awaited(part *Activity, seen map[*Activity]bool) []*Link {
	if seen[a] {
		return nil
	}
	seen[a] = true
	var links []*Link
	a.Walk(func(inner *Activity) { links = append(links, inner.Targets...) })
	for ; a != part; a = a.parent {
		links = append(links, a.parent.Targets...)
		if i := slices.Index(a.parent.Children, a); a.parent.Kind == Sequence && i > 0 {
			links = append(links, a.parent.Children[i-1].awaited(part, seen)...)
		}
	}
	part.Walk(func(source *Activity) {
		if slices.ContainsFunc(source.Sources, func(l *Link) bool { return slices.Contains(links, l) }) {
			links = append(links, source.awaited(part, seen)...)
		}
	})
	return slices.DeleteFunc(links, func(l *Link) bool { return l.flow.within(part) })
}

func (a *Activity) holdsTarget(l *Link) bool {
	var holds bool
	a.Walk(func(inner *Activity) { holds = holds || slices.Contains(inner.Targets, l) })
	return holds
}

// reveal shows the links that leave an isolated scope once it ends. They are
// false unless it has succeeded (section 12.8).
func (n *node) reveal(successful bool) {
	for _, l := range n.leavingLinks() {
		if s := n.of(l.flow).links[l]; s.hidden && n.Isolated {
			s.hidden, s.taken = false, s.taken && successful
			n.of(l.flow).links[l] = s
		}
	}
}

package net

import "slices"

// A Branch is a thread of control. It is at one location at a time, or idle.
type Branch struct {
	// Channel numbers the program counter of the branch. Two branches share one only if they never
	// run at the same time.
	Channel    int
	Fork       *Fork // the one that starts it; nil for the root
	Forks      []*Fork
	Start, End *Location
	// Handler says that the branch serves an event of the scope whose body is
	// the fork's first branch. It waits at its Start, which is also its End.
	Handler bool
}

// A Fork is a set of branches that run together while their parent waits.
type Fork struct {
	Wait     *Location
	Branches []*Branch
	Join     *Edge // nil if one of the branches never ends
	// Escapes are the edges that stop the branches and go on in a parent.
	Escapes []*Edge
}

// Stopped lists the branches that may be running when the edge stops them.
func (e *Edge) Stopped() []*Branch {
	if e.Stops == nil {
		return nil
	}
	for b := e.Branch(); b.Fork != nil; b = b.Parent() {
		if b.Parent() == e.Stops {
			return b.Fork.descendants(nil)
		}
	}
	return nil
}

func (f *Fork) descendants(list []*Branch) []*Branch {
	for _, b := range f.Branches {
		list = append(list, b)
		for _, inner := range b.Forks {
			list = inner.descendants(list)
		}
	}
	return list
}

// Parent is the branch that waits for this one, or nil.
func (b *Branch) Parent() *Branch {
	if b.Fork == nil {
		return nil
	}
	return b.Fork.Wait.Branch
}

// Within reports whether a branch is outer or one of its descendants.
func (b *Branch) Within(outer *Branch) bool {
	for ; b != nil; b = b.Parent() {
		if b == outer {
			return true
		}
	}
	return false
}

// Beside reports whether two branches can take steps at the same time.
func (b *Branch) Beside(other *Branch) bool {
	own, others := b.diverge(other)
	return own != others
}

// SiblingOf is Beside, except that an event handler does not count as a sibling of its scope's
// body.
func (b *Branch) SiblingOf(other *Branch) bool {
	own, others := b.diverge(other)
	return own != others && (!own.Handler || others.Handler)
}

// diverge finds the innermost fork that contains two branches, and returns the branch of that
// fork in which each lies. It returns nil twice if there is no such fork.
func (b *Branch) diverge(other *Branch) (own, others *Branch) {
	for ; b.Fork != nil; b = b.Parent() {
		for o := other; o.Fork != nil; o = o.Parent() {
			if o.Fork == b.Fork {
				return b, o
			}
		}
	}
	return nil, nil
}

// Detours lists the locations where a run can go on without a step of the branch: the starts of
// the enclosing event handlers, and the targets of faults in concurrent branches.
func (b *Branch) Detours() []*Location {
	var detours []*Location
	for inner := b; inner.Fork != nil; inner = inner.Parent() {
		for _, sibling := range inner.Fork.Branches {
			if sibling.Handler && !inner.Handler {
				detours = append(detours, sibling.Start)
			}
		}
		for _, e := range inner.Fork.Escapes {
			if e.Branch().Beside(b) {
				detours = append(detours, e.To[0])
			}
		}
	}
	return detours
}

// Encloses reports whether a location is where a parent waits for the branch.
func (l *Location) Encloses(b *Branch) bool {
	for ; b.Fork != nil; b = b.Parent() {
		if b.Fork.Wait == l {
			return true
		}
	}
	return false
}

// HighestChannel is that of the fork's branches and all inside them.
func (f *Fork) HighestChannel() int { return f.Branches[len(f.Branches)-1].highestChannel() }

func (b *Branch) highestChannel() int {
	highest := b.Channel
	for _, fork := range b.Forks {
		highest = max(highest, fork.HighestChannel())
	}
	return highest
}

// InSiblingsHandler reports whether l lies in an inlined handler whose scope is in a sibling of
// other's branch.
func (l *Location) InSiblingsHandler(other *Location) bool {
	return l.Homes != nil && l.inAnyHome(other, (*Branch).SiblingOf)
}

// Beside reports whether two locations are concurrent in the source. A location in an inlined
// handler also counts as lying in the branch of the handler's scope.
func (l *Location) Beside(other *Location) bool { return l.inAnyHome(other, (*Branch).Beside) }

func (l *Location) inAnyHome(other *Location, related func(*Branch, *Branch) bool) bool {
	toOther := func(b *Branch) bool {
		return related(b, other.Branch) || slices.ContainsFunc(other.Homes, func(home *Branch) bool { return related(b, home) })
	}
	return toOther(l.Branch) || slices.ContainsFunc(l.Homes, toOther)
}

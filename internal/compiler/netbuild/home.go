package netbuild

import "slices"

// noteHome is for a scope's compensation or termination handler, which was built
// in its caller's branch: from one location, and in those after the first few.
func (b *builder) noteHome(f *frame, entry *Location, earlier int) {
	if f.branch == entry.Branch {
		return
	}
	for _, l := range slices.Concat([]*Location{entry}, b.net.Locations[earlier:]) {
		l.homes = append(l.homes, f.branch)
	}
}

// InSiblingsHandler reports whether a location is in the handler of a scope that
// stands in a sibling of another's branch.
func (l *Location) InSiblingsHandler(other *Location) bool {
	return l.homes != nil && l.inAnyHome(other, (*Branch).SiblingOf)
}

// Beside is that of the branches in which two locations stand in the source.
func (l *Location) Beside(other *Location) bool { return l.inAnyHome(other, (*Branch).Beside) }

func (l *Location) inAnyHome(other *Location, related func(*Branch, *Branch) bool) bool {
	toOther := func(b *Branch) bool {
		return related(b, other.Branch) || slices.ContainsFunc(other.homes, func(home *Branch) bool { return related(b, home) })
	}
	return toOther(l.Branch) || slices.ContainsFunc(l.homes, toOther)
}

package rounds

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Region is the part of a net in which one run of a round or a handler takes its steps.
type Region struct {
	Entry     *net.Location
	Locations []*net.Location
}

// RegionOf returns the region of a branch and of the branches inside it.
func (x *Effects) RegionOf(b *net.Branch) Region {
	return Region{b.Start, slices.DeleteFunc(slices.Clone(x.net.Locations), func(l *net.Location) bool { return !l.Branch.Within(b) })}
}

func (x *Effects) accessesIn(r Region) []access {
	var list []access
	for _, l := range r.Locations {
		for _, e := range l.Out {
			if e.From[0] == l {
				list = append(list, x.of[e]...)
			}
		}
	}
	return list
}

// live returns, for each location, the paths that the rest of a run may read before
// it writes them. This is liveness analysis, within the region.
func (x *Effects) live(r Region) map[*net.Location]map[net.AccessPath]bool {
	live := map[*net.Location]map[net.AccessPath]bool{}
	for _, l := range r.Locations {
		live[l] = map[net.AccessPath]bool{}
	}
	for changed := true; changed; {
		changed = false
		for _, l := range slices.Backward(r.Locations) {
			before := len(live[l])
			for _, e := range l.Out {
				maps.Copy(live[l], x.liveBefore(e, live))
			}
			changed = changed || len(live[l]) > before
		}
	}
	return live
}

func (x *Effects) liveBefore(e *net.Edge, live map[*net.Location]map[net.AccessPath]bool) map[net.AccessPath]bool {
	paths := map[net.AccessPath]bool{}
	for _, to := range e.To {
		maps.Copy(paths, live[to])
	}
	for _, a := range slices.Backward(x.of[e]) {
		if a.reads() {
			paths[a.path] = true
		} else if a.whole {
			maps.DeleteFunc(paths, func(p net.AccessPath, _ bool) bool { return a.path.Contains(p) })
		}
	}
	return paths
}

// Accumulates returns a path through which three runs of a region can do what two cannot, or
// false. It ignores the paths for which own is true, which each run has to itself.
//
// There are two such cases. A run computes a path from its earlier value, as $n := $n + 1 does.
// Or the runs may each set a different one of three variables. In all other cases, a run that
// is not the last to write something can be left out, and any run can be repeated, with no
// change in the result.
func (x *Effects) Accumulates(r Region, own func(net.AccessPath) bool) (net.AccessPath, bool) {
	live := x.live(r)[r.Entry]
	set, setters := map[net.AccessPath]bool{}, map[*net.Edge]bool{}
	for _, a := range x.accessesIn(r) {
		// The engine's own flags are the same after two runs as after more.
		if !a.computes() || a.path.Variable() == nil && a.kind != add || own(a.path) || x.declares(r, a.path) {
			continue
		}
		set[a.path], setters[a.edge] = true, true
		if len(set) > 2 && len(setters) > 2 || slices.ContainsFunc(slices.Collect(maps.Keys(live)), a.path.MayOverlap) {
			return a.path, true
		}
	}
	return net.AccessPath{}, false
}

// declares reports whether a path's variable belongs to a scope that each run of a region
// enters afresh.
func (x *Effects) declares(r Region, p net.AccessPath) bool {
	return slices.ContainsFunc(x.byRoot[p.Root()], func(a access) bool {
		inside := func(l *net.Location) bool { return slices.Contains(r.Locations, l) }
		return a.kind == constant && a.path == p.Root() && slices.ContainsFunc(a.edge.To, inside) && slices.ContainsFunc(a.edge.Copies, func(c net.Copy) bool {
			variable, renewed := c.Uninitialises()
			return renewed && variable == a.path
		})
	})
}

// Races returns a variable through which two concurrent runs of an event handler can do what
// they cannot do in sequence, or false. That takes two steps in one run that each conflict with
// another run, such as a test of $busy and a copy to it.
func (x *Effects) Races(r Region) (net.AccessPath, bool) {
	shared := slices.DeleteFunc(x.accessesIn(r), func(a access) bool {
		return a.kind == unknown || a.path.Variable() == nil || x.declares(r, a.path)
	})
	within := func(e *net.Edge) bool { return e.To[0] != r.Entry && slices.Contains(r.Locations, e.To[0]) }
	// Additions commute, but the rest of the process may see how many are half done.
	sensitive := map[*net.Edge]net.AccessPath{}
	for _, a := range shared {
		if a.kind == add || slices.ContainsFunc(shared, a.conflicts) {
			sensitive[a.edge] = a.path
		}
	}
	for _, a := range shared {
		if p, ok := sensitive[a.edge]; ok && reaches(a.edge, within, func(e *net.Edge) bool { return !sensitive[e].IsZero() }) {
			return p, true
		}
	}
	return net.AccessPath{}, false
}

// reaches reports whether a wanted edge can follow another, by way of edges that pass.
func reaches(from *net.Edge, passes, wanted func(*net.Edge) bool) bool {
	seen := map[*net.Location]bool{}
	for todo := []*net.Edge{from}; len(todo) > 0; todo = todo[1:] {
		for _, l := range todo[0].To {
			if seen[l] || !passes(todo[0]) {
				continue
			}
			if slices.ContainsFunc(l.Out, wanted) {
				return true
			}
			seen[l], todo = true, append(todo, l.Out...)
		}
	}
	return false
}

// IsReadAfter reports whether a condition may depend on the value that a variable has at a location.
func (x *Effects) IsReadAfter(l *net.Location, variable net.AccessPath) bool {
	keeps := func(e *net.Edge) bool {
		return !slices.ContainsFunc(x.of[e], func(a access) bool { return a.whole && a.kind != add && a.path == variable })
	}
	reads := func(e *net.Edge) bool {
		return slices.ContainsFunc(x.of[e], func(a access) bool { return a.reads() && a.path.Root() == variable })
	}
	return slices.ContainsFunc(l.Out, func(e *net.Edge) bool { return reads(e) || reaches(e, keeps, reads) })
}

package rounds

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Round is the branch of one round of a parallel loop.
type Round struct {
	*net.Branch
	Counter net.AccessPath
	// Completed has the registers that say which of the round's scopes can be compensated, and
	// Variables has the variables of all its scopes.
	Completed, Variables []net.AccessPath
	// Handling has the registers that are set while one of the round's scopes handles a fault.
	Handling []net.AccessPath
	// Compensating has the locations at which the round compensates one of its own scopes.
	Compensating []*net.Location
}

// Settle is the name of an empty step that follows each receive in a round. The round pauses
// after that step and not before it, since the state then no longer records which message came.
const Settle = "settle"

// handlersOf returns the compensation and termination handlers of a round's scopes.
func (x *Effects) handlersOf(r Round) []Region {
	var regions []Region
	within := func(b *net.Branch) bool { return b.Within(r.Branch) }
	in := func(l *net.Location) bool { return !within(l.Branch) && slices.ContainsFunc(l.Homes, within) }
	all := slices.DeleteFunc(slices.Clone(x.net.Locations), func(l *net.Location) bool { return !in(l) })
	for _, l := range all {
		if slices.ContainsFunc(l.In, func(e *net.Edge) bool { return !in(e.From[0]) }) {
			regions = append(regions, Region{l, all})
		}
	}
	return regions
}

// differ reports whether a round's counter can decide a condition.
func (x *Effects) differ(r Round) bool { return x.tested.overlaps(r.Counter) }

// CountMatters returns a path through which the number of rounds can change the verdict, or
// false if two rounds stand for any number. It is given two of the loop's rounds, and paths to
// ignore.
func (x *Effects) CountMatters(r, other Round, harmless ...net.AccessPath) (net.AccessPath, bool) {
	if x.differ(r) {
		return r.Counter, true
	}
	region := x.RegionOf(r.Branch)
	independent := func(p net.AccessPath) bool {
		return slices.Contains(harmless, p) || !x.anyOverlapping(access{path: p}, func(b access) bool { return b.kind != read && b.edge.Branch().Within(other.Branch) })
	}
	if p, ok := x.Accumulates(region, independent); ok {
		return p, true
	}
	for _, handler := range x.handlersOf(r) {
		if p, ok := x.Accumulates(handler, func(p net.AccessPath) bool { return slices.Contains(r.Variables, p.Root()) }); ok {
			return p, true
		}
	}
	// A composed process that is already running may count what it is sent.
	for _, a := range x.accessesIn(region) {
		if a.computes() && x.anyOverlapping(a, func(b access) bool {
			return b.edge.Pos.Composed != a.edge.Pos.Composed && b.kind == read && x.Counts(b.edge)
		}) {
			return a.path, true
		}
	}
	return net.AccessPath{}, false
}

// Counts reports whether a process may count how often it takes an edge: one instance can take
// the edge repeatedly, and a tested counter can change after it.
func (x *Effects) Counts(e *net.Edge) bool {
	running := func(e *net.Edge) bool { return !e.To[0].Idle }
	counts := func(e *net.Edge) bool {
		return slices.ContainsFunc(x.of[e], func(b access) bool { return b.kind == add })
	}
	return !e.From[0].Idle && reaches(e, running, func(again *net.Edge) bool { return again == e }) && reaches(e, running, counts)
}

// statesLeftBy estimates how many states a finished round can leave for its compensation and
// termination handlers. It also reports whether those handlers read the round's variables.
func (x *Effects) statesLeftBy(r Round) (states float64, data bool) {
	states = 1
	outside := func(b access) bool { return b.kind == read && !b.edge.Branch().Within(r.Branch) }
	for _, register := range r.Completed {
		skips := func(e *net.Edge) bool {
			return e.To[0].Branch.Within(r.Branch) && !slices.ContainsFunc(x.of[e], func(a access) bool { return a.path == register && a.text != "" })
		}
		ends := func(e *net.Edge) bool { return e.To[0] == r.End && skips(e) }
		if x.anyOverlapping(access{path: register}, outside) && slices.ContainsFunc(r.Start.Out, func(e *net.Edge) bool { return begins(e) && reaches(e, skips, ends) }) {
			states *= 2
		}
	}
	for _, variable := range r.Variables {
		if x.anyOverlapping(access{path: variable}, outside) {
			if data = true; x.OriginsOf(variable)[Chosen] {
				states *= Classes
			}
		}
	}
	return states, data
}

// begins is false for the first edge of a branch that has no round to run.
func begins(e *net.Edge) bool { return e.Guard == nil || e.Guard.Want }

// Classes is the estimated number of classes of one tested value.
const Classes = 3

// MaxSavedStates bounds the combinations of the states that all rounds leave for their
// handlers.
const MaxSavedStates = 1 << 12

// Affords reports whether the states that count rounds leave for their handlers are few enough
// to search.
func (x *Effects) Affords(r Round, count int) bool {
	states, _ := x.statesLeftBy(r)
	return math.Pow(states, float64(count)) <= MaxSavedStates
}

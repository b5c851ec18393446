package simulate

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// findIndependent marks the edges that commute with all that other branches can do.
// Where a branch has only such moves, no other order needs to be tried.
func (m *model) findIndependent() {
	readers, writers := map[*dataflow.Slot][]*net.Branch{}, map[*dataflow.Slot][]*net.Branch{}
	note := func(users map[*dataflow.Slot][]*net.Branch, s *dataflow.Slot, b *net.Branch) {
		if !slices.Contains(users[s], b) {
			users[s] = append(users[s], b)
		}
	}
	tested := map[*net.Location]bool{}
	for _, e := range m.net.Edges {
		for _, s := range m.values.Reads(e) {
			note(readers, s, e.Branch())
		}
		for _, w := range m.analysis.Writes(e) {
			note(writers, w.Slot, e.Branch())
		}
		for _, l := range slices.Concat(e.Vacant, e.Occupied) {
			tested[l] = true
		}
	}

	m.independent = make([]bool, len(m.net.Edges))
	for _, l := range m.net.Locations {
		m.analysis.Poll()
		beside := func(users []*net.Branch) bool { return slices.ContainsFunc(users, l.Branch.Beside) }
		// Another branch may enable one of these edges, or disable it.
		if tested[l] || slices.ContainsFunc(l.Out, func(e *net.Edge) bool {
			return e.Kind == net.Receive || e.Timer != nil || len(e.Vacant)+len(e.Occupied) > 0 ||
				slices.ContainsFunc(m.values.Reads(e), func(s *dataflow.Slot) bool { return beside(writers[s]) })
		}) {
			continue
		}
		outlived := m.liveAfterStop(l.Branch)
		for _, e := range l.Out {
			shared := func(w *dataflow.Write) bool {
				return outlived[w.Slot] || beside(readers[w.Slot]) || beside(writers[w.Slot])
			}
			// A step back is not independent, or a loop could keep the others waiting for ever.
			m.independent[e.ID] = e.Stops == nil && e.To[0].ID > l.ID && (e.Kind != net.Send || isInvoke(e)) &&
				!slices.ContainsFunc(e.To, func(to *net.Location) bool { return tested[to] }) &&
				!slices.ContainsFunc(m.analysis.Writes(e), shared)
		}
	}
}

// liveAfterStop has the slots that may be read after another branch has stopped this one.
func (m *model) liveAfterStop(b *net.Branch) map[*dataflow.Slot]bool {
	slots := map[*dataflow.Slot]bool{}
	for inner := b; inner.Fork != nil; inner = inner.Parent() {
		for _, e := range inner.Fork.Escapes {
			if e.Branch().Beside(b) {
				for _, s := range m.analysis.Live(e.To[0], 0) {
					slots[s] = true
				}
			}
		}
	}
	return slots
}

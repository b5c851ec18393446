package summary

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A behaviour is undesired if the debtor's next trace label after it is sure to be
// red, and comes before another clause opens for the debtor. There are two ways to
// be sure, and classify gives the one answer that the summary and the properties use:
//
//   - The compiler proves it in the behaviour's own branch, from the control flow and
//     the possible values. A concurrent branch that cuts the run short does not count
//     against that, nor does a loop that takes no message from the debtor.
//   - On the state graph, every run from every step that shows the behaviour comes to
//     a red label of the clause first. This sees links, handlers and related values.

// A lookahead is what the events of a step tell of the debtor's next trace label.
type lookahead uint8

const (
	unsettled lookahead = iota
	turnsRed
	avoidsRed
)

func (m monitor) owns(e annotation.Event) bool {
	return e.Clause == m.index && e.Instance == m.instance
}

func (m monitor) lookahead(events []annotation.Event) lookahead {
	for _, e := range events {
		switch {
		case !m.owns(e):
		case e.Kind == annotation.TurnsRed:
			return turnsRed
		case e.Kind == annotation.TurnsGreen, e.Kind == annotation.Opens, e.Kind == annotation.Supersedes:
			return avoidsRed
		}
	}
	return unsettled
}

func (r *indexedGraph) canTurnRed(m monitor) bool {
	isRed := func(e annotation.Event) bool { return m.owns(e) && e.Kind == annotation.TurnsRed }
	return slices.ContainsFunc(r.ofClause[m.index], func(a ctlc.Action) bool {
		return slices.ContainsFunc(annotation.Of(r.system).Steps[a].Events, isRed)
	})
}

// classify returns a clause's behaviours, of which more may be undesired than the
// compiler has proved.
func (r *indexedGraph) classify(m monitor) []annotation.Behaviour {
	// after has, for each behaviour, what follows it in the steps that show it.
	after := map[int]map[ctlc.Action]lookahead{}
	for _, action := range r.ofClause[m.index] {
		events := annotation.Of(r.system).Steps[action].Events
		for i, e := range events {
			if m.owns(e) && e.Kind == annotation.Behaves && m.Behaviours[e.Behaviour].Desired {
				if after[e.Behaviour] == nil {
					after[e.Behaviour] = map[ctlc.Action]lookahead{}
				}
				after[e.Behaviour][action] = m.lookahead(events[i:])
			}
		}
	}
	classified := slices.Clone(m.Behaviours)
	for behaviour, steps := range after {
		classified[behaviour].Desired = !m.canTurnRed || !r.alwaysLeadToRed(m, steps)
	}
	return classified
}

// alwaysLeadToRed starts at the nearest of the steps, since one run is enough to say no.
func (r *indexedGraph) alwaysLeadToRed(m monitor, steps map[ctlc.Action]lookahead) bool {
	first := ctlc.ID(r.graph.Len())
	for action := range steps {
		first = min(first, r.firstEnabled[action])
	}
	sure := map[ctlc.ID]bool{}
	for state := first; int(state) < r.graph.Len(); state++ {
		for i, action := range r.graph.Actions(state) {
			p, shows := steps[action]
			if shows && (p == avoidsRed || p == unsettled && !r.leadsToRed(m, r.graph.Successors(state)[i], sure)) {
				return false
			}
		}
	}
	return true
}

// leadsToRed searches depth first for a run that ends, loops or avoids red. Sure is
// false for the states on its path, and true for those that have no such run.
func (r *indexedGraph) leadsToRed(m monitor, from ctlc.ID, sure map[ctlc.ID]bool) bool {
	type frame struct {
		state ctlc.ID
		next  int
	}
	if sure[from] {
		return true
	}
	sure[from] = false
	for path := []frame{{from, 0}}; len(path) > 0; {
		top := &path[len(path)-1]
		actions := r.graph.Actions(top.state)
		if r.final(top.state) {
			return false
		} else if top.next == len(actions) {
			sure[top.state], path = true, path[:len(path)-1]
			continue
		}
		action, to := actions[top.next], r.graph.Successors(top.state)[top.next]
		top.next++
		done, met := sure[to]
		switch p := m.lookahead(annotation.Of(r.system).Steps[action].Events); {
		case p == turnsRed:
		case p == avoidsRed, met && !done:
			return false
		case !met:
			sure[to], path = false, append(path, frame{to, 0})
		}
	}
	return true
}

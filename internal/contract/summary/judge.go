package summary

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A prospect is what some events do to the question whether the debtor's next
// trace label is red.
type prospect uint8

const (
	unsettled prospect = iota
	turnsRed
	escapes
)

func (m monitor) owns(e annotation.Event) bool {
	return e.Clause == m.index && e.Instance == m.instance
}

func (m monitor) prospect(events []annotation.Event) prospect {
	for _, e := range events {
		switch {
		case !m.owns(e):
		case e.Kind == annotation.TurnsRed:
			return turnsRed
		case e.Kind == annotation.TurnsGreen, e.Kind == annotation.Opens, e.Kind == annotation.Supersedes:
			return escapes
		}
	}
	return unsettled
}

func (r *runs) reddens(m monitor) bool {
	isRed := func(e annotation.Event) bool { return m.owns(e) && e.Kind == annotation.TurnsRed }
	return slices.ContainsFunc(r.ofClause[m.index], func(a ctlc.Action) bool {
		return slices.ContainsFunc(annotation.Of(r.system).Steps[a].Events, isRed)
	})
}

// judge returns a clause's behaviours, of which some more may be undesired.
// The translation looks at one branch and one variable at a time, so it misses
// a red label that a link or a relation between values makes unavoidable.
func (r *runs) judge(m monitor) []annotation.Behaviour {
	// after has, for each behaviour, what follows it in the steps that show it.
	after := map[int]map[ctlc.Action]prospect{}
	for _, action := range r.ofClause[m.index] {
		events := annotation.Of(r.system).Steps[action].Events
		for i, e := range events {
			if m.owns(e) && e.Kind == annotation.Behaves && m.Behaviours[e.Behaviour].Desired {
				if after[e.Behaviour] == nil {
					after[e.Behaviour] = map[ctlc.Action]prospect{}
				}
				after[e.Behaviour][action] = m.prospect(events[i:])
			}
		}
	}
	judged := slices.Clone(m.Behaviours)
	for behaviour, steps := range after {
		judged[behaviour].Desired = !m.reddens || !r.alwaysLeadToRed(m, steps)
	}
	return judged
}

// alwaysLeadToRed starts at the nearest of the steps, since one run is enough to say no.
func (r *runs) alwaysLeadToRed(m monitor, steps map[ctlc.Action]prospect) bool {
	first := ctlc.ID(r.graph.Len())
	for action := range steps {
		first = min(first, r.firstEnabled[action])
	}
	sure := map[ctlc.ID]bool{}
	for state := first; int(state) < r.graph.Len(); state++ {
		for i, action := range r.graph.Actions(state) {
			p, shows := steps[action]
			if shows && (p == escapes || p == unsettled && !r.leadsToRed(m, r.graph.Successors(state)[i], sure)) {
				return false
			}
		}
	}
	return true
}

// leadsToRed searches depth first for a run that ends, loops or escapes. Sure is
// false for the states on its path, and true for those that have no such run.
func (r *runs) leadsToRed(m monitor, from ctlc.ID, sure map[ctlc.ID]bool) bool {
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
		if top.next == len(actions) {
			sure[top.state], path = true, path[:len(path)-1]
			continue
		}
		action, to := actions[top.next], r.graph.Successors(top.state)[top.next]
		if top.next++; action == ctlc.Rest {
			return false
		}
		done, met := sure[to]
		switch p := m.prospect(annotation.Of(r.system).Steps[action].Events); {
		case p == turnsRed:
		case p == escapes, met && !done:
			return false
		case !met:
			sure[to], path = false, append(path, frame{to, 0})
		}
	}
	return true
}

package dot

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// The subset construction can grow exponentially. These bound the states of a
// service's automaton, and the states of the composition in all of them.
const (
	mostSubsets = 5000
	mostMembers = 20_000_000
)

// Service returns the least deterministic automaton of the messages that one
// service sends and receives in the runs of a composition. A state is final if
// the composition can come to rest there. It fails if that is too large to draw.
func Service(system *automata.System, graph *ctlc.Graph, agent automata.Agent) (Automaton, bool) {
	v := view{graph: graph, labels: make([]string, len(system.Transitions))}
	for i, step := range annotation.Of(system).Steps {
		if step.Takes != "" && step.Sender == agent {
			v.labels[i] = annotation.Verb(annotation.Of(system).IsResponse(ctlc.Action(i))) + " " + cmp.Or(step.Taken.String(), step.Takes)
		} else if step.Sends != "" && step.Receiver == agent {
			v.labels[i] = "receives " + step.Sends
		}
	}
	a, ok := v.determinise()
	if !ok {
		return a, false
	}
	a = minimise(a)
	a.Name = system.Agents[agent]
	return a, true
}

// A view is a graph in which only some actions can be seen.
type view struct {
	graph  *ctlc.Graph
	labels []string // by action; empty for a hidden one
}

// closure returns the states that hidden steps reach from some, in order, with
// the targets of each visible step from them.
func (v view) closure(from []ctlc.ID) (members []ctlc.ID, next map[string][]ctlc.ID, rests bool) {
	seen, next := map[ctlc.ID]bool{}, map[string][]ctlc.ID{}
	visit := func(id ctlc.ID) {
		if !seen[id] {
			seen[id], members = true, append(members, id)
		}
	}
	for _, id := range from {
		visit(id)
	}
	for i := 0; i < len(members); i++ {
		successors := v.graph.Successors(members[i])
		for j, action := range v.graph.Actions(members[i]) {
			switch {
			case action == ctlc.Rest:
				rests = true
			case v.labels[action] == "":
				visit(successors[j])
			default:
				next[v.labels[action]] = append(next[v.labels[action]], successors[j])
			}
		}
	}
	return members, next, rests
}

func (v view) determinise() (a Automaton, ok bool) {
	subsets, numbers, work := [][]ctlc.ID{{0}}, lists.Numbering[string]{"[0]": 0}, 0
	for i := 0; i < len(subsets); i++ {
		members, next, rests := v.closure(subsets[i])
		if work += len(members); i > mostSubsets || work > mostMembers {
			return a, false
		}
		a.States = append(a.States, State{Final: rests})
		for _, label := range slices.Sorted(maps.Keys(next)) {
			slices.Sort(next[label])
			subset := slices.Compact(next[label])
			to, isNew := numbers.Number(fmt.Sprint(subset))
			if isNew {
				subsets = append(subsets, subset)
			}
			a.Edges = append(a.Edges, Edge{i, to, label})
		}
	}
	return a, true
}

// minimise merges the states that no sequence of labels tells apart, by Moore's
// refinement. The edges of each state must be in the order of their labels.
func minimise(a Automaton) Automaton {
	class, count := make([]int, len(a.States)), 0
	for {
		signatures := make([][]byte, len(a.States))
		for i, s := range a.States {
			signatures[i] = fmt.Append(nil, class[i], s.Final)
		}
		for _, e := range a.Edges {
			signatures[e.From] = fmt.Appendf(signatures[e.From], "%q%d", e.Label, class[e.To])
		}
		numbers := lists.Numbering[string]{}
		for i, signature := range signatures {
			class[i], _ = numbers.Number(string(signature))
		}
		if len(numbers) == count {
			break
		}
		count = len(numbers)
	}
	least := Automaton{States: make([]State, count)}
	for i, s := range a.States {
		least.States[class[i]] = s
	}
	least.Edges = lists.Distinct(lists.Map(a.Edges, func(e Edge) Edge { return Edge{class[e.From], class[e.To], e.Label} }))
	return least
}

package timed

import (
	"context"
	"errors"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Steps calls a function for each step from a state. A message and the steps that record
// its events count as one step, so while one of those is enabled it leaves out all others.
func (a *Automaton) Steps(from ctlc.ID, each func(Step)) {
	actions := a.Graph.Actions(from)
	notes := func(action ctlc.Action) bool {
		return action != ctlc.Rest && a.steps[action].Timing.Pace == annotation.Noting
	}
	noting := !a.everyRun && slices.ContainsFunc(actions, notes)
	for i, to := range a.Graph.Successors(from) {
		if actions[i] != ctlc.Rest && (!noting || notes(actions[i])) {
			each(Step{from, to, actions[i]})
		}
	}
}

// RunOf returns the steps of the graph that some actions take from its first state.
func RunOf(graph *ctlc.Graph, actions []ctlc.Action) []Step {
	var run []Step
	at := ctlc.ID(0)
	for _, action := range actions {
		if i := slices.Index(graph.Actions(at), action); i >= 0 && action != ctlc.Rest {
			run = append(run, Step{at, graph.Successors(at)[i], action})
			at = graph.Successors(at)[i]
		}
	}
	return run
}

// ErrTooManyZones says that a search has met zones without end, as it does where a
// short timer repeats beside a long one.
var ErrTooManyZones = errors.New("too many zones")

// A Budget ends a search that meets too many zones.
type Budget struct {
	automaton *Automaton
	most      int
}

// NewBudget allows some more zones than there are now.
func (a *Automaton) NewBudget() Budget { return Budget{a, len(a.zones) + 20_000 + a.Graph.Len()} }

// Spent reports whether the search is to stop.
func (b Budget) Spent() bool { return len(b.automaton.zones) > b.most }

// A zoneModel is the zone graph as a ctlc.Model. Its state is a state of the system and one
// more word, which has that state's ID and a Zone.
type zoneModel struct {
	*Automaton
	budget Budget
	words  int
	cut    bool
}

func (m *zoneModel) Words() int { return m.words + 1 }

func (m *zoneModel) Atom(string) (func(ctlc.State) bool, bool) { return nil, false }

func (m *zoneModel) add(out *ctlc.Steps, action ctlc.Action, state ctlc.ID, z Zone) {
	out.Add(action, append(slices.Clip(m.Graph.State(state)), uint64(state)<<32|uint64(z)))
}

func (m *zoneModel) Initial(out *ctlc.Steps) { m.add(out, ctlc.Rest, 0, m.Automaton.Initial()) }

func (m *zoneModel) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		if m.cut = m.budget.Spent(); m.cut {
			return
		}
		m.Steps(ctlc.ID(from[m.words]>>32), func(s Step) {
			if z := m.After(Zone(from[m.words]), s, Always, Stop); z != None {
				m.add(out, s.Action, s.To, z)
			}
		})
	}
}

// ZoneGraph returns the graph of the runs that the timers allow. Its states begin with the
// words of the system's. If there are too many zones, it lets one timer after another have
// any length (see Relaxed). It also returns the automaton that it has used in the end.
func (a *Automaton) ZoneGraph(ctx context.Context, options ctlc.Options) (*ctlc.Graph, *Automaton, error) {
	options.Threads, options.Task, options.Progress = 1, nil, nil
	for {
		model := &zoneModel{Automaton: a, budget: a.NewBudget(), words: len(a.Graph.State(0))}
		graph, err := ctlc.Explore(ctx, model, options)
		if err != nil || !model.cut {
			return graph, a, err
		}
		if a = a.Relaxed(RunOf(a.Graph, LongestRun(graph))); a == nil {
			return nil, nil, &ctlc.LimitError{Cause: ErrTooManyZones, States: graph.Len()}
		}
	}
}

// LongestRun returns the actions that lead to the last state that a search has found.
func LongestRun(graph *ctlc.Graph) []ctlc.Action {
	return lists.Map(graph.PathTo(ctlc.ID(graph.Len() - 1)).Steps[1:], func(s ctlc.Step) ctlc.Action { return s.Action })
}

// HasTimers reports whether a system has a timer of known length.
func HasTimers(system *automata.System) bool {
	return slices.ContainsFunc(annotation.Of(system).Steps, func(s annotation.Step) bool { return s.Timing.Timer != 0 })
}

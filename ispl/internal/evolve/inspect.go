package evolve

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
)

// An observer records the actions and lines of a step, which its successor does not show.
type observer struct {
	target         ctlc.State
	actions, lines []int // of the first step to the target
	overflows      []int
}

func (o *observer) step(s *search, next ctlc.State) {
	if o.actions != nil || !slices.Equal(next, o.target) {
		return
	}
	for a, action := range s.chosen {
		if action == undecided {
			action = s.enabled[a][0]
		}
		o.actions = append(o.actions, int(action-s.agents[a].first))
	}
	o.lines = lists.Map(s.outcomes.product.picked, func(i int) int { return s.outcomes.lines[i].id })
	slices.Sort(o.lines)
}

func (s *search) overflow(l *line) {
	if !l.overflowed.Load() {
		l.overflowed.Store(true)
	}
	if s.observer != nil {
		s.observer.overflows = append(s.observer.overflows, l.id)
	}
}

// Overflowed returns the lines that have left a variable's range in any step
// computed so far.
func (sys *System) Overflowed() []int {
	return lists.Filter(lists.Below(len(sys.lines)), func(i int) bool { return sys.lines[i].overflowed.Load() })
}

// An Inspector answers questions about single states, on one thread.
type Inspector struct {
	search *search
	steps  ctlc.Steps
}

// Inspector returns a new inspector.
func (sys *System) Inspector() *Inspector { return &Inspector{search: sys.newSearch(nil)} }

func (in *Inspector) observe(from, target ctlc.State) *observer {
	in.search.observer = &observer{target: target}
	in.steps.Reset()
	in.search.run(from, &in.steps)
	return in.search.observer
}

// Explain returns each agent's action in a step and the lines that fire, or
// false if there is no such step with the held actions.
func (in *Inspector) Explain(from, to ctlc.State, held []int) (actions, lines []int, ok bool) {
	in.search.held = held
	o := in.observe(from, to)
	in.search.held = nil
	return o.actions, o.lines, o.actions != nil
}

// Overflows returns the lines that can be enabled in a state, and then leave a
// variable's range. A line may be listed more than once.
func (in *Inspector) Overflows(from ctlc.State) []int { return in.observe(from, nil).overflows }

// Blocked returns the agents that have no action in a state.
func (in *Inspector) Blocked(from ctlc.State) []int {
	in.observe(from, nil)
	return lists.Filter(lists.Below(len(in.search.agents)), func(a int) bool { return len(in.search.enabled[a]) == 0 })
}

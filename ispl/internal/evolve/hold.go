package evolve

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// HeldMover returns a function for one thread that tells what a group can do while
// some agents are held to one action, as strategy.Agents describes it.
func (sys *System) HeldMover(group []int) func(from ctlc.State, held []int, out *ctlc.Steps) int {
	s := sys.newSearch(group)
	return func(from ctlc.State, held []int, out *ctlc.Steps) int {
		s.held = held
		start, choices := out.Len(), s.run(from, out)
		if len(group) == 0 && !s.factored {
			s.dedup.dropDuplicates(out, start)
		}
		return choices
	}
}

// hold leaves each held agent only its one action, and reports whether the
// protocols allow all those actions.
func (s *search) hold() bool {
	for agent, action := range s.held {
		if action == strategy.Free {
			continue
		}
		enabled := s.enabled[agent]
		i := slices.Index(enabled, s.agents[agent].first+int32(action))
		if i < 0 {
			return false
		}
		for j, other := range enabled {
			if j != i {
				s.isEnabled[other] = 0
			}
		}
		s.setEnabled(int32(agent), enabled[i:i+1])
	}
	return true
}

// Protocols returns a function for one thread that lists the enabled actions of
// each agent. Its result is valid until the next call.
func (sys *System) Protocols() func(from ctlc.State) [][]int {
	s, actions := sys.newSearch(nil), make([][]int, len(sys.agents))
	return func(from ctlc.State) [][]int {
		s.from = from
		s.enable()
		for agent, enabled := range s.enabled {
			actions[agent] = actions[agent][:0]
			for _, action := range enabled {
				actions[agent] = append(actions[agent], int(action-s.agents[agent].first))
			}
			slices.Sort(actions[agent])
		}
		return actions
	}
}

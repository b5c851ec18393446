package evolve

// An actionTable has the actions that the protocols allow in a state. It costs nothing
// for an agent that is idle: one whose only action is its Other, which triggers
// no rule.
type actionTable struct {
	epoch     uint64    // counts the states, so that marks need no clearing
	enabled   [][]int32 // by agent
	chosen    []int32   // by agent: its one action, or undecided
	isEnabled []uint64  // by action of an active agent: the last epoch in which it was
	active    []int32   // the agents that are not idle
	wasActive []int32   // in the state before
	permits   []permits // by agent
}

// permits are the actions that an agent's protocol lines gave it in an epoch.
type permits struct {
	epoch   uint64
	actions []int32 // empty while only one line holds, whose list is then used as it is
}

func (sys *System) newActionTable() actionTable {
	n := len(sys.agents)
	m := actionTable{
		enabled: make([][]int32, n), chosen: make([]int32, n), permits: make([]permits, n),
		isEnabled: make([]uint64, len(sys.triggered)),
	}
	for a := range int32(n) {
		m.setEnabled(a, sys.agents[a].other)
	}
	return m
}

func (m *actionTable) setEnabled(agent int32, actions []int32) {
	m.enabled[agent], m.chosen[agent] = actions, soleAction(actions)
}

// soleAction returns the only action of a list, or undecided.
func soleAction(actions []int32) int32 {
	if len(actions) == 1 {
		return actions[0]
	}
	return undecided
}

// enable applies the protocols, and reports whether every agent has an action.
func (s *search) enable() bool {
	epoch, active := s.epoch+1, s.wasActive[:0]
	for _, id := range s.permitted.matching(s.from, &s.ids) {
		line := &s.permissions[id]
		p := &s.permits[line.agent]
		if p.epoch != epoch {
			p.epoch, active = epoch, append(active, line.agent)
			p.actions = p.actions[:0]
			s.enabled[line.agent], s.chosen[line.agent] = line.actions, line.sole
			// Most lines have one or two actions, and then the loop is not entered.
			last := len(line.actions) - 1
			s.isEnabled[line.actions[0]], s.isEnabled[line.actions[last]] = epoch, epoch
			for i := 1; i < last; i++ {
				s.isEnabled[line.actions[i]] = epoch
			}
			continue
		}
		if len(p.actions) == 0 {
			p.actions = append(p.actions, s.enabled[line.agent]...)
		}
		for _, action := range line.actions {
			if s.isEnabled[action] != epoch {
				s.isEnabled[action] = epoch
				p.actions = append(p.actions, action)
			}
		}
	}
	for _, a := range active {
		if merged := s.permits[a].actions; len(merged) > 0 {
			s.setEnabled(a, merged)
		}
	}
	for _, a := range s.active {
		if s.permits[a].epoch != epoch {
			s.setEnabled(a, s.agents[a].other)
		}
	}
	s.epoch, s.active, s.wasActive = epoch, active, s.active
	live := true
	for _, a := range s.neverIdle {
		if s.permits[a].epoch != s.epoch {
			s.active, live = append(s.active, a), live && len(s.enabled[a]) > 0
			for _, action := range s.enabled[a] {
				s.isEnabled[action] = s.epoch
			}
		}
	}
	return live
}

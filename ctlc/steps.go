package ctlc

// Steps collects successors in a buffer that the explorer reuses.
type Steps struct {
	states  []uint64
	actions []Action
	// watch may abort a model that adds steps without end. It is told the
	// buffer's size in bytes.
	watch func(bytes int64)
}

// watchEvery is the number of steps between two calls of Steps.watch.
const watchEvery = 1 << 16

// Add appends a copy of a state and returns it, for the caller to change
// before it calls Add again.
func (s *Steps) Add(action Action, state State) State {
	s.actions = append(s.actions, action)
	if len(s.actions)%watchEvery == 0 && s.watch != nil {
		s.watch(int64(8*cap(s.states) + 4*cap(s.actions)))
	}
	start := len(s.states)
	s.states = append(s.states, state...)
	return s.states[start:]
}

// Len is the number of steps added so far.
func (s *Steps) Len() int { return len(s.actions) }

// At returns a step. The state is valid until the next Add or Reset.
func (s *Steps) At(i int) (Action, State) {
	words := len(s.states) / len(s.actions)
	return s.actions[i], s.states[i*words : (i+1)*words]
}

// Drop takes back the last step.
func (s *Steps) Drop() {
	words := len(s.states) / len(s.actions)
	s.states, s.actions = s.states[:len(s.states)-words], s.actions[:len(s.actions)-1]
}

// Reset drops all steps and keeps the buffer.
func (s *Steps) Reset() { s.states, s.actions = s.states[:0], s.actions[:0] }

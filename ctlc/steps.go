package ctlc

// Steps collects the successors of one state, in a buffer that the explorer
// reuses. The zero value is ready for use.
type Steps struct {
	states  []uint64
	actions []Action
	words   int // of each state; 0 until that is known
	earlier int // the steps of earlier states, which a model does not see
	// checkLimits may abort a model that adds steps without end. It is told the
	// buffer's size in bytes, whenever the length of states reaches nextPoll.
	checkLimits func(bytes int64)
	nextPoll    int
}

// pollEvery is the number of words that are added between two polls.
const pollEvery = 1 << 14

// Add appends a copy of a state and returns it, for the caller to change
// before it calls Add or Poll again.
func (s *Steps) Add(action Action, state State) State {
	if len(s.states) >= s.nextPoll || len(state) != s.words {
		s.validateAndPoll(len(state))
	}
	start := len(s.states)
	s.states, s.actions = append(s.states, state...), append(s.actions, action)
	return s.states[start:]
}

func (s *Steps) validateAndPoll(words int) {
	if s.words == 0 {
		s.words = words
	}
	if words != s.words {
		misbehaves("adds a state of %d words, but its states have %d", words, s.words)
	}
	s.Poll()
	s.nextPoll = len(s.states) + pollEvery
}

// Poll lets a search that has reached a limit leave the model, by a panic that
// the model must not recover. Add polls by itself, so this is for a model that
// may work for long without adding a step. Initial states that were added
// earlier may be gone from the buffer afterwards.
func (s *Steps) Poll() {
	if s.checkLimits != nil {
		s.checkLimits(int64(8*cap(s.states) + 4*cap(s.actions)))
	}
}

// Fail ends a search because the model cannot go on, by the same panic as Poll.
// The search returns err. Outside a search, Fail does nothing.
func (s *Steps) Fail(err error) {
	if s.checkLimits != nil {
		abort(err)
	}
}

// Len is the number of steps added so far.
func (s *Steps) Len() int { return len(s.actions) - s.earlier }

// At returns a step. The state is valid until the next Add or Reset.
func (s *Steps) At(i int) (Action, State) {
	return s.actions[s.earlier:][i], s.states[(s.earlier+i)*s.words:][:s.words]
}

// Drop takes back the last step, if there is one.
func (s *Steps) Drop() { s.keep(max(s.earlier, len(s.actions)-1)) }

// Reset drops all steps and keeps the buffer.
func (s *Steps) Reset() { s.keep(s.earlier) }

func (s *Steps) keep(steps int) { s.states, s.actions = s.states[:steps*s.words], s.actions[:steps] }

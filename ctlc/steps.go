package ctlc

import "slices"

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
	nextPoll    int // below this length, states also has room for one more
}

// pollEvery is the number of words that are added between two polls.
const pollEvery = 1 << 14

// Add appends a copy of a state and returns it, for the caller to change
// before it calls Add or Poll again.
func (s *Steps) Add(action Action, state State) State {
	if len(s.states) >= s.nextPoll || len(state) != s.words {
		s.prepare(1, len(state))
	}
	start := len(s.states)
	s.states, s.actions = s.states[:start+len(state)], append(s.actions, action)
	added := s.states[start:][:len(state)]
	if len(state) > fewWords {
		copy(added, state)
		return added
	}
	for i, word := range state { //nolint:staticcheck // see fewWords
		added[i] = word
	}
	return added
}

// fewWords are copied faster by a loop than by a call.
const fewWords = 4

// Extend is a quicker Add for several steps at once, whose states have so many words.
// It returns their actions, and their states one after another. The caller must
// write all of both before it calls Add, Extend or Poll again.
func (s *Steps) Extend(steps, words int) (actions []Action, states []uint64) {
	if len(s.states)+(steps-1)*words >= s.nextPoll || words != s.words {
		s.prepare(steps, words)
	}
	first, start := len(s.actions), len(s.states)
	if cap(s.actions)-first < steps {
		s.actions = slices.Grow(s.actions, steps)
	}
	s.actions, s.states = s.actions[:first+steps], s.states[:start+steps*words]
	return s.actions[first:], s.states[start:]
}

// prepare validates the length of states, polls, and makes room for some steps.
func (s *Steps) prepare(steps, words int) {
	if s.words == 0 {
		s.words = words
	}
	if words != s.words {
		misbehaves("adds a state of %d words, but its states have %d", words, s.words)
	}
	s.Poll()
	if cap(s.states)-len(s.states) < steps*words {
		s.states = slices.Grow(s.states, max(steps*words, len(s.states)))
	}
	s.nextPoll = min(len(s.states)+pollEvery, cap(s.states)-words+1)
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

// At returns a step. The state is valid until the next Add or Reset. Those of the later
// steps follow it in memory, within its capacity.
func (s *Steps) At(i int) (Action, State) {
	return s.actions[s.earlier:][i], s.states[(s.earlier+i)*s.words:][:s.words]
}

// Drop takes back the last step, if there is one.
func (s *Steps) Drop() { s.keep(max(s.earlier, len(s.actions)-1)) }

// Reset drops all steps and keeps the buffer.
func (s *Steps) Reset() { s.keep(s.earlier) }

func (s *Steps) keep(steps int) { s.states, s.actions = s.states[:steps*s.words], s.actions[:steps] }

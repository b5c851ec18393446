package ctlc

import (
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/check/stepbuffer"
)

// Steps collects the successors of one state, in a buffer that the explorer
// reuses. The zero value is ready for use. A model that counts up adds its step so:
//
//	next := out.Add(0, from)
//	next[0]++
type Steps stepbuffer.Buffer[Action]

// stepBuffer is Steps with the methods that only the checker uses.
type stepBuffer = stepbuffer.Buffer[Action]

// newSteps returns a buffer that checks the limits of a search. See stepbuffer.New.
func newSteps(words int, checkLimits func(bytes int64)) Steps {
	return Steps(stepbuffer.New[Action](words, checkLimits))
}

// Add appends a copy of a state and returns it, for the caller to change
// before it calls Add or Poll again.
func (s *Steps) Add(action Action, state State) State { return (*stepBuffer)(s).Add(action, state) }

// Poll lets a search that has reached a limit leave the model, by a panic that
// the model must not recover. Add polls by itself, so this is for a model that
// may work for long without adding a step. Initial states that were added
// earlier may be gone from the buffer afterwards.
func (s *Steps) Poll() { (*stepBuffer)(s).Poll() }

// Fail ends a search because the model cannot go on, by the same panic as Poll.
// The search returns err. Outside a search, Fail does nothing.
func (s *Steps) Fail(err error) {
	if (*stepBuffer)(s).InSearch() {
		crash.Abort(err)
	}
}

// Len is the number of steps added so far.
func (s *Steps) Len() int { return (*stepBuffer)(s).Len() }

// At returns a step. The state is valid until the next Add or Reset.
func (s *Steps) At(i int) (Action, State) { return (*stepBuffer)(s).At(i) }

// Drop takes back the last step, if there is one.
func (s *Steps) Drop() { (*stepBuffer)(s).Drop() }

// Reset drops all steps and keeps the buffer.
func (s *Steps) Reset() { (*stepBuffer)(s).Reset() }

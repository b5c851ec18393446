// Package stepbuffer has the buffer in which a model hands its steps to the checker.
// The states lie one after another in one slice, so two steps whose states have
// two words each are
//
//	actions: a0    a1
//	states:  w0 w1 w2 w3
//
// ctlc.Steps is declared as this type without its methods, and offers only those that
// any model needs. The module's own models convert it back to write whole blocks:
//
//	actions, states := (*stepbuffer.Buffer[ctlc.Action])(out).Extend(2, words)
package stepbuffer

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/crash"
)

// A Buffer collects steps, whose actions have the type A. The zero value is ready for
// use, and checks no limits. ctlc.Steps documents the methods that it shares with this type.
type Buffer[A ~int32] struct {
	states  []uint64
	actions []A
	words   int // of each state; 0 until that is known
	sealed  int // the number of steps that the model no longer sees
	// checkLimits may abort a model that adds steps without end. It is told the
	// buffer's size in bytes, whenever the length of states reaches nextPoll.
	checkLimits func(bytes int64)
	nextPoll    int // below this length, states also has room for one more
}

// New returns a buffer for a search. Words is the length of a state, or 0 if the first
// state is to set it. Now and then, checkLimits is called with the buffer's size in bytes.
func New[A ~int32](words int, checkLimits func(bytes int64)) Buffer[A] {
	return Buffer[A]{words: words, checkLimits: checkLimits}
}

// pollEvery is the number of words that are added between two polls.
const pollEvery = 1 << 14

// fewWords are copied faster by a loop than by a call.
const fewWords = 4

// Add appends a copy of a state and returns it.
func (b *Buffer[A]) Add(action A, state []uint64) []uint64 {
	if len(b.states) >= b.nextPoll || len(state) != b.words {
		b.prepare(1, len(state))
	}
	start := len(b.states)
	b.states, b.actions = b.states[:start+len(state)], append(b.actions, action)
	added := b.states[start:][:len(state)]
	if len(state) > fewWords {
		copy(added, state)
		return added
	}
	for i, word := range state { //nolint:staticcheck // see fewWords
		added[i] = word
	}
	return added
}

// Extend is a quicker Add for several steps at once, whose states have so many words.
// It returns their actions, and their states one after another. The caller must
// write all of both before it calls Add, Extend or Poll again.
func (b *Buffer[A]) Extend(steps, words int) (actions []A, states []uint64) {
	if len(b.states)+(steps-1)*words >= b.nextPoll || words != b.words {
		b.prepare(steps, words)
	}
	first, start := len(b.actions), len(b.states)
	if cap(b.actions)-first < steps {
		b.actions = slices.Grow(b.actions, steps)
	}
	b.actions, b.states = b.actions[:first+steps], b.states[:start+steps*words]
	return b.actions[first:], b.states[start:]
}

// prepare validates the length of states, polls, and makes room for some steps.
func (b *Buffer[A]) prepare(steps, words int) {
	if b.words == 0 {
		b.words = words
	}
	if words != b.words {
		crash.Abort(fmt.Errorf("ctlc: the model adds a state of %d words, but its states have %d", words, b.words))
	}
	b.Poll()
	if cap(b.states)-len(b.states) < steps*words {
		b.states = slices.Grow(b.states, max(steps*words, len(b.states)))
	}
	b.nextPoll = min(len(b.states)+pollEvery, cap(b.states)-words+1)
}

// InSearch reports whether the buffer comes from New, and so checks limits.
func (b *Buffer[A]) InSearch() bool { return b.checkLimits != nil }

// Poll checks the limits of the search.
func (b *Buffer[A]) Poll() {
	if b.InSearch() {
		b.checkLimits(int64(8*cap(b.states) + 4*cap(b.actions)))
	}
}

// Len is the number of steps since the last Seal.
func (b *Buffer[A]) Len() int { return len(b.actions) - b.sealed }

// At returns one of the steps since the last Seal.
func (b *Buffer[A]) At(i int) (A, []uint64) {
	return b.actions[b.sealed:][i], b.StatesFrom(i)[:b.words]
}

// StatesFrom returns the state of step i and those of all later steps, one after another.
func (b *Buffer[A]) StatesFrom(i int) []uint64 { return b.states[(b.sealed+i)*b.words:] }

// Drop takes back the last step since the last Seal, if there is one.
func (b *Buffer[A]) Drop() { b.keep(max(b.sealed, len(b.actions)-1)) }

// Reset drops the steps since the last Seal.
func (b *Buffer[A]) Reset() { b.keep(b.sealed) }

func (b *Buffer[A]) keep(steps int) {
	b.states, b.actions = b.states[:steps*b.words], b.actions[:steps]
}

// Seal hides the steps so far from the model, and returns their number. That lets the
// checker collect the steps of many states, while the model sees those of one.
func (b *Buffer[A]) Seal() int {
	b.sealed = len(b.actions)
	return b.sealed
}

// Clear drops all steps, the sealed ones too.
func (b *Buffer[A]) Clear() {
	b.sealed = 0
	b.Reset()
}

// Words is the length of each state.
func (b *Buffer[A]) Words() int { return b.words }

// States returns the states of all steps, the sealed ones too.
func (b *Buffer[A]) States() []uint64 { return b.states }

// Actions returns the actions of all steps, the sealed ones too.
func (b *Buffer[A]) Actions() []A { return b.actions }

package reference

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/memory"
)

// A Space is the reachable states of a model, numbered from the initial ones on.
type Space struct {
	graph
	model   ctlc.Model
	states  []ctlc.State
	numbers map[string]int32 // by the state's bytes
	initial int
	actions [][]ctlc.Action // of each successor
	spare   int64           // the bytes that are left for an evaluator
}

// What is reserved for each state and step, beside the state's own words. It
// covers the map, the slices' slack and the sets of a formula being evaluated.
const (
	stateBytes = 256
	stepBytes  = 24
)

// Explore searches a model breadth first, on one thread. Of the options it heeds
// MaxStates, MaxMemory and Progress. A limit is a *ctlc.LimitError.
func Explore(ctx context.Context, model ctlc.Model, options ctlc.Options) (*Space, error) {
	b := &budget{ctx: ctx, bytes: options.MaxMemory}
	if b.bytes <= 0 {
		b.bytes = memory.Default()
	}
	space := &Space{model: model, numbers: map[string]int32{}}
	number := func(state ctlc.State) int32 {
		key := bytesOf(state)
		n, known := space.numbers[key]
		if !known {
			n = int32(len(space.states))
			space.numbers[key], space.states = n, append(space.states, slices.Clone(state))
			b.reserve(stateBytes + 2*len(key))
			if options.MaxStates > 0 && space.Len() > options.MaxStates {
				b.fail(ctlc.ErrStateLimit)
			}
		}
		return n
	}

	var steps ctlc.Steps
	model.Initial(&steps)
	for i := 0; i < steps.Len() && !b.stopped(); i++ {
		_, state := steps.At(i)
		number(state)
	}
	space.initial = space.Len()
	stepper := model.Stepper()
	for s := 0; s < space.Len() && !b.stopped(); s++ {
		steps.Reset()
		stepper(space.states[s], &steps)
		b.reserve(stepBytes * steps.Len())
		successors, actions := make([]int32, steps.Len()), make([]ctlc.Action, steps.Len())
		for i := range successors {
			action, state := steps.At(i)
			successors[i], actions[i] = number(state), action
		}
		space.successors, space.actions = append(space.successors, successors), append(space.actions, actions)
		if options.Progress != nil && s%4096 == 0 {
			options.Progress(space.Len())
		}
	}
	if b.stopped() {
		return nil, b.failure(space.Len())
	}
	space.graph, space.spare = newGraph(space.successors), b.bytes
	return space, nil
}

// Len is the number of states.
func (s *Space) Len() int { return len(s.states) }

func bytesOf(state ctlc.State) string {
	bytes := make([]byte, 0, 8*len(state))
	for _, word := range state {
		bytes = binary.LittleEndian.AppendUint64(bytes, word)
	}
	return string(bytes)
}

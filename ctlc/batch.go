package ctlc

import (
	"math/bits"
	"slices"
)

// A batch is a range of the queue, with its successors.
//
// States that are near in the queue have many successors in common, since independent
// steps commute: on WS-AT, more than half of a batch's steps repeat a target. So a batch
// first numbers its distinct targets, in a table that fits the processor's nearest
// cache, and only these are looked up in the visited set.
type batch struct {
	from, to  ID
	sources   []uint64 // copies, so that a model which changes them does no harm
	steps     stepBuffer
	ends      []int // for each source, where its steps end
	witnesses []witness

	latest     []int32  // by some bits of a hash, the last step that had them
	stepHashes []uint64 // for each step
	numbers    []int32  // for each step, the number of its target

	// For each target, in the order of their first steps:
	firstSteps []int32
	states     []uint64
	hashes     []uint64
	ids        []ID // noState if it was not found

	missing []int32 // the numbers of the targets that were not found
	limit   error   // set if the expansion aborted
	ready   bool    // guarded by the queue
	_       cacheLine
}

func (b *batch) target(number int32) State {
	return b.states[int(number)*b.steps.Words():][:b.steps.Words()]
}

// lookUp finds the targets that have been visited already, and leaves the rest for
// the commit to look up again.
func (b *batch) lookUp(visited *visited, canonicalise func(State)) {
	if canonicalise != nil {
		for state := range slices.Chunk(b.steps.States(), b.steps.Words()) {
			canonicalise(state)
		}
	}
	b.numberTargets()
	b.gatherTargets()
	b.ids = resize(b.ids, len(b.hashes))
	visited.findMost(b.states, b.hashes, b.ids)
	missing, count := resize(b.missing, len(b.ids)), 0
	for number, id := range b.ids {
		missing[count] = int32(number)
		count += int(uint32(id) >> 31) // counts noState without a branch
	}
	b.missing = missing[:count]
}

// numberTargets gives a step the number of an earlier one if it finds one with the
// same target, and otherwise a new number.
func (b *batch) numberTargets() {
	steps := len(b.steps.Actions())
	b.stepHashes, b.numbers, b.firstSteps = resize(b.stepHashes, steps), resize(b.numbers, steps), resize(b.firstSteps, steps)
	if steps == 0 {
		return
	}
	hashStates(b.steps.States(), b.steps.Words(), b.stepHashes)
	b.latest = resize(b.latest, 1<<bits.Len(uint(steps+steps/2)))
	clear(b.latest)
	compareWithEarlier(b.latest, b.stepHashes, b.steps.States(), b.steps.Words(), b.numbers)
	numbers, firstSteps, count := b.numbers, b.firstSteps, int32(1)
	numbers[0], firstSteps[0] = 0, 0
	for step := 1; step < len(numbers); step++ {
		earlier := numbers[step]
		isNew := earlier >> 31
		numbers[step], firstSteps[count] = numbers[earlier&^isNew]&^isNew|count&isNew, int32(step)
		count -= isNew
	}
	b.firstSteps = firstSteps[:count]
}

// compareWithEarlier sets, for each state, the latest earlier one with a like hash if
// the two are equal, or else -1. Like the loops after it, it avoids branches that
// the processor could not predict.
func compareWithEarlier(latest []int32, hashes, states []uint64, words int, earlier []int32) {
	earlier = earlier[:len(hashes)]
	for i, hash := range hashes {
		entry := &latest[hash&uint64(len(latest)-1)]
		earlier[i], *entry = *entry, int32(i)
	}
	switch words {
	case 1:
		for i, j := range earlier {
			earlier[i] = j | int32(allIf(states[i] != states[j]))
		}
	case 2:
		for i, j := range earlier {
			earlier[i] = j | int32(allIf((states[2*i]^states[2*int(j)])|(states[2*i+1]^states[2*int(j)+1]) != 0))
		}
	default:
		for i, j := range earlier {
			earlier[i] = j | int32(allIf(hashes[i] != hashes[j] || !slices.Equal(states[i*words:][:words], states[int(j)*words:][:words])))
		}
	}
}

func (b *batch) gatherTargets() {
	words, all, allHashes := b.steps.Words(), b.steps.States(), b.stepHashes
	states, hashes := resize(b.states, len(b.firstSteps)*words), resize(b.hashes, len(b.firstSteps))
	for number, step := range b.firstSteps {
		hashes[number] = allHashes[step]
		for i := range words {
			states[number*words+i] = all[int(step)*words+i]
		}
	}
	b.states, b.hashes = states, hashes
}

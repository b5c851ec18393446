package evolve

import (
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/stepbuffer"
)

// A deduplicator drops the repeats among a state's successors, so that the number of
// steps is a property of the model and not of the search.
type deduplicator struct {
	table []int32 // open addressing: 1 + the index of a step that is kept
}

// dropDuplicates keeps the first of each state among the steps from start on.
func (s *deduplicator) dropDuplicates(out *ctlc.Steps, start int) {
	count := out.Len() - start
	if count < 2 {
		return
	}
	buffer := (*stepbuffer.Buffer[ctlc.Action])(out)
	states, words := buffer.StatesFrom(start), buffer.Words()
	var kept int
	if count <= fewSteps {
		kept = keepDistinct(states, words)
	} else {
		kept = s.keepDistinctByHash(states, words, count)
	}
	for range count - kept {
		out.Drop()
	}
}

// fewSteps are compared in pairs faster than they are hashed.
const fewSteps = 6

// keepDistinct moves the first of each state to the front, and counts them.
func keepDistinct(states []uint64, words int) (kept int) {
	end := 0
	for next := 0; next < len(states); next += words {
		earlier := 0
		for earlier < end && !same(states, earlier, next, words) {
			earlier += words
		}
		if earlier == end {
			moveState(states, end, next, words)
			end, kept = end+words, kept+1
		}
	}
	return kept
}

func (s *deduplicator) keepDistinctByHash(states []uint64, words, count int) (kept int) {
	width := bits.Len(uint(2 * count))
	s.table = slices.Grow(s.table[:0], 1<<width)[:1<<width]
	table := s.table
	clear(table)
	for next := 0; next < len(states); next += words {
		var hash uint64
		for _, word := range states[next : next+words] {
			hash = (hash ^ word ^ word>>32) * 0x9e3779b97f4a7c15
		}
		slot := int(hash >> (64 - width))
		for table[slot] != 0 && !same(states, int(table[slot]-1)*words, next, words) {
			slot = (slot + 1) & (len(table) - 1)
		}
		if table[slot] == 0 {
			moveState(states, kept*words, next, words)
			kept++
			table[slot] = int32(kept)
		}
	}
	return kept
}

func same(states []uint64, a, b, words int) bool {
	for w := range words {
		if states[a+w] != states[b+w] {
			return false
		}
	}
	return true
}

func moveState(states []uint64, to, from, words int) {
	for w := range words {
		states[to+w] = states[from+w]
	}
}

package evolve

import (
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/ctlc"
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
	width := bits.Len(uint(2 * count))
	s.table = slices.Grow(s.table[:0], 1<<width)[:1<<width]
	clear(s.table)
	end := start
	for i := start; i < start+count; i++ {
		_, state := out.At(i)
		slot := s.find(out, start, state, width)
		if s.table[slot] != 0 {
			continue
		}
		if end < i {
			_, target := out.At(end)
			copy(target, state)
		}
		end++
		s.table[slot] = int32(end - start)
	}
	for out.Len() > end {
		out.Drop()
	}
}

// find returns the slot that has a state, or the empty one where it belongs.
func (s *deduplicator) find(out *ctlc.Steps, start int, state ctlc.State, width int) int {
	var hash uint64
	for _, word := range state {
		hash = (hash ^ word ^ word>>32) * 0x9e3779b97f4a7c15
	}
	for slot := int(hash >> (64 - width)); ; slot = (slot + 1) & (len(s.table) - 1) {
		if s.table[slot] == 0 {
			return slot
		}
		if _, kept := out.At(start + int(s.table[slot]) - 1); slices.Equal(kept, state) {
			return slot
		}
	}
}

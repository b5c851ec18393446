package ctlc

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/troth-verify/troth/internal/base/crash"
)

// A stateSet is a set of the states of one graph.
type stateSet struct{ bits []uint64 }

func newSet(states int) stateSet { return stateSet{make([]uint64, (states+63)/64)} }

func fullSet(states int) stateSet {
	s := newSet(states)
	for i := range s.bits {
		s.bits[i] = 1<<min(64, uint(states-64*i)) - 1
	}
	return s
}

func (s stateSet) has(id ID) bool { return s.bits[id>>6]>>(id&63)&1 != 0 }

func (s stateSet) hasAny(ids []ID) bool {
	for _, id := range ids {
		if s.has(id) {
			return true
		}
	}
	return false
}

// all yields the states in ascending order, so the nearest comes first.
func (s stateSet) all() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for i, word := range s.bits {
			for ; word != 0; word &= word - 1 {
				if !yield(ID(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// descending yields the states with the farthest first. The loop may remove the
// state that it was given.
func (s stateSet) descending() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for i, word := range slices.Backward(s.bits) {
			for word != 0 {
				bit := bits.Len64(word) - 1
				if word &^= 1 << bit; !yield(ID(i<<6 + bit)) {
					return
				}
			}
		}
	}
}

// first returns the least state, or noState.
func (s stateSet) first() ID {
	for id := range s.all() {
		return id
	}
	return noState
}

func (s stateSet) add(id ID)             { s.bits[id>>6] |= 1 << (id & 63) }
func (s stateSet) remove(id ID)          { s.bits[id>>6] &^= 1 << (id & 63) }
func (s stateSet) empty() bool           { return s.first() == noState }
func (s stateSet) equal(t stateSet) bool { return slices.Equal(s.bits, t.bits) }
func (s stateSet) clone() stateSet       { return stateSet{slices.Clone(s.bits)} }

func (s stateSet) and(t stateSet) stateSet {
	result := s.clone()
	for i, word := range t.bits {
		result.bits[i] &= word
	}
	return result
}

func (s stateSet) or(t stateSet) stateSet {
	result := s.clone()
	for i, word := range t.bits {
		result.bits[i] |= word
	}
	return result
}

func (s stateSet) minus(t stateSet) stateSet {
	result := s.clone()
	for i, word := range t.bits {
		result.bits[i] &^= word
	}
	return result
}

// filter returns the states of s that pass a test, which several threads may
// call at once.
func (s stateSet) filter(threads int, test func(ID) bool) stateSet {
	result := stateSet{make([]uint64, len(s.bits))}
	inParallel(threads, len(s.bits)<<6, func(from, to ID) {
		for i := from >> 6; i < to>>6; i++ {
			var passed uint64
			for word := s.bits[i]; word != 0; word &= word - 1 {
				if test(i<<6 + ID(bits.TrailingZeros64(word))) {
					passed |= word & -word
				}
			}
			result.bits[i] = passed
		}
	})
	return result
}

// shareSize is the number of states that a thread takes at once in a pass over
// a graph. It is whole pages, so that threads share no word of a stateSet.
const shareSize = 4 * pageSize

// inParallel calls work on ranges that together cover the first IDs.
func inParallel(threads, states int, work func(from, to ID)) {
	eachInParallel(threads, (states+shareSize-1)/shareSize, func(i int) {
		work(ID(i*shareSize), ID(min((i+1)*shareSize, states)))
	})
}

// eachInParallel calls work for 0 to jobs-1. If one call aborts, so does this.
func eachInParallel(threads, jobs int, work func(job int)) {
	if threads = min(threads, jobs); threads <= 1 {
		for job := range jobs {
			work(job)
		}
		return
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	causes := make([]error, threads)
	for i := range causes {
		workers.Go(func() {
			causes[i] = attempt(func() {
				for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
					work(job)
				}
			})
		})
	}
	workers.Wait()
	crash.Abort(cmp.Or(causes...))
}

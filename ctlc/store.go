package ctlc

import (
	"math"
	"unsafe"

	"github.com/troth-verify/troth/internal/base/memory"
)

// An ID numbers a state. A graph's states are numbered from 0 in breadth-first
// order, the initial ones first.
type ID int32

// noState is the ID of no state.
const noState ID = -1

// States and edges are kept in pages, so that growing never copies them.
const (
	pageShift = 12
	pageSize  = 1 << pageShift
)

// A cacheLine keeps what one thread writes apart from what others use.
type cacheLine [64]byte

// A store is a list of states, kept in 32-bit halves of words. A narrow store
// leaves out the upper half of each state's last word, which must be zero: a
// state of 95 bits then takes 12 bytes and not 16.
//
// One thread may append while others read earlier states. Widening excludes both.
type store struct {
	words  int
	stride int              // the halves that a state takes
	pages  []unsafe.Pointer // has an entry for every page that there is room for
	_      cacheLine
	count  int
	slab   slab[uint32]
}

func (s *store) narrow() bool { return s.stride&1 != 0 }

// fits reports whether a state can be appended without widening.
func (s *store) fits(state State) bool { return !s.narrow() || state[s.words-1] <= math.MaxUint32 }

// at returns where a state begins. The innermost loops of the search go from there
// by word, since slicing would cost more than all else that they do.
func (s *store) at(id ID) unsafe.Pointer {
	return unsafe.Add(s.pages[id>>pageShift], int(id)&(pageSize-1)*s.stride*4)
}

func word(state unsafe.Pointer, i int) *uint64 { return (*uint64)(unsafe.Add(state, 8*i)) }

// lastHalf is the last word of a state in a narrow store.
func (s *store) lastHalf(state unsafe.Pointer) *uint32 {
	return (*uint32)(unsafe.Add(state, 4*s.stride-4))
}

// state returns a state, which is a copy if the store is narrow.
func (s *store) state(id ID) State {
	if s.narrow() {
		return s.read(id, id+1, nil)
	}
	return unsafe.Slice(word(s.at(id), 0), s.words)
}

// read copies a range of states to a buffer, one after another.
func (s *store) read(from, to ID, buffer []uint64) []uint64 {
	buffer = resize(buffer, int(to-from)*s.words)
	for start := 0; from < to; from, start = from+1, start+s.words {
		stored := s.at(from)
		buffer[start+s.words-1] = uint64(*s.lastHalf(stored))
		for i := range s.stride >> 1 {
			buffer[start+i] = *word(stored, i)
		}
	}
	return buffer
}

// equal reports whether a state is the one that has an ID.
func (s *store) equal(id ID, state State) bool {
	stored := s.at(id)
	for i, w := range state[:s.stride>>1] {
		if w != *word(stored, i) {
			return false
		}
	}
	return !s.narrow() || state[len(state)-1] == uint64(*s.lastHalf(stored))
}

// confirm replaces each ID by noState unless it is that of the state in the same
// place of a list. It does not branch on what it reads, so the processor can wait for
// several states to come from memory at once.
func (s *store) confirm(ids []ID, states []uint64) {
	words, whole := s.words, s.stride>>1
	switch {
	case s.narrow():
		for n, id := range ids {
			stored, last := s.at(id), n*words+whole
			difference := states[last] ^ uint64(*(*uint32)(unsafe.Add(stored, 8*whole)))
			for i := range whole {
				difference |= states[last-whole+i] ^ *word(stored, i)
			}
			ids[n] = id | ID(allIf(difference != 0))
		}
	case words == 1:
		for n, id := range ids {
			ids[n] = id | ID(allIf(states[n] != *word(s.at(id), 0)))
		}
	default:
		for n, id := range ids {
			stored, difference := s.at(id), uint64(0)
			for i := range words {
				difference |= states[n*words+i] ^ *word(stored, i)
			}
			ids[n] = id | ID(allIf(difference != 0))
		}
	}
}

// runSize is the number of states that eachRun hands over at once. It is whole
// words of a stateSet, and divides a page.
const runSize = 256

// eachRun calls work with the first ID of each short run of a range, and with
// the run's states, one after another. The range starts at a multiple of runSize.
func (s *store) eachRun(from, to ID, work func(first ID, states []uint64)) {
	var states []uint64
	for ; from < to; from += runSize {
		if end := min(from+runSize, to); s.narrow() {
			states = s.read(from, end, states)
		} else {
			states = unsafe.Slice(word(s.at(from), 0), int(end-from)*s.words)
		}
		work(from, states)
	}
}

// eachPage is eachRun over all states, with pages worked on in parallel.
func (s *store) eachPage(threads int, work func(first ID, states []uint64)) {
	inParallel(threads, s.count, func(from, to ID) { s.eachRun(from, to, work) })
}

// append adds a state that fits.
func (s *store) append(state State) ID {
	id := ID(s.count)
	if s.count%pageSize == 0 {
		s.pages[id>>pageShift] = unsafe.Pointer(&s.slab.cut(pageSize * s.stride)[0])
	}
	s.count++
	stored := s.at(id)
	*s.lastHalf(stored) = uint32(state[len(state)-1])
	for i, w := range state[:s.stride>>1] {
		*word(stored, i) = w
	}
	return id
}

// A slab is memory to cut pages from. It is allocated in pieces that grow with what
// has been cut, until they are large enough for huge pages.
type slab[T ~uint32 | ~int32] struct {
	rest []T
	used int
}

func (s *slab[T]) cut(length int) []T {
	const largest = 5 << 18 // 5 MiB, all of which the runtime may touch to clear it
	if len(s.rest) < length {
		s.rest = memory.Table[T](length * max(1, min(s.used/2, largest)/max(length, 1)))
	}
	page := s.rest[:length:length]
	s.rest, s.used = s.rest[length:], s.used+length
	return page
}

func (s *slab[T]) clone(page []T) []T { return append(s.cut(len(page))[:0], page...) }

// makeNarrow leaves out the last half of each state, if all states allow it.
func (s *store) makeNarrow() {
	for id := range ID(s.count) {
		if s.state(id)[s.words-1] > math.MaxUint32 {
			return
		}
	}
	s.repack(2*s.words - 1)
}

// widen makes a narrow store keep whole words.
func (s *store) widen() { s.repack(2 * s.words) }

func (s *store) repack(stride int) {
	old := *s
	s.stride, s.count, s.pages, s.slab = stride, 0, make([]unsafe.Pointer, len(s.pages)), slab[uint32]{}
	old.eachRun(0, ID(old.count), func(first ID, states []uint64) {
		for ; len(states) > 0; states = states[s.words:] {
			s.append(states[:s.words])
		}
		if (first+runSize)%pageSize == 0 {
			old.pages[first>>pageShift] = nil // for the collector
		}
	})
}

func (s *store) bytes() int64 { return 4 * int64(s.stride) * int64(s.count) }

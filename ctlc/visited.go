package ctlc

import (
	"math/bits"
	"runtime/debug"
	"slices"
	"sync/atomic"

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

// visited is an exact set of states that numbers them as they are added. It is
// a hash table with linear probing, whose slots only point at the states: the
// low bits of a slot are an ID plus one, and the rest are bits of the hash,
// which spare most comparisons with other states.
//
// One thread may add while others find. Growing excludes both.
type visited struct {
	words int
	slots []uint32
	pages [][]uint64 // has an entry for every page that the slots can number
	_     cacheLine
	count int
	slab  []uint64 // for the next pages
}

func newVisited(words int) *visited {
	return &visited{words: words, slots: make([]uint32, 1<<10), pages: make([][]uint64, 1)}
}

func hashState(state State) uint64 {
	hash := uint64(0x243f6a8885a308d3)
	for _, word := range state {
		hi, lo := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = hi ^ lo
	}
	hi, lo := bits.Mul64(hash, 0xd6e8feb86659fd93)
	return hi ^ lo
}

func (v *visited) state(id ID) State {
	start := int(id) & (pageSize - 1) * v.words
	return v.pages[id>>pageShift][start : start+v.words : start+v.words]
}

// eachPage calls work with each page's first ID and its states, one after
// another. Pages are worked on in parallel.
func (v *visited) eachPage(threads int, work func(first ID, states []uint64)) {
	inParallel(threads, v.count, func(from, to ID) {
		for ; from < to; from += pageSize {
			work(from, v.pages[from>>pageShift][:int(min(pageSize, to-from))*v.words])
		}
	})
}

// find returns a state's ID, or noState and the slot in which it belongs.
func (v *visited) find(state State, hash uint64) (id ID, slot uint32) {
	mask := uint32(len(v.slots) - 1)
	tag := uint32(hash>>32) &^ mask
	for slot = uint32(hash) & mask; ; slot = (slot + 1) & mask {
		entry := atomic.LoadUint32(&v.slots[slot])
		if entry == 0 {
			return noState, slot
		}
		if id = ID(entry&mask - 1); entry&^mask == tag && slices.Equal(v.state(id), state) {
			return id, slot
		}
	}
}

// prefetch reads the first slot of each hash. These reads do not depend on one
// another, so the processor waits for all their cache misses at once.
func (v *visited) prefetch(hashes []uint64) {
	slots := v.slots
	mask := uint64(len(slots) - 1)
	for _, hash := range hashes {
		atomic.LoadUint32(&slots[hash&mask])
	}
}

// findMost looks up states that lie one after another, in a set that is not
// empty. It compares each with one candidate only, so now and then it gives
// noState for a state that is there. Each pass starts all its cache misses
// before the next needs them: those of the slots, then those of the candidates.
func (v *visited) findMost(states, hashes []uint64, ids []ID) {
	slots, words := v.slots, v.words
	mask := uint32(len(slots) - 1)
	v.prefetch(hashes)
	for i, hash := range hashes {
		tag, slot := uint32(hash>>32)&^mask, uint32(hash)&mask
		entry := atomic.LoadUint32(&slots[slot])
		for entry != 0 && entry&^mask != tag {
			slot = (slot + 1) & mask
			entry = atomic.LoadUint32(&slots[slot])
		}
		ids[i] = ID(entry&mask) - 1
	}
	for _, id := range ids {
		atomic.LoadUint64(&v.state(max(id, 0))[0])
	}
	for i, id := range ids {
		if id != noState && !slices.Equal(v.state(id), states[i*words:(i+1)*words]) {
			ids[i] = noState
		}
	}
}

// put adds a state in the slot that find gave. The set must not be full.
func (v *visited) put(state State, hash uint64, slot uint32) ID {
	id := ID(v.count)
	if v.count%pageSize == 0 {
		v.pages[id>>pageShift] = v.newPage()
	}
	v.count++
	copy(v.state(id), state)
	atomic.StoreUint32(&v.slots[slot], v.entry(id, hash))
	return id
}

// newPage cuts a page from a slab. Slabs grow with the set until they are large
// enough for huge pages.
func (v *visited) newPage() []uint64 {
	const slabWords = 1 << 20
	size := pageSize * v.words
	if len(v.slab) == 0 {
		v.slab = memory.Table[uint64](size * max(1, min(v.count/pageSize/2, slabWords/size)))
	}
	page := v.slab[:size]
	v.slab = v.slab[size:]
	return page
}

func (v *visited) entry(id ID, hash uint64) uint32 {
	return uint32(hash>>32)&^uint32(len(v.slots)-1) | uint32(id+1)
}

// intern returns a state's ID, and adds it if it is new. It is for a set that
// one thread uses alone.
func (v *visited) intern(state State) ID {
	if v.full() {
		v.grow(1)
	}
	hash := hashState(state)
	id, slot := v.find(state, hash)
	if id == noState {
		id = v.put(state, hash, slot)
	}
	return id
}

func (v *visited) full() bool { return v.count >= len(v.slots)/4*3 }

// grow doubles the table. It is filled from the states, so the old one can go
// before the new one comes.
func (v *visited) grow(threads int) {
	const worthReturning = 1 << 21 // slots
	size := 2 * len(v.slots)
	v.slots = nil
	if size > worthReturning {
		debug.FreeOSMemory()
	}
	v.slots = memory.Table[uint32](size)
	v.pages = append(v.pages, make([][]uint64, size/pageSize+1-len(v.pages))...)
	inParallel(threads, v.count, v.reinsert)
}

func (v *visited) reinsert(from, to ID) {
	mask := uint32(len(v.slots) - 1)
	var buffer [256]uint64
	for from < to {
		hashes := buffer[:min(len(buffer), int(to-from))]
		for i := range hashes {
			hashes[i] = hashState(v.state(from + ID(i)))
		}
		v.prefetch(hashes)
		for _, hash := range hashes {
			slot := uint32(hash) & mask
			for atomic.LoadUint32(&v.slots[slot]) != 0 || !atomic.CompareAndSwapUint32(&v.slots[slot], 0, v.entry(from, hash)) {
				slot = (slot + 1) & mask
			}
			from++
		}
	}
}

func (v *visited) bytes() int64 { return 4*int64(len(v.slots)) + 8*int64(v.words)*int64(v.count) }

package ctlc

import (
	"math/bits"
	"runtime/debug"
	"sync/atomic"
	"unsafe"

	"github.com/troth-verify/troth/internal/base/memory"
)

// visited is an exact set of states that numbers them as they are added. It is
// a hash table of buckets with linear probing, whose entries only point at the
// states: the low bits of an entry are an ID plus one, and the rest, its tag, are
// bits of the hash, which spare most comparisons with other states.
//
// A new state always goes into its home bucket, and if that is full an older
// entry moves on. A breadth-first search mostly meets recent states again, so one
// bucket answers most lookups even when the table is nearly full.
//
// One thread may find and add while others call findMost. Growing excludes both.
type visited struct {
	buckets []bucket
	idMask  uint32
	room    int // the number of states at which the table must grow
	store
}

// A bucket is half a cache line. It is filled from the front, and 0 is no entry.
type bucket [bucketSize]uint32

const bucketSize = 8

func newVisited(words int) *visited {
	v := &visited{store: store{words: words, stride: 2 * words}}
	v.allocate(1 << 7)
	return v
}

const hashSeed = 0x243f6a8885a308d3

func mix(hash, word uint64) uint64 {
	hi, lo := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

func hashState(state State) uint64 {
	hash := uint64(hashSeed)
	for _, word := range state {
		hash = mix(hash, word)
	}
	return mix(hash, 0)
}

// hashStates hashes states that lie one after another.
func hashStates(states []uint64, words int, hashes []uint64) {
	switch words {
	case 1:
		for i, word := range states[:len(hashes)] {
			hashes[i] = mix(mix(hashSeed, word), 0)
		}
	case 2:
		for i := range hashes {
			hashes[i] = mix(mix(mix(hashSeed, states[2*i]), states[2*i+1]), 0)
		}
	default:
		for i := range hashes {
			hashes[i] = hashState(states[i*words : (i+1)*words])
		}
	}
}

// home returns the first bucket in which to look for a hash.
func home(hash uint64, buckets []bucket) int { return int(hash >> 32 * uint64(len(buckets)) >> 32) }

func (v *visited) after(bucket int) int {
	if bucket+1 == len(v.buckets) {
		return 0
	}
	return bucket + 1
}

// least returns the least of a bucket's entries once a tag is taken out of each,
// which is within the mask of IDs if one of them has that tag. It has no branch,
// since the processor would mispredict it at nearly every lookup.
func (b *bucket) least(tag uint32) uint32 {
	return min(
		min(atomic.LoadUint32(&b[0])^tag, atomic.LoadUint32(&b[1])^tag, atomic.LoadUint32(&b[2])^tag, atomic.LoadUint32(&b[3])^tag),
		min(atomic.LoadUint32(&b[4])^tag, atomic.LoadUint32(&b[5])^tag, atomic.LoadUint32(&b[6])^tag, atomic.LoadUint32(&b[7])^tag))
}

// used counts a bucket's entries, by a binary search without branches.
func (b *bucket) used() int {
	taken := func(i int) int { return int((uint64(atomic.LoadUint32(&b[i&7])) + 1<<32 - 1) >> 32) }
	n := 4 * taken(3)
	n += 2 * taken(n+1)
	n += taken(n)
	return n + taken(7)
}

// find returns a state's ID, or noState and the first bucket that has room for it.
func (v *visited) find(state State, hash uint64) (id ID, free int) {
	tag := uint32(hash) &^ v.idMask
	for at := home(hash, v.buckets); ; at = v.after(at) {
		b := &v.buckets[at]
		if least := b.least(tag); least <= v.idMask {
			if least != 0 && v.equal(ID(least-1), state) {
				return ID(least - 1), at
			}
			for _, entry := range b { // several may have the tag
				if id = ID(entry^tag) - 1; entry != 0 && entry^tag <= v.idMask && v.equal(id, state) {
					return id, at
				}
			}
		}
		if b[bucketSize-1] == 0 {
			return noState, at
		}
	}
}

// prefetch reads the home bucket of each hash. These reads do not depend on one
// another, so the processor waits for all their cache misses at once.
func (v *visited) prefetch(hashes []uint64) {
	buckets := v.buckets
	for _, hash := range hashes {
		atomic.LoadUint32(&buckets[home(hash, buckets)][0])
	}
}

// findMost looks up states that lie one after another, in a set that is not
// empty. It compares each with one candidate only, so now and then it gives
// noState for a state that is there. Each pass starts all its cache misses
// before the next needs them: those of the buckets, then those of the candidates.
func (v *visited) findMost(states, hashes []uint64, ids []ID) {
	v.prefetch(hashes)
	candidates(v.buckets, v.idMask, hashes, ids)
	for _, id := range ids {
		atomic.LoadUint32((*uint32)(v.at(id)))
	}
	v.confirm(ids, states)
}

// candidates gives each hash an ID that has its tag in its home bucket, or else 0.
func candidates(buckets []bucket, idMask uint32, hashes []uint64, ids []ID) {
	ids = ids[:len(hashes)]
	for i, hash := range hashes {
		id := buckets[home(hash, buckets)].least(uint32(hash)&^idMask) - 1
		ids[i] = ID(id & allIf(id < idMask))
	}
}

// prefetchRoom reads the home buckets of some hashes, and then the next cache line
// for those that are full. Another thread may have read or written them last.
func (v *visited) prefetchRoom(hashes []uint64, some []int32) {
	buckets := v.buckets
	for _, i := range some {
		atomic.LoadUint32(&buckets[home(hashes[i], buckets)][0])
	}
	for _, i := range some {
		at := home(hashes[i], buckets)
		at += int(2 & allIf(buckets[at][bucketSize-1] != 0))
		atomic.LoadUint32(&buckets[min(at, len(buckets)-1)][0])
	}
}

// allIf returns all bits or none. It compiles to code without a branch.
func allIf(condition bool) uint32 {
	var bit uint32
	if condition {
		bit = 1
	}
	return -bit
}

// put adds a state that fits, given the bucket that find gave. The set must not be full.
func (v *visited) put(state State, hash uint64, free int) ID {
	id, b := v.append(state), &v.buckets[free]
	place := &b[b.used()]
	if first := home(hash, v.buckets); first != free {
		older := &v.buckets[first][id%bucketSize]
		atomic.StoreUint32(place, *older)
		place = older
	}
	atomic.StoreUint32(place, v.entry(id, hash))
	return id
}

func (v *visited) entry(id ID, hash uint64) uint32 { return uint32(hash)&^v.idMask | uint32(id+1) }

// intern returns a state's ID, and adds it if it is new. It is for a set that
// one thread uses alone.
func (v *visited) intern(state State) ID {
	if v.full() {
		v.grow(1)
	}
	hash := hashState(state)
	id, free := v.find(state, hash)
	if id == noState {
		id = v.put(state, hash, free)
	}
	return id
}

func (v *visited) full() bool { return v.count >= v.room }

// A small table is kept sparse and grows fast, which saves time. From largeTable
// buckets on (16 MiB), memory matters more.
const (
	smallTable = 1 << 13
	largeTable = 1 << 19
)

// nextSize returns the number of buckets after growing.
func (v *visited) nextSize() int {
	switch size := len(v.buckets); {
	case size < smallTable:
		return 4 * size
	case size < largeTable:
		return 2 * size
	default:
		return size + size/2
	}
}

// allocate makes an empty table.
func (v *visited) allocate(buckets int) {
	entries := memory.Table[uint32](buckets * bucketSize)
	v.buckets = unsafe.Slice((*bucket)(entries), buckets)
	if v.room = 6 * buckets; buckets >= largeTable {
		v.room = min(7*buckets, maxStates)
	}
	v.idMask = 1<<bits.Len(uint(v.room)) - 1
	v.pages = append(v.pages, make([]unsafe.Pointer, v.room/pageSize+1-len(v.pages))...)
}

// grow enlarges the table. It is filled from the states, so the old one can go
// before the new one comes. The latest states go first, to be in their home buckets.
func (v *visited) grow(threads int) {
	size := v.nextSize()
	v.buckets = nil
	if size >= largeTable {
		debug.FreeOSMemory()
	}
	v.allocate(size)
	shares := (v.count + shareSize - 1) / shareSize
	eachInParallel(threads, shares, func(i int) {
		from := (shares - 1 - i) * shareSize
		v.eachRun(ID(from), ID(min(from+shareSize, v.count)), v.reinsert)
	})
}

// reinsert enters a run of states into the table, while other threads do the same.
func (v *visited) reinsert(first ID, states []uint64) {
	var buffer [runSize]uint64
	hashes := buffer[:len(states)/v.words]
	hashStates(states, v.words, hashes)
	v.prefetch(hashes)
	for i, hash := range hashes {
		for at := home(hash, v.buckets); ; {
			b := &v.buckets[at]
			if used := b.used(); used == bucketSize {
				at = v.after(at)
			} else if atomic.CompareAndSwapUint32(&b[used], 0, v.entry(first+ID(i), hash)) {
				break
			}
		}
	}
}

func tableBytes(buckets int) int64 { return int64(buckets) * int64(unsafe.Sizeof(bucket{})) }

func (v *visited) bytes() int64 { return tableBytes(len(v.buckets)) + v.store.bytes() }

package reduce

import (
	"iter"
	"math/bits"
)

// A bitset is a set of locations. The empty set may be nil; all others have the same length.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) has(l location) bool { return b != nil && b[l>>6]&(1<<(l&63)) != 0 }

func (b bitset) add(l location) { b[l>>6] |= 1 << (l & 63) }

func (b bitset) remove(l location) { b[l>>6] &^= 1 << (l & 63) }

// countIn counts the members that another set has too.
func (b bitset) countIn(other bitset) (n int) {
	for i, word := range b {
		n += bits.OnesCount64(word & other[i])
	}
	return n
}

// in yields the members that another set has too, which may lose them meanwhile.
func (b bitset) in(other bitset) iter.Seq[location] {
	return func(yield func(location) bool) {
		for i := range b {
			for word := b[i] & other[i]; word != 0; word &= word - 1 {
				if !yield(location(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

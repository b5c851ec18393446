package ctlc

import "math/bits"

// A searchTree tells from which state each was first reached, in about two and a
// half bits a state. A breadth-first search finds states in the order of their
// parents, so id + parent rises strictly, and is kept as a set of bits (the upper
// half of an Elias-Fano code). With the parents -1, 0, 0, 2, counted from -1, the
// bits 0, 2, 3 and 6 are set: the parent of state 3 is 6 - 3 - 1.
type searchTree struct {
	bits    []*[treePage]uint64 // in pages, so that growing leaves no garbage
	samples []uint32            // the bit of every 64th state
}

const treePage = 128

func (t *searchTree) word(i uint32) *uint64 { return &t.bits[i/treePage][i%treePage] }

// add records the parent of the next state, or noState for an initial one.
func (t *searchTree) add(id, parent ID) {
	bit := uint32(id) + uint32(parent+1)
	for int(bit>>6/treePage) >= len(t.bits) {
		t.bits = append(t.bits, new([treePage]uint64))
	}
	*t.word(bit >> 6) |= 1 << (bit & 63)
	if id%64 == 0 {
		t.samples = append(t.samples, bit)
	}
}

func (t *searchTree) parent(id ID) ID {
	sample, skip := t.samples[id/64], int(id%64)
	at := sample >> 6
	word := *t.word(at) >> (sample & 63) << (sample & 63)
	for bits.OnesCount64(word) <= skip {
		skip, at = skip-bits.OnesCount64(word), at+1
		word = *t.word(at)
	}
	for range skip {
		word &= word - 1
	}
	return ID(at<<6+uint32(bits.TrailingZeros64(word))-uint32(id)) - 1
}

func (t *searchTree) bytes() int64 { return 8*treePage*int64(len(t.bits)) + 4*int64(len(t.samples)) }

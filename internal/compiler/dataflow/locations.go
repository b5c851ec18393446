package dataflow

import "github.com/troth-verify/troth/internal/compiler/net"

// locations is a set of them, as the words of a bit set that are not zero. Most
// sets are a few runs of neighbours, and some of those are long.
type locations map[uint32]uint64

func (set locations) has(l *net.Location) bool {
	return set[uint32(l.ID)/64]>>(uint32(l.ID)%64)&1 == 1
}

func (set locations) add(l *net.Location) { set[uint32(l.ID)/64] |= 1 << (uint32(l.ID) % 64) }

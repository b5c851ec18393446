package eventlog

import (
	"bytes"
	"hash/maphash"
)

// names numbers strings from 0. It is a hash table with linear probing over one slice of
// text: a map would take several times the memory for a million cases, all of which the
// collector would have to scan.
type names struct {
	text []byte
	ends []uint32
	// A slot has the hash of a name in its upper half, and the name's number plus 1 in the lower.
	slots []uint64
}

var seed = maphash.MakeSeed()

func (n *names) len() int { return len(n.ends) }

func (n *names) size() int64 {
	return int64(cap(n.text)) + 4*int64(cap(n.ends)) + 8*int64(len(n.slots))
}

func (n *names) name(number int) []byte {
	if number == 0 {
		return n.text[:n.ends[0]]
	}
	return n.text[n.ends[number-1]:n.ends[number]]
}

// add gives a name a number of its own, which number will never return.
func (n *names) add(name []byte) int32 {
	n.text = append(n.text, name...)
	n.ends = append(n.ends, uint32(len(n.text)))
	return int32(len(n.ends) - 1)
}

// number returns the number of a name, and whether it was given just now.
func (n *names) number(name []byte) (number int32, isNew bool) {
	for 3*n.len() >= 2*len(n.slots) {
		n.grow()
	}
	hash, mask := maphash.Bytes(seed, name)>>32, uint64(len(n.slots)-1)
	i := hash & mask
	for ; n.slots[i] != 0; i = (i + 1) & mask {
		if number = int32(n.slots[i]) - 1; n.slots[i]>>32 == hash && bytes.Equal(n.name(int(number)), name) {
			return number, false
		}
	}
	number = n.add(name)
	n.slots[i] = hash<<32 | uint64(number+1)
	return number, true
}

func (n *names) grow() {
	old := n.slots
	n.slots = make([]uint64, max(64, 2*len(old)))
	mask := uint64(len(n.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for n.slots[i] != 0 {
			i = (i + 1) & mask
		}
		n.slots[i] = slot
	}
}

package ctlc

import (
	"slices"
	"testing"
)

func TestEqualHashesHideNoState(t *testing.T) {
	const hash = 0xabcdef_000003ff // its run of slots wraps around
	v := newVisited(2)
	for round := range 2 {
		for i := range uint64(50) {
			id, slot := v.find(State{7, i}, hash)
			if (id == noState) != (round == 0) {
				t.Fatalf("in round %d, state %d is found as %d", round, i, id)
			}
			if id == noState {
				id = v.put(State{7, i}, hash, slot)
			}
			if id != ID(i) {
				t.Fatalf("state %d has the number %d", i, id)
			}
		}
	}
	ids := make([]ID, 3)
	v.findMost([]uint64{7, 0, 7, 1, 8, 0}, []uint64{hash, hash, hash}, ids)
	if !slices.Equal(ids, []ID{0, noState, noState}) {
		t.Errorf("got %v", ids)
	}
}

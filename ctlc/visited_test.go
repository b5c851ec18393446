package ctlc

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestEqualHashesHideNoState(t *testing.T) {
	const hash = 0xffffffff_abcdef00 // its run of buckets wraps around
	v := newVisited(2)
	for round := range 2 {
		for i := range uint64(50) {
			id, free := v.find(State{7, i}, hash)
			if (id == noState) != (round == 0) {
				t.Fatalf("in round %d, state %d is found as %d", round, i, id)
			}
			if id == noState {
				id = v.put(State{7, i}, hash, free)
			}
			if id != ID(i) {
				t.Fatalf("state %d has the number %d", i, id)
			}
		}
	}
	for i := range uint64(60) {
		ids := make([]ID, 1)
		if v.findMost([]uint64{7, i}, []uint64{hash}, ids); ids[0] != noState && (i >= 50 || ids[0] != ID(i)) {
			t.Errorf("state %d is taken for %d", i, ids[0])
		}
	}
}

func TestANarrowSetWidensForTheFirstStateThatNeedsIt(t *testing.T) {
	const narrow = 3*pageSize + 5
	for words := 1; words <= 3; words++ {
		v := newVisited(words)
		v.makeNarrow()
		state := func(i int) State { // the wide states differ from narrow ones only in the half that is left out
			return append(slices.Repeat([]uint64{^uint64(i % narrow)}, words-1), uint64(i%narrow)|uint64(i/narrow)<<32)
		}
		for i := range 2 * narrow {
			ids, hash := make([]ID, 1), hashState(state(i%narrow))
			if i > 0 {
				v.findMost(state(i), []uint64{hash}, ids)
			}
			if id, _ := v.find(state(i), hash); id != noState || i > 0 && ids[0] != noState {
				t.Fatalf("state %d of %d words is found before it is added", i, words)
			}
			if !v.fits(state(i)) {
				v.widen()
			}
			if id := v.intern(state(i)); id != ID(i) || v.narrow() != (i < narrow) || !slices.Equal(v.state(id), state(i)) {
				t.Fatalf("state %d of %d words is stored as %d: %x", i, words, id, v.state(id))
			}
		}
		for i := range 2 * narrow {
			if id := v.intern(state(i)); id != ID(i) {
				t.Fatalf("state %d of %d words is found as %d", i, words, id)
			}
		}
	}
}

func TestTheSearchTreeGivesBackEachParent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var tree searchTree
		var parents []ID
		parent := noState
		for _, children := range rapid.SliceOfN(rapid.SampledFrom([]int{0, 0, 1, 2, 200, -200}), 0, 30).Draw(t, "children") {
			for range children {
				tree.add(ID(len(parents)), parent)
				parents = append(parents, parent)
			}
			parent += ID(max(1, -children)) // a negative number skips that many states
		}
		for id, want := range parents {
			if got := tree.parent(ID(id)); got != want {
				t.Fatalf("the parent of %d is %d, not %d", id, want, got)
			}
		}
	})
}

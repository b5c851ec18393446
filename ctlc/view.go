package ctlc

import "slices"

// A view is the part of an arena that can be reached under a partial strategy. Its
// states are numbered anew, the sources first, and its sets are over those numbers.
//
// A state has the joint actions that the strategy still allows. It has none if
// they are unknown, and anything may then follow it.
type view struct {
	states  []ID
	sources int
	index   []ID  // by ID in the arena: the number here, if states has the ID there
	ends    []int // for each state, where its leaves end
	leaves  []*leaf
	spend   func(work int) // aborts at a limit
}

func (v *view) reset() { v.states, v.ends, v.leaves = v.states[:0], v.ends[:0], v.leaves[:0] }

func (v *view) has(id ID) bool {
	return int(id) < len(v.index) && int(v.index[id]) < len(v.states) && v.states[v.index[id]] == id
}

func (v *view) add(id ID) {
	if v.has(id) {
		return
	}
	if int(id) >= len(v.index) {
		v.index = append(v.index, make([]ID, int(id)+1-len(v.index))...)
	}
	v.index[id], v.states = ID(len(v.states)), append(v.states, id)
}

func (v *view) leavesOf(s ID) []*leaf {
	if s == 0 {
		return v.leaves[:v.ends[0]]
	}
	return v.leaves[v.ends[s-1]:v.ends[s]]
}

func (v *view) all() stateSet  { return fullSet(len(v.states)) }
func (v *view) none() stateSet { return newSet(len(v.states)) }

func (v *view) not(set stateSet) stateSet { return v.all().minus(set) }

// where returns the states whose IDs in the arena pass a test.
func (v *view) where(test func(ID) bool) stateSet {
	set := v.none()
	for s, id := range v.states {
		if test(id) {
			set.add(ID(s))
		}
	}
	return set
}

// meets reports whether some outcome is in a set.
func (v *view) meets(outcomes []ID, set stateSet) bool {
	for _, id := range outcomes {
		if set.has(v.index[id]) {
			return true
		}
	}
	return false
}

// A certainty says which bound of a set is meant.
type certainty bool

const (
	surely   certainty = true  // under all strategies that complete the partial one
	possibly certainty = false // not known to fail under all of them
)

// A stepTest reports whether the next state can be made to lie in a set, given a joint
// action of the players. It is monotone in the set. For EX, it is that some outcome does.
type stepTest func(l *leaf, into stateSet) bool

// A modality is a next-step operator on a view. With the certainty surely, its stepTest
// must pass for every joint action that the partial strategy still allows, and with
// possibly for one. It gives the three temporal operators from which the others follow.
type modality struct {
	*view
	stepTest
	certainty
	fair []stateSet // with the same certainty
}

func (m modality) leads(s ID, into stateSet) bool {
	leaves := m.leavesOf(s)
	for _, l := range leaves {
		if m.stepTest(l, into) != bool(m.certainty) {
			return m.certainty == possibly
		}
	}
	return (len(leaves) > 0) == bool(m.certainty)
}

func (m modality) next(target stateSet) stateSet {
	result := m.none()
	for s := range ID(len(m.states)) {
		if m.leads(s, target) {
			result.add(s)
		}
	}
	return result
}

// fixpoint adds the open states to a set, or removes them, until nothing changes. The
// sweeps go backwards and forwards in turn, so a few are enough for most graphs.
func (m modality) fixpoint(set, open stateSet, grows bool) stateSet {
	todo := slices.Collect(open.descending())
	for before := -1; len(todo) != before; slices.Reverse(todo) {
		m.spend(len(todo))
		before, todo = len(todo), slices.DeleteFunc(todo, func(s ID) bool {
			changes := m.leads(s, set) == grows
			if changes {
				set.bits[s>>6] ^= 1 << (s & 63)
			}
			return changes
		})
	}
	return set
}

func (m modality) until(within, target stateSet) stateSet {
	return m.fixpoint(target.clone(), within.minus(target), true)
}

// unless is the weak until, which a path also satisfies by staying for ever.
func (m modality) unless(within, target stateSet) stateSet {
	return m.fixpoint(within.or(target), within.minus(target), false)
}

// always is the fixpoint of Emerson and Lei.
func (m modality) always(within stateSet) stateSet {
	for result := m.unless(within, m.none()); ; {
		before := result
		for _, set := range m.fair {
			result = result.and(m.next(m.until(result, result.and(set))))
		}
		if result.equal(before) {
			return result
		}
	}
}

// defeats returns the states from which the opponents can make an ATL goal fail. The
// modality must be their next-step operator. The goal's operands are false in notP and
// notQ. Under fairness the opponents need a fair path, and a G must fail in a live state.
func (m modality) defeats(k kind, notP, notQ, live stateSet) stateSet {
	if k == kindCanG {
		return notP.or(m.until(m.all(), notP.and(live)))
	}
	if len(m.fair) > 0 {
		notP = notP.and(m.always(m.all()))
	}
	switch {
	case k == kindCanX:
		return m.next(notP)
	case len(m.fair) > 0:
		return m.until(notQ, notP.and(notQ)).or(m.always(notQ))
	default:
		return m.unless(notQ, notP.and(notQ))
	}
}

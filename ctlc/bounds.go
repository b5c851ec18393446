package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

// bounds evaluates formulas in three values, on the systems that complete a partial
// strategy. For each formula it gives the states in which it surely holds, and those
// in which it possibly does. Both speak only of the systems in which the state is
// reached and starts a fair path.
//
// If an agent may still pick a or b in a state, and only a leads to p, then EX p
// holds there possibly but not surely. A negation swaps the two, so AX !p is the same.
// Once all is decided the bounds meet, for CTL, knowledge and most of ATL. For an
// operator without a case here they are no state and all states.
type bounds struct {
	*view
	arena   *arena
	checker *Checker // for its reducer and its reading
	sets    map[bound]stateSet
	fair    map[certainty][]stateSet
	live    map[certainty]stateSet
}

type bound struct {
	*node
	certainty
}

func newBounds(v *view, a *arena, c *Checker) *bounds {
	b := &bounds{view: v, arena: a, checker: c, sets: map[bound]stateSet{}}
	if len(c.fairness) == 0 {
		return b
	}
	fair := map[certainty][]stateSet{}
	for _, how := range []certainty{surely, possibly} {
		fair[how] = lists.Map(c.fairness, func(n *node) stateSet { return b.eval(n, how) })
	}
	clear(b.sets)
	b.fair, b.live = fair, map[certainty]stateSet{}
	return b
}

// alive returns the states that start a fair path.
func (b *bounds) alive(how certainty) stateSet {
	if b.fair == nil {
		return b.all()
	}
	if _, known := b.live[how]; !known {
		b.live[how] = b.somePath(how).always(b.all())
	}
	return b.live[how]
}

func (b *bounds) somePath(how certainty) modality {
	return modality{b.view, func(l *leaf, into stateSet) bool { return b.meets(l.outcomes, into) }, how, b.fair[how]}
}

func (b *bounds) eval(n *node, how certainty) stateSet {
	set, known := b.sets[bound{n, how}]
	if !known {
		set = b.compute(n, how)
		b.sets[bound{n, how}] = set
	}
	return set
}

func (b *bounds) compute(n *node, how certainty) stateSet {
	if n.test != nil {
		return b.where(func(id ID) bool { return n.test(b.arena.state(id)) })
	}
	arg := func(i int) stateSet { return b.eval(n.args[i], how) }
	switch n.kind {
	case kindNot:
		return b.not(b.eval(n.args[0], !how))
	case kindAnd, kindOr:
		return b.connect(n, func(arg *node) stateSet { return b.eval(arg, how) })
	case kindEX:
		return b.somePath(how).next(arg(0).and(b.alive(how)))
	case kindEU:
		return arg(1).or(b.somePath(how).until(arg(0), arg(1).and(b.alive(how))))
	case kindEG:
		return b.somePath(how).always(arg(0))
	case kindPossible:
		return b.related(n.relation, arg(0), how)
	case kindCanX, kindCanG, kindCanU:
		if !b.checker.partial && (b.fair == nil || b.checker.reducer.reading != MCMASPlain) {
			return b.enforce(n, how)
		}
	case kindSomePath:
		if how == possibly {
			return b.onSomePath(n.args[0])
		}
		return b.somePath(surely).always(b.all()).minus(b.onSomePath(b.checker.reducer.not(n.args[0])))
	default:
	}
	if how == surely {
		return b.none()
	}
	return b.all()
}

func (b *bounds) connect(n *node, eval func(*node) stateSet) stateSet {
	result, op := b.none(), stateSet.or
	if n.kind == kindAnd {
		result, op = b.all(), stateSet.and
	}
	for _, arg := range n.args {
		result = op(result, eval(arg))
	}
	return result
}

// onSomePath returns the states from which a path may satisfy a path formula. It
// lets each part of the formula take a path of its own, which makes it CTL.
func (b *bounds) onSomePath(n *node) stateSet {
	m := b.somePath(possibly)
	switch {
	case !n.isPath:
		return b.eval(n, possibly)
	case n.kind == kindNext:
		return m.next(b.onSomePath(n.args[0]))
	case n.kind == kindUntil:
		return m.until(b.onSomePath(n.args[0]), b.onSomePath(n.args[1]))
	case n.kind == kindRelease:
		kept := b.onSomePath(n.args[1])
		return m.until(kept, kept.and(b.onSomePath(n.args[0]))).or(m.always(kept))
	default:
		return b.connect(n, b.onSomePath)
	}
}

// enforce bounds an ATL formula, whose group may have members that are not players.
func (b *bounds) enforce(n *node, how certainty) stateSet {
	agents := b.arena.model.Agents()
	free := slices.ContainsFunc(n.group, func(member string) bool { return b.arena.masks[slices.Index(agents, member)] == nil })
	opponents := modality{b.view, func(l *leaf, into stateSet) bool {
		switch {
		case l.blocked:
			return b.fair == nil
		case free:
			return !slices.ContainsFunc(b.arena.choicesOf(l, n), func(outcomes []ID) bool { return !b.meets(outcomes, into) })
		default:
			return b.meets(l.outcomes, into)
		}
	}, !how, b.fair[!how]}
	p, q := b.eval(n.args[0], how), b.eval(n.args[len(n.args)-1], how)
	if n.kind == kindCanU && how == surely && b.fair == nil && q.and(b.reached()).empty() {
		return q // an empty target is not reached even by a choice that has no outcome
	}
	return b.not(opponents.defeats(n.kind, b.not(p), b.not(q), b.alive(!how)))
}

// reached returns the states that all completions of the strategy reach.
func (b *bounds) reached() stateSet {
	set := b.none()
	var stack []ID
	visit := func(s ID) {
		if !set.has(s) {
			set.add(s)
			stack = append(stack, s)
		}
	}
	for s := range ID(b.sources) {
		visit(s)
	}
	for len(stack) > 0 {
		leaves := b.leavesOf(stack[len(stack)-1])
		if stack = stack[:len(stack)-1]; len(leaves) == 0 {
			continue
		}
		for _, to := range leaves[0].outcomes {
			if !slices.ContainsFunc(leaves[1:], func(l *leaf) bool { return !slices.Contains(l.outcomes, to) }) {
				visit(b.index[to])
			}
		}
	}
	return set
}

// related bounds the states that are related to some state of a target.
func (b *bounds) related(rel *relation, target stateSet, how certainty) stateSet {
	counts := b.alive(how)
	if how == surely {
		counts = counts.and(b.reached())
	} else if b.ends[0] == 0 || len(slices.Compact(slices.Clone(b.ends))) < len(b.ends) {
		return b.all() // a state with unknown steps may lead to any other
	}
	near := func(mask State, target stateSet) stateSet {
		seen, key := map[string]bool{}, []byte(nil)
		for s := range target.and(counts).all() {
			if key = localKey(key[:0], 0, mask, b.arena.state(b.states[s])); !seen[string(key)] {
				seen[string(key)] = true
			}
		}
		return target.or(b.where(func(id ID) bool {
			key = localKey(key[:0], 0, mask, b.arena.state(id))
			return seen[string(key)]
		}))
	}
	if !rel.transitive {
		result := b.all()
		for _, mask := range rel.masks {
			result = result.and(near(mask, target))
		}
		return result
	}
	for before := b.none(); !target.equal(before); b.spend(len(b.states)) {
		before = target
		for _, mask := range rel.masks {
			target = near(mask, target)
		}
	}
	return target
}

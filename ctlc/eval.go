package ctlc

// maxCacheBytes bounds the bytes that the cache takes from one formula to the next.
const maxCacheBytes = 256 << 20

// eval returns the states that satisfy a state formula, among the live ones (see
// paths.live). The set must not be changed.
func (c *Checker) eval(n *node) stateSet {
	if set, ok := c.sets[n]; ok {
		return set
	}
	bytes := int64(c.graph.Len() / 8)
	c.need(4 * bytes)
	set := c.compute(n)
	if len(n.free) == 0 {
		c.reserveCache(bytes)
		c.sets[n] = set
	}
	return set
}

func (c *Checker) compute(n *node) stateSet {
	switch n.kind {
	case kindTrue:
		return c.live
	case kindAtom:
		return c.live.and(c.passing(n.test))
	case kindNot:
		return c.live.minus(c.eval(n.args[0]))
	case kindAnd:
		return c.combine(n.args, c.live, newSet(c.graph.Len()), stateSet.and)
	case kindOr:
		return c.combine(n.args, newSet(c.graph.Len()), c.live, stateSet.or)
	case kindEX, kindDiamond:
		return c.next(c.eval(n.args[0]), n.matches)
	case kindEU:
		return c.until(c.eval(n.args[0]), c.eval(n.args[1]))
	case kindEG:
		return c.always(c.eval(n.args[0]))
	case kindPossible:
		return c.possible(n.relation, c.eval(n.args[0]))
	case kindSends:
		return c.sends(n.channel, c.eval(n.args[0]))
	case kindArrives:
		return c.arrives(n.channel, c.eval(n.args[0]))
	case kindCanX, kindCanG, kindCanU:
		if c.partial {
			return c.live.filter(1, c.partialGame(n, false).wins)
		}
		return c.enforce(n)
	case kindMin:
		return c.leastFixpoint(n)
	case kindVariable:
		return c.variables[n.name]
	case kindSomePath:
		return c.somePath(n.args[0])
	default:
		panic("ctlc: a path formula outside a quantifier")
	}
}

// passing returns the states that pass a test.
func (c *Checker) passing(test func(State) bool) stateSet {
	result, words := newSet(c.graph.Len()), c.graph.states.words
	c.graph.states.eachPage(c.threads(), func(id ID, states []uint64) {
		for ; len(states) > 0; id, states = id+1, states[words:] {
			var bit uint64 // set without a branch, which would often be mispredicted
			if test(states[:words]) {
				bit = 1
			}
			result.bits[id>>6] |= bit << (id & 63)
		}
	})
	return result
}

// combine folds the sets of arguments, until no further one can change the result.
func (c *Checker) combine(args []*node, neutral, final stateSet, op func(stateSet, stateSet) stateSet) stateSet {
	result := neutral
	for _, arg := range args {
		if result = op(result, c.eval(arg)); result.equal(final) {
			break
		}
	}
	return result
}

// reserveCache accounts for memory that the cache is about to take.
func (c *Checker) reserveCache(bytes int64) {
	c.need(bytes)
	c.cacheBytes, c.freeBytes = c.cacheBytes+bytes, c.freeBytes-bytes
}

// clearCache empties the cache.
func (c *Checker) clearCache() {
	c.sets, c.partitions, c.games = map[*node]stateSet{}, map[string]*partition{}, map[string]*game{}
	c.partialGames, c.solvers = map[partialKey]*partialGame{}, map[string]*solver{}
	c.cacheBytes, c.freeBytes = 0, c.freeBytes+c.cacheBytes
}

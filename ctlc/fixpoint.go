package ctlc

import "slices"

// leastFixpoint evaluates min Z: body. Unless the body looks at Z only one step
// ahead, it is iterated on whole sets.
func (c *Checker) leastFixpoint(n *node) stateSet {
	if body := c.oneStep(n.args[0], n.name, false); body != nil {
		return c.closure(body)
	}
	outer := c.variables[n.name]
	defer func() { c.variables[n.name] = outer }()
	for result := newSet(c.graph.Len()); ; {
		c.variables[n.name] = result
		next := c.eval(n.args[0])
		if next.equal(result) {
			return result
		}
		result = next
	}
}

// closure returns the least fixpoint of a local test. A state is tried again
// only when one of its successors has joined.
func (c *Checker) closure(body localTest) stateSet {
	seeds := c.live.filter(c.threads(), func(id ID) bool { return body(hop{state: id}, func(hop) bool { return false }) })
	result, predecessors := seeds.clone(), c.predecessors()
	joined := func(step hop) bool { return result.has(step.state) }
	spread(seeds, func(id ID, found []ID) []ID {
		for _, source := range predecessors.of(id) {
			if !result.has(source) && c.live.has(source) && body(hop{state: source}, joined) {
				result.add(source)
				found = append(found, source)
			}
		}
		return found
	})
	return result
}

// A localTest evaluates the body of a fixpoint where a hop leads, given the
// value of its variable after each step.
type localTest func(at hop, variable func(step hop) bool) bool

// oneStep compiles a formula in which a variable occurs only under connectives
// and exactly one modality, of which ahead says whether it has been passed. For
// any other formula it returns nil.
func (c *Checker) oneStep(n *node, name string, ahead bool) localTest {
	if !slices.ContainsFunc(n.free, func(use occurrence) bool { return use.name == name }) {
		set := c.eval(n)
		return func(at hop, _ func(hop) bool) bool { return set.has(at.state) }
	}
	isStep := n.kind == kindEX || n.kind == kindDiamond
	switch {
	case n.kind == kindVariable && ahead:
		return func(at hop, variable func(hop) bool) bool { return variable(at) }
	case n.kind != kindNot && n.kind != kindAnd && n.kind != kindOr && (!isStep || ahead):
		return nil
	}
	args := make([]localTest, len(n.args))
	for i, arg := range n.args {
		if args[i] = c.oneStep(arg, name, ahead || isStep); args[i] == nil {
			return nil
		}
	}
	if isStep {
		return c.afterSomeStep(args[0], n.matches)
	}
	decisive, negated := n.kind != kindAnd, n.kind == kindNot
	return func(at hop, variable func(hop) bool) bool {
		for _, arg := range args {
			if arg(at, variable) == decisive {
				return decisive != negated
			}
		}
		return decisive == negated
	}
}

func (c *Checker) afterSomeStep(after localTest, matches func(Action) bool) localTest {
	return func(at hop, variable func(hop) bool) bool {
		actions := c.graph.Actions(at.state)
		for i, to := range c.graph.Successors(at.state) {
			if c.live.has(to) && (matches == nil || matches(actions[i])) && after(hop{to, actions[i]}, variable) {
				return true
			}
		}
		return false
	}
}

// explainFixpoint follows steps of which each alone gives the body its value,
// to a state where the body has that value whatever the variable's. That a least
// fixpoint fails is also shown by such steps without end.
func (e *explanation) explainFixpoint(n *node, value bool) bool {
	body := e.oneStep(n.args[0], n.name, false)
	if body == nil {
		return false
	}
	set := e.eval(n)
	carries := func(from ID, step hop) bool {
		return e.live.has(step.state) && set.has(step.state) == value &&
			body(hop{state: from}, func(other hop) bool { return (other == step) == value }) == value
	}
	settled := func(id ID) bool { return body(hop{state: id}, func(hop) bool { return !value }) == value }
	if r := e.shortest(e.at, carries, settled); r != nil {
		e.walk(r)
		return true
	}
	if value || len(e.fair) > 0 {
		return false
	}
	r, loop := e.lassoBy(e.at, carries)
	if r != nil {
		e.loop(r, loop)
	}
	return r != nil
}

// lassoBy returns a short lasso of allowed steps, or nil. It searches the graph
// of those steps, which is a model like any other.
func (c *Checker) lassoBy(sources []ID, allowed stepFilter) (route, int) {
	part := c.derive(sources, func(from ID, _ uint32, add func(hop, uint32)) {
		actions := c.graph.Actions(from)
		for i, to := range c.graph.Successors(from) {
			if step := (hop{to, actions[i]}); allowed(from, step) {
				add(step, 0)
			}
		}
	})
	return part.witness()
}

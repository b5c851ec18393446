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

// closure computes a least fixpoint with a worklist: a state is tested again
// only when one of its successors has been added.
func (c *Checker) closure(body localTest) stateSet {
	seeds := c.live.filter(c.threads(), func(id ID) bool { return body(edge{state: id}, func(edge) bool { return false }) })
	result, predecessors := seeds.clone(), c.predecessors()
	joined := func(step edge) bool { return result.has(step.state) }
	propagate(seeds, func(id ID, found []ID) []ID {
		for _, source := range predecessors.of(id) {
			if !result.has(source) && c.live.has(source) && body(edge{state: source}, joined) {
				result.add(source)
				found = append(found, source)
			}
		}
		return found
	})
	return result
}

// A localTest evaluates the body of a fixpoint at the target of an edge, given
// the value of the fixpoint's variable at each successor.
type localTest func(at edge, variable func(step edge) bool) bool

// oneStep compiles a formula in which the variable lies under exactly one EX or
// diamond, and otherwise only under connectives, as in "p or EX Z". For any other
// formula it returns nil. ahead says that n is already under that modality.
func (c *Checker) oneStep(n *node, name string, ahead bool) localTest {
	if !slices.ContainsFunc(n.free, func(use occurrence) bool { return use.name == name }) {
		set := c.eval(n)
		return func(at edge, _ func(edge) bool) bool { return set.has(at.state) }
	}
	isStep := n.kind == kindEX || n.kind == kindDiamond
	switch {
	case n.kind == kindVariable && ahead:
		return func(at edge, variable func(edge) bool) bool { return variable(at) }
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
	return func(at edge, variable func(edge) bool) bool {
		for _, arg := range args {
			if arg(at, variable) == decisive {
				return decisive != negated
			}
		}
		return decisive == negated
	}
}

func (c *Checker) afterSomeStep(after localTest, matches func(Action) bool) localTest {
	return func(at edge, variable func(edge) bool) bool {
		actions := c.graph.Actions(at.state)
		for i, to := range c.graph.Successors(at.state) {
			if c.live.has(to) && (matches == nil || matches(actions[i])) && after(edge{to, actions[i]}, variable) {
				return true
			}
		}
		return false
	}
}

// explainFixpoint looks for a path on which each step alone determines the value
// of the fixpoint's body, ending where that value no longer depends on the
// variable. For "min Z: p or EX Z" that is a path to p. An infinite path of such
// steps shows that the fixpoint is false.
func (e *explanation) explainFixpoint(n *node, value bool) bool {
	body := e.oneStep(n.args[0], n.name, false)
	if body == nil {
		return false
	}
	set := e.eval(n)
	carries := func(from ID, step edge) bool {
		return e.live.has(step.state) && set.has(step.state) == value &&
			body(edge{state: from}, func(other edge) bool { return (other == step) == value }) == value
	}
	settled := func(id ID) bool { return body(edge{state: id}, func(edge) bool { return !value }) == value }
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
	part := c.exploreProduct(sources, func(from ID, _ uint32, add func(edge, uint32)) {
		actions := c.graph.Actions(from)
		for i, to := range c.graph.Successors(from) {
			if step := (edge{to, actions[i]}); allowed(from, step) {
				add(step, 0)
			}
		}
	})
	return part.witness()
}

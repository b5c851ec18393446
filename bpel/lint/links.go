package lint

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/scopes"
)

// A link is a declaration with the source and target elements that name it.
type link struct {
	*element
	sources, targets []*element
}

// activityOf returns the activity that a source or a target belongs to.
func activityOf(end *element) *element {
	if end.Parent.Local == end.Local+"s" {
		return end.Parent.Parent
	}
	return end.Parent
}

// linkOf resolves the link of a source or a target.
func (c *checker) linkOf(end *element) *element {
	return c.Scopes.Lookup(end, scopes.Link, end.Get("linkName")).Element
}

// checkLinks has the rules about links.
func (c *checker) checkLinks() {
	links := c.resolveLinks()
	joined := map[[2]*element]*link{}
	for _, l := range links {
		if len(l.sources) != 1 || len(l.targets) != 1 {
			c.report(66, l.element, "the link %s needs one source and one target, and has %d and %d", l.Get("name"), len(l.sources), len(l.targets))
			// A link that nothing waits for changes no run.
			c.notRunnable = c.notRunnable || len(l.targets) > 0
			continue
		}
		ends := [2]*element{activityOf(l.sources[0]), activityOf(l.targets[0])}
		if other := joined[ends]; other != nil {
			c.report(67, l.element, "the links %s and %s join the same two activities", other.Get("name"), l.Get("name"))
		}
		joined[ends] = l
	}
	for _, l := range links {
		for _, end := range slices.Concat(l.sources, l.targets) {
			c.checkBoundaries(l, end)
		}
	}
	if len(links) > 0 && !c.checkCycles(links) {
		c.checkPeers()
	}
}

func (c *checker) resolveLinks() (links []*link) {
	byDeclaration := map[*element]*link{}
	for e := range c.all("link") {
		if c.Scopes.In(scopes.Owner(e), scopes.Link, e.Get("name")) == e {
			byDeclaration[e] = &link{element: e}
			links = append(links, byDeclaration[e])
		}
	}
	type use struct {
		activity  *element
		end, link string
	}
	seen := map[use]bool{}
	for end := range c.all("source", "target") {
		name, l := value(end, "linkName"), byDeclaration[c.linkOf(end)]
		key := use{activityOf(end), end.Local, name}
		switch {
		case name == "":
		case seen[key] && end.Local == "source":
			c.report(68, end, "this activity is already the source of the link %s", name)
		case seen[key]:
			c.report(69, end, "this activity is already the target of the link %s", name)
		case l == nil:
			c.report(65, end, "no flow around this activity declares the link %s", name)
		case end.Local == "source":
			l.sources = append(l.sources, end)
		default:
			l.targets = append(l.targets, end)
		}
		seen[key] = true
	}
	return links
}

// checkBoundaries checks what lies between one end of a link and its flow.
func (c *checker) checkBoundaries(l *link, end *element) {
	name, others := l.Get("name"), l.targets
	if end.Local == "target" {
		others = l.sources
	}
	// A link with several sources or targets is reported as such; the first stands for them.
	otherIn := func(outer *element) bool { return len(others) > 0 && inside(others[0], outer) }
	for e := activityOf(end).Parent; e != l.Parent.Parent; e = e.Parent {
		switch {
		case c.is(e, "while", "repeatUntil", "forEach", "eventHandlers", "compensationHandler"):
			c.report(70, end, "the link %s is declared outside the <%s> of line %d, and so cannot be used in it", name, e.Local, e.Pos.Line)
			return
		case !c.is(e, "catch", "catchAll", "terminationHandler") || otherIn(e):
		case end.Local == "target":
			c.report(71, end, "the link %s enters the <%s> of line %d; links may only leave it", name, e.Local, e.Pos.Line)
			return
		case otherIn(c.around(e, "scope", "invoke", "process")):
			c.report(71, end, "the link %s leaves the <%s> of line %d, so its target must lie outside that handler's scope", name, e.Local, e.Pos.Line)
			return
		}
	}
}

// checkCycles reports one link of each cycle, and whether there is any.
func (c *checker) checkCycles(links []*link) bool {
	order := c.orderIn(c.root, nil)
	component, reported := order.components(), map[int]bool{}
	for _, l := range slices.Backward(links) {
		if len(l.sources) == 0 || len(l.targets) == 0 {
			continue
		}
		source, target := activityOf(l.sources[0]), activityOf(l.targets[0])
		if cycle := component[order.end[source]]; cycle == component[order.begin[target]] && !reported[cycle] {
			reported[cycle] = true
			c.report(72, l.element, "the link %s closes a cycle: %s of line %d waits for %s of line %d, which cannot end before it starts",
				l.Get("name"), describe(target), target.Pos.Line, describe(source), source.Pos.Line)
		}
	}
	return len(reported) > 0
}

// checkPeers looks for peer scopes that depend on each other (SA00082). It collapses each peer
// to one node of the order, and looks for a cycle through two of them.
func (c *checker) checkPeers() {
	peers := map[*element][]*element{}
	for scope := range c.all("scope") {
		outer := c.around(scope, "process", "scope")
		peers[outer] = append(peers[outer], scope)
	}
	for outer := range c.all("process", "scope") {
		if len(peers[outer]) < 2 {
			continue
		}
		order := c.orderIn(outer, peers[outer])
		component, first := order.components(), map[int]*element{}
		for _, scope := range peers[outer] {
			cycle := component[order.begin[scope]]
			if other := first[cycle]; other != nil {
				c.report(82, scope, "this scope and that of line %d each wait for something in the other, so they have no order of compensation", other.Pos.Line)
			} else {
				first[cycle] = scope
			}
		}
	}
}

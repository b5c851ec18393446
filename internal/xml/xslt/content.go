package xslt

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Content is the abstract result of some instructions: what they may put into an element. The
// zero value is nothing at all.
type Content struct {
	Children []*Node
	// Open says that the content may have further nodes, of any name.
	Open bool
	// Reads are the paths whose data goes into the content's own text, or into those further nodes.
	Reads []Read
	// Value is the content's text as an expression of the process, or nil if that is not known.
	Value xpath.Expr
	// Source, unless nil, is a path of which the content is an unchanged copy: of its text or, with
	// Deep, of all inside it. SourceVaries says that this holds only under some condition.
	Source             *InputPath
	Deep, SourceVaries bool

	hasText bool
}

// A Read is an input path whose data goes into the result.
type Read struct {
	*InputPath
	// Conditional says that the data may be left out although the input has it.
	Conditional bool
	// Inexact says that the result gets only some unknown part of the data.
	Inexact bool
	// Listed says that every node at the path is read, and not only the first.
	Listed bool
}

func unknownRead(p *InputPath) Read { return Read{InputPath: p, Conditional: true, Inexact: true} }

// A Node is an element, or an attribute as "@name", of the result.
type Node struct {
	Name               string
	Optional, Repeated bool
	// Like, unless nil, is the input path that decides how often the node occurs. With Repeated, it
	// occurs once for each node at that path. Otherwise it occurs if that path selects anything.
	Like *InputPath
	// Unsure says that Optional and Repeated are only upper bounds: the node may in fact occur
	// exactly once.
	Unsure bool
	// Late says that an unknown node, which may have the same name, can come before it.
	Late bool
	Content
}

func textContent(value xpath.Expr, reads []Read) Content {
	return Content{Value: value, Reads: reads, hasText: true}
}

func elementContent(name string, inside Content) Content {
	return Content{Children: []*Node{{Name: name, Content: inside}}}
}

func (n *Node) isAttribute() bool { return n.Name[0] == '@' }

// HasElements reports whether the content may be more than text and attributes.
func (c Content) HasElements() bool {
	return c.Open || slices.ContainsFunc(c.Children, func(n *Node) bool { return !n.isAttribute() })
}

// then returns the concatenation of two contents.
func (c Content) then(next Content) Content {
	all := c
	switch ownsNothing := func(c Content) bool { return !c.hasText && !c.Open }; {
	case ownsNothing(next):
	case ownsNothing(c):
		all = next
	default:
		all = Content{Open: c.Open || next.Open, Reads: mergeReads(c.Reads, next.Reads), hasText: true}
		all.Value = concatenated(c.Value, next.Value)
	}
	all.Children = slices.Clip(c.Children)
	for _, n := range next.Children {
		if c.Open {
			n = new(*n)
			n.Late = true
		}
		// A later attribute replaces an earlier one of its name.
		i := -1
		if n.isAttribute() {
			i = slices.IndexFunc(all.Children, func(old *Node) bool { return old.Name == n.Name })
		}
		if i < 0 {
			all.Children = append(all.Children, n)
			continue
		}
		if all.Children = slices.Clone(all.Children); n.Optional {
			n = eitherNode(n, all.Children[i], guard{})
		}
		all.Children[i] = n
	}
	return all
}

// maxPieces bounds the texts that are joined into one value.
const maxPieces = 32

func concatenated(a, b xpath.Expr) xpath.Expr {
	if a == nil || b == nil {
		return nil
	}
	return bounded(&xpath.Call{Name: "concat", Args: []xpath.Expr{a, b}})
}

// bounded returns nil for a large expression. Without it, each variable that uses another twice
// would double the size.
func bounded(e xpath.Expr) xpath.Expr {
	size := 0
	for range xpath.Preorder(e) {
		if size++; size > 4*maxPieces {
			return nil
		}
	}
	return e
}

// mergeReads returns the union of two lists, with each path once. A path stays conditional only
// if it is so in each list that has it.
func mergeReads(a, b []Read) []Read {
	all := slices.Clone(a)
	for _, read := range b {
		if i := slices.IndexFunc(all, func(old Read) bool { return old.InputPath == read.InputPath }); i >= 0 {
			all[i].Conditional, all[i].Inexact = all[i].Conditional && read.Conditional, all[i].Inexact || read.Inexact
			all[i].Listed = all[i].Listed || read.Listed
		} else {
			all = append(all, read)
		}
	}
	return all
}

// A guard is what the outcome of a test implies about the inputs.
type guard struct {
	// blankIfFalse and blankIfTrue have the paths that are missing or empty if the test has that
	// outcome. Leaving such a path out loses no data, so a read of x inside <xsl:if test="x"> does
	// not count as conditional.
	blankIfFalse, blankIfTrue []*InputPath
	// exists is set if the test asks only whether this path selects a node.
	exists *InputPath
}

func (g guard) negated() guard {
	return guard{blankIfFalse: g.blankIfTrue, blankIfTrue: g.blankIfFalse}
}

func (g guard) isBlankIfFalse(p *InputPath) bool {
	return slices.ContainsFunc(g.blankIfFalse, func(blank *InputPath) bool { return blank.contains(p) })
}

// either joins the two sides of a test: the content is yes if the test is true, and no
// otherwise.
func either(yes, no Content, g guard) Content {
	c := Content{Open: yes.Open || no.Open, hasText: yes.hasText || no.hasText, Reads: mergeReads(yes.Reads, no.Reads)}
	has := func(side Content, p *InputPath) bool {
		return slices.ContainsFunc(side.Reads, func(r Read) bool { return r.InputPath == p && !r.Conditional })
	}
	for i, read := range c.Reads {
		p := read.InputPath
		sure := has(yes, p) && (has(no, p) || g.isBlankIfFalse(p)) || has(no, p) && g.negated().isBlankIfFalse(p)
		c.Reads[i].Conditional = !sure
	}
	if yes.Value != nil && no.Value != nil && yes.Value.String() == no.Value.String() {
		c.Value = yes.Value
	}
	if source := cmp.Or(yes.Source, no.Source); source != nil && len(c.Reads) == 1 {
		keeps := func(side Content, g guard) bool {
			return side.Source == source && !side.SourceVaries || !side.hasText && !side.Open && g.isBlankIfFalse(source)
		}
		c.Source, c.Deep = source, (yes.Deep || yes.Source == nil) && (no.Deep || no.Source == nil)
		c.SourceVaries = !keeps(yes, g.negated()) || !keeps(no, g) || yes.Source == no.Source && yes.Deep != no.Deep
	}

	others := slices.Clone(no.Children)
	for _, n := range yes.Children {
		if i := slices.IndexFunc(others, func(other *Node) bool { return other.Name == n.Name }); i >= 0 {
			c.Children, others = append(c.Children, eitherNode(n, others[i], g)), slices.Delete(others, i, i+1)
		} else {
			c.Children = append(c.Children, n.onlyIf(g, no.Open))
		}
	}
	for _, n := range others {
		c.Children = append(c.Children, n.onlyIf(g.negated(), yes.Open))
	}
	return c
}

func eitherNode(yes, no *Node, g guard) *Node {
	n := &Node{Name: yes.Name, Optional: yes.Optional || no.Optional, Repeated: yes.Repeated || no.Repeated, Late: yes.Late || no.Late}
	// The test may be just what makes a side's node present, as a count is before a loop.
	n.Unsure, n.Content = n.Optional || n.Repeated, either(yes.Content, no.Content, g)
	return n
}

// onlyIf returns a node that is created only if a test is true. The flag elseUnknown says that
// the other side of the test is open, and so may create the node too.
func (n *Node) onlyIf(g guard, elseUnknown bool) *Node {
	made := *n
	made.Optional, made.Unsure, made.Late = true, n.Unsure || elseUnknown, n.Late || elseUnknown
	made.Content = n.passedOnlyIf(g)
	switch {
	case !n.Optional:
		made.Like = g.exists
	case n.Like != nil && (g.exists == nil || !g.exists.contains(n.Like)):
		made.Like = nil
	}
	return &made
}

// passedOnlyIf makes every read in a content depend on a test. It does not make the nodes
// optional.
func (c Content) passedOnlyIf(g guard) Content {
	return c.mapped(func(c *Content) {
		c.Value, c.SourceVaries = nil, c.SourceVaries || c.Source != nil && !g.isBlankIfFalse(c.Source)
		c.Reads = lists.Map(c.Reads, func(r Read) Read {
			r.Conditional = r.Conditional || !g.isBlankIfFalse(r.InputPath)
			return r
		})
	})
}

// forEach returns the result of running a body for each node at a path. If exact is false, the
// body runs for some unknown nodes, of which there may be just one.
func (c Content) forEach(over *InputPath, exact bool) Content {
	if !exact {
		c = c.inexact()
	}
	c = c.mapped(func(c *Content) {
		c.Value, c.Reads = nil, lists.Map(c.Reads, func(r Read) Read {
			r.Listed = r.Listed || over.contains(r.InputPath)
			return r
		})
	})
	if c.hasText || c.Open {
		c.SourceVaries = c.Source != nil
	}
	c.Children = lists.Map(c.Children, func(n *Node) *Node {
		made := *n
		made.Optional, made.Repeated, made.Unsure = true, true, n.Unsure || !exact || n.Optional
		if made.Like = nil; !made.Unsure {
			made.Like = over
		}
		return &made
	})
	return c
}

func (c Content) withoutValues() Content { return c.mapped(func(c *Content) { c.Value = nil }) }

func (c Content) inexact() Content {
	return c.mapped(func(c *Content) { c.Reads, c.Source = inexact(c.Reads), nil })
}

func inexact(reads []Read) []Read {
	return lists.Map(reads, func(r Read) Read {
		r.Inexact, r.Listed = true, true
		return r
	})
}

// mapped returns a copy of a content in which a function has changed each level.
func (c Content) mapped(change func(*Content)) Content {
	change(&c)
	c.Children = lists.Map(c.Children, func(n *Node) *Node {
		made := *n
		made.Content = n.mapped(change)
		return &made
	})
	return c
}

// allReads lists the reads at every level.
func (c Content) allReads() []Read {
	reads := c.Reads
	for _, n := range c.Children {
		reads = mergeReads(reads, n.allReads())
	}
	return reads
}

// flattened returns a content of unknown structure that has the same reads.
func (c Content) flattened() Content { return Content{Open: true, Reads: inexact(c.allReads())} }

// size counts the nodes and reads at every level.
func (c Content) size() int {
	n := 1 + len(c.Reads)
	for _, child := range c.Children {
		n += child.size()
	}
	return n
}

package xslt

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A value is the abstract value of an expression in the stylesheet. It has one of three forms:
// the nodes at some input paths, a result tree, or a value of which only the reads and perhaps
// an expression are known.
type value struct {
	paths []*InputPath
	// first says that only the first node at the paths counts, and picked that a predicate chooses
	// among the nodes.
	first, picked bool
	tree          *Content
	// reads has the data that the value may hold besides the nodes at paths.
	reads []Read
	// expr is the value in terms of the process, or nil.
	expr xpath.Expr
	// simple says that the value is a string, a number or a boolean.
	simple bool
	// source, unless nil, is the path whose text a simple value is.
	source *InputPath
}

// hasUnknownNodes reports whether the value may have nodes that are not at its paths.
func (v value) hasUnknownNodes() bool { return v.paths == nil || v.reads != nil }

// only returns the path of a value that is exactly the nodes at one path, or the first of them.
// Otherwise it returns nil.
func (v value) only() *InputPath {
	if len(v.paths) != 1 || v.hasUnknownNodes() || v.picked || v.paths[0].missing {
		return nil
	}
	return v.paths[0]
}

// data lists the reads of anything that is computed from the value. A schema may be out of
// date, so a path that it lacks counts as a conditional read.
func (v value) data() []Read {
	if v.tree != nil {
		return v.tree.allReads()
	}
	return mergeReads(v.reads, lists.Map(v.paths, func(p *InputPath) Read {
		return Read{InputPath: p.holder(), Conditional: p.missing, Inexact: p.missing || v.picked || len(v.paths) > 1, Listed: v.picked}
	}))
}

// text is what xsl:value-of makes of the value.
func (v value) text() Content {
	if v.tree != nil && len(v.tree.Children) == 0 && !v.tree.Open {
		return *v.tree
	}
	c := textContent(v.expr, v.data())
	if c.Source = v.source; v.only() != nil {
		c.Source = v.only().holder()
		c.Value = c.Source.Expr()
	}
	if v.simple && c.Value != nil {
		c.Value = &xpath.Call{Name: "string", Args: []xpath.Expr{c.Value}}
	}
	return c
}

// widened returns a value of unknown nodes that holds the same data.
func (v value) widened() value { return value{reads: append([]Read{}, inexact(v.data())...)} }

// eval gives the value of an attribute of an element.
func (r *runner) eval(e *xmldoc.Element, text string, f frame) value {
	parsed := r.parse(e, text)
	if parsed == nil {
		return value{reads: r.anything().Reads}
	}
	return evaluator{r, e, f}.value(parsed)
}

// parse returns nil for what is not XPath 1.0.
func (r *runner) parse(e *xmldoc.Element, text string) xpath.Expr {
	parsed, known := r.parsed[text]
	if !known {
		parsed, _ = xpath.Parse(text, source.Pos{Line: 1, Column: 1}, "")
		if from, to, isRange := strings.Cut(text, " to "); parsed == nil && isRange { // XPath 2.0's way to count
			parsed, _ = xpath.Parse("range("+from+", "+to+")", source.Pos{Line: 1, Column: 1}, "")
		}
		r.parsed[text] = parsed
	}
	if r.steps += len(text) / 16; parsed == nil {
		r.approximate(e, "%.60q is not XPath 1.0", strings.Join(strings.Fields(text), " "))
	}
	return parsed
}

// An evaluator evaluates the expressions of one element, which declares their prefixes.
type evaluator struct {
	*runner
	at *xmldoc.Element
	frame
}

func (ev evaluator) value(e xpath.Expr) value {
	switch e := e.(type) {
	case *xpath.Literal, *xpath.Number:
		return value{expr: e, simple: true}
	case *xpath.Variable:
		return ev.variable(ev.at, strings.TrimSuffix(e.Name+"."+e.Part, "."), ev.frame)
	case *xpath.Negation:
		return ev.computed([]xpath.Expr{e.X}, func(args []xpath.Expr) xpath.Expr { return &xpath.Negation{X: args[0]} })
	case *xpath.Binary:
		if e.Op == xpath.Union {
			return union(ev.value(e.X), ev.value(e.Y))
		}
		return ev.computed([]xpath.Expr{e.X, e.Y}, func(args []xpath.Expr) xpath.Expr { return &xpath.Binary{Op: e.Op, X: args[0], Y: args[1]} })
	case *xpath.Call:
		return ev.call(e)
	case *xpath.Filter:
		v := ev.value(e.X)
		v.picked = true
		return v
	case *xpath.Path:
		return ev.path(e)
	}
	return value{reads: ev.anything().Reads}
}

func union(a, b value) value {
	v := value{paths: append([]*InputPath{}, lists.Distinct(slices.Concat(a.paths, b.paths))...), picked: a.picked || b.picked || a.first || b.first}
	for _, side := range []value{a, b} {
		if side.hasUnknownNodes() {
			side.paths = nil
			v.reads = append([]Read{}, mergeReads(v.reads, side.widened().reads)...)
		}
	}
	return v
}

// computed returns the value of a function of some operands. The value has an expression if
// every operand has one.
func (ev evaluator) computed(operands []xpath.Expr, build func([]xpath.Expr) xpath.Expr) value {
	v, args := value{simple: true}, make([]xpath.Expr, len(operands))
	for i, operand := range operands {
		o := ev.value(operand)
		if v.reads, args[i] = mergeReads(v.reads, o.data()), o.expr; o.only() != nil && o.only().kind != textNode {
			args[i] = o.only().Expr()
		}
	}
	// Later versions have other rules for numbers and comparisons.
	if build != nil && ev.version1 && !slices.Contains(args, nil) {
		v.expr = bounded(build(args))
	}
	return v
}

// ofValues are the functions that depend on nothing but the values of their arguments.
var ofValues = strings.Fields(`true false boolean not number floor ceiling round string string-length normalize-space
	concat starts-with contains substring-before substring-after substring translate`)

func (ev evaluator) call(c *xpath.Call) value {
	space, _ := ev.at.Namespace(c.Prefix)
	switch args := c.Args; {
	case c.Prefix != "" && (ev.functions[space] || strings.HasPrefix(c.Name, "getVariable") || c.Name == "evaluate"), c.Prefix == "" && (c.Name == "key" || c.Name == "id"):
		ev.approximate(ev.at, "the function %s is not followed", c.Name)
		return value{reads: ev.anything().Reads}
	case c.Prefix != "", !slices.Contains(ofValues, c.Name) && !strings.HasPrefix(c.Name, "current"):
		v := ev.computed(args, nil)
		for i := range v.reads {
			v.reads[i].Listed = true // as by sum
		}
		v.simple = false // it may give nodes, as node-set does
		return v
	case c.Name == "current", c.Name == "current-group":
		return ev.context
	case c.Name == "current-grouping-key":
		return ev.context.widened()
	case len(args) == 0 && c.Name != "true" && c.Name != "false":
		if !slices.Contains(ofValues, c.Name) { // the date or the time
			return value{simple: true}
		}
		return ev.call(&xpath.Call{Name: c.Name, Args: []xpath.Expr{&xpath.Path{}}})
	case c.Name == "string" && len(args) == 1:
		text := ev.value(args[0]).text()
		if text.SourceVaries {
			text.Reads, text.Source = inexact(text.Reads), nil
		}
		return value{simple: true, expr: text.Value, reads: text.Reads, source: text.Source}.asString()
	}
	return ev.computed(c.Args, func(args []xpath.Expr) xpath.Expr { return &xpath.Call{Name: c.Name, Args: args} })
}

func (v value) asString() value {
	if v.expr != nil {
		v.expr = bounded(&xpath.Call{Name: "string", Args: []xpath.Expr{v.expr}})
	}
	return v
}

func (ev evaluator) path(p *xpath.Path) value {
	v := ev.context
	switch {
	case p.Start != nil:
		v = ev.value(p.Start)
	case p.Absolute:
		if v = v.documents(); ev.SourceIsRoot && !ev.startsOnlyAt(v.only(), p) {
			v = value{paths: []*InputPath{ev.source}}
		}
	}
	for _, step := range p.Steps {
		v = ev.step(v, step)
	}
	if i := slices.IndexFunc(v.paths, func(p *InputPath) bool { return !p.missing }); i >= 0 {
		v.paths = lists.Filter(v.paths, func(p *InputPath) bool { return !p.missing }) // as in */id
	} else if len(v.paths) > 0 && !v.hasUnknownNodes() {
		ev.miss(ev.at, p, v.paths[0])
	}
	return v
}

// startsOnlyAt reports whether an absolute path begins with the root element of a document, and
// not with that of the source. The document may be nil.
func (ev evaluator) startsOnlyAt(document *InputPath, p *xpath.Path) bool {
	if document == nil || len(p.Steps) == 0 {
		return false
	}
	name := nameOf(ev.at, p.Steps[0])
	return document.holder().name == name && ev.source.holder().name != name
}

// documents returns the root of each document in which the value's nodes may lie.
func (v value) documents() value {
	paths := lists.Distinct(lists.Map(v.data(), func(r Read) *InputPath { return r.top() }))
	if v.hasUnknownNodes() && len(paths) != 1 || slices.ContainsFunc(v.data(), func(r Read) bool { return r.Conditional && !r.missing }) {
		return value{reads: append([]Read{}, lists.Map(paths, func(p *InputPath) Read { return unknownRead(p.holder()) })...)}
	}
	return value{paths: paths}
}

func (ev evaluator) step(from value, step xpath.Step) value {
	downwards := slices.Contains([]xpath.Axis{xpath.Child, xpath.Attribute, xpath.Self, xpath.DescendantOrSelf, "descendant"}, step.Axis)
	if from.hasUnknownNodes() && !downwards {
		return from.documents().widened()
	}
	if from.hasUnknownNodes() {
		return from.widened()
	}
	to := value{picked: from.picked, first: from.first, paths: []*InputPath{}}
	position := 0
	if n, ok := firstOf(step.Predicates).(*xpath.Number); ok && len(step.Predicates) == 1 && step.IsNamed() && step.Axis == xpath.Child && n.Value >= 1 && n.Value <= 1<<20 {
		position, to.first = int(n.Value), true
	} else if step.Predicates != nil {
		to.picked = true
	}
	for _, p := range from.paths {
		next, known := ev.along(p, step, position)
		if !known && downwards {
			return from.widened()
		} else if !known {
			return from.documents().widened()
		}
		to.paths = append(to.paths, next...)
	}
	to.paths = append([]*InputPath{}, lists.Distinct(to.paths)...)
	return to
}

func firstOf(predicates []xpath.Expr) xpath.Expr {
	if len(predicates) == 0 {
		return nil
	}
	return predicates[0]
}

// along lists the paths that a step selects from one, and whether they are known.
func (ev evaluator) along(p *InputPath, step xpath.Step, position int) ([]*InputPath, bool) {
	name := nameOf(ev.at, step)
	switch {
	case step.Axis == xpath.Self && step.Name == "node()":
		return []*InputPath{p}, true
	case step.Axis == xpath.Parent && step.Name == "node()" && p.parent != nil:
		return []*InputPath{p.parent}, p.input.Document || !p.isRoot()
	case step.Axis != xpath.Child && step.Axis != xpath.Attribute, p.kind != documentNode && !p.input.isReference():
		return nil, false
	case p.kind == documentNode && step.Axis == xpath.Child && step.IsNamed():
		root := p.holder()
		if root.name.Local == "" {
			root.name = name
		}
		if root.name != name {
			// It is told apart from the real root, but has its data.
			return []*InputPath{{input: p.input, parent: p, key: key{name: name}, missing: true}}, true
		}
		return []*InputPath{root}, true
	case step.IsNamed() && p.kind == elementNode && step.Axis == xpath.Attribute:
		return []*InputPath{ev.child(p, key{kind: attributeNode, name: name})}, true
	case step.IsNamed() && p.kind == elementNode:
		if position == 1 {
			position = 0
		}
		return []*InputPath{ev.child(p, key{name: name, position: position})}, true
	case step.Name == "text()" && p.kind == elementNode:
		if texts, known := ev.childrenOf(p, textNode); known {
			return texts, true
		}
		return []*InputPath{ev.child(p, key{kind: textNode})}, true
	}
	var all []*InputPath
	for _, k := range kindsOf(step) {
		children, known := ev.childrenOf(p, k)
		if !known {
			return nil, false
		}
		all = append(all, lists.Filter(children, func(q *InputPath) bool { return step.Prefix == "" || q.name.Space == name.Space })...)
	}
	return all, true
}

// kindsOf lists the kinds of node that a step on the child or the attribute axis can select.
func kindsOf(step xpath.Step) []kind {
	switch {
	case step.Axis == xpath.Attribute:
		return []kind{attributeNode}
	case step.Name == "node()":
		return []kind{elementNode, textNode}
	case step.Name == "text()":
		return []kind{textNode}
	case step.IsNamed(), step.Name == "*":
		return []kind{elementNode}
	}
	return nil
}

func nameOf(at *xmldoc.Element, step xpath.Step) xmldoc.Name {
	name := xmldoc.Name{Local: step.Name}
	if step.Prefix != "" {
		name.Space, _ = at.Namespace(step.Prefix)
	} else if spaces := inherited(at, "xpath-default-namespace"); spaces != nil && step.Axis != xpath.Attribute {
		name.Space = spaces[0]
	}
	return name
}

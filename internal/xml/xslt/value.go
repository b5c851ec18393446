package xslt

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A value is what an expression of the stylesheet may give: the nodes at some
// places, a result tree, or something of which only reads and perhaps expr are known.
type value struct {
	places []*Place
	// first says that only the first node counts, and picked that a test chooses among them.
	first, picked bool
	tree          *Content
	// reads are those of all that is not at places.
	reads []Read
	// expr is the value in terms of the process, or nil.
	expr xpath.Expr
	// simple says that it is a string, a number or a boolean, and none of the above.
	simple bool
	// source, unless nil, is the place whose text a simple value is.
	source *Place
}

// isVague reports whether the value may have nodes that are not at its places.
func (v value) isVague() bool { return v.places == nil || v.reads != nil }

// only returns the one place of a value that has all the nodes there, or the first of them, and else nil.
func (v value) only() *Place {
	if len(v.places) != 1 || v.isVague() || v.picked || v.places[0].missing {
		return nil
	}
	return v.places[0]
}

// data lists the reads of whatever is made from the value. A schema may be out of date,
// so a place that it does not have may or may not hold data.
func (v value) data() []Read {
	if v.tree != nil {
		return v.tree.AllReads()
	}
	return mergeReads(v.reads, lists.Map(v.places, func(p *Place) Read {
		return Read{Place: p.holder(), Conditional: p.missing, Inexact: p.missing || v.picked || len(v.places) > 1, Listed: v.picked}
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

// vague returns nodes somewhere in what a value reads.
func (v value) vague() value { return value{reads: append([]Read{}, inexact(v.data())...)} }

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
		r.doubt(e, "%.60q is not XPath 1.0", strings.Join(strings.Fields(text), " "))
	}
	return parsed
}

// An evaluator has the element whose prefixes an expression uses.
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
	v := value{places: append([]*Place{}, lists.Distinct(slices.Concat(a.places, b.places))...), picked: a.picked || b.picked || a.first || b.first}
	for _, side := range []value{a, b} {
		if side.isVague() {
			side.places = nil
			v.reads = append([]Read{}, mergeReads(v.reads, side.vague().reads)...)
		}
	}
	return v
}

// computed is a function of some operands. It has an expression if they all have.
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
		ev.doubt(ev.at, "the function %s is not followed", c.Name)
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
		return ev.context.vague()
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
			v = value{places: []*Place{ev.source}}
		}
	}
	for _, step := range p.Steps {
		v = ev.step(v, step)
	}
	if i := slices.IndexFunc(v.places, func(p *Place) bool { return !p.missing }); i >= 0 {
		v.places = lists.Filter(v.places, func(p *Place) bool { return !p.missing }) // as in */id
	} else if len(v.places) > 0 && !v.isVague() {
		ev.miss(ev.at, p, v.places[0])
	}
	return v
}

// startsOnlyAt reports whether an absolute path names the root element of a document, which may be nil, and not that of the source.
func (ev evaluator) startsOnlyAt(document *Place, p *xpath.Path) bool {
	if document == nil || len(p.Steps) == 0 {
		return false
	}
	name := nameOf(ev.at, p.Steps[0])
	return document.holder().name == name && ev.source.holder().name != name
}

// documents returns the root of each document in which the value's nodes may lie.
func (v value) documents() value {
	places := lists.Distinct(lists.Map(v.data(), func(r Read) *Place { return r.top() }))
	if v.isVague() && len(places) != 1 || slices.ContainsFunc(v.data(), func(r Read) bool { return r.Conditional && !r.missing }) {
		return value{reads: append([]Read{}, lists.Map(places, func(p *Place) Read { return doubtful(p.holder()) })...)}
	}
	return value{places: places}
}

func (ev evaluator) step(from value, step xpath.Step) value {
	downwards := slices.Contains([]xpath.Axis{xpath.Child, xpath.Attribute, xpath.Self, xpath.DescendantOrSelf, "descendant"}, step.Axis)
	if from.isVague() && !downwards {
		return from.documents().vague()
	}
	if from.isVague() {
		return from.vague()
	}
	to := value{picked: from.picked, first: from.first, places: []*Place{}}
	position := 0
	if n, ok := firstOf(step.Predicates).(*xpath.Number); ok && len(step.Predicates) == 1 && step.IsNamed() && step.Axis == xpath.Child && n.Value >= 1 && n.Value <= 1<<20 {
		position, to.first = int(n.Value), true
	} else if step.Predicates != nil {
		to.picked = true
	}
	for _, p := range from.places {
		next, known := ev.along(p, step, position)
		if !known && downwards {
			return from.vague()
		} else if !known {
			return from.documents().vague()
		}
		to.places = append(to.places, next...)
	}
	to.places = append([]*Place{}, lists.Distinct(to.places)...)
	return to
}

func firstOf(predicates []xpath.Expr) xpath.Expr {
	if len(predicates) == 0 {
		return nil
	}
	return predicates[0]
}

// along lists the places that a step selects from one, and whether they are known.
func (ev evaluator) along(p *Place, step xpath.Step, position int) ([]*Place, bool) {
	name := nameOf(ev.at, step)
	switch {
	case step.Axis == xpath.Self && step.Name == "node()":
		return []*Place{p}, true
	case step.Axis == xpath.Parent && step.Name == "node()" && p.parent != nil:
		return []*Place{p.parent}, p.input.Document || !p.isRoot()
	case step.Axis != xpath.Child && step.Axis != xpath.Attribute, p.kind != documentNode && !p.input.isReference():
		return nil, false
	case p.kind == documentNode && step.Axis == xpath.Child && step.IsNamed():
		root := p.holder()
		if root.name.Local == "" {
			root.name = name
		}
		if root.name != name {
			// It is told apart from the real root, but has its data.
			return []*Place{{input: p.input, parent: p, key: key{name: name}, missing: true}}, true
		}
		return []*Place{root}, true
	case step.IsNamed() && p.kind == elementNode && step.Axis == xpath.Attribute:
		return []*Place{ev.child(p, key{kind: attributeNode, name: name})}, true
	case step.IsNamed() && p.kind == elementNode:
		if position == 1 {
			position = 0
		}
		return []*Place{ev.child(p, key{name: name, position: position})}, true
	case step.Name == "text()" && p.kind == elementNode:
		if texts, known := ev.childrenOf(p, textNode); known {
			return texts, true
		}
		return []*Place{ev.child(p, key{kind: textNode})}, true
	}
	var all []*Place
	for _, k := range kindsOf(step) {
		children, known := ev.childrenOf(p, k)
		if !known {
			return nil, false
		}
		all = append(all, lists.Filter(children, func(q *Place) bool { return step.Prefix == "" || q.name.Space == name.Space })...)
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

package xslt

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An InputPath stands for all the nodes that one path selects in an input, such as
// /order/item/price. Paths are interned, so == compares them.
type InputPath struct {
	input  *Input
	parent *InputPath
	key
	// missing says that the schema has no such node.
	missing  bool
	children map[key]*InputPath
}

type key struct {
	kind kind
	name xmldoc.Name
	// position selects one of the children with that name. It is 0 for the first, or for all.
	position int
}

type kind uint8

const (
	elementNode kind = iota
	attributeNode
	textNode
	documentNode
)

// newDocument returns the document of an input. Its one child is the input's element.
func newDocument(input *Input) *InputPath {
	document := &InputPath{input: input, key: key{kind: documentNode}}
	document.children = map[key]*InputPath{{}: {input: input, parent: document, key: key{name: input.Name}}}
	return document
}

func (p *InputPath) top() *InputPath {
	for p.parent != nil {
		p = p.parent
	}
	return p
}

// holder returns the element or attribute that has the path's data.
func (p *InputPath) holder() *InputPath {
	switch p.kind {
	case documentNode:
		return p.children[key{}]
	case textNode:
		return p.parent
	default:
		return p
	}
}

func (p *InputPath) isRoot() bool { return p.parent != nil && p.parent.kind == documentNode }

func (p *InputPath) contains(q *InputPath) bool {
	for q != nil && q != p {
		q = q.parent
	}
	return q == p
}

// path lists the paths from below the input's element down to this one.
func (p *InputPath) path() (path []*InputPath) {
	for p = p.holder(); !p.isRoot(); p = p.parent {
		path = append(path, p)
	}
	slices.Reverse(path)
	return path
}

// Expr returns the expression of the process that selects the path. Its steps have no prefixes.
func (p *InputPath) Expr() xpath.Expr {
	path := &xpath.Path{Start: p.input.Expr}
	if given, ok := p.input.Expr.(*xpath.Path); ok && given.Start != nil {
		path = &xpath.Path{Start: given.Start, Steps: slices.Clone(given.Steps)}
	}
	below := p.path()
	for _, q := range below {
		step := xpath.Step{Axis: xpath.Child, Name: q.name.Local}
		if q.kind == attributeNode {
			step.Axis = xpath.Attribute
		}
		if q.position > 0 {
			step.Predicates = []xpath.Expr{&xpath.Number{Value: float64(q.position)}}
		}
		path.Steps = append(path.Steps, step)
	}
	if below == nil {
		return p.input.Expr
	}
	return path
}

// isReference reports whether steps can be put after an input's expression.
func (in *Input) isReference() bool {
	start := in.Expr
	if path, ok := start.(*xpath.Path); ok {
		start = path.Start
	}
	_, ok := start.(*xpath.Variable)
	return ok
}

// resultName is the name that a copy of the path has as a Node.
func (p *InputPath) resultName() string {
	if p.kind == attributeNode {
		return "@" + p.name.Local
	}
	return p.name.Local
}

func (p *InputPath) schemaSteps() []wsdl.Step {
	return slices.Concat(p.input.Steps, lists.Map(p.path(), func(q *InputPath) wsdl.Step {
		if q.kind == attributeNode {
			return wsdl.Step{Local: q.resultName()}
		}
		return wsdl.Step{Local: q.name.Local, Spaces: []string{q.name.Space}}
	}))
}

// child returns the path below another that has a key.
func (r *runner) child(p *InputPath, k key) *InputPath {
	if p.children[k] != nil {
		return p.children[k]
	}
	r.steps++
	q := &InputPath{input: p.input, parent: p, key: k, missing: p.missing}
	if p.children == nil {
		p.children = map[key]*InputPath{}
	}
	// An attribute with a namespace, such as xsi:nil, needs no declaration.
	if p.children[k] = q; !q.missing && r.Schemas != nil && k.kind != textNode && (k.kind == elementNode || k.name.Space == "") {
		q.missing = r.Schemas.Miss(p.input.Type, q.schemaSteps()) != nil
	}
	return q
}

// childrenOf lists the paths of one kind that a valid node may have, and whether that is known.
func (r *runner) childrenOf(p *InputPath, wanted kind) (children []*InputPath, known bool) {
	switch {
	case p.kind == documentNode && wanted == elementNode:
		return []*InputPath{p.holder()}, true
	case p.kind != elementNode:
		return nil, true
	case wanted == textNode: // mixed content is not followed
		elements, known := r.childrenOf(p, elementNode)
		if len(elements) > 0 {
			return nil, true
		}
		return []*InputPath{r.child(p, key{kind: textNode})}, known
	case r.Schemas == nil:
		return nil, false
	}
	names, known := r.Schemas.Declared(p.input.Type, p.schemaSteps(), wanted == attributeNode)
	for _, name := range names {
		name.Local = strings.TrimPrefix(name.Local, "@")
		children = append(children, r.child(p, key{kind: wanted, name: name}))
	}
	return children, known
}

// occurs reports whether there is sure to be a node at a path, and whether there is at most
// one, given one node at the context, which may be nil.
func (r *runner) occurs(p, context *InputPath) (required, single bool) {
	required, single = true, true
	for ; p != nil && p.kind != documentNode && !p.isRoot() && !p.contains(context); p = p.parent {
		var c wsdl.Cardinality
		if r.Schemas != nil && p.kind != textNode {
			c = r.Schemas.Cardinality(p.input.Type, lists.Map(p.schemaSteps(), func(s wsdl.Step) string { return s.Local }))
		}
		required = required && c.Described && !c.Tied && c.Least >= float64(max(p.position, 1))
		single = single && (p.kind != elementNode || p.position > 0 || c.Described && c.Most <= 1)
	}
	return required, single
}

package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/internal/xml/xslt"
)

// A lowering turns the result of a stylesheet into copies, called pieces: see net.Transform.
//
// A condition in a stylesheet does not become a branch of the net, since a real stylesheet has
// dozens. Instead, each piece has two forms: one passes on all the data that it may, and the
// other only the data that it must. The assign's edge has the first form, and a twin of the
// edge has the second. Every real run lies between the two, so a property that holds on both
// edges holds on the real run.
type lowering struct {
	*assigner
	a    *assignment
	call *net.Expression
	made net.Copy
}

// addWrite adds a copy to an assignment, and the pieces of its result if it is a transform.
func (as *assigner) addWrite(a *assignment, made net.Copy, from ast.From, x *net.Expression) {
	result := from.Transform
	if result == nil {
		a.copies = append(a.copies, made)
		return
	}
	l := lowering{as, a, x, made}
	made.Transform = &net.Transform{Reads: made.Reads, Root: result.Root, Shape: &net.Shape{Open: true}}
	made.Expression, made.Reads, made.Opaque = nil, nil, false
	if made.Inside || made.To.KnownPrefix() != made.To || as.symbols.isWholeMessage(made.To) {
		l.add(made, xslt.Content{}.With(result.Content), false)
		return
	}
	made.Transform.Shape = l.shape(&xslt.Node{Content: result.Content})
	if !slices.ContainsFunc(made.Transform.Reads, made.To.MayOverlap) {
		l.add(made, result.Content, true)
		l.addChildren(made.To, result.Content, true)
		return
	}
	// The pieces must read the old value, so the result is built elsewhere.
	draft := as.NewTemporary(as.name() + "_result")
	l.add(net.Copy{Pos: made.Pos, To: draft}, result.Content, true)
	l.addChildren(draft, result.Content, true)
	made.Move, made.Reads, made.Passing = draft, []net.AccessPath{draft}, net.SameNodes
	a.copies = append(a.copies, made, net.Copy{Pos: made.Pos, To: draft, Passing: net.Computed})
}

func stepOf(n *xslt.Node) net.Step { return net.StepTo(n.Name) }

func (l lowering) shape(n *xslt.Node) *net.Shape {
	s := &net.Shape{Step: stepOf(n), Optional: n.Optional, Repeated: n.Repeated, Unsure: n.Unsure, Open: n.Open, Children: lists.Map(n.Children, l.shape)}
	if n.Like != nil {
		s.Like = l.bound(n.Like.Expr())
	}
	return s
}

// bound ties an expression over the arguments of the call to their variables.
func (l lowering) bound(e xpath.Expr) *net.Expression {
	x, _ := net.Bind(e, e.String(), l.call.Pos, func(name string) (net.AccessPath, bool) {
		return l.call.Lookup(name), !l.call.Lookup(name).IsZero()
	})
	return x
}

// addChildren adds the pieces inside a node. Sure says that the node is always there, and only once.
func (l lowering) addChildren(parent net.AccessPath, c xslt.Content, sure bool) {
	earlier := map[net.Step]int{}
	for _, group := range lists.Group(c.Children, stepOf) {
		// Once the number of some siblings varies, so do the positions of those after them.
		fixed := slices.IndexFunc(group, func(n *xslt.Node) bool { return n.Optional || n.Repeated })
		if fixed >= 0 && fixed < len(group)-1 {
			group = append(slices.Clip(group[:fixed]), &xslt.Node{Name: group[0].Name, Optional: true, Content: xslt.Content{}.With(xslt.Content{Children: group[fixed:]})})
		}
		for _, n := range group {
			step, content := stepOf(n), n.Content
			step.Skip = earlier[step]
			earlier[stepOf(n)]++
			if n.Late {
				content = content.With(xslt.Content{Reads: c.Reads})
			}
			inner := sure && !n.Optional && !n.Repeated && !n.Late
			// A constant attribute would only make the text of its element unknown.
			exact := inner && (step.Kind != net.AttributeStep || c.HasElements())
			if content.Deep { // a copy of the net carries the absence of its source too
				exact = exact || sure && !n.Late && n.Like == content.Source
			}
			if len(content.Reads) > 0 || exact && content.Value != nil && !content.HasElements() || len(passedAt(c)) > 0 || len(passedAt(content)) > 0 {
				l.add(net.Copy{Pos: l.made.Pos, To: parent.Append(step)}, content, exact)
			}
			l.addChildren(parent.Append(step), content, inner)
		}
	}
}

// passedAt lists the reads that count for a node itself, and not for one of its children. Only
// the first entry of a list gets a piece, so the data of the whole list counts as an unknown
// part of the parent.
func passedAt(c xslt.Content) []xslt.Read {
	var listed []*xslt.Node
	for _, group := range lists.Group(c.Children, stepOf) {
		if slices.ContainsFunc(group, func(n *xslt.Node) bool { return n.Repeated || n.Optional && len(group) > 1 }) {
			listed = append(listed, group...)
		}
	}
	if listed == nil {
		return c.Reads
	}
	return xslt.Content{Reads: c.Reads}.With(xslt.Content{Children: listed}).Reads
}

// add adds the piece for the own content of one node.
func (l lowering) add(c net.Copy, content xslt.Content, exact bool) {
	reads := passedAt(content)
	inexact := slices.ContainsFunc(reads, func(r xslt.Read) bool { return r.Inexact })
	piece := func(reads []xslt.Read, unchanged bool) net.Copy {
		piece := c
		piece.Passing = net.Computed
		for _, r := range reads {
			piece.Reads = lists.Distinct(slices.Concat(piece.Reads, l.pathsOf(r)))
		}
		source, isPath := net.AccessPath{}, false
		if unchanged && len(reads) == 1 {
			source, isPath = l.call.PathOf(content.Source.Expr())
		}
		switch {
		case inexact:
			piece.Passing = net.SomePart
		case isPath && len(piece.Reads) > 1: // the process writes to further entries of a list
			piece.Passing = net.SomePart
		case isPath && content.Deep && len(content.Children) == 0:
			if piece.Passing = net.SameNodes; exact && !content.SourceVaries {
				piece.Move = source
			}
		case isPath && !content.HasElements():
			piece.Passing = net.SameText
		}
		if exact && content.Value != nil && !content.HasElements() && piece.Passing != net.SomePart {
			l.giveValue(&piece, l.bound(content.Value))
		}
		return piece
	}
	most := piece(reads, content.Source != nil)
	if sure := lists.Filter(reads, func(r xslt.Read) bool { return !r.Conditional }); len(sure) < len(reads) || content.SourceVaries {
		if l.a.minimal == nil {
			l.a.minimal = map[int]net.Copy{}
		}
		l.a.minimal[len(l.a.copies)] = piece(sure, false)
	}
	l.a.copies = append(l.a.copies, most)
}

// pathsOf lists the access paths of a read. A read of a list covers every entry, including the
// later ones that the process fills by position.
func (l lowering) pathsOf(r xslt.Read) []net.AccessPath {
	paths := l.call.Reads(r.Expr())
	if !r.Listed || len(paths) != 1 {
		return paths
	}
	for entry := range paths[0].Outwards() {
		step := entry.Last()
		for step.Kind == net.ChildStep && entry.Depth() > 0 && step.Skip+1 < min(l.positions[step.Name], maxPositions) {
			step.Skip++
			paths = append(paths, paths[0].Rebase(entry, entry.Parent().Append(step)))
		}
	}
	return paths
}

// maxPositions bounds the entries of one list that a transform reads one by one.
const maxPositions = 64

// giveValue lets conditions see the value of a piece, if each path in it selects just one node.
// Where XSLT finds no node it makes an empty text, which a copy of the net cannot say.
func (l lowering) giveValue(piece *net.Copy, x *net.Expression) {
	for _, p := range x.Reads(x.XPath) {
		if simple, _ := p.Type(); simple == "" || !p.Occurs().Required || p.Occurs().Repeated {
			return
		}
	}
	inner, numeric := net.Unwrap(x.XPath)
	if path, ok := x.PathOf(inner); ok && !numeric {
		piece.Move = path
	} else {
		piece.Expression = x
	}
}

// addMinimalTwin adds a twin of an assign's edge, on which its transforms pass on only the data
// that they must. Only a contract or a property can tell the two edges apart.
func (as *assigner) addMinimalTwin(a *assignment, whole *net.Edge) {
	if a.minimal == nil || len(as.contract.Labels) == 0 && !as.options.HasQueries {
		return
	}
	e := as.Connect(net.Act, as.name()+"_leaves_out", whole.Text+", and the stylesheet leaves out what it may", whole.From[0], whole.To[0])
	e.Assume(annotation.LeftOutByStylesheet)
	e.Copies, e.Assertions, e.Reads = slices.Clone(whole.Copies), slices.Clone(whole.Assertions), whole.Reads
	for i, c := range a.minimal {
		e.Copies[i] = c
	}
}

// notePositions records how far into each list a copy may write.
func (o *outline) notePositions(c ast.Copy, target xpath.Expr) {
	literal(c.From.Literal).CountLists(o.positions)
	if path, ok := target.(*xpath.Path); ok {
		for _, step := range path.Steps {
			for _, predicate := range step.Predicates {
				if n, ok := predicate.(*xpath.Number); ok {
					o.positions[step.Name] = max(o.positions[step.Name], int(min(n.Value, maxPositions)))
				}
			}
		}
	}
	var count func(xslt.Content)
	count = func(content xslt.Content) {
		for _, group := range lists.Group(content.Children, stepOf) {
			o.positions[group[0].Name] = max(o.positions[group[0].Name], len(group))
			for _, n := range group {
				count(n.Content)
			}
		}
	}
	if c.From.Transform != nil {
		count(c.From.Transform.Content)
	}
}

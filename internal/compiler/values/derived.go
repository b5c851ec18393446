package values

import (
	"slices"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A count, a length and a list each have a path of their own, so that they are followed
// through copies and split into classes as any other value is:
//
//	count($order/item) > 0            order/item[*]/count()
//	string-length($order/name) < 9    order/name/length()
//	$order/item/kind = 'book'         order/item[*]/kind, if a schema lets item repeat

// withDerivedPaths returns an expression that has a variable for each such path.
func (v *Values) withDerivedPaths(x *net.Expression) *net.Expression {
	if v.content != nil {
		return x
	}
	d := deriver{x, map[string]net.AccessPath{}}
	rewritten := d.rewrite(x.XPath)
	if len(d.paths) == 0 {
		return x
	}
	derived, _ := net.Bind(rewritten, x.Text, x.Pos, func(name string) (net.AccessPath, bool) {
		p, ok := d.paths[name]
		if !ok {
			p = x.Lookup(name)
		}
		return p, !p.IsZero()
	})
	return derived
}

type deriver struct {
	*net.Expression
	paths map[string]net.AccessPath
}

func (d deriver) variable(p net.AccessPath) xpath.Expr {
	name := "=" + p.String() // which no declared variable is called
	d.paths[name] = p
	return &xpath.Variable{Name: name}
}

// rewrite returns a new tree with the derived paths put in. It does not change the given tree,
// which other expressions share.
func (d deriver) rewrite(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Negation:
		return &xpath.Negation{X: d.rewrite(e.X)}
	case *xpath.Binary:
		if _, _, asBoolean := wrapped(e); mirrored[e.Op] != "" && !asBoolean {
			x, y := d.isolate(d.compared(e.X), d.compared(e.Y))
			y, x = d.isolate(y, x)
			return &xpath.Binary{Op: e.Op, X: x, Y: y}
		}
		return &xpath.Binary{Op: e.Op, X: d.rewrite(e.X), Y: d.rewrite(e.Y)}
	case *xpath.Call:
		if p, ok := d.measure(e); ok {
			return d.variable(p)
		}
		call := &xpath.Call{Prefix: e.Prefix, Name: e.Name}
		for _, argument := range e.Args {
			call.Args = append(call.Args, d.rewrite(argument))
		}
		return call
	}
	return e
}

// isolate turns the two sides of "count(item) - 1 >= $i" into those of "count(item) >= $i + 1".
func (d deriver) isolate(x, y xpath.Expr) (_, _ xpath.Expr) {
	sum, ok := x.(*xpath.Binary)
	if !ok || sum.Op != xpath.Add && sum.Op != xpath.Sub || isBoolean(y) {
		return x, y
	}
	_, isNumber := sum.Y.(*xpath.Number)
	if measure, ok := sum.X.(*xpath.Variable); !ok || !isNumber || !d.paths[measure.Name].IsMeasure() {
		return x, y
	}
	inverse := map[xpath.Op]xpath.Op{xpath.Add: xpath.Sub, xpath.Sub: xpath.Add}[sum.Op]
	return sum.X, &xpath.Binary{Op: inverse, X: y, Y: sum.Y}
}

func (d deriver) compared(e xpath.Expr) xpath.Expr {
	if first, ok := d.PathOf(e); ok && first.KnownPrefix() == first && first.Occurs().Repeated {
		if list, ok := d.allNodes(e, false); ok && list != first {
			return d.variable(list)
		}
	}
	return d.rewrite(e)
}

func (d deriver) measure(call *xpath.Call) (net.AccessPath, bool) {
	if call.Prefix != "" || len(call.Args) != 1 {
		return net.AccessPath{}, false
	}
	switch argument := call.Args[0]; call.Name {
	case "count":
		p, ok := d.allNodes(argument, true)
		return p.Count(), ok
	case "string-length":
		inner, numeric := net.Unwrap(argument)
		p, ok := d.PathOf(inner)
		simple, binding := p.Type()
		respelled := numeric || binding == net.AsSimple && (simple.Numeric() || simple == "boolean")
		return p.Length(), ok && !respelled
	}
	return net.AccessPath{}, false
}

// allNodes returns the path of all that an expression selects. A step with no predicate
// selects every child if a schema lets it repeat, or if it is the last and is counted.
func (d deriver) allNodes(e xpath.Expr, counted bool) (net.AccessPath, bool) {
	path, isPath := e.(*xpath.Path)
	if _, exact := d.PathOf(e); !isPath || !exact {
		return net.AccessPath{}, false
	}
	all, _ := d.PathOf(path.Start)
	for i, step := range path.Steps {
		first, _ := d.PathOf(&xpath.Path{Start: path.Start, Steps: path.Steps[:i+1]})
		if first.Depth() == all.Depth() {
			if counted && step.Axis != xpath.Self {
				return net.AccessPath{}, false // an empty element has no text node
			}
			continue
		}
		next := first.Last()
		if next.Kind == net.ChildStep && step.Predicates == nil {
			if c := first.Cardinality(); c.Described && c.Most > 1 || counted && i == len(path.Steps)-1 {
				next.Kind = net.EveryStep
			}
		}
		all = all.Append(next)
	}
	return all, true
}

func isList(p net.AccessPath) bool { return !p.List().IsZero() && !p.IsMeasure() }

// throughSoleTarget simplifies a path through a list that a copy writes. The copy succeeds only
// if each list on the way to its target has one item, so after a copy to order/item/kind, the
// list order/item[*]/kind is just that node.
func throughSoleTarget(p net.AccessPath, c net.Copy) net.AccessPath {
	if !c.Sole || c.Inside || p.List().IsZero() || !c.To.Contains(p.First()) {
		return p
	}
	inside := c.To
	for _, step := range p.Steps()[c.To.Depth():] {
		inside = inside.Append(step)
	}
	return inside
}

// inLiteral returns the value that some steps have in a literal, or nil.
func (v *Values) inLiteral(l *net.Literal, p net.AccessPath, steps []net.Step) dataflow.Term {
	if slices.ContainsFunc(steps, func(step net.Step) bool { return step.Kind == net.UnknownStep }) {
		return nil
	}
	if p.IsMeasure() {
		steps = steps[:len(steps)-1]
	}
	var texts []string
	for _, node := range l.All(steps) {
		texts = append(texts, node.Text)
	}
	switch {
	case len(texts) == 0:
		return nil // engines differ on what a path that misses the literal selects
	case p.Last().Kind == net.CountStep:
		return dataflow.Constant(domain.OfInt(len(texts)))
	case p.Last().Kind == net.LengthStep:
		return dataflow.Constant(domain.OfInt(utf8.RuneCountInString(texts[0])))
	case len(texts) == 1:
		return dataflow.Constant(domain.Of(texts[0]))
	}
	return dataflow.Constant(v.classes.ListOf(texts))
}

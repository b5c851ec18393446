package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A route is a reference such as $in.p/item[$i]/price, split into its names and its predicates.
// Unlike an access path, it goes on past a variable index.
type route struct {
	// end is the path of the names alone: in/p/item/price. It is zero for no reference.
	end  net.AccessPath
	legs []leg
	// whole says that the legs are the whole reference: no step such as * or // follows them.
	whole      bool
	predicates []xpath.Expr
}

// A leg is a step that names a child or an attribute.
type leg struct {
	to net.AccessPath
	// spelling is the reference up to here, with its predicates.
	spelling *xpath.Path
	pick     pick
	position int // for pickNth; else 1
}

// A pick is how a step chooses among the children of one name.
type pick uint8

const (
	pickAll     pick = iota // item
	pickNth                 // item[2], and item[last()] as the first
	pickIndexed             // item[$i]
	pickTested              // item[@id = 'a']
)

func routeOf(x *net.Expression, e xpath.Expr) route {
	path, isPath := e.(*xpath.Path)
	if !isPath {
		end, exact := x.PathOf(e)
		return route{end: end, whole: exact}
	}
	r := route{whole: true}
	if _, ok := path.Start.(*xpath.Variable); ok {
		r.end, _ = x.PathOf(path.Start)
	}
	for i, step := range path.Steps {
		r.predicates = append(r.predicates, step.Predicates...)
		switch {
		case !r.whole || step.Predicates == nil && (step.Axis == xpath.Self || step.Name == "text()"):
			continue
		case step.IsNamed() && step.Axis == xpath.Child:
			r.end = r.end.Child(step.Name)
		case step.IsNamed() && step.Axis == xpath.Attribute:
			r.end = r.end.Append(net.Step{Kind: net.AttributeStep, Name: step.Name})
		default:
			r.whole = false
			continue
		}
		l := leg{to: r.end, spelling: &xpath.Path{Start: path.Start, Steps: path.Steps[:i+1]}}
		l.pick, l.position = pickOf(step.Predicates)
		r.legs = append(r.legs, l)
	}
	return r
}

func pickOf(predicates []xpath.Expr) (p pick, position int) {
	if len(predicates) == 0 {
		return pickAll, 1
	}
	index := indexIn(predicates[0])
	if index == nil {
		return pickTested, 1
	}
	if n, known := xpath.Constant(index); known && n.AsNumber() >= 1 && n.AsNumber() <= 1<<20 {
		return pickNth, int(n.AsNumber())
	}
	if call, ok := index.(*xpath.Call); ok && call.Name == "last" {
		return pickNth, 1
	}
	return pickIndexed, 1
}

// indexIn returns the position that a predicate asks for, or nil if it is a test.
func indexIn(predicate xpath.Expr) xpath.Expr {
	switch e := predicate.(type) {
	case *xpath.Number, *xpath.Negation, *xpath.Variable:
		return e
	case *xpath.Path:
		if e.Start != nil {
			return e
		}
	case *xpath.Call:
		if slices.Contains([]string{"number", "last", "round", "floor", "ceiling", "count", "int", "integer"}, e.Name) {
			return e
		}
	case *xpath.Binary:
		if call, ok := e.X.(*xpath.Call); ok && call.Name == "position" && e.Op == xpath.Eq {
			return e.Y
		}
		if slices.Contains([]xpath.Op{xpath.Add, xpath.Sub, xpath.Mul, xpath.Div, xpath.Mod}, e.Op) {
			return e
		}
	}
	return nil
}

// HasNoPosition reports whether a step of a path asks for a position that no node
// has, as item[0] does.
func HasNoPosition(path *xpath.Path) bool {
	return slices.ContainsFunc(path.Steps, func(step xpath.Step) bool {
		return slices.ContainsFunc(step.Predicates, func(predicate xpath.Expr) bool {
			n, known := xpath.Constant(indexIn(predicate))
			return known && !isPosition(n.AsNumber())
		})
	})
}

func isPosition(n float64) bool { return n >= 1 && n == float64(int64(n)) }

// legTo returns the leg of a route that ends at a path.
func (r route) legTo(p net.AccessPath) (leg, bool) {
	if i := slices.IndexFunc(r.legs, func(l leg) bool { return l.to == p }); i >= 0 {
		return r.legs[i], true
	}
	return leg{}, false
}

// names returns an access path without its positions, up to a step that has no name.
func names(p net.AccessPath) net.AccessPath {
	plain := p.Root()
	for _, step := range p.NamedPrefix().Steps() {
		if step.Kind != net.AttributeStep {
			step.Kind = net.ChildStep
		}
		plain = plain.Append(net.Step{Kind: step.Kind, Name: step.Name})
	}
	return plain
}

package datacheck

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A supposition evaluates a condition under the assumption that a path has count nodes. With no
// item, count($in.p/item) > 0 becomes 0 > 0, and $in.p/item/id = 'a' becomes false(). So both
// conditions refute the hypothesis that the item is missing.
type supposition struct {
	*Checker
	hypothesis
	count int
}

// maxDefinitions is how many variables a count is followed through, as in
// $n := count($in.p/item); $more := $i <= $n.
const maxDefinitions = 3

// refutes reports whether a guard fails whenever a hypothesis holds.
func (ch *Checker) refutes(g net.Guard, h hypothesis) bool {
	if !h.strict() && ch.asksOtherwise(g.Condition, h) {
		return true
	}
	counts := []int{0, h.least - 1}
	if h.several {
		counts = []int{2, 3}
	}
	for _, count := range slices.Compact(counts) {
		supposed, _ := supposition{ch, h, count}.applyToTest(g.Condition, g.Condition.XPath, maxDefinitions)
		if value, known := xpath.Constant(supposed); !known || value.AsBoolean() == g.Want {
			return false
		}
	}
	return true
}

// asksOtherwise reports whether a condition may test for a node in a way that cannot be
// evaluated here: in another language, or by testing for another alternative of the same
// choice.
func (ch *Checker) asksOtherwise(x *net.Expression, h hypothesis) bool {
	for e := range xpath.Preorder(x.XPath) {
		switch e := e.(type) {
		case *xpath.Opaque:
			return strings.Contains(e.Text, h.path.Last().Name)
		case *xpath.Path:
			isOtherAlternative := func(l leg) bool {
				return l.to != h.path && l.to.Parent() == h.path.Parent() && isAlternative(l.to) && isAlternative(h.path)
			}
			if !h.several && slices.ContainsFunc(routeOf(x, e).legs, isOtherAlternative) {
				return true
			}
		}
	}
	return false
}

func isAlternative(p net.AccessPath) bool { return p.Cardinality().Tied && p.Occurs().Alternative }

// nodes returns how many nodes a reference selects, if the supposition tells.
func (s supposition) nodes(x *net.Expression, e xpath.Expr) (count int, known bool) {
	if _, isPath := e.(*xpath.Path); !isPath {
		return 0, false
	}
	r := routeOf(x, e)
	switch l, passes := r.legTo(s.path); {
	case !passes || s.strict() && l.spelling.String() != s.spelling:
		return 0, false
	case s.count < l.position:
		return 0, true
	case l.pick == pickNth:
		return 1, r.whole && r.end == s.path
	default:
		return s.count, l.pick == pickAll && r.whole
	}
}

var comparisons = []xpath.Op{xpath.Eq, xpath.Ne, xpath.Lt, xpath.Le, xpath.Gt, xpath.Ge}

// apply substitutes into an expression all that follows from the supposition, and reports
// whether anything did.
func (s supposition) apply(x *net.Expression, e xpath.Expr, depth int) (xpath.Expr, bool) {
	switch e := e.(type) {
	case *xpath.Call:
		return s.applyToCall(x, e, depth)
	case *xpath.Binary:
		return s.applyToBinary(x, e, depth)
	}
	if count, known := s.nodes(x, e); known && count == 0 {
		return &xpath.Literal{}, true
	}
	if p, ok := x.PathOf(e); ok && !s.strict() {
		return s.applyToVariable(p, e, depth)
	}
	return e, false
}

// applyToTest is apply where a node-set stands for whether it has a node.
func (s supposition) applyToTest(x *net.Expression, e xpath.Expr, depth int) (xpath.Expr, bool) {
	if count, known := s.nodes(x, e); known {
		return truth(count > 0), true
	}
	return s.apply(x, e, depth)
}

func truth(is bool) xpath.Expr {
	if is {
		return &xpath.Call{Name: "true"}
	}
	return &xpath.Call{Name: "false"}
}

// applyToVariable replaces a variable by the first of its definitions that depends on the
// supposed path.
func (s supposition) applyToVariable(p net.AccessPath, e xpath.Expr, depth int) (xpath.Expr, bool) {
	for _, c := range s.definitions[p] {
		if depth == 0 || s.overBudget() {
			break
		}
		var supposed xpath.Expr
		var substituted bool
		switch {
		case c.Conversion != nil:
			supposed, substituted = s.apply(c.Conversion, c.Conversion.XPath, depth-1)
		case c.Expression != nil:
			supposed, substituted = s.apply(c.Expression, c.Expression.XPath, depth-1)
		default:
			supposed, substituted = s.applyToVariable(c.Move, e, depth-1)
		}
		if substituted {
			return supposed, true
		}
	}
	return e, false
}

func (s supposition) applyToCall(x *net.Expression, e *xpath.Call, depth int) (xpath.Expr, bool) {
	if len(e.Args) == 1 {
		switch count, known := s.nodes(x, e.Args[0]); {
		case !known:
		case e.Name == "count" || e.Name == "countNodes":
			return &xpath.Number{Value: float64(count)}, true
		case e.Name == "exists" || e.Name == "boolean":
			return truth(count > 0), true
		case e.Name == "empty" || e.Name == "not":
			return truth(count == 0), true
		}
	}
	call, substituted := &xpath.Call{Prefix: e.Prefix, Name: e.Name}, false
	for _, arg := range e.Args {
		supposed, changed := s.apply(x, arg, depth)
		call.Args, substituted = append(call.Args, supposed), substituted || changed
	}
	// A vendor's function, such as upper-case, is taken to make nothing of nothing.
	if substituted && !s.strict() && len(call.Args) == 1 && net.Volatile(call) {
		return call.Args[0], true
	}
	return call, substituted
}

func (s supposition) applyToBinary(x *net.Expression, e *xpath.Binary, depth int) (xpath.Expr, bool) {
	apply := s.apply
	if e.Op == xpath.And || e.Op == xpath.Or {
		apply = s.applyToTest
	}
	left, inLeft := apply(x, e.X, depth)
	right, inRight := apply(x, e.Y, depth)
	if inLeft != inRight && slices.Contains(comparisons, e.Op) {
		supposed, other := e.X, &right
		if inRight {
			supposed, other = e.Y, &left
		}
		value, known := xpath.Constant(*other)
		if count, sure := s.nodes(x, supposed); sure && count == 0 && (!known || value.Kind != xpath.BooleanKind) {
			return truth(false), true
		}
		// What is compared with a count is taken to be a position, as in $i <= count($in.p/item).
		if !known && !s.strict() && s.count == 0 && e.Op != xpath.Eq && e.Op != xpath.Ne {
			position := 1.0
			if isValueOf(x, *other, s.stepped) {
				position = 0
			}
			*other = &xpath.Number{Value: position}
		}
	}
	return &xpath.Binary{Op: e.Op, X: left, Y: right}, inLeft || inRight
}

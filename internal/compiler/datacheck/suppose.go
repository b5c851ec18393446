package datacheck

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A supposition is that a path has some number of nodes. A condition shows that it
// is wrong if the condition would then have the other outcome: with no item,
// count($in.p/item) > 0 becomes 0 > 0, and $in.p/item/id = 'a' becomes false().
type supposition struct {
	*Checker
	doubt
	count int
}

// mostDefinitions is how many variables a count is followed through, as in
// $n := count($in.p/item); $more := $i <= $n.
const mostDefinitions = 3

// refutes reports whether a guard passes only if a doubt is unfounded.
func (ch *Checker) refutes(g net.Guard, d doubt) bool {
	if !d.strict() && ch.asksOtherwise(g.Condition, d) {
		return true
	}
	counts := []int{0, d.least - 1}
	if d.several {
		counts = []int{2, 3}
	}
	for _, count := range slices.Compact(counts) {
		supposed, _ := supposition{ch, d, count}.applyToTest(g.Condition, g.Condition.XPath, mostDefinitions)
		if value, known := xpath.Constant(supposed); !known || value.AsBoolean() == g.Want {
			return false
		}
	}
	return true
}

// asksOtherwise reports whether a condition may be about a node in a way that is not
// worked out: in another language, or by asking for another alternative of its choice.
func (ch *Checker) asksOtherwise(x *net.Expression, d doubt) bool {
	for e := range xpath.Preorder(x.XPath) {
		switch e := e.(type) {
		case *xpath.Opaque:
			return strings.Contains(e.Text, d.path.Last().Name)
		case *xpath.Path:
			isOtherArm := func(l leg) bool {
				return l.to != d.path && l.to.Parent() == d.path.Parent() && isArm(l.to) && isArm(d.path)
			}
			if !d.several && slices.ContainsFunc(routeOf(x, e).legs, isOtherArm) {
				return true
			}
		}
	}
	return false
}

func isArm(p net.AccessPath) bool { return p.Cardinality().Tied && p.Occurs().Alternative }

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

// apply returns an expression with what the supposition tells put in, and whether that is anything.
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

// applyToVariable takes a variable to hold any of its definitions that is about the path.
func (s supposition) applyToVariable(p net.AccessPath, e xpath.Expr, depth int) (xpath.Expr, bool) {
	for _, c := range s.definitions[p] {
		if depth == 0 || s.spent() {
			break
		}
		var supposed xpath.Expr
		var told bool
		switch {
		case c.Conversion != nil:
			supposed, told = s.apply(c.Conversion, c.Conversion.XPath, depth-1)
		case c.Expression != nil:
			supposed, told = s.apply(c.Expression, c.Expression.XPath, depth-1)
		default:
			supposed, told = s.applyToVariable(c.Move, e, depth-1)
		}
		if told {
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
	call, told := &xpath.Call{Prefix: e.Prefix, Name: e.Name}, false
	for _, arg := range e.Args {
		supposed, changed := s.apply(x, arg, depth)
		call.Args, told = append(call.Args, supposed), told || changed
	}
	// A vendor's function, such as upper-case, is taken to make nothing of nothing.
	if told && !s.strict() && len(call.Args) == 1 && net.Volatile(call) {
		return call.Args[0], true
	}
	return call, told
}

func (s supposition) applyToBinary(x *net.Expression, e *xpath.Binary, depth int) (xpath.Expr, bool) {
	apply := s.apply
	if e.Op == xpath.And || e.Op == xpath.Or {
		apply = s.applyToTest
	}
	left, toldLeft := apply(x, e.X, depth)
	right, toldRight := apply(x, e.Y, depth)
	if toldLeft != toldRight && slices.Contains(comparisons, e.Op) {
		told, other := e.X, &right
		if toldRight {
			told, other = e.Y, &left
		}
		value, known := xpath.Constant(*other)
		if count, sure := s.nodes(x, told); sure && count == 0 && (!known || value.Kind != xpath.BooleanKind) {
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
	return &xpath.Binary{Op: e.Op, X: left, Y: right}, toldLeft || toldRight
}

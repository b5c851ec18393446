package xslt

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// branch joins the results of the two sides of an element's test. If the test is constant, it
// runs only one side.
func (r *runner) branch(e *xmldoc.Element, f frame, yes, no func() Content) Content {
	var g guard
	if test := r.parse(e, e.Get("test")); test != nil {
		ev := evaluator{r, e, f}
		if v := ev.value(test); v.expr != nil {
			if outcome, known := xpath.Constant(v.expr); known && outcome.AsBoolean() {
				return yes()
			} else if known {
				return no()
			}
		}
		g = ev.guard(test)
	}
	return r.counted(either(yes(), no(), g))
}

// guard recognises the ways in which stylesheets ask whether a node is there, or has any text.
func (ev evaluator) guard(test xpath.Expr) guard {
	if p := ev.pathOf(test); p != nil {
		return guard{blankIfFalse: []*InputPath{p.holder()}, exists: p.existence()}
	}
	switch e := test.(type) {
	case *xpath.Call:
		switch {
		case len(e.Args) != 1:
		case e.Name == "not", e.Name == "empty":
			return ev.guard(e.Args[0]).negated()
		case e.Name == "boolean", e.Name == "exists", e.Name == "count":
			return ev.guard(e.Args[0])
		case e.Name == "string", e.Name == "string-length", e.Name == "normalize-space":
			return guard{blankIfFalse: ev.guard(e.Args[0]).blankIfFalse}
		}
	case *xpath.Binary:
		return ev.binaryGuard(e)
	}
	return guard{}
}

// existence returns the path whose presence a test of p asks for. It returns nil for text(),
// since an element that exists may still have no text.
func (p *InputPath) existence() *InputPath {
	if p.kind == textNode {
		return nil
	}
	return p.holder()
}

func (ev evaluator) pathOf(e xpath.Expr) *InputPath {
	switch e.(type) {
	case *xpath.Path, *xpath.Variable:
		return ev.value(e).only()
	}
	return nil
}

func (ev evaluator) binaryGuard(e *xpath.Binary) guard {
	if e.Op == xpath.And || e.Op == xpath.Or {
		x, y := ev.guard(e.X), ev.guard(e.Y)
		if e.Op == xpath.Or {
			return both(x.negated(), y.negated()).negated()
		}
		return both(x, y)
	}
	text, isText := e.Y.(*xpath.Literal)
	number, isNumber := e.Y.(*xpath.Number)
	call, isCall := e.X.(*xpath.Call)
	measures := isCall && (call.Name == "count" || call.Name == "string-length")
	switch g := ev.guard(e.X); {
	case isText && text.Value == "" && !measures && (!isCall || call.Name == "string" || call.Name == "normalize-space") && (e.Op == xpath.Ne || e.Op == xpath.Eq):
		if g = (guard{blankIfFalse: g.blankIfFalse}); e.Op == xpath.Eq {
			return g.negated()
		}
		return g
	case !measures || !isNumber:
	case number.Value == 0 && (e.Op == xpath.Gt || e.Op == xpath.Ne), number.Value == 1 && e.Op == xpath.Ge:
		return g
	case number.Value == 0 && (e.Op == xpath.Eq || e.Op == xpath.Le), number.Value == 1 && e.Op == xpath.Lt:
		return g.negated()
	}
	return guard{}
}

// both returns the guard of "x and y". If that test is false, either side may have failed, so
// only the paths that both sides show to be blank are surely blank.
func both(x, y guard) guard {
	return guard{
		blankIfFalse: lists.Distinct(slices.Concat(lists.Filter(x.blankIfFalse, y.isBlankIfFalse), lists.Filter(y.blankIfFalse, x.isBlankIfFalse))),
		blankIfTrue:  slices.Concat(x.blankIfTrue, y.blankIfTrue),
	}
}

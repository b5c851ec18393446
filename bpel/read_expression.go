package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func (r *reader) condition(e *xmldoc.Element) *ast.Expression {
	return r.requiredExpression(e, "condition")
}

func (r *reader) requiredExpression(parent *xmldoc.Element, name string) *ast.Expression {
	if expression := r.expression(parent, name); expression != nil {
		return expression
	}
	return r.missing(parent, "<"+name+">")
}

// missing stands in for an expression, which only an abstract process may omit.
func (r *reader) missing(e *xmldoc.Element, what string) *ast.Expression {
	if !r.process.Abstract {
		r.errorf(e.Pos, "<%s> needs a %s", e.Local, what)
	}
	return opaqueValue(e.Pos)
}

// expression reads a child element, or the attribute of that name that BPEL4WS
// has in its place. It returns nil if there is neither.
func (r *reader) expression(parent *xmldoc.Element, name string) *ast.Expression {
	return r.bind(cmp.Or(parent.Child(name), parent), r.rawExpression(parent, name))
}

func (r *reader) rawExpression(parent *xmldoc.Element, name string) *ast.Expression {
	if e := r.child(parent, name); e != nil {
		return r.parseText(e)
	}
	if text := parent.Get(name); text != "" {
		return r.parse(parent, text, func(at source.Pos) source.Pos { return parent.ValuePos(name, at) })
	}
	return nil
}

func (r *reader) parseText(e *xmldoc.Element) *ast.Expression {
	if isOpaque(e) {
		return opaqueValue(e.Pos)
	}
	expression := r.parse(e, e.Text(), e.TextPos)
	expression.Pos = e.Pos
	return expression
}

// parse reads the text of an expression. The function locate maps a position in the text to one
// in the file.
func (r *reader) parse(e *xmldoc.Element, text string, locate func(source.Pos) source.Pos) *ast.Expression {
	expression := &ast.Expression{Text: source.Shortf("%s", foldSpace(text)), Pos: e.Pos}
	if text == dialect.Opaque || expression.Text == "" && r.process.Abstract {
		return opaqueValue(e.Pos)
	}
	language := dialect.LanguageOf(e, r.root)
	tree, err := xpath.Parse(text, source.Pos{Line: 1, Column: 1}, r.process.File)
	if err == nil && language.IsXPath() {
		expression.XPath = comparingBooleans(language, tree)
		r.noteXPath2(e, language, tree)
		return expression
	}
	foreign := xpath.NewOpaque(strings.TrimSpace(text))
	if expression.XPath = foreign; language == dialect.JavaScript {
		foreign.Reads = scriptVariables(text)
	}
	cause := source.DiagnosticsOf(err)
	at := func() source.Pos {
		pos := locate(cause[0].Pos)
		pos.Composed = e.Pos.Composed
		return pos
	}
	switch {
	case source.IsPastLimit(err) && language.IsXPath():
		r.exceedsLimit(at(), "%s", cause[0].Message)
	case err == nil || language != dialect.XPath1 || isXPath2(text):
		r.assumef(e.Pos, "%.60q is not XPath 1.0, so it may have any value", expression.Text)
	case r.process.Abstract || isTimer(e):
		r.warnf(at(), "%s; it may have any value", cause[0].Message)
	default:
		r.errorf(at(), "%s", cause[0].Message)
	}
	return expression
}

func foldSpace(text string) string {
	var folded strings.Builder
	for word := range strings.FieldsSeq(text) {
		folded.WriteString(" ")
		folded.WriteString(word)
	}
	return strings.TrimPrefix(folded.String(), " ")
}

// isTimer reports whether an element's expression is a time, on whose value no
// verdict depends.
func isTimer(e *xmldoc.Element) bool {
	return slices.Contains([]string{"for", "until", "repeatEvery", "wait", "onAlarm"}, e.Local)
}

func isOpaque(e *xmldoc.Element) bool { return e.Get("opaque") == "yes" }

// opaqueValue returns an expression whose value is unknown, and may differ each time it is
// evaluated.
func opaqueValue(pos source.Pos, reads ...xpath.Expr) *ast.Expression {
	return &ast.Expression{Text: "opaque", Pos: pos, XPath: &xpath.Call{Prefix: "bpel", Name: "opaque", Args: reads}}
}

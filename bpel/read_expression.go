package bpel

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/bpel/xpath"
	"github.com/troth-verify/troth/internal/dialect"
	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/xmldoc"
)

var firstCharacter = source.Pos{Line: 1, Column: 1}

func (r *reader) condition(e *xmldoc.Element) *Expression {
	return r.requiredExpression(e, "condition")
}

func (r *reader) requiredExpression(parent *xmldoc.Element, name string) *Expression {
	if expression := r.expression(parent, name); expression != nil {
		return expression
	}
	return r.missing(parent, "<"+name+">")
}

// missing stands in for an expression, which only an abstract process may omit.
func (r *reader) missing(e *xmldoc.Element, what string) *Expression {
	if !r.process.Abstract {
		r.errorf(e.Pos, "<%s> needs a %s", e.Local, what)
	}
	return opaqueValue(e.Pos)
}

// expression reads a child element, or the attribute of that name that BPEL4WS
// has in its place. It returns nil if there is neither.
func (r *reader) expression(parent *xmldoc.Element, name string) *Expression {
	return r.bind(parent, r.rawExpression(parent, name))
}

func (r *reader) rawExpression(parent *xmldoc.Element, name string) *Expression {
	if e := r.child(parent, name); e != nil {
		return r.parseText(e)
	}
	if text := parent.Get(name); text != "" {
		return r.parse(parent, text, func(at source.Pos) source.Pos { return parent.ValuePos(name, at) })
	}
	return nil
}

func (r *reader) parseText(e *xmldoc.Element) *Expression {
	if isOpaque(e) {
		return opaqueValue(e.Pos)
	}
	expression := r.parse(e, e.Text(), e.TextPos)
	expression.Pos = e.Pos
	return expression
}

// parse reads the text of an expression. Locate maps a place in the text to one in the file.
func (r *reader) parse(e *xmldoc.Element, text string, locate func(source.Pos) source.Pos) *Expression {
	expression := &Expression{Text: foldSpace(text), Pos: e.Pos}
	if text == dialect.Opaque || expression.Text == "" && r.process.Abstract {
		return opaqueValue(e.Pos)
	}
	language := dialect.LanguageOf(e, r.root)
	tree, err := xpath.Parse(text, firstCharacter, r.process.File)
	if err == nil && language != dialect.OtherLanguage {
		expression.XPath = tree
		return expression
	}
	expression.XPath = xpath.NewOpaque(expression.Text)
	cause, bad := errors.AsType[source.Diagnostics](err)
	switch {
	case !bad || language != dialect.XPath1 || xpath2Syntax().MatchString(text):
		r.assumef(e.Pos, "%.60q is not XPath 1.0, so it may have any value", expression.Text)
	case r.process.Abstract || isTimer(e):
		r.warnf(locate(cause[0].Pos), "%s; it may have any value", cause[0].Message)
	default:
		r.errorf(locate(cause[0].Pos), "%s", cause[0].Message)
	}
	return expression
}

func foldSpace(text string) string { return strings.Join(strings.Fields(text), " ") }

// isTimer reports whether an element's expression is a time, on whose value no
// verdict depends.
func isTimer(e *xmldoc.Element) bool {
	return slices.Contains([]string{"for", "until", "repeatEvery", "wait", "onAlarm"}, e.Local)
}

// xpath2Syntax matches what engines with XPath 2.0 accept although the process
// does not declare it.
var xpath2Syntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)\bif\s*\(.*\)\s*then\b.*\belse\b|\b(for|some|every|let)\s+\$|\*:\pL|/\(|` +
		`\s(eq|ne|lt|le|gt|ge|idiv|is|to|union|intersect|except|instance\s+of|(cast|castable|treat)\s+as)\s`)
})

func isOpaque(e *xmldoc.Element) bool { return e.Get("opaque") == "yes" }

// opaqueValue is a value that may be a new one each time.
func opaqueValue(pos source.Pos) *Expression {
	return &Expression{Text: "opaque", Pos: pos, XPath: &xpath.Call{Prefix: "bpel", Name: "opaque"}}
}

// bind gives each way to read a variable the form $variable.part/steps.
func (r *reader) bind(holder *xmldoc.Element, expression *Expression) *Expression {
	if expression == nil {
		return nil
	}
	expression.XPath = xpath.Rewrite(expression.XPath, func(e xpath.Expr) xpath.Expr {
		switch e := e.(type) {
		case *xpath.Variable:
			r.bindVariable(e)
		case *xpath.Opaque:
			for _, v := range e.Reads {
				r.bindVariable(v)
			}
			// The others are bound inside the expression.
			e.Reads = slices.DeleteFunc(e.Reads, func(v *xpath.Variable) bool { _, ok := r.variables.find(v.Name); return !ok })
		case *xpath.Path:
			if start, ok := e.Start.(*xpath.Path); ok && start.Start != nil {
				return &xpath.Path{Start: start.Start, Steps: slices.Concat(start.Steps, e.Steps)}
			}
		case *xpath.Call:
			return r.bindCall(holder, e)
		}
		return e
	})
	return expression
}

func (r *reader) bindCall(holder *xmldoc.Element, call *xpath.Call) xpath.Expr {
	args, literal := literalArguments(call)
	switch {
	case call.Name == "getVariableData" && literal:
		if selection := r.variableData(args); selection != nil {
			return selection.expr()
		}
	case call.Name == "getVariableProperty" && literal && len(args) == 2:
		if selection := r.property(holder.Pos, args[0], r.resolve(holder, args[1])); selection.Property.Local == "" {
			return selection.expr()
		}
	}
	if (call.Name == "getVariableData" || call.Name == "getVariableProperty") && len(call.Args) > 0 {
		// Its value is unknown, but not which variable it reads.
		if name, ok := call.Args[0].(*xpath.Literal); ok {
			call.Args[0] = &xpath.Variable{Name: r.variable(name.Value)}
		}
	}
	return call
}

// bindVariable also mends a name with a dot, which the standard forbids.
func (r *reader) bindVariable(v *xpath.Variable) {
	if _, ok := r.variables.find(v.Name); !ok && v.Part != "" {
		whole := v.Name + "." + v.Part
		if _, ok := r.variables.find(whole); ok {
			v.Name, v.Part = whole, ""
		}
	}
	v.Name = r.variable(v.Name)
}

func literalArguments(call *xpath.Call) (args []string, ok bool) {
	for _, arg := range call.Args {
		literal, ok := arg.(*xpath.Literal)
		if !ok {
			return nil, false
		}
		args = append(args, strings.TrimSpace(literal.Value))
	}
	return args, true
}

// variableData reads the arguments of getVariableData: a variable, then a part,
// a query or both. It returns nil if they are something else.
func (r *reader) variableData(args []string) *Selection {
	if len(args) == 2 && strings.Contains(args[1], "/") {
		args = []string{args[0], "", args[1]}
	}
	if len(args) == 0 || len(args) > 3 {
		return nil
	}
	args = slices.Concat(args, []string{"", ""})
	selection := &Selection{Variable: r.variable(args[0]), Part: args[1]}
	if args[2] != "" {
		selection.Query = relative(r.bind(r.root, &Expression{XPath: parseOrOpaque(args[2])}).XPath)
	}
	return selection
}

// expr returns the expression that selects the same nodes.
func (s *Selection) expr() xpath.Expr {
	variable := &xpath.Variable{Name: s.Variable, Part: s.Part}
	if s.Query == nil {
		return variable
	}
	if path, ok := s.Query.(*xpath.Path); ok && path.Start == nil {
		return &xpath.Path{Start: variable, Steps: path.Steps}
	}
	return &xpath.Call{Prefix: "bpel", Name: "query", Args: []xpath.Expr{variable, s.Query}}
}

// relative drops the root element from an absolute query. It returns nil for a
// query that selects the root itself.
func relative(query xpath.Expr) xpath.Expr {
	path, ok := query.(*xpath.Path)
	if !ok || path.Start != nil {
		return query
	}
	steps := slices.Clone(path.Steps)
	if path.Absolute && len(steps) > 0 && steps[0].Axis == xpath.Child {
		steps[0] = xpath.Step{Axis: xpath.Self, Name: "node()", Predicates: steps[0].Predicates}
	}
	if len(steps) > 0 && steps[0].Axis == xpath.Self && steps[0].Name == "node()" && steps[0].Predicates == nil {
		steps = steps[1:]
	}
	if len(steps) == 0 {
		return nil
	}
	return &xpath.Path{Steps: steps}
}

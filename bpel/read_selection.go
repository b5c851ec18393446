package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// bind resolves the variables of an expression, and rewrites each way to read one to the form
// $variable.part/steps. So getVariableData('in', 'p', '/order/id') becomes $in.p/id.
func (r *reader) bind(holder *xmldoc.Element, expression *ast.Expression) *ast.Expression {
	if expression == nil {
		return nil
	}
	prefixes := holder
	expression.XPath = xpath.Rewrite(expression.XPath, func(e xpath.Expr) xpath.Expr {
		switch e := e.(type) {
		case *xpath.Variable:
			r.bindVariable(holder, e)
		case *xpath.Opaque:
			// What is not declared is a variable of the expression's own.
			e.Reads = slices.DeleteFunc(e.Reads, func(v *xpath.Variable) bool { return !r.bindVariable(holder, v) })
		case *xpath.Path:
			if start, ok := e.Start.(*xpath.Path); ok && start.Start != nil {
				joined := &xpath.Path{Start: start.Start, Steps: slices.Concat(start.Steps, e.Steps)}
				put(&r.process.Info.OneNode, xpath.Expr(joined), r.process.Info.OneNode[start])
				return joined
			}
		case *xpath.Call:
			if e.Name == "getVariableProperty" {
				prefixes = nil // the alias brings those of its own file
			}
			return r.bindCall(holder, e)
		}
		return e
	})
	r.checkPaths(prefixes, expression.Pos, expression.XPath)
	r.checkCapture(expression)
	return expression
}

func (r *reader) bindCall(holder *xmldoc.Element, call *xpath.Call) xpath.Expr {
	if plain := r.inXPath(holder, call); plain != nil {
		return plain
	}
	args, literal := literalArguments(call)
	switch {
	case call.Name == "getVariableData" && literal:
		if selection := r.variableData(holder, args); selection != nil {
			selected := selection.Expr()
			path, _ := selected.(*xpath.Path)
			put(&r.process.Info.OneNode, selected, path)
			return selected
		}
	case call.Name == "getVariableProperty" && literal && len(args) == 2:
		if selection := r.property(holder, args[0], r.resolve(holder, args[1])); selection.Property.Local == "" {
			return selection.Expr()
		}
	}
	if (call.Name == "getVariableData" || call.Name == "getVariableProperty") && len(call.Args) > 0 {
		// Its value is unknown, but not which variable it reads.
		if name, ok := call.Args[0].(*xpath.Literal); ok {
			call.Args[0] = r.selectionOf(holder, name.Value, "").Variable
		}
	}
	for _, arg := range call.Args {
		// Many functions of vendors take a variable by its name.
		if name, ok := arg.(*xpath.Literal); ok && call.Prefix != "" {
			put(&r.process.Info.References, arg, r.findVariable(holder, name.Value))
		}
	}
	return call
}

// bindVariable reports whether a variable is declared. It also finds one with a
// dot in its name, which the standard forbids.
func (r *reader) bindVariable(holder *xmldoc.Element, v *xpath.Variable) bool {
	declared := r.findVariable(holder, v.Name)
	if declared == nil {
		if declared = r.findVariable(holder, v.Name+"."+v.Part); declared != nil {
			v.Part = ""
		}
	}
	return r.reference(v, declared)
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
func (r *reader) variableData(holder *xmldoc.Element, args []string) *ast.Selection {
	if len(args) == 2 && strings.ContainsAny(args[1], "/:[") {
		args = []string{args[0], "", args[1]}
	}
	if len(args) == 0 || len(args) > 3 {
		return nil
	}
	args = slices.Concat(args, []string{"", ""})
	selection := r.selectionOf(holder, args[0], args[1])
	if args[2] != "" {
		query, refusal := ast.ParseQuery(args[2], r.process.File, holder.Pos)
		r.limitError = cmp.Or(r.limitError, refusal)
		selection.Query = ast.Relative(r.bind(holder, &ast.Expression{XPath: query}).XPath)
	}
	return selection
}

package bpel

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// inXPath returns plain XPath for those of Oracle's functions that only select or count nodes,
// or else nil. So ora:countNodes('in', 'p', '/order/line') is count($in.p/line).
func (r *reader) inXPath(holder *xmldoc.Element, call *xpath.Call) xpath.Expr {
	if call.Prefix == "" || len(call.Args) == 0 {
		return nil
	}
	switch last := len(call.Args) - 1; call.Name {
	case "countNodes":
		if nodes := r.nodesNamed(holder, call.Args); nodes != nil {
			return &xpath.Call{Name: "count", Args: []xpath.Expr{nodes}}
		}
	case "getNodes":
		return r.nodesNamed(holder, call.Args)
	case "getElement":
		if path, ok := r.nodesNamed(holder, call.Args[:last]).(*xpath.Path); ok && len(path.Steps) > 0 {
			step := &path.Steps[len(path.Steps)-1]
			step.Predicates = append(step.Predicates, call.Args[last])
			return path
		}
	case "getNodeValue":
		if last == 0 {
			return &xpath.Call{Name: "string", Args: call.Args}
		}
	}
	return nil
}

// nodesNamed reads arguments that name nodes as those of getVariableData do, or one that
// is a path itself. It returns nil for any others.
func (r *reader) nodesNamed(holder *xmldoc.Element, args []xpath.Expr) xpath.Expr {
	if texts, literal := literalArguments(&xpath.Call{Args: args}); literal {
		if selection := r.variableData(holder, texts); selection != nil {
			return selection.Expr()
		}
	}
	if len(args) == 1 {
		switch args[0].(type) {
		case *xpath.Path, *xpath.Variable:
			return args[0]
		}
	}
	return nil
}

// editingFunctions change the nodes that their first arguments name.
var editingFunctions = []string{"addChildNode", "appendToList", "copyList", "mergeChildNodes", "setNodeValue"}

// sideEffects returns a write for each variable that a function in the source of a copy changes.
func (r *reader) sideEffects(e *xmldoc.Element, from ast.From) (edits []ast.Copy) {
	if from.Expression == nil {
		return nil
	}
	for node := range xpath.Preorder(from.Expression.XPath) {
		call, ok := node.(*xpath.Call)
		if !ok || call.Prefix == "" || len(call.Args) < 2 || !slices.Contains(editingFunctions, call.Name) {
			continue
		}
		for first := range xpath.Preorder(call.Args[0]) {
			if changed := r.process.Info.References[first]; changed != nil {
				target := &xpath.Variable{}
				if v, ok := first.(*xpath.Variable); ok {
					target.Part = v.Part
				}
				r.reference(target, changed)
				edit := unknownWrite(e.Pos, &ast.Selection{Variable: target}, []xpath.Expr{call})
				edit.Kind = ast.Edit
				edits = append(edits, edit)
				break
			}
		}
	}
	return edits
}

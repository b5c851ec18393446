package bpel

import (
	"regexp"
	"slices"
	"sync"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var (
	// dataAccess captures the verb and the strings that its arguments start with.
	dataAccess = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\b([gs]et)VariableData\s*\(((?:\s*"(?:[^"\\]|\\.)*"\s*[,)])+)`)
	})
	javaString = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"((?:[^"\\]|\\.)*)"\s*([,)])`) })
)

// java reads embedded Java as an assign that writes unknown values to what its setVariableData
// calls name.
func (r *reader) java(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.assumef(e.Pos, "the embedded code is taken to end without a fault, and to write only what its setVariableData calls name")
	assign := &ast.Assign{Standard: head}
	var reads []xpath.Expr
	written := map[string]bool{}
	for _, access := range dataAccess().FindAllStringSubmatch(e.Text(), -1) {
		var args []string
		for _, arg := range javaString().FindAllStringSubmatch(access[2], -1) {
			if access[1] == "get" || arg[2] == "," { // the last argument of a write is its value
				args = append(args, arg[1])
			}
		}
		selection := r.variableData(e, args)
		if selection == nil || r.process.Info.References[selection.Variable] == nil {
			continue
		}
		if access[1] == "set" {
			written[selection.Variable.Name] = true
			assign.Copies = append(assign.Copies, unknownWrite(e.Pos, selection, slices.Clip(reads)))
		} else if !written[selection.Variable.Name] {
			written[selection.Variable.Name] = true
			reads = append(reads, selection.Variable)
		}
	}
	return assign
}

// processField is how Oracle's JavaScript names a variable: process.order or process["order"].
var processField = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\bprocess\s*(?:\.\s*([\pL_][\pL\d_]*)|\[\s*["']([^"']+)["']\s*\])`)
})

// scriptVariables lists the variables that some JavaScript names, in the order of their first use.
func scriptVariables(text string) (variables []*xpath.Variable) {
	seen := map[string]bool{}
	for _, field := range processField().FindAllStringSubmatch(text, -1) {
		if name := field[1] + field[2]; !seen[name] {
			seen[name], variables = true, append(variables, &xpath.Variable{Name: name})
		}
	}
	return variables
}

// javaScript reads a script as an assign to every variable that it names, since a script can
// write through any reference.
func (r *reader) javaScript(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.assumef(e.Pos, "the script is taken to end without a fault, and to write only the variables that it names as process.NAME")
	assign := &ast.Assign{Standard: head}
	var reads []xpath.Expr
	for _, v := range scriptVariables(e.InnerText()) {
		if r.bindVariable(e, v) {
			reads = append(reads, v)
		}
	}
	for _, v := range reads {
		edit := unknownWrite(e.Pos, &ast.Selection{Variable: v.(*xpath.Variable)}, reads)
		edit.Kind = ast.Edit
		assign.Copies = append(assign.Copies, edit)
	}
	return assign
}

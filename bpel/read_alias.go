package bpel

import (
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// checkAliases warns of each property alias that a correlation uses and that names a node which
// the schema of its message lacks. It warns once for each alias.
func (r *reader) checkAliases() {
	checked := map[*wsdl.Definition]bool{}
	check := func(uses []ast.Correlation, messageOf func(ast.Correlation) ast.QName) {
		for _, use := range uses {
			set := r.process.Info.Sets[use.Set]
			if set == nil {
				continue
			}
			for _, property := range set.Properties {
				message := messageOf(use)
				if alias := r.process.Definitions.Alias(xmldoc.Name(property), wsdl.DataType{Message: xmldoc.Name(message)}); alias != nil && !checked[alias] {
					checked[alias] = true
					r.checkAlias(use.Pos, alias, property, &ast.Variable{Name: message.Local, MessageType: message})
				}
			}
		}
	}
	operation := func(m ast.Message) ast.Operation { return r.process.Info.Operations[m.PartnerLink] }
	for activity := range ast.Preorder(r.process) {
		switch a := activity.(type) {
		case *ast.Reply:
			if a.FaultName == (ast.QName{}) {
				check(a.Correlations, func(ast.Correlation) ast.QName { return operation(a.Message).Output })
			}
		case *ast.Invoke:
			check(a.Correlations, func(use ast.Correlation) ast.QName {
				if use.Pattern == ast.Response {
					return operation(a.Message).Output
				}
				return operation(a.Message).Input
			})
		}
		for _, m := range ast.Inbound(activity) {
			check(m.Correlations, func(ast.Correlation) ast.QName { return operation(m.Message).Input })
		}
	}
}

func (r *reader) checkAlias(pos source.Pos, alias *wsdl.Definition, property ast.QName, message *ast.Variable) {
	selection, _ := r.process.Alias(message, property)
	path, ok := selection.Expr().(*xpath.Path)
	if !ok {
		return
	}
	if cause := r.whyMissing(nil, message, selection.Variable, path); cause != "" {
		r.warnOfPath(pos, "the alias of %s for %s (%s, line %d) selects nothing in valid data, so this correlation fails: the schema %s",
			property.Local, message.Name, filepath.Base(alias.File.Path), alias.Pos.Line, cause)
	}
}

package bpel

import (
	"cmp"
	"fmt"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// checkPaths warns of each path in an expression that the schema of its variable
// does not have. It is no error, since engines do not hold data to its schema.
// The holder declares the prefixes; if it is nil, namespaces are not compared.
func (r *reader) checkPaths(holder *xmldoc.Element, pos source.Pos, expression xpath.Expr) {
	for e := range xpath.Preorder(expression) {
		if path, ok := e.(*xpath.Path); ok {
			if start, ok := path.Start.(*xpath.Variable); ok {
				r.checkPath(holder, pos, start, path)
			}
		}
	}
}

func (r *reader) checkPath(holder *xmldoc.Element, pos source.Pos, start *xpath.Variable, path *xpath.Path) {
	variable := r.process.Info.References[start]
	if variable == nil {
		return
	}
	if cause := r.whyMissing(holder, variable, start, path); cause != "" {
		r.warnOfPath(pos, "%s selects nothing in valid data, since the schema %s", path, cause)
	}
}

func (r *reader) warnOfPath(pos source.Pos, format string, args ...any) {
	r.warnings = append(r.warnings, source.Diagnostic{
		File: r.process.FileOf(pos), Pos: pos, Severity: source.Warning, Rule: ast.UndeclaredPath, Message: source.Shortf(format, args...),
	})
}

// whyMissing returns what the schema of a variable has in place of a path, with
// advice, or "" if the path may select something.
func (r *reader) whyMissing(holder *xmldoc.Element, variable *ast.Variable, start *xpath.Variable, path *xpath.Path) string {
	of, steps := r.process.TypeOfPart(variable, start.Part), r.namedSteps(holder, path.Steps)
	miss := r.contents.Miss(of, steps)
	// Some engines let a path begin with the element itself.
	if miss != nil && miss.Step == 0 && steps[0].Local == of.Element.Local {
		steps = steps[1:]
		miss = r.contents.Miss(of, steps)
	}
	if miss == nil {
		return ""
	}
	name, parent := steps[miss.Step].Local, start.String()
	if miss.Step > 0 {
		parent = steps[miss.Step-1].Local
	}
	switch {
	case miss.Elsewhere && miss.Space == "":
		return fmt.Sprintf("has %q in no namespace; write it with no prefix", name)
	case miss.Elsewhere:
		return fmt.Sprintf("has %q in the namespace %s; give it a prefix for that", name, miss.Space)
	}
	suggestion := ""
	if r.comparisons += len(miss.Siblings); r.comparisons <= maxComparisons {
		suggestion = source.Suggest(name, miss.Siblings)
	}
	return fmt.Sprintf("has no %q in %s%s", name, parent, cmp.Or(suggestion, "; fix the path or the schema"))
}

// maxComparisons bounds the names that are searched for suggestions in one process.
const maxComparisons = 100_000

// namedSteps returns the steps of a path up to the first that does not name a child.
func (r *reader) namedSteps(holder *xmldoc.Element, steps []xpath.Step) (named []wsdl.Step) {
	for _, step := range steps {
		switch {
		case !step.IsNamed():
			return named
		case step.Axis == xpath.Child:
			named = append(named, wsdl.Step{Local: step.Name, Spaces: r.spacesOf(holder, step.Prefix)})
		case step.Axis == xpath.Attribute && step.Prefix == "": // xsi:type and its like need no declaration
			return append(named, wsdl.Step{Local: "@" + step.Name})
		default:
			return named
		}
	}
	return named
}

// spacesOf returns the namespaces that the prefix of a step may stand for, or nil for any.
func (r *reader) spacesOf(holder *xmldoc.Element, prefix string) []string {
	if holder == nil {
		return nil
	}
	space, declared := holder.Namespace(prefix)
	switch {
	case prefix != "" && !declared:
		return nil
	case prefix != "":
		return []string{space}
	case !ast.Lacks(r.process.Engine, ast.MatchesAnyNamespace):
		return nil
	case dialect.LanguageOf(holder, r.root) == dialect.XPath1 && ast.Lacks(r.process.Engine, ast.UsesDefaultNamespace):
		return []string{""}
	}
	return []string{"", space} // XPath 2.0 has a default namespace
}

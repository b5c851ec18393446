package lint

import (
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var expressionElements = []string{
	"condition", "transitionCondition", "joinCondition", "for", "until", "repeatEvery",
	"startCounterValue", "finalCounterValue", "branches", "from", "to", "query",
}

// parse returns the expression in an element, or nil if it is not XPath 1.0.
func (c *checker) parse(e *element) xpath.Expr {
	if e == nil || !c.standard() || !hasText(e) || dialect.LanguageOf(e, c.root) != dialect.XPath1 {
		return nil
	}
	expression, _ := xpath.Parse(e.Text(), e.Pos, c.Document.File) // the reader reports bad XPath
	return expression
}

// checkExpressions has the rules about XPath.
func (c *checker) checkExpressions() {
	c.checkLanguage(c.root)
	for e := range c.all(expressionElements...) {
		c.checkLanguage(e)
		switch expression := c.parse(e); {
		case expression == nil:
		case e.Local == "joinCondition":
			c.checkJoin(e, expression)
		default:
			c.checkStart(e, expression)
			c.checkUses(e, expression)
		}
	}
	for loop := range c.all("forEach") {
		c.checkCounter(loop)
	}
}

func (c *checker) checkLanguage(e *element) {
	for _, attribute := range []string{"expressionLanguage", "queryLanguage"} {
		if uri := value(e, attribute); !c.supports(dialect.LanguageNamed(uri)) {
			c.report(4, e, "an engine that does not support the language %q must reject the process", uri)
		}
	}
}

func (c *checker) supports(language dialect.Language) bool {
	return language.IsXPath() || language == dialect.JavaScript && ast.Has(c.Engine, ast.RunsJavaScript)
}

// checkStart checks where an expression's paths start.
func (c *checker) checkStart(e *element, expression xpath.Expr) {
	switch {
	case e.Local == "query", e.Has("variable"): // text beside a variable breaks SA00032
	case e.Local == "to" && !startsWithVariable(expression):
		c.report(33, e, "the expression of a <to> must start with a variable")
	case needsContext(expression):
		c.report(27, e, "%.60q has a path that starts at no variable; is a $ missing, or are quotes?", strings.TrimSpace(e.Text()))
	}
}

func startsWithVariable(e xpath.Expr) bool {
	switch e := e.(type) {
	case *xpath.Filter:
		return startsWithVariable(e.X)
	case *xpath.Path:
		return startsWithVariable(e.Start)
	case *xpath.Binary:
		return e.Op == xpath.Union && startsWithVariable(e.X)
	}
	_, ok := e.(*xpath.Variable)
	return ok
}

// needsContext finds a location path outside all predicates.
func needsContext(e xpath.Expr) bool {
	switch e := e.(type) {
	case *xpath.Path:
		return e.Start == nil || needsContext(e.Start)
	case *xpath.Filter:
		return needsContext(e.X)
	case *xpath.Negation:
		return needsContext(e.X)
	case *xpath.Binary:
		return needsContext(e.X) || needsContext(e.Y)
	case *xpath.Call:
		return slices.ContainsFunc(e.Args, needsContext)
	}
	return false
}

// isStandardCall reports whether a function is one of WS-BPEL's.
func isStandardCall(in *element, call *xpath.Call) bool {
	space, _ := in.Namespace(call.Prefix)
	return call.Prefix != "" && dialect.Of(space) != dialect.Other
}

// needsProcess reports whether a query uses a variable or one of WS-BPEL's functions.
func (c *checker) needsProcess(query *element) bool {
	for e := range xpath.Preorder(c.parse(query)) {
		_, isVariable := e.(*xpath.Variable)
		if call, ok := e.(*xpath.Call); isVariable || ok && isStandardCall(query, call) {
			return true
		}
	}
	return false
}

func (c *checker) checkUses(at *element, expression xpath.Expr) {
	for e := range xpath.Preorder(expression) {
		switch e := e.(type) {
		case *xpath.Variable:
			if dotted := c.Scopes.Lookup(at, scopes.Variable, e.Name+"."+e.Part); dotted.Element == nil && !strings.Contains(e.Name, ":") {
				c.checkPart(at, e.Name, e.Part, c.useVariable(at, e.Name))
			}
		case *xpath.Call:
			switch {
			case e.Name == "getVariableProperty" && isStandardCall(at, e):
				c.checkPropertyCall(at, e.Args)
			case e.Name == "doXslTransform" && isStandardCall(at, e):
				c.checkTransformCall(at, e.Args)
			case at.Parent.Local == "variable" && varies(e) && c.aroundStart[at.Parent.Parent.Parent]:
				c.report(26, at, "%s may give each start activity another value; it cannot initialise a variable here", e.Name)
			}
		}
	}
}

// varies recognises the vendors' clocks and generators by their names.
func varies(call *xpath.Call) bool {
	name := strings.ToLower(call.Name)
	return name == "now" || slices.ContainsFunc([]string{"current", "random", "uuid", "guid"}, func(mark string) bool { return strings.Contains(name, mark) })
}

func quoted(e xpath.Expr) (string, bool) {
	if literal, ok := e.(*xpath.Literal); ok {
		return literal.Value, true
	}
	return "", false
}

// isQName uses the grammar of a step, which is a qualified name at its simplest.
func isQName(text string) bool {
	e, _ := xpath.Parse(text, source.Pos{}, "")
	path, ok := e.(*xpath.Path)
	return ok && len(path.Steps) == 1 && !strings.ContainsAny(text, "/@*([ ") && !strings.Contains(text, "::") && text[0] != '.'
}

func (c *checker) checkPropertyCall(at *element, args []xpath.Expr) {
	var texts []string
	for _, arg := range args {
		if text, ok := quoted(arg); ok {
			texts = append(texts, text)
		}
	}
	switch {
	case len(args) != 2 || len(texts) != 2:
		c.report(30, at, "getVariableProperty takes two quoted strings")
	case !isQName(texts[1]):
		c.report(31, at, "%q is not the qualified name of a property", texts[1])
	default:
		property, _ := at.Resolve(texts[1])
		c.needProperty(at, property, c.useVariable(at, texts[0]))
	}
}

func (c *checker) checkTransformCall(at *element, args []xpath.Expr) {
	if len(args) == 0 || len(args)%2 == 1 {
		c.report(40, at, "doXslTransform takes a style sheet, a source, and then names and values in pairs")
	}
	for i := 0; i < len(args); i += 2 {
		switch text, ok := quoted(args[i]); {
		case i == 0 && !ok:
			c.report(39, at, "the style sheet of doXslTransform must be a quoted string")
		case i > 0 && !isQName(text):
			c.report(41, at, "argument %d of doXslTransform must be a qualified name in quotes", i+1)
		}
	}
}

func (c *checker) checkJoin(at *element, expression xpath.Expr) {
	incoming := map[string]bool{}
	for target := range at.Parent.Named("target") {
		incoming[target.Get("linkName")] = true
	}
	for e := range xpath.Preorder(expression) {
		switch e := e.(type) {
		case *xpath.Variable:
			if name := strings.TrimPrefix(e.String(), "$"); !incoming[name] {
				c.report(73, at, "the join condition reads $%s, which is no incoming link of its activity", name)
			}
		case *xpath.Call:
			if isStandardCall(at, e) {
				c.report(28, at, "a join condition must not call %s; a link's status is $name", e.Name)
			}
		case *xpath.Path:
			c.report(73, at, "a join condition is made of the statuses of links, each written $name")
		}
	}
}

// constant returns the number in an element, if it depends on nothing.
func (c *checker) constant(e *element) (float64, bool) {
	expression := c.parse(e)
	if expression == nil {
		return 0, false
	}
	v, known := xpath.Constant(expression)
	return v.AsNumber(), known
}

func (c *checker) checkCounter(loop *element) {
	var bounds []float64
	for _, e := range []*element{loop.Child("startCounterValue"), loop.Child("finalCounterValue")} {
		switch n, known := c.constant(e); {
		case known && n >= 0 && n <= math.MaxUint32 && n == math.Trunc(n):
			bounds = append(bounds, n)
		case known:
			c.report(74, e, "a counter's bound must be a whole number from 0 to %d", uint32(math.MaxUint32))
		}
	}
	branches := loop.Child("completionCondition").Child("branches")
	if n, known := c.constant(branches); known && len(bounds) == 2 && n > max(bounds[1]-bounds[0]+1, 0) {
		c.report(75, branches, "the <forEach> waits for %.0f branches, but has only %.0f", n, max(bounds[1]-bounds[0]+1, 0))
	}
}

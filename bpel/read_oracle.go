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

// oracleDeclarations are read with their parent, or have no bearing on a verdict.
var oracleDeclarations = []string{
	"skipCondition", "inlineSubProcess", "inlineSubProcesses", "for", "until", "conversationId",
	"property", "inputProperty", "outputProperty", "toProperties", "fromProperties", "toHeaders", "fromHeaders",
	"preAssert", "preAsserts", "postAssert", "postAsserts",
}

func isOracleDeclaration(e *xmldoc.Element) bool {
	return e.Space == dialect.OracleSpace && (slices.Contains(oracleDeclarations, e.Local) || e.Local == "exec" && e.Has("import") || isNestedAssert(e))
}

func oracleChild(e *xmldoc.Element, name string) *xmldoc.Element {
	for _, child := range e.Children {
		if child.Space == dialect.OracleSpace && child.Local == name {
			return child
		}
	}
	return nil
}

// oracleActivity returns nil for an element that it does not know.
func (r *reader) oracleActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	switch e.Local {
	case "checkpoint", "dehydrate", "removeEntity":
		return &ast.Empty{Standard: head}
	case "validate":
		return r.validate(e, head)
	case "exec":
		return r.java(e, head)
	case "js":
		return r.javaScript(e, head)
	case "bindEntity", "createEntity":
		return r.entity(e, head)
	case "assert":
		return &ast.Assert{Standard: head, Assertion: r.assertion(e)}
	case "replay":
		return r.replay(e, head)
	case "signal":
		return &ast.Signal{Standard: head, Label: r.required(e, "label"), ToMaster: r.isMaster(e, "to")}
	case "receiveSignal":
		return &ast.ReceiveSignal{Standard: head, Label: r.required(e, "label"), FromMaster: r.isMaster(e, "from")}
	case "call":
		return r.call(e, head)
	case "flowN":
		one := &ast.Expression{Text: "1", Pos: e.Pos, XPath: &xpath.Number{Value: 1}}
		loop := &ast.ForEach{Standard: head, Parallel: true, Start: one, Final: r.requiredExpression(e, "N")}
		r.loopBody(e, loop, r.required(e, "indexVariable"))
		return loop
	}
	return nil
}

// isMaster reads the other end of a signal.
func (r *reader) isMaster(e *xmldoc.Element, attribute string) bool {
	side := r.required(e, attribute)
	if !slices.Contains([]string{"", "master", "details", "detail"}, side) {
		r.errorf(e.Pos, "%s must be master or details, not %.40q", attribute, side)
	}
	return side == "master"
}

// replay runs the scope of that name again, or else the nearest one. It returns nil
// where there is no scope to run, as in the process's own handlers.
func (r *reader) replay(e *xmldoc.Element, head ast.Standard) ast.Activity {
	if len(r.running) == 0 {
		return nil
	}
	scope := r.running[len(r.running)-1]
	if name := e.Get("scope"); name != "" {
		for _, around := range r.running {
			if around.Name == name {
				scope = around
			}
		}
		if scope.Name != name && name == r.process.Name {
			return nil
		} else if scope.Name != name {
			r.warnf(e.Pos, "no scope around this replay is named %s; it is taken to replay the nearest one, of line %d", name, scope.Pos.Line)
		}
	}
	scope.Replayed, head.Element = true, "replay"
	return &ast.Replay{Standard: head, Scope: scope}
}

// entity gives a variable the data that a service keeps under some keys.
func (r *reader) entity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	var reads []xpath.Expr
	for key := range e.Named("key") {
		reads = append(reads, r.bind(key, r.parseText(key)).XPath)
	}
	if from := e.Child("from"); from != nil {
		reads = append(reads, readBy(r.from(from))...)
	}
	fetch := unknownWrite(e.Pos, r.selectionOf(e, r.required(e, "variable"), ""), nil)
	fetch.From.Expression.XPath = &xpath.Call{Prefix: "bpelx", Name: e.Local, Args: reads}
	return &ast.Assign{Standard: head, Copies: []ast.Copy{fetch}}
}

// readBy returns the expression that the source of a copy evaluates, if it has one.
func readBy(from ast.From) []xpath.Expr {
	switch {
	case from.Selection != nil:
		return []xpath.Expr{from.Selection.Expr()}
	case from.Expression != nil:
		return []xpath.Expr{from.Expression.XPath}
	}
	return nil
}

// oracleExpression reads an element or, as in BPEL4WS, an attribute. It may return nil.
func (r *reader) oracleExpression(e *xmldoc.Element, name string) *ast.Expression {
	if child := oracleChild(e, name); child != nil && strings.TrimSpace(child.Text()) != "" {
		return r.bind(child, r.parseText(child))
	}
	if text := dialect.OracleAttribute(e, name); text != "" {
		return r.bind(e, r.parse(e, text, func(source.Pos) source.Pos { return e.Pos }))
	}
	return nil
}

// skipped wraps an activity in an if, so that it runs only if its skipCondition is false.
func skipped(a ast.Activity, condition *ast.Expression) ast.Activity {
	if condition == nil {
		return a
	}
	unless := &ast.Expression{
		Text:  "not(" + condition.Text + ")",
		Pos:   condition.Pos,
		XPath: &xpath.Call{Name: "not", Args: []xpath.Expr{condition.XPath}},
	}
	head := takeLinks(a.Head())
	head.Element = "skipCondition"
	return &ast.If{Standard: head, Branches: []ast.Branch{{Pos: condition.Pos, Condition: unless, Body: a}}}
}

// foreignOperation reads what a vendor allows in an assign beside copies.
func (r *reader) foreignOperation(e *xmldoc.Element) []ast.Copy {
	if isDeclaration(e) {
		return nil
	}
	part := func(name string) *xmldoc.Element { return cmp.Or(e.Child(name), r.child(e, name)) }
	if to := cmp.Or(part("to"), part("target")); to != nil && e.Space == dialect.OracleSpace {
		edit := ast.Copy{Pos: e.Pos, Kind: ast.Edit, From: ast.From{Pos: e.Pos, Expression: opaqueValue(e.Pos)}, To: r.to(to)}
		if from := part("from"); from != nil {
			edit.From = r.from(from)
		}
		return []ast.Copy{edit}
	}
	extension := r.extension(e, r.implied(e))
	if extension.Activities != nil {
		r.attached = append(r.attached, extension)
		return nil
	}
	r.assumef(e.Pos, "the extension <%s> is taken to do no more than write the variables that it names", e.Local)
	var copies []ast.Copy
	for _, v := range extension.Mentions {
		target := &xpath.Variable{}
		r.reference(target, v)
		copies = append(copies, unknownWrite(e.Pos, &ast.Selection{Variable: target}, nil))
	}
	return copies
}

func unknownWrite(pos source.Pos, target *ast.Selection, reads []xpath.Expr) ast.Copy {
	return ast.Copy{Pos: pos, From: ast.From{Pos: pos, Expression: opaqueValue(pos, reads...)}, To: ast.To{Pos: pos, Selection: target}, InsertMissingToData: true}
}

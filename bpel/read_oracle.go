package bpel

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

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
}

func isOracleDeclaration(e *xmldoc.Element) bool {
	return e.Space == dialect.OracleSpace && (slices.Contains(oracleDeclarations, e.Local) || e.Local == "exec" && e.Has("import"))
}

func oracleChild(e *xmldoc.Element, name string) *xmldoc.Element {
	for _, child := range e.Children {
		if child.Space == dialect.OracleSpace && child.Local == name {
			return child
		}
	}
	return nil
}

func oracleAttribute(e *xmldoc.Element, name string) string {
	for _, a := range e.Attributes {
		if a.Space == dialect.OracleSpace && a.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// oracleActivity returns nil for an element that it does not know.
func (r *reader) oracleActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	switch e.Local {
	case "checkpoint", "dehydrate":
		return &ast.Empty{Standard: head}
	case "validate":
		return r.validate(e, head)
	case "exec":
		return r.java(e, head)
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

// oracleExpression reads an element or, as in BPEL4WS, an attribute. It may return nil.
func (r *reader) oracleExpression(e *xmldoc.Element, name string) *ast.Expression {
	if child := oracleChild(e, name); child != nil && strings.TrimSpace(child.Text()) != "" {
		return r.bind(child, r.parseText(child))
	}
	if text := oracleAttribute(e, name); text != "" {
		return r.bind(e, r.parse(e, text, func(source.Pos) source.Pos { return e.Pos }))
	}
	return nil
}

// skipped runs an activity unless the condition holds.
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

// withTimeout makes a receive with a timeout a pick whose alarm throws.
func (r *reader) withTimeout(e *xmldoc.Element, receive *ast.Receive) ast.Activity {
	timer := ast.Timer{For: r.oracleExpression(e, "for"), Until: r.oracleExpression(e, "until")}
	if timer == (ast.Timer{}) || receive.CreateInstance {
		return receive
	}
	return &ast.Pick{
		Standard: receive.Standard,
		Messages: []ast.OnMessage{{Pos: e.Pos, Message: receive.Message, Payload: receive.Payload, Body: &ast.Empty{Standard: r.implied(e)}, Correlations: receive.Correlations}},
		Alarms:   []ast.OnAlarm{{Pos: e.Pos, Timer: timer, Body: &ast.Throw{Standard: r.implied(e), FaultName: ast.QName{Space: dialect.OracleSpace, Local: "timeout"}}}},
	}
}

// inboundHeaders returns the variables that headers and properties fill.
func (r *reader) inboundHeaders(e *xmldoc.Element) (variables []*ast.Ident) {
	names := []string{vendorAttribute(e, "headerVariable"), vendorAttribute(e, "outputHeaderVariable")}
	for _, child := range e.Children {
		if child.Space == dialect.OracleSpace && slices.Contains([]string{"fromProperties", "fromHeaders", "property", "outputProperty"}, child.Local) {
			for inner := range child.Preorder() {
				names = append(names, inner.Get("variable"))
			}
		}
	}
	for name := range strings.FieldsSeq(strings.Join(names, " ")) {
		variables = append(variables, r.useVariable(e, name))
	}
	return variables
}

// outboundMentions returns the variables that a vendor's headers, properties and
// assertions may read as a message is sent.
func (r *reader) outboundMentions(e *xmldoc.Element) (variables []*ast.Variable) {
	mention := func(text string) {
		names := strings.Fields(text)
		for _, v := range xpath.NewOpaque(text).Reads {
			names = append(names, v.Name)
		}
		for _, name := range names {
			if v := r.findVariable(e, name); v != nil {
				variables = append(variables, v)
			}
		}
	}
	for _, a := range e.Attributes {
		if a.Space != "" {
			mention(a.Value)
		}
	}
	for _, child := range e.Children {
		if r.own(child) || isAnnotation(child) {
			continue
		}
		for inner := range child.Preorder() {
			mention(inner.Text())
			for _, a := range inner.Attributes {
				mention(a.Value)
			}
		}
	}
	return variables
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

var (
	// dataAccess captures the verb and the strings that its arguments start with.
	dataAccess = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\b([gs]et)VariableData\s*\(((?:\s*"(?:[^"\\]|\\.)*"\s*[,)])+)`)
	})
	javaString = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"((?:[^"\\]|\\.)*)"\s*([,)])`) })
)

// java makes embedded code an assign to what its setVariableData calls name.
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

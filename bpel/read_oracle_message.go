package bpel

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Oracle adds timeouts, assertions, properties and headers to the activities that send and receive.

// withTimeout makes a receive with a timeout a pick whose alarm throws.
func (r *reader) withTimeout(e *xmldoc.Element, receive *ast.Receive) ast.Activity {
	timer := ast.Timer{For: r.oracleExpression(e, "for"), Until: r.oracleExpression(e, "until")}
	if timer == (ast.Timer{}) {
		return receive
	}
	if cause := r.whyIgnored(timer, receive); cause != "" {
		r.warnf(e.Pos, "Oracle ignores this timeout, since %s; the receive waits with no limit", cause)
		return receive
	}
	timer.Lapses = true
	return &ast.Pick{
		Standard: receive.Standard,
		Messages: []ast.OnMessage{{Pos: e.Pos, Message: receive.Message, Payload: receive.Payload, Body: &ast.Empty{Standard: r.implied(e)}, Correlations: receive.Correlations}},
		Alarms:   []ast.OnAlarm{{Pos: e.Pos, Timer: timer, Body: &ast.Throw{Standard: r.implied(e), FaultName: ast.QName{Space: dialect.OracleSpace, Local: "timeout"}}}},
	}
}

// whyIgnored returns why the engine sets no timer for a receive, if the file shows that.
func (r *reader) whyIgnored(timer ast.Timer, receive *ast.Receive) string {
	expression := cmp.Or(timer.For, timer.Until)
	value, constant := xpath.Constant(expression.XPath)
	length, isDuration := ast.ParseDuration(r.process.Engine, value.AsString(), 365*ast.Day, 30*ast.Day)
	// The date alone tells most deadlines that are past, also those with no seconds.
	date, _, _ := strings.Cut(value.AsString(), "T")
	deadline, isDeadline := ast.ParseDeadline(value.AsString())
	day, isDate := ast.ParseDeadline(date)
	switch {
	case receive.CreateInstance:
		return "the receive starts the instance"
	case !constant:
		r.assumef(expression.Pos, "the timeout %s is taken to be valid and still to come; Oracle ignores one that is not", expression.Text)
		return ""
	case timer.For != nil && !isDuration:
		return expression.Text + " is not a duration such as 'PT30S'"
	case timer.For != nil && length < 0:
		return expression.Text + " is negative"
	case timer.For != nil:
		return ""
	case !isDate:
		return expression.Text + " is not a date such as '2030-01-31T12:00:00'"
	case isDeadline && time.Until(deadline) < 0, time.Until(day) < -2*ast.Day:
		return expression.Text + " is past"
	}
	return ""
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

// outboundMentions returns the variables that a vendor's headers and
// other additions may read as a message is sent.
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
		if r.own(child) || isAnnotation(child) || child.Local == "fromProperties" || child.Local == "outputProperty" {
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

// outboundProperties reads the values that the engine evaluates for an adapter, such as a file's name.
func (r *reader) outboundProperties(e *xmldoc.Element) (values []ast.From) {
	names := []string{"toProperty", "inputProperty"}
	if e.Local == "reply" {
		names = append(names, "property")
	}
	for _, property := range oracleItems(e, "toProperties", names...) {
		if value := r.from(property); property.Get("variable") != "" || value.Expression != nil {
			values = append(values, value)
		}
	}
	return values
}

// oracleItems lists Oracle's children with some names. BPEL4WS has them directly in the
// activity, and WS-BPEL 2.0 in a list.
func oracleItems(e *xmldoc.Element, list string, names ...string) (items []*xmldoc.Element) {
	for _, child := range e.Children {
		switch {
		case child.Space != dialect.OracleSpace:
		case child.Local == list:
			items = append(items, oracleItems(child, "", names...)...)
		case slices.Contains(names, child.Local):
			items = append(items, child)
		}
	}
	return items
}

// assertions reads those of one kind, preAssert or postAssert.
func (r *reader) assertions(e *xmldoc.Element, kind string) (list []ast.Assertion) {
	for _, item := range oracleItems(e, kind+"s", kind, "assert") {
		if item.Local == kind || kind == "postAssert" && isNestedAssert(item) {
			list = append(list, r.assertion(item))
		}
	}
	return list
}

// isNestedAssert reports whether an element is an assert inside an activity, which is a postAssert.
func isNestedAssert(e *xmldoc.Element) bool {
	return e.Local == "assert" && (e.Parent.Local == "invoke" || e.Parent.Local == "receive")
}

// assertion reads one of Oracle's assertions. One that names no fault raises the engine's:
// assertFailure, preAssertFailure or postAssertFailure.
func (r *reader) assertion(e *xmldoc.Element) ast.Assertion {
	a := ast.Assertion{Pos: e.Pos, FaultName: cmp.Or(r.qname(e, "faultName"), ast.QName{Space: dialect.OracleSpace, Local: e.Local + "Failure"})}
	if a.Condition = r.oracleExpression(e, "expression"); a.Condition == nil {
		a.Condition = r.requiredExpression(e, "expression")
	}
	return a
}

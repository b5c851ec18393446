package interpreter

import (
	_ "embed" // for Definitions
	"fmt"
	"html"
	"strings"
)

// Definitions is the WSDL that every process imports as definitions.wsdl.
//
//go:embed definitions.wsdl
var Definitions string

const (
	namespaces = ` targetNamespace="urn:test" xmlns:tns="urn:test" xmlns:xsd="http://www.w3.org/2001/XMLSchema"` +
		` xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable"`
	prologue = `<import namespace="urn:test" location="definitions.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>` +
		`<partnerLinks><partnerLink name="P" partnerLinkType="tns:link" myRole="me" partnerRole="you"/></partnerLinks>`
	aDay = "'P1D'"
)

// XML writes a process with one activity a line, and gives each its Line.
func XML(process *Activity) string {
	w := &writer{line: 1}
	process.Line = 1
	w.printf(`<process name="Test"%s%s>%s`, attribute("suppressJoinFailure", process.Suppress), namespaces, prologue)
	w.scope(process)
	w.printf("</process>\n")
	return w.String()
}

type writer struct {
	strings.Builder
	line, depth int
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

func (w *writer) around(element string, needed bool, content func()) {
	if needed {
		w.printf("<%s>", element)
		content()
		w.printf("</%s>", element)
	}
}

func (w *writer) expression(element string, e *Expr) {
	w.around(element, e != nil, func() {
		e.line = w.line
		w.WriteString(strings.ReplaceAll(html.EscapeString(e.String()), "&#39;", "'"))
	})
}

func attribute(name, value string) string {
	if value == "" {
		return ""
	}
	return fmt.Sprintf(` %s="%s"`, name, value)
}

func flag(name string, set bool) string {
	return attribute(name, map[bool]string{true: "yes"}[set])
}

func (v *Variable) attribute(name string) string {
	if v == nil {
		return ""
	}
	return attribute(name, v.Name)
}

func (v *Variable) typed(message, element string) string {
	switch {
	case v == nil:
		return ""
	case v.Type == Message:
		return attribute(message, "tns:message")
	case v.Type == Record:
		return attribute(element, "tns:record")
	}
	return attribute("type", "xsd:"+string(v.Type))
}

func (a *Activity) attributes() string {
	all := attribute("name", a.Name) + attribute("suppressJoinFailure", a.Suppress) + attribute("faultName", a.Fault) +
		flag("createInstance", a.Creates) + flag("isolated", a.Isolated)
	if a.Operation != "" {
		all += ` partnerLink="P"` + attribute("operation", a.Operation)
	}
	if a.Exchange != nil {
		all += attribute("messageExchange", a.Exchange.Name)
	}
	switch a.Kind {
	case Invoke:
		return all + a.Variable.attribute("inputVariable") + a.Output.attribute("outputVariable")
	case Throw:
		return all + a.Variable.attribute("faultVariable")
	case Catch:
		return all + a.Variable.attribute("faultVariable") + a.Variable.typed("faultMessageType", "faultElement")
	case OnEvent:
		return all + a.Variable.attribute("variable") + a.Variable.typed("messageType", "element")
	case ForEach:
		return all + a.Variable.attribute("counterName") + attribute("parallel", map[bool]string{true: "yes", false: "no"}[a.Parallel])
	case CompensateScope:
		return all + attribute("target", a.Target.Name)
	default:
		return all + a.Variable.attribute("variable")
	}
}

func (w *writer) activities(all ...*Activity) {
	w.depth++
	for _, a := range all {
		w.line++
		a.Line = w.line
		w.printf("\n%s<%s%s>", strings.Repeat("  ", w.depth), a.Kind, a.attributes())
		w.links(a)
		w.around("correlations", a.Initiate != "", func() {
			w.printf(`<correlation set="c" initiate="%s"%s/>`, a.Initiate, attribute("pattern", map[bool]string{true: "request"}[a.Output != nil]))
		})
		w.content(a)
		w.printf("</%s>", a.Kind)
	}
	w.depth--
}

func (w *writer) links(a *Activity) {
	w.around("targets", a.Targets != nil, func() {
		w.expression("joinCondition", a.Join)
		for _, l := range a.Targets {
			w.printf(`<target linkName="%s"/>`, l.Name)
		}
	})
	w.around("sources", a.Sources != nil, func() {
		for _, l := range a.Sources {
			w.printf(`<source linkName="%s">`, l.Name)
			w.expression("transitionCondition", l.Condition)
			w.printf("</source>")
		}
	})
	w.around("links", a.Links != nil, func() {
		for _, l := range a.Links {
			w.printf(`<link name="%s"/>`, l.Name)
		}
	})
}

func (w *writer) content(a *Activity) {
	switch a.Kind {
	case Assign:
		for _, c := range a.Copies {
			w.copy(c)
		}
	case Scope:
		w.scope(a)
	case If:
		w.branches(a)
	case While:
		w.expression("condition", a.Conditions[0])
		w.activities(a.Children...)
	case RepeatUntil:
		w.activities(a.Children...)
		w.expression("condition", a.Conditions[0])
	case ForEach:
		w.expression("startCounterValue", a.First)
		w.expression("finalCounterValue", a.Last)
		w.around("completionCondition", a.Branches > 0, func() {
			w.printf("<branches%s>%d</branches>", flag("successfulBranchesOnly", a.SuccessfulOnly), a.Branches)
		})
		w.activities(a.Children...)
	case Wait, OnAlarm:
		w.printf("<%s>%s</%[1]s>", map[bool]string{false: "for", true: "repeatEvery"}[a.Repeats], aDay)
		fallthrough
	default:
		w.activities(a.Children...)
	}
}

func (w *writer) branches(a *Activity) {
	for i, branch := range a.Children {
		content := func() { w.expression("condition", a.Conditions[i]); w.activities(branch) }
		switch i {
		case 0:
			content()
		case len(a.Conditions):
			w.around("else", true, func() { w.activities(branch) })
		default:
			w.around("elseif", true, content)
		}
	}
}

// copy names a variable or a part by attributes, and all else by XPath.
func (w *writer) copy(c Copy) {
	side := func(element string, e *Expr) {
		if e.Op != read || strings.Contains(e.Access.Path, "/") {
			w.expression(element, e)
			return
		}
		w.printf("<%s%s%s/>", element, e.Access.attribute("variable"), attribute("part", strings.TrimPrefix(e.Access.Path, ".")))
	}
	w.around("copy", true, func() { side("from", c.From); side("to", &Expr{Op: read, Access: c.To}) })
}

func (w *writer) scope(s *Activity) {
	w.around("messageExchanges", s.DeclaresExchange, func() { w.printf(`<messageExchange name="%s"/>`, s.Name) })
	w.around("variables", s.Variables != nil, func() {
		for _, v := range s.Variables {
			w.printf("<variable%s%s>", v.attribute("name"), v.typed("messageType", "element"))
			w.expression("from", v.Initial)
			w.printf("</variable>")
		}
	})
	w.around("correlationSets", s.DeclaresSet, func() { w.printf(`<correlationSet name="c" properties="tns:id"/>`) })
	w.around("faultHandlers", s.Catches != nil, func() { w.activities(s.Catches...) })
	w.around("compensationHandler", s.Compensation != nil, func() { w.activities(s.Compensation) })
	w.around("terminationHandler", s.Termination != nil, func() { w.activities(s.Termination) })
	w.around("eventHandlers", s.Events != nil, func() { w.activities(s.Events...) })
	w.activities(s.Children...)
}

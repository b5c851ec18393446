package bpeltest

import (
	"cmp"
	"fmt"
	"html"
	"regexp"
	"strings"
)

const header = `<process name="Test" targetNamespace="urn:test" xmlns:tns="urn:test" xmlns:ext="urn:troth:labels"` +
	` xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:xsd="http://www.w3.org/2001/XMLSchema"` +
	` xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:vendor="urn:vendor">` +
	`<extensions><extension namespace="urn:troth:labels" mustUnderstand="no"/></extensions>`

// XML returns a process in the notation as WS-BPEL 2.0.
func XML(text string) string {
	w := &writer{line: 1, declared: map[string]bool{}}
	w.sequence(Parse(text))
	return fmt.Sprintf("%s<partnerLinks>%s</partnerLinks><variables>%s</variables>%s</process>\n", header, &w.links, &w.variables, &w.body)
}

type writer struct {
	links, variables, body strings.Builder
	declared               map[string]bool
	line                   int
	begun                  bool
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(&w.body, format, args...) }

func (w *writer) declare(in *strings.Builder, key, declaration string) {
	if !w.declared[key] {
		w.declared[key] = true
		in.WriteString(declaration)
	}
}

func (w *writer) party(name string) string {
	if name != "self" {
		w.declare(&w.links, name, `<partnerLink name="`+name+`" partnerLinkType="tns:link" myRole="me" partnerRole="you"/>`)
	}
	return name
}

func (w *writer) variable(attribute, name string) string {
	if name == "" {
		return ""
	}
	w.declare(&w.variables, "$"+name, `<variable name="`+name+`" element="tns:data"/>`)
	return fmt.Sprintf(` %s="%s"`, attribute, name)
}

var reference = regexp.MustCompile(`\$(\w+)`)

func (w *writer) xpath(element, text string) string {
	for _, match := range reference.FindAllStringSubmatch(text, -1) {
		w.variable("", match[1])
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", element, html.EscapeString(text))
}

func (w *writer) message(s *Statement, attribute string) string {
	return fmt.Sprintf(` partnerLink="%s" operation="%s"%s`, w.party(s.Arg(0)), s.Arg(1), w.variable(attribute, s.Arg(2)))
}

func (w *writer) sequence(statements []*Statement) {
	w.printf("<sequence>")
	for _, s := range statements {
		w.statement(s)
	}
	w.printf("<empty/></sequence>")
}

// open writes a start tag on the statement's line.
func (w *writer) open(s *Statement, element, attributes string) {
	w.reach(s)
	if s.Name != "" {
		attributes += ` name="` + s.Name + `"`
	}
	w.printf("<%s%s>", element, attributes)
}

func (w *writer) reach(s *Statement) {
	for ; w.line < s.Line; w.line++ {
		w.printf("\n")
	}
}

func (w *writer) leaf(s *Statement, element, attributes, content string) {
	w.open(s, element, attributes)
	w.printf("%s</%s>", content, element)
}

// block writes an element with a body between two pieces of XML.
func (w *writer) block(s *Statement, element, attributes, before, after string) {
	w.open(s, element, attributes)
	w.printf("%s", before)
	w.sequence(s.Body)
	w.printf("%s</%s>", after, element)
}

func (w *writer) branches(s *Statement, element string) {
	w.open(s, element, "")
	if s.Rest != "" {
		w.printf(`<links><link name="%s"/></links>`, strings.Join(s.args, `"/><link name="`))
	}
	for _, branch := range s.Body {
		w.statement(branch)
	}
	w.printf("</%s>", element)
}

// scope writes the handler after the body, which is not the schema's order, so
// that each keeps its line.
func (w *writer) scope(s *Statement) {
	w.open(s, "scope", "")
	w.sequence(s.Body)
	if h := s.Else; h != nil {
		around := func(outer, element, attributes, before, after string) {
			w.printf("<%s>", outer)
			w.block(h, element, attributes, before, after)
			w.printf("</%s>", outer)
		}
		switch h.Word {
		case "catch":
			around("faultHandlers", h.Word, oops, "", "")
		case "catchAll":
			around("faultHandlers", h.Word, "", "", "")
		case "deadline":
			around("eventHandlers", "onAlarm", "", duration(h)+"<scope>", "</scope>")
		case "event":
			around("eventHandlers", "onEvent", w.message(h, "variable")+` element="tns:data"`, "<scope>", "</scope>")
		default:
			w.block(h, "compensationHandler", "", "", "")
		}
	}
	w.printf("</scope>")
}

func (w *writer) label(s *Statement, kind, attributes string) {
	w.reach(s)
	w.printf("<extensionActivity><ext:%s-label%s/></extensionActivity>", kind, attributes)
}

const oops = ` faultName="tns:oops"`

func duration(s *Statement) string { return "<for>'" + cmp.Or(s.Arg(0), "P1D") + "'</for>" }

func (w *writer) statement(s *Statement) {
	switch s.Word {
	case "var":
		w.declare(&w.variables, "$"+s.Arg(0), `<variable name="`+s.Arg(0)+`" type="xsd:`+s.Arg(1)+`"/>`)
		return
	case "receive":
		attributes := w.message(s, "variable")
		if !w.begun {
			attributes += ` createInstance="yes"`
		}
		w.leaf(s, s.Word, attributes, "")
	case "reply":
		w.leaf(s, s.Word, w.message(s, "variable"), "")
	case "invoke":
		w.leaf(s, s.Word, w.message(s, "inputVariable")+w.variable("outputVariable", s.Arg(3)), "")
	case "set":
		var copies string
		for _, c := range s.copies() {
			copies += "<copy>" + w.xpath("from", c[1]) + w.xpath("to", "$"+c[0]) + "</copy>"
		}
		w.leaf(s, "assign", "", copies)
	case "wait":
		w.leaf(s, s.Word, "", duration(s))
	case "throw":
		w.leaf(s, s.Word, oops, "")
	case "empty", "exit", "compensate":
		w.leaf(s, s.Word, "", "")
	case "xml":
		w.reach(s)
		w.printf("%s", s.Rest)
	case "commit", "fulfil", "recover", "red", "green", "start", "end":
		w.mark(s)
		return
	default:
		w.begun = true
		w.structure(s)
	}
	w.begun = true
}

func (w *writer) mark(s *Statement) {
	id := ` commitment-ID="` + s.Arg(0) + `"`
	switch s.Word {
	case "commit":
		id += fmt.Sprintf(` debtor="%s" creditor="%s"`, w.party(s.Arg(1)), w.party(s.Arg(2)))
		if s.Arg(3) != "" {
			id += ` operation="` + s.Arg(3) + `"`
		}
		w.label(s, "commitment", id)
	case "fulfil":
		w.label(s, "fulfillment", id)
	case "recover":
		w.label(s, "recovery", id)
	case "red":
		w.label(s, "trace", ` service-name="`+w.party(s.Arg(0))+`" behavior-type="0"`)
	case "green":
		w.label(s, "trace", ` service-name="`+w.party(s.Arg(0))+`" behavior-type="1"`)
	default:
		w.label(s, s.Word, "")
	}
}

func (w *writer) structure(s *Statement) {
	switch s.Word {
	case "if":
		w.open(s, s.Word, "")
		w.printf("%s", w.xpath("condition", s.Rest))
		w.sequence(s.Body)
		for branch := s.Else; branch != nil; branch = branch.Else {
			w.structure(branch)
		}
		w.printf("</if>")
	case "elseif", "while":
		w.block(s, s.Word, "", w.xpath("condition", s.Rest), "")
	case "until":
		w.block(s, "repeatUntil", "", "", w.xpath("condition", s.Rest))
	case "else":
		w.block(s, s.Word, "", "", "")
	case "scope":
		w.scope(s)
	case "foreach", "parallel":
		attributes := ` counterName="round" parallel="` + map[string]string{"foreach": "no", "parallel": "yes"}[s.Word] + `"`
		w.block(s, "forEach", attributes, w.xpath("startCounterValue", "1")+w.xpath("finalCounterValue", s.Rest)+"<scope>", "</scope>")
	case "source":
		var condition string
		if _, text, ok := strings.Cut(s.Rest, " "); ok {
			condition = w.xpath("transitionCondition", text)
		}
		w.block(s, "sequence", "", `<sources><source linkName="`+s.Arg(0)+`">`+condition+"</source></sources>", "")
	case "target":
		w.block(s, "sequence", ` suppressJoinFailure="yes"`, `<targets><target linkName="`+s.Arg(0)+`"/></targets>`, "")
	case "pick", "flow":
		w.branches(s, s.Word)
	case "on":
		w.block(s, "onMessage", w.message(s, "variable"), "", "")
	case "alarm":
		w.block(s, "onAlarm", "", duration(s), "")
	case "branch":
		w.reach(s)
		w.sequence(s.Body)
	default:
		panic(fmt.Sprintf("line %d: unknown statement %q", s.Line, s.Word))
	}
}

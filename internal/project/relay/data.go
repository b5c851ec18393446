package relay

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A scope has what $in and $initial stand for: the message at hand, and the first request.
type scope struct{ in, initial variable }

func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	// reference is a string literal, or a variable with its part and the first step after that.
	reference    = pattern(`'[^']*'|"[^"]*"|\$([\pL\d_-]+)(?:\.([\pL\d_.-]+))?(\s*/\s*(?:[\pL\d_.:-]+|\*))?`)
	prefixed     = pattern(`([\pL_][\pL\d_.-]*):[\pL_*]`)
	eventContent = pattern(`/\w+:business-event\s*/\s*\w+:content\s*/\s*`)
	stylesheet   = pattern(`(?s)^xslt\(\s*([^,'"]+?)\s*,(.*)\)$`)
)

// of returns the XPath of a part.
func (v variable) of(part string) string {
	if v.event || part == "" {
		return "$" + v.name
	}
	return "$" + v.name + "." + part
}

// rewrite translates an expression of a Mediator to BPEL, where $in.body/order/id becomes
// $in.body/id. It also returns the parts that the expression reads. The last result is false if
// it reads anything but messages, such as a header or a property.
func rewrite(text string, variables map[string]variable) (_ string, reads []string, complete bool) {
	complete = true
	text = reference().ReplaceAllStringFunc(text, func(match string) string {
		groups := reference().FindStringSubmatch(match)
		v, known := variables[groups[1]]
		switch part := groups[2]; {
		case groups[1] == "":
			return match
		case !known || part == "" || strings.HasPrefix(part, "property.") || strings.HasPrefix(part, "header."):
			complete = false
			return match
		default:
			reads = append(reads, v.of(part))
			return v.of(part)
		}
	})
	return text, lists.Distinct(reads), complete
}

// anyValue returns an expression for an unknown value that may be made from some others.
func anyValue(reads ...string) string { return "bpelx:routed(" + strings.Join(reads, ", ") + ")" }

// expression returns a <condition> or a <from> for some XPath in an element.
func (d *draft) expression(name string, e *xmldoc.Element, text string, s scope) *node {
	rewritten, reads, complete := rewrite(text, map[string]variable{"in": s.in, "initial": s.initial})
	if _, err := xpath.Parse(rewritten, e.Pos, d.path); err != nil || !complete || strings.Contains(rewritten, ":business-event") {
		rewritten = anyValue(reads...)
	}
	return withPrefixes(element(name, e.Pos).withText(rewritten), e)
}

// withPrefixes declares on a node the prefixes that its text uses, as an element of the user's
// file declares them.
func withPrefixes(n *node, e *xmldoc.Element) *node {
	for _, prefix := range lists.Distinct(lists.Map(prefixed().FindAllStringSubmatch(n.text, -1), func(groups []string) string { return groups[1] })) {
		if space, declared := e.Namespace(prefix); declared && !slices.Contains([]string{"xml", "bpel", "bpelx"}, prefix) {
			n.set("xmlns:"+prefix, space)
		}
	}
	return n
}

// partsOf returns the parts of a variable, or nil if they are not known. That of an event has no name.
func (d *draft) partsOf(v variable) (parts []*xmldoc.Element) {
	if v.event {
		return []*xmldoc.Element{{}}
	}
	if message := d.definitions.Find(wsdl.Message, v.message); message != nil {
		return slices.AppendSeq([]*xmldoc.Element{}, message.Named("part"))
	}
	return nil
}

// prepare applies the transforms and assigns inside an element to the message at hand. It
// returns the variable with the result, and the activity that fills it, which may be nil.
func (d *draft) prepare(e *xmldoc.Element, s scope, wanted variable) (variable, *node) {
	var transforms, assigns []*xmldoc.Element
	for step := range e.Named("transform") {
		transforms = slices.AppendSeq(transforms, step.Named("part"))
	}
	for step := range e.Named("assign") {
		assigns = slices.AppendSeq(assigns, step.Named("copy"))
	}
	assigns = lists.Filter(assigns, func(c *xmldoc.Element) bool {
		_, _, toMessage := rewrite(c.Get("target"), map[string]variable{"out": wanted})
		return toMessage && strings.HasPrefix(c.Get("target"), "$out.")
	})
	unchanged := transforms == nil && assigns == nil
	if alike := wanted.message == s.in.message || wanted.message.Local == "" || s.in.message.Local == ""; unchanged && alike && wanted.event == s.in.event {
		return s.in, nil
	}

	out, assign := d.declare("out", wanted), element("assign", e.Pos)
	target := func(at *xmldoc.Element, text string) *node {
		rewritten, _, _ := rewrite(text, map[string]variable{"out": out})
		return withPrefixes(element("to", at.Pos).withText(rewritten), at)
	}
	transformed := func(part string) bool {
		return slices.ContainsFunc(transforms, func(t *xmldoc.Element) bool { return out.event || t.Get("name") == "$out."+part })
	}
	for _, part := range d.partsOf(out) {
		if name := part.Get("name"); !transformed(name) {
			assign.add(copyOf(element("from", e.Pos).withText(d.passedOn(s.in, part, unchanged)), element("to", e.Pos).withText(out.of(name))))
		}
	}
	if d.partsOf(out) == nil && transforms == nil {
		whole := s.in.of("")
		if s.in.event {
			whole = anyValue(whole)
		}
		assign.add(copyOf(element("from", e.Pos).withText(whole), element("to", e.Pos, "variable", out.name)))
	}
	for _, t := range transforms {
		assign.add(copyOf(d.transform(t, s), target(t, t.Get("name"))))
	}
	for _, c := range assigns {
		value := c.Get("expression")
		if value == "" && strings.HasPrefix(c.Get("value"), "$") {
			value = c.Get("value")
		}
		from := element("from", c.Pos).add(element("literal", c.Pos).withText(c.Verbatim("value")))
		if value != "" {
			from = d.expression("from", c, value, s)
		}
		assign.add(copyOf(from, target(c, c.Get("target"))))
	}
	if assign.children == nil {
		return out, nil
	}
	return out, assign
}

// passedOn returns the source of a part that no transform makes. It is the part of the same
// name in the message at hand, or that message's only part. If assigns build a part of another
// type, the source is unknown.
func (d *draft) passedOn(in variable, part *xmldoc.Element, unchanged bool) string {
	parts := d.partsOf(in)
	same, found := lists.Find(parts, func(p *xmldoc.Element) bool { return len(parts) == 1 || p.Get("name") == part.Get("name") })
	switch {
	case parts == nil && part.Get("name") != "":
		return in.of(part.Get("name"))
	case found && (unchanged || in.event || part.Get("name") == "" || wsdl.TypeOf(same) == wsdl.TypeOf(part)):
		return in.of(same.Get("name"))
	case unchanged:
		return anyValue(in.of(""))
	}
	return anyValue()
}

// transform returns the source of a part that a stylesheet or a query makes.
func (d *draft) transform(part *xmldoc.Element, s scope) *node {
	call := stylesheet().FindStringSubmatch(part.Get("function"))
	if call == nil {
		_, reads, _ := rewrite(part.Get("function"), map[string]variable{"in": s.in, "initial": s.initial})
		return element("from", part.Pos).withText(anyValue(append(reads, s.in.of(""))...))
	}
	arguments := []string{"'" + call[1] + "'", call[2]}
	for parameter := range part.Named("param") {
		arguments = append(arguments, "'"+parameter.Get("name")+"'", parameter.Get("expression"))
	}
	from := d.expression("from", part, "transform:doXSLTransformForDoc("+strings.Join(arguments, ", ")+")", s)
	return from.set("xmlns:transform", "http://schemas.oracle.com/xpath/extension")
}

// checkXPath reports a filter that cannot be parsed.
func (d *draft) checkXPath(e *xmldoc.Element) {
	if _, err := xpath.Parse(e.Text(), source.Pos{Line: 1, Column: 1}, d.path); err != nil {
		d.assumef(e.Pos, "this filter is not XPath 1.0 (%s), so it may go either way", source.DiagnosticsOf(err)[0].Message)
	}
}

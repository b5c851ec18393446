package table

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

// schema lists the children of each element of csv2uppaal's intermediate XML.
// The document itself has no name.
var schema = map[string][]string{
	"":         {"protocol"},
	"protocol": {"messages", "role"},
	"messages": {"message"},
	"role":     {"states", "rule"},
	"states":   {"state"},
	"rule":     {"pre", "post"},
	"pre":      {"current_state", "received_message"},
	"post":     {"send_message", "next_state"},
}

// An element's field has its text, and the position of its start tag.
type element struct {
	field
	name       string
	attributes []xml.Attr
	children   []*element
}

// rootIsProtocol tells the intermediate XML from any other.
func rootIsProtocol(text string) bool {
	decoder := newDecoder(text)
	for {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return strings.EqualFold(start.Name.Local, "protocol")
		}
	}
}

// document reads the elements that the schema allows, and stops at any other.
func (r *reader) document(text string) *element {
	decoder := newDecoder(text)
	lines := strings.Split(text, "\n")
	open := []*element{{}}
	var content strings.Builder
	for {
		line, offset := decoder.InputPos()
		here, parent := field{pos: position(lines, line, offset)}, open[len(open)-1]
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return parent
		} else if err != nil {
			if bad, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(bad.Msg)
			}
			r.errorf(here, "the XML is not well formed: %v", err)
			return nil
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{field: here, name: strings.ToLower(t.Name.Local), attributes: t.Attr}
			if !slices.Contains(schema[parent.name], e.name) {
				r.errorf(here, "unexpected element <%s>%s", t.Name.Local, source.Suggest(e.name, schema[parent.name]))
				return nil
			}
			parent.children = append(parent.children, e)
			open = append(open, e)
			content.Reset()
		case xml.CharData:
			content.Write(t)
		case xml.EndElement:
			parent.text = tidy(content.String())
			open = open[:len(open)-1]
			content.Reset()
		}
	}
}

func (e *element) attribute(name string) field {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return e.with(tidy(a.Value))
		}
	}
	return e.with("")
}

// all returns the elements at a path below e.
func (e *element) all(path ...string) []*element {
	if len(path) == 0 {
		return []*element{e}
	}
	var found []*element
	for _, child := range e.children {
		if child.name == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

func (r *reader) xml(text string) *draft {
	document := r.document(text)
	if document == nil {
		return nil
	}
	if len(document.children) != 1 || len(document.all("protocol", "role")) == 0 {
		r.errorf(field{}, "the file must hold one <protocol>, with at least one <role>")
		return nil
	}
	root := document.children[0]
	r.checkAttributes(root, "name", "medium", "capacity")
	d := &draft{name: root.attribute("name"), medium: root.attribute("medium"), capacity: root.attribute("capacity")}
	for _, m := range root.all("messages", "message") {
		d.messages = append(d.messages, declaration{r.name(m), r.typeOf(m, "ordered", "unordered") == "unordered"})
	}
	for _, role := range root.all("role") {
		d.roles = append(d.roles, r.xmlRole(role))
	}
	return d
}

func (r *reader) xmlRole(e *element) *draftRole {
	role := &draftRole{name: e.attribute("name")}
	var initial []declaration
	for _, state := range e.all("states", "state") {
		kind := r.typeOf(state, "initial", "final")
		if d := (declaration{r.name(state), kind == "final"}); kind == "initial" {
			initial = append(initial, d)
		} else {
			role.states = append(role.states, d)
		}
	}
	if len(initial) != 1 {
		r.errorf(e.field, `role %s must have one <state type="initial">, and has %d`, role.name.text, len(initial))
	}
	role.states = slices.Concat(initial, role.states)
	for _, rule := range e.all("rule") {
		c := draftCell{
			pos:  rule.pos,
			from: r.part(rule, "pre", "current_state"), receive: r.part(rule, "pre", "received_message"),
			send: r.part(rule, "post", "send_message"), to: r.part(rule, "post", "next_state"),
		}
		if c.from.text == "" || c.to.text == "" {
			r.errorf(rule.field, "a rule needs a <current_state> and a <next_state>")
		}
		role.cells = append(role.cells, c)
	}
	return role
}

// part returns the text of an element that a rule has once at most.
func (r *reader) part(rule *element, side, name string) field {
	found := rule.all(side, name)
	if len(found) == 0 {
		return rule.with("")
	}
	if len(found) > 1 {
		r.errorf(found[1].field, "a rule has one <%s> at most", name)
	}
	return found[0].field
}

func (r *reader) name(e *element) field {
	if e.text == "" {
		r.errorf(e.field, "the <%s> has no name", e.name)
	}
	return e.field
}

func (r *reader) typeOf(e *element, types ...string) string {
	r.checkAttributes(e, "type")
	kind := strings.ToLower(e.attribute("type").text)
	if kind != "" && !slices.Contains(types, kind) {
		r.errorf(e.field, "unknown type of %s %q%s", e.name, kind, source.Suggest(kind, types))
	}
	return kind
}

// checkAttributes refuses a misspelt attribute, which would leave a default in force.
func (r *reader) checkAttributes(e *element, known ...string) {
	for _, a := range e.attributes {
		name := strings.ToLower(a.Name.Local)
		if a.Name.Space == "" && name != "xmlns" && !slices.Contains(known, name) {
			r.errorf(e.field, "unknown attribute %q of <%s>%s", a.Name.Local, e.name, source.Suggest(name, known))
		}
	}
}

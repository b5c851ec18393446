package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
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

var attributes = map[string][]string{"protocol": {"name", "medium", "capacity"}, "message": {"type"}, "state": {"type"}}

// An element's field has its text, and the position of its start tag.
type element struct {
	field
	name       string
	attributes []xmldoc.Attribute
	children   []*element
}

// rootIsProtocol tells the intermediate XML from any other, without reading on.
func rootIsProtocol(text string) bool {
	root, _ := xmldoc.RootName(text)
	return strings.EqualFold(root, "protocol")
}

// element keeps what the schema allows below a parent, and refuses all else.
func (r *reader) element(from *xmldoc.Element, parent string) *element {
	e := &element{field: field{text: normalise(from.Text()), pos: from.Pos}, name: strings.ToLower(from.Local), attributes: from.Attributes}
	switch {
	case r.full():
		return e
	case parent == "" && e.name == "process":
		r.errorf(e.field, "this is a process and no state table; its name must end in .bpel")
		return e
	case !slices.Contains(schema[parent], e.name):
		r.errorf(e.field, "unexpected element <%s>%s", from.Local, source.Suggest(e.name, schema[parent]))
		return e
	case e.text != "" && schema[e.name] != nil:
		r.errorf(e.field, "<%s> holds the text %.40q outside its elements", from.Local, e.text)
	case e.name != "role" && e.name != "rule": // their further attributes are labels
		r.checkAttributes(e)
	}
	e.children = lists.Map(from.Children, func(child *xmldoc.Element) *element { return r.element(child, e.name) })
	return e
}

func (e *element) attribute(name string) field {
	a, _ := lists.Find(e.attributes, func(a xmldoc.Attribute) bool { return strings.EqualFold(a.Local, name) })
	return e.with(normalise(a.Value))
}

// all returns the elements at a path below e.
func (e *element) all(path ...string) []*element {
	if len(path) == 0 {
		return []*element{e}
	}
	named := lists.Filter(e.children, func(child *element) bool { return child.name == path[0] })
	return lists.FlatMap(named, func(child *element) []*element { return child.all(path[1:]...) })
}

func (r *reader) xml(data []byte) *rawProtocol {
	document, err := xmldoc.Parse(r.file, data)
	if err != nil {
		r.diagnostics = source.DiagnosticsOf(err)
		return nil
	}
	r.diagnostics = document.Warnings
	root := r.element(document.Root, "")
	if r.errors == 0 && len(root.all("role")) == 0 {
		r.errorf(root.field, "the <protocol> has no <role>")
	}
	if r.errors > 0 {
		return nil
	}
	d := &rawProtocol{name: root.attribute("name"), medium: root.attribute("medium"), capacity: root.attribute("capacity")}
	for _, m := range root.all("messages", "message") {
		d.messages = append(d.messages, rawMessage{declaration: declaration{r.name(m), r.typeOf(m, "ordered", "unordered") == "unordered"}})
	}
	d.roles = lists.Map(root.all("role"), r.xmlRole)
	return d
}

func (r *reader) xmlRole(e *element) *rawRole {
	role := &rawRole{name: e.attribute("name")}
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
		c := rawCell{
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
	kind := strings.ToLower(e.attribute("type").text)
	if kind != "" && !slices.Contains(types, kind) {
		r.errorf(e.field, "unknown type of %s %q%s", e.name, kind, source.Suggest(kind, types))
	}
	return kind
}

// checkAttributes refuses a misspelt attribute, which would leave a default in force.
func (r *reader) checkAttributes(e *element) {
	known := attributes[e.name]
	for _, a := range e.attributes {
		if name := strings.ToLower(a.Local); a.Space == "" && !slices.Contains(known, name) {
			r.errorf(e.field, "unknown attribute %q of <%s>%s", a.Local, e.name, source.Suggest(name, known))
		}
	}
}

// Package scopes is the symbol table of a process, and the one place that knows
// BPEL's rules of lexical scope. In
//
//	<scope><variables><variable name="v"/></variables>
//	  <forEach counterName="v"><finalCounterValue>$v</finalCounterValue>
//	    <scope><wait><for>$v</for></wait></scope>
//
// the first $v is the variable, and the second is the counter.
//
// The table is made from the XML, because the static rules need it for a process
// that has no tree. The reader turns its answers into ast.Info.
package scopes

import (
	"slices"

	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Kind is a name space. Its value is the name of the element that declares a name in it.
type Kind string

// The kinds of name.
const (
	Variable        Kind = "variable"
	PartnerLink     Kind = "partnerLink"
	MessageExchange Kind = "messageExchange"
	CorrelationSet  Kind = "correlationSet"
	Link            Kind = "link"
)

type element = xmldoc.Element

// A Declaration is a name with the element that declares it. For a variable that
// may be a catch, a forEach or an onEvent. The zero value is no declaration.
type Declaration struct {
	Element *element
	Name    string
}

// A Table has the declarations of one process.
type Table struct {
	space  string
	scopes map[*element]map[name]*element // by the element in which they are visible
}

type name struct {
	kind Kind
	text string
}

// New collects the declarations. Of two with one name in one scope, the first counts.
func New(root *element, subProcesses ...*element) *Table {
	t := &Table{space: root.Space, scopes: map[*element]map[name]*element{}}
	t.collect(root)
	for _, other := range subProcesses {
		t.collect(other)
	}
	return t
}

func (t *Table) collect(root *element) {
	for e := range root.Preorder() {
		if owner := Owner(e); owner != nil && e.Space == t.space {
			t.declare(owner, name{Kind(e.Local), e.Get("name")}, e)
		} else if e.Local == "partner" && e.Has("serviceLinkType") { // BPEL4WS 1.0
			t.declare(root, name{PartnerLink, e.Get("name")}, e)
		}
		for _, variable := range ImpliedVariables(e) {
			if e.Local != "catch" || e.Has("faultMessageType") || e.Has("faultElement") || t.Lookup(e, Variable, variable).Element == nil {
				t.declare(e, name{Variable, variable}, e)
			}
		}
	}
}

func (t *Table) declare(owner *element, n name, by *element) {
	if t.scopes[owner] == nil {
		t.scopes[owner] = map[name]*element{}
	}
	if t.scopes[owner][n] == nil {
		t.scopes[owner][n] = by
	}
}

// Owner returns the scope or flow that has an element in a list of declarations,
// such as <variables>, or else nil.
func Owner(e *element) *element {
	switch Kind(e.Local) {
	case Variable, PartnerLink, MessageExchange, CorrelationSet, Link:
		if e.Parent != nil && e.Parent.Local == e.Local+"s" && e.Has("name") {
			return e.Parent.Parent
		}
	}
	return nil
}

// ImpliedVariables lists those that a handler or a loop declares in its attributes.
// A catch that gives no type uses an outer variable if there is one, as in BPEL4WS.
func ImpliedVariables(e *element) (names []string) {
	switch e.Local {
	case "catch":
		names = append(names, e.Get("faultVariable"))
	case "forEach":
		names = append(names, e.Get("counterName"))
	case "flowN":
		names = append(names, e.Get("indexVariable"))
	case "onEvent":
		names = append(names, e.Get("variable"))
		for part := range e.Child("fromParts").Named("fromPart") {
			names = append(names, part.Get("toVariable"))
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// In returns what an element itself declares under a name, or nil.
func (t *Table) In(owner *element, kind Kind, text string) *element {
	return t.scopes[owner][name{kind, text}]
}

// Lookup resolves a name that an element uses, in an attribute or in its text.
func (t *Table) Lookup(use *element, kind Kind, text string) Declaration {
	// The message of an onEvent sees the scope inside it first.
	event := use
	if (use.Local == "correlation" || use.Local == "fromPart") && use.Parent != nil {
		event = use.Parent.Parent
	}
	if event != nil && event.Local == "onEvent" {
		if found := t.In(event.Child("scope"), kind, text); found != nil {
			return Declaration{found, text}
		}
	}
	for child, owner := use, use; owner != nil; child, owner = owner, owner.Parent {
		if found := t.In(owner, kind, text); found != nil && isInside(child, owner) {
			return Declaration{found, text}
		}
	}
	return Declaration{}
}

// isInside reports whether an owner's declarations are visible in one of its
// children, or in its own attributes if the child is the owner. Links, skip
// conditions and the bounds of a loop are evaluated outside it.
func isInside(child, owner *element) bool {
	switch child.Local {
	case "sources", "source", "targets", "target", "skipCondition", "startCounterValue", "finalCounterValue", "completionCondition":
		return false
	}
	return child != owner || owner.Local == "catch" || owner.Local == "onEvent"
}

// Type returns the type that a declaration gives its variable. It is zero where
// none is stated, as for the parts of an event.
func (d Declaration) Type() wsdl.DataType {
	switch e := d.Element; {
	case e == nil, e.Local == "onEvent" && e.Get("variable") != d.Name:
		return wsdl.DataType{}
	case e.Local == "catch":
		return wsdl.DataType{Message: e.QName("faultMessageType"), Element: e.QName("faultElement")}
	case e.Local == "forEach", e.Local == "flowN":
		return wsdl.DataType{Type: xmldoc.Name{Space: wsdl.SchemaSpace, Local: "unsignedInt"}}
	default:
		return wsdl.TypeOf(e)
	}
}

package lint

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// index lists the language's elements, also those inside extensions, but not
// those that are data.
func (c *checker) index(e *element) {
	if c.own(e) {
		c.byName[e.Local] = append(c.byName[e.Local], e)
	}
	if c.isStart(e) {
		for outer := e; outer != nil && !c.aroundStart[outer]; outer = outer.Parent {
			c.aroundStart[outer] = true
		}
	}
	if c.is(e, "onEvent") {
		for _, name := range scopes.ImpliedVariables(e) {
			c.eventDeclaring[name] = e
		}
	}
	for _, child := range e.Children {
		if e.Local != "literal" && child.Local != "documentation" && (e.Local != "from" || c.own(child) && c.standard()) {
			c.index(child)
		}
	}
}

func (c *checker) own(e *element) bool { return e.Space == c.root.Space }

func (c *checker) is(e *element, names ...string) bool {
	return e != nil && c.own(e) && slices.Contains(names, e.Local)
}

// all yields the elements with these names, one name after the other.
func (c *checker) all(names ...string) iter.Seq[*element] {
	var list []*element
	for _, name := range names {
		list = append(list, c.byName[name]...)
	}
	return slices.Values(list)
}

// around returns the nearest element around e that has one of these names, or nil.
func (c *checker) around(e *element, names ...string) *element {
	for e = e.Parent; e != nil && !c.is(e, names...); {
		e = e.Parent
	}
	return e
}

func inside(e, outer *element) bool {
	for e != nil && e != outer {
		e = e.Parent
	}
	return e != nil
}

// value is that of an attribute, and empty if an abstract process hides it.
func value(e *element, attribute string) string {
	if v := e.Get(attribute); v != dialect.Opaque {
		return v
	}
	return ""
}

// count returns how many of the attributes an element has.
func count(e *element, attributes ...string) (n int) {
	for _, attribute := range attributes {
		if e.Has(attribute) {
			n++
		}
	}
	return n
}

// items returns the children of a child: each toPart of <toParts>.
func items(e *element, item string) []*element {
	return slices.Collect(e.Child(item + "s").Named(item))
}

// describe names an element in a message: <invoke> Pay.
func describe(e *element) string { return strings.TrimSpace("<" + e.Local + "> " + e.Get("name")) }

// suggest ends a message about an unknown name, if one of the declarations
// has a name that is close to it.
func (c *checker) suggest(name string, declarations iter.Seq[*element]) string {
	if len(c.findings) >= source.MaxListed {
		return ""
	}
	var near []string
	for e := range declarations {
		if other := e.Get("name"); other != name && source.IsTypo(name, other) {
			near = append(near, other)
		}
	}
	return source.Suggest(name, near)
}

// useVariable returns the type of a variable, and reports a use that has no declaration.
func (c *checker) useVariable(at *element, name string) wsdl.DataType {
	declared := c.Scopes.Lookup(at, scopes.Variable, name)
	if declared.Element != nil || name == "" {
		return declared.Type()
	}
	if event := c.eventDeclaring[name]; event != nil && c.standard() {
		c.report(95, at, "the variable %s exists only inside the <onEvent> of line %d", name, event.Pos.Line)
	} else {
		c.report(undeclared, at, "no scope around this declares the variable %s%s", name, c.suggest(name, c.all("variable")))
	}
	return wsdl.DataType{}
}

// usePartnerLink returns the partner link that an element names, or nil.
func (c *checker) usePartnerLink(at *element) *element {
	name := value(at, "partnerLink")
	link := c.Scopes.Lookup(at, scopes.PartnerLink, name).Element
	if link == nil && name != "" {
		c.report(10, at, "no scope around this declares the partner link %s%s", name, c.suggest(name, c.all("partnerLink")))
	}
	return link
}

// need returns a definition that some rules depend on, or nil. A missing definition is an error
// if its namespace is imported, and otherwise leaves those rules unchecked.
func (c *checker) need(at *element, kind wsdl.Kind, name xmldoc.Name, rules ...rule) *wsdl.Definition {
	if name.Local == "" || name.Local == dialect.Opaque {
		return nil
	}
	definition := c.Imported.Find(kind, name)
	switch {
	case definition != nil:
	case c.Imported.Complete(kind, name.Space):
		c.report(10, at, "no import defines the %s %s in the namespace %q", kind, name.Local, name.Space)
	default:
		c.skip(at, fmt.Sprintf("the namespace %q has no readable import", name.Space), append(rules, 10)...)
	}
	return definition
}

func describeType(t wsdl.DataType) string {
	switch {
	case t.Message.Local != "":
		return "the message " + t.Message.Local
	case t.Element.Local != "":
		return "the element " + t.Element.Local
	}
	return "the type " + t.Type.Local
}

// contrast describes two types, with their namespaces if only those differ.
func contrast(a, b wsdl.DataType) (string, string) {
	if describeType(a) != describeType(b) {
		return describeType(a), describeType(b)
	}
	in := func(t wsdl.DataType) string {
		return fmt.Sprintf("%s of %q", describeType(t), t.Message.Space+t.Element.Space+t.Type.Space)
	}
	return in(a), in(b)
}

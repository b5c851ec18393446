package xmldoc

import (
	"iter"
	"maps"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// A Name is a local name with the namespace that its prefix stands for.
type Name struct{ Space, Local string }

// An Attribute is any attribute but a namespace declaration.
type Attribute struct {
	Name
	Value string
}

// An Element is an XML element with its position.
type Element struct {
	Name
	Pos        source.Pos // of its "<"
	End        source.Pos // of its end tag, or else of its ">"
	Attributes []Attribute
	Parent     *Element
	Children   []*Element

	text     string
	inner    string
	prefixes *prefixes
	start    cursor // at its "<"
	content  int    // the offset after its start tag
}

// A Comment is an XML comment.
type Comment struct {
	Pos  source.Pos
	Text string
	// Parent is the element around it and Next the sibling after it. Either may be nil.
	Parent, Next *Element
}

// prefixes holds the namespace declarations of one element.
type prefixes struct {
	spaces map[string]string
	outer  *prefixes
}

// Lookup returns the attribute of that name in no namespace, without the white
// space around its value.
func (e *Element) Lookup(name string) (string, bool) {
	value, ok := e.attribute(name)
	return strings.TrimSpace(value), ok
}

// Verbatim is Get with the white space kept.
func (e *Element) Verbatim(name string) string {
	value, _ := e.attribute(name)
	return value
}

func (e *Element) attribute(name string) (string, bool) {
	for _, a := range e.Attributes {
		if a.Local == name && a.Space == "" {
			return a.Value, true
		}
	}
	return "", false
}

// Get is Lookup for an attribute whose absence means the same as no text.
func (e *Element) Get(name string) string {
	value, _ := e.Lookup(name)
	return value
}

// Has reports whether the element has that attribute in no namespace.
func (e *Element) Has(name string) bool {
	_, ok := e.Lookup(name)
	return ok
}

// Namespace returns what a prefix stands for here. The empty prefix gives the
// default namespace.
func (e *Element) Namespace(prefix string) (string, bool) {
	for p := e.prefixes; p != nil; p = p.outer {
		if space, ok := p.spaces[prefix]; ok {
			return space, true
		}
	}
	if prefix == "xml" {
		return "http://www.w3.org/XML/1998/namespace", true
	}
	return "", prefix == ""
}

// Resolve expands a qualified name. It reports false if the prefix is not
// declared, and the name is then in no namespace.
func (e *Element) Resolve(qualified string) (Name, bool) {
	if qualified == "" {
		return Name{}, true
	}
	prefix, local, ok := strings.Cut(qualified, ":")
	if !ok {
		prefix, local = "", qualified
	}
	space, ok := e.Namespace(prefix)
	return Name{space, local}, ok
}

// QName returns the expanded name in an attribute, or the zero Name.
func (e *Element) QName(attribute string) Name {
	name, _ := e.Resolve(e.Get(attribute))
	return name
}

// Declared yields the namespaces that the element itself declares, in no order.
func (e *Element) Declared() iter.Seq[string] {
	if e.prefixes == nil || e.Parent != nil && e.prefixes == e.Parent.prefixes {
		return func(func(string) bool) {}
	}
	return maps.Values(e.prefixes.spaces)
}

// Named yields the children with that local name in the element's own namespace.
func (e *Element) Named(local string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if child.Local == local && child.Space == e.Space && !yield(child) {
				return
			}
		}
	}
}

// Child returns the first of Named, or nil. The receiver may be nil.
func (e *Element) Child(local string) *Element {
	for child := range e.Named(local) {
		return child
	}
	return nil
}

// Preorder yields the element and all those inside it, in document order.
func (e *Element) Preorder() iter.Seq[*Element] {
	return func(yield func(*Element) bool) { e.walk(yield) }
}

func (e *Element) walk(yield func(*Element) bool) bool {
	if !yield(e) {
		return false
	}
	for _, child := range e.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Text returns the text directly inside the element.
func (e *Element) Text() string { return e.text }

// InnerText returns the text at any depth: XPath's string value.
func (e *Element) InnerText() string { return e.inner }

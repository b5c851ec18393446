package relay

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A node is an element of the BPEL that is written for a relay. Its position is that
// of the element of the user's file that it stands for.
type node struct {
	name       string
	pos        source.Pos
	attributes []string // names and values in turn
	text       string
	children   []*node
}

func element(name string, pos source.Pos, attributes ...string) *node {
	return &node{name: name, pos: pos, attributes: attributes}
}

// add appends the children that are not nil.
func (n *node) add(children ...*node) *node {
	n.children = append(n.children, slices.DeleteFunc(children, func(child *node) bool { return child == nil })...)
	return n
}

func (n *node) set(name, value string) *node {
	n.attributes = append(n.attributes, name, value)
	return n
}

// setName gives an attribute a qualified name, unless that is unknown.
func (n *node) setName(attribute string, name xmldoc.Name) *node {
	switch {
	case name.Local == "":
		return n
	case name.Space == "":
		return n.set(attribute, name.Local)
	}
	prefix := fmt.Sprint("name", len(n.attributes))
	return n.set("xmlns:"+prefix, name.Space).set(attribute, prefix+":"+name.Local)
}

func (n *node) withText(text string) *node {
	n.text = text
	return n
}

// write adds the node's XML to a text, and the positions of its elements to a list, in preorder.
func (n *node) write(text *bytes.Buffer, positions *[]source.Pos) {
	*positions = append(*positions, n.pos)
	name := "bpel:" + n.name // so that a name with no prefix has no namespace
	text.WriteString("<" + name)
	for pair := range slices.Chunk(n.attributes, 2) {
		text.WriteString(" " + pair[0] + `="`)
		_ = xml.EscapeText(text, []byte(pair[1])) // a buffer cannot fail
		text.WriteString(`"`)
	}
	text.WriteString(">")
	_ = xml.EscapeText(text, []byte(n.text))
	for _, child := range n.children {
		child.write(text, positions)
	}
	text.WriteString("</" + name + ">")
}

func sequence(pos source.Pos, steps ...*node) *node {
	all := element("sequence", pos).add(steps...)
	if len(all.children) == 0 {
		return element("empty", pos)
	}
	return all
}

// when returns an activity that runs only under a condition, which is nil for always.
func when(condition *node, body *node) *node {
	if condition == nil {
		return body
	}
	return element("if", condition.pos).add(condition, body)
}

func copyOf(from, to *node) *node {
	return element("copy", to.pos, "bpelx:insertMissingToData", "yes").add(from, to)
}

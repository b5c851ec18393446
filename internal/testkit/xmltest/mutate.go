// Package xmltest is a structure-aware mutator for fuzzing. It changes XML element
// by element, since most changes to single bytes only leave a document ill-formed.
// One edit might delete <b/> from <a><b/><c/></a>.
package xmltest

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"
)

// A node is an element as it is written, with all its text before its children.
type node struct {
	name       string
	attributes []attribute
	text       string
	children   []*node
}

type attribute struct{ name, value string }

// A Mutator changes its documents, with parts of one another.
type Mutator struct {
	documents []*node
	donors    []*node
	oddTexts  []string
}

// NewMutator takes well-formed documents, and more texts for attributes and
// elements. It leaves out a document that it cannot read.
func NewMutator(documents, oddTexts []string) *Mutator {
	m := &Mutator{oddTexts: oddTexts}
	for _, text := range documents {
		if root := parse(text); root != nil {
			m.documents = append(m.documents, root)
			m.donors = root.appendAll(m.donors)
		}
	}
	return m
}

// Len returns the number of documents.
func (m *Mutator) Len() int { return len(m.documents) }

const (
	editSize = 5 // bytes: what to do, where, and with what
	maxEdits = 12
	maxNodes = 400
)

// Mutate returns a document after the edits that the bytes stand for.
func (m *Mutator) Mutate(document int, edits []byte) string {
	root := m.documents[document%len(m.documents)].clone()
	for edit := range slices.Chunk(edits[:min(len(edits), maxEdits*editSize)], editSize) {
		all := root.appendAll(nil)
		if len(edit) < editSize || len(all) > maxNodes {
			break
		}
		with := int(edit[3]) + int(edit[4])<<8
		m.edit(edit[0], all[int(edit[1])%len(all)], int(edit[2]), all[with%len(all)], with)
	}
	var text strings.Builder
	root.print(&text)
	return text.String()
}

// edit changes an element, or its child or attribute number i.
func (m *Mutator) edit(kind byte, n *node, i int, neighbour *node, with int) {
	donor := m.donors[with%len(m.donors)]
	if kind&1 == 0 {
		donor = neighbour
	}
	odd := m.oddTexts[with%len(m.oddTexts)]
	child, at := i%max(len(n.children), 1), i%max(len(n.attributes), 1)
	switch kind = kind >> 1 % 10; {
	case kind == 0 && len(n.children) > 0:
		n.children = slices.Delete(n.children, child, child+1)
	case kind == 1 && len(n.children) > 0:
		n.children[child] = donor.clone()
	case kind == 2 && len(n.children) > 0:
		around := donor.clone()
		around.children = append(around.children[:max(len(around.children)-1, 0)], n.children[child])
		n.children[child] = around
	case kind == 3:
		n.name = donor.name
	case kind == 4 && len(n.attributes) > 0:
		n.attributes = slices.Delete(n.attributes, at, at+1)
	case kind == 5 && len(donor.attributes) > 0:
		n.set(donor.attributes[i%len(donor.attributes)])
	case kind == 6 && len(n.attributes) > 0 && len(donor.attributes) > 0:
		n.attributes[at].value = donor.attributes[with%len(donor.attributes)].value
	case kind == 7 && len(n.attributes) > 0:
		n.attributes[at].value = odd
	case kind == 7 || kind == 8:
		n.text = odd
	default:
		n.children = slices.Insert(n.children, i%(len(n.children)+1), donor.clone())
	}
}

func (n *node) set(a attribute) {
	n.attributes = append(slices.DeleteFunc(n.attributes, func(b attribute) bool { return b.name == a.name }), a)
}

func (n *node) clone() *node {
	c := &node{name: n.name, attributes: slices.Clone(n.attributes), text: n.text}
	for _, child := range n.children {
		c.children = append(c.children, child.clone())
	}
	return c
}

func (n *node) appendAll(list []*node) []*node {
	list = append(list, n)
	for _, child := range n.children {
		list = child.appendAll(list)
	}
	return list
}

var escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")

func (n *node) print(out *strings.Builder) {
	out.WriteString("<" + n.name)
	for _, a := range n.attributes {
		out.WriteString(" " + a.name + `="` + escaper.Replace(a.value) + `"`)
	}
	out.WriteString(">" + escaper.Replace(n.text))
	for _, child := range n.children {
		out.WriteString("\n")
		child.print(out)
	}
	out.WriteString("</" + n.name + ">")
}

func parse(text string) *node {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	open := []*node{{}}
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return nil
		}
		top := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			n := &node{name: written(token.Name)}
			for _, a := range token.Attr {
				n.attributes = append(n.attributes, attribute{written(a.Name), a.Value})
			}
			top.children, open = append(top.children, n), append(open, n)
		case xml.CharData:
			top.text += strings.TrimSpace(string(token))
		case xml.EndElement:
			if open = open[:len(open)-1]; len(open) <= 1 {
				return top
			}
		}
	}
}

func written(name xml.Name) string { return strings.TrimPrefix(name.Space+":"+name.Local, ":") }

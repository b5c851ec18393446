// Package xmldoc reads XML in any encoding into elements with exact lines and
// columns. It reads nothing but the bytes that it is given.
//
// xmlquery builds the document, but its lines are approximate and it has no
// columns. So a pre-pass with encoding/xml goes first, checks the limits, and
// notes the position of each element; the two are paired in document order. In
//
//	<a xmlns="urn:x">
//	  <b/></a>
//
// the root's child has the name {urn:x b}, and the position line 2, column 3.
package xmldoc

import (
	"bytes"
	"io"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Document is one XML file.
type Document struct {
	File     string
	Root     *Element
	Comments []Comment
	// Size counts the elements, attributes, texts and comments.
	Size int
	// Warnings tell what was read although XML forbids it.
	Warnings source.Diagnostics
}

// Read reads a file. Its error is a source.Diagnostics.
func Read(path string) (*Document, error) {
	data, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads the content of a file. Its error is a source.Diagnostics.
func Parse(file string, data []byte) (*Document, error) {
	content, warning := source.DecodeWithWarning(data)
	t := &text{content: blankDeclaration(content)}
	s, err := runPrepass(file, t)
	if err != nil && !source.IsPastLimit(err) {
		if t = quoteBareValues(t.content); len(t.added) > 0 {
			s, err = runPrepass(file, t)
		}
	}
	if err != nil {
		return nil, err
	}
	tree, err := xmlquery.ParseWithOptions(polling{bytes.NewReader(s.normalised)}, xmlquery.ParserOptions{
		Decoder: &xmlquery.DecoderOptions{Strict: true, Entity: s.decoder.Entity, CharsetReader: alreadyDecoded},
	})
	if err != nil {
		return nil, source.Errorf(file, source.Pos{}, "ill-formed XML: %.200v", err)
	}
	if rest := pair(tree, s.elements, &strings.Builder{}); len(rest) > 0 {
		return nil, source.Errorf(file, rest[0].Pos, "ill-formed XML: this element has no place in the document")
	}
	document := &Document{File: file, Root: s.elements[0], Comments: s.comments, Size: s.nodes, Warnings: s.warnings}
	if warning != "" {
		document.Warnings.Warnf(file, source.Pos{Line: 1, Column: 1}, "%s", warning)
	}
	c := t.begin()
	for i := 0; i < len(t.added); i += 2 {
		value := t.content[t.added[i]+1 : t.added[i+1]]
		document.Warnings.Warnf(file, c.moveTo(t.added[i]), "the attribute value %s has no quotes; it is read as %q", value, value)
	}
	return document, nil
}

// polling keeps xmlquery, which builds its whole tree at once, to the memory limit.
type polling struct{ io.Reader }

func (r polling) Read(buffer []byte) (int, error) {
	memory.Poll()
	return r.Reader.Read(buffer)
}

func isText(node *xmlquery.Node) bool {
	return node.Type == xmlquery.TextNode || node.Type == xmlquery.CharDataNode
}

// pair fills the pre-pass's elements from a node and its later siblings, and
// returns those that are left. Inner texts share one buffer, since they nest.
func pair(node *xmlquery.Node, elements []*Element, texts *strings.Builder) []*Element {
	for ; node != nil; node = node.NextSibling {
		switch {
		case isText(node):
			texts.WriteString(node.Data)
		case node.Type == xmlquery.ElementNode && len(elements) > 0:
			e, start := elements[0], texts.Len()
			memory.Poll()
			e.fill(node)
			elements = pair(node.FirstChild, elements[1:], texts)
			e.inner = texts.String()[start:]
		default:
			elements = pair(node.FirstChild, elements, texts)
		}
	}
	return elements
}

func (e *Element) fill(node *xmlquery.Node) {
	e.Name = Name{strings.TrimSpace(node.NamespaceURI), node.Data}
	e.Attributes = make([]Attribute, 0, len(node.Attr))
	for _, a := range node.Attr {
		if a.NamespaceURI != "xmlns" && a.Name.Local != "xmlns" {
			e.Attributes = append(e.Attributes, Attribute{Name{strings.TrimSpace(a.NamespaceURI), a.Name.Local}, a.Value})
		}
	}
	var text strings.Builder
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		if isText(child) {
			text.WriteString(child.Data)
		}
	}
	e.text = text.String()
}

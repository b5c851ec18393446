package xslt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Space is the namespace of XSLT's elements.
const Space = "http://www.w3.org/1999/XSL/Transform"

// A Stylesheet is one file with those that it imports and includes.
type Stylesheet struct {
	// MatchesDocument says that some template has the pattern "/".
	MatchesDocument bool

	rules      []rule // those that win come first
	named      map[string]declaration
	globals    map[string]declaration
	functions  map[string]bool // the namespaces of its own xsl:function elements
	files      map[*xmldoc.Element]string
	version1   bool
	writesText bool
	// precedence is the import precedence of the current file. It counts the files that have been
	// read to their end, and the declarations of a later file win.
	precedence int
}

// A declaration is a template, a variable or a parameter at the top of a file.
type declaration struct {
	*xmldoc.Element
	precedence int
}

// An Opener reads the file that a location in another one names.
type Opener func(from, location string) (*xmldoc.Document, error)

// maxFiles bounds the imports and includes of one stylesheet, and so ends those that are circular.
const maxFiles = 64

// Load indexes a stylesheet. The text of an error calls the stylesheet "it", for the caller to
// introduce.
func Load(document *xmldoc.Document, open Opener) (*Stylesheet, error) {
	s := &Stylesheet{named: map[string]declaration{}, globals: map[string]declaration{}, functions: map[string]bool{}, files: map[*xmldoc.Element]string{}, version1: true}
	if err := s.importFile(document, open); err != nil {
		return nil, err
	}
	slices.Reverse(s.rules) // of two equal rules, processors take the later one
	slices.SortStableFunc(s.rules, compareRules)
	return s, nil
}

func (s *Stylesheet) importFile(document *xmldoc.Document, open Opener) error {
	tops, err := s.topsOf(document, open)
	for _, e := range tops {
		s.declare(e)
	}
	s.precedence++
	return err
}

// topsOf lists the top-level elements of a file and of the files that it includes. It also
// loads the files that it imports.
func (s *Stylesheet) topsOf(document *xmldoc.Document, open Opener) (tops []*xmldoc.Element, err error) {
	root := document.Root
	if s.files[root] = document.File; len(s.files) > maxFiles {
		return nil, fmt.Errorf("it imports or includes more than %d files, or itself", maxFiles)
	}
	if version := xslAttribute(root, "version"); root.Space != Space && version != "" { // the short form, which is one template for "/"
		s.version1 = s.version1 && version == "1.0"
		return []*xmldoc.Element{root}, nil
	}
	if root.Space != Space || root.Local != "stylesheet" && root.Local != "transform" {
		return nil, fmt.Errorf("its root element is <%s>, and not XSLT's <stylesheet>", root.Local)
	}
	s.version1 = s.version1 && root.Get("version") == "1.0"
	for _, e := range root.Children {
		if e.Space != Space {
			continue
		}
		if e.Local != "import" && e.Local != "include" {
			tops = append(tops, e)
			continue
		}
		other, err := open(document.File, e.Get("href"))
		if err == nil && s.files[other.Root] != "" {
			err = fmt.Errorf("it is there twice")
		}
		if err != nil {
			return nil, fmt.Errorf("its %s of %s fails: %w", e.Local, e.Get("href"), err)
		}
		var included []*xmldoc.Element
		if e.Local == "import" {
			err = s.importFile(other, open)
		} else {
			included, err = s.topsOf(other, open)
		}
		if err != nil {
			return nil, err
		}
		tops = append(tops, included...)
	}
	return tops, nil
}

func (s *Stylesheet) declare(e *xmldoc.Element) {
	d := declaration{e, s.precedence}
	switch {
	case e.Parent == nil:
		s.addRules(d, "/")
	case e.Local == "template":
		if e.Has("name") {
			s.named[e.Get("name")] = d
		}
		if e.Has("match") {
			s.addRules(d, e.Get("match"))
		}
	case e.Local == "variable", e.Local == "param":
		s.globals[localName(e.Get("name"))] = d
	case e.Local == "function":
		s.functions[e.QName("name").Space] = true
	case e.Local == "output" && e.Has("method"):
		s.writesText = e.Get("method") == "text"
	}
}

func (s *Stylesheet) fileOf(e *xmldoc.Element) string {
	for e.Parent != nil {
		e = e.Parent
	}
	return s.files[e]
}

func localName(qualified string) string { return qualified[strings.LastIndex(qualified, ":")+1:] }

// xslAttribute returns an attribute that has XSLT's namespace on a literal result element, and none on an instruction.
func xslAttribute(e *xmldoc.Element, name string) string {
	for _, a := range e.Attributes {
		if a.Local == name && (a.Space == Space) != (e.Space == Space) {
			return a.Value
		}
	}
	return ""
}

// inherited returns the values of such an attribute on an element and on those around it, the nearest first.
func inherited(e *xmldoc.Element, name string) (values []string) {
	for ; e != nil; e = e.Parent {
		if value := xslAttribute(e, name); value != "" {
			values = append(values, value)
		}
	}
	return values
}

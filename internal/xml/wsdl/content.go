package wsdl

import (
	"slices"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Contents holds the content models of types: all the children that a valid
// document can have. Occurs stops at the first matching declaration, but proving
// that a name cannot occur takes all of them.
type Contents struct {
	*Definitions
	ofType map[*xmldoc.Element]*content
	// replaceable has the types that another extends and the elements that head
	// a substitution group, by local name, among the first indexed definitions.
	replaceable map[key]bool
	indexed     int
	gathered    int
}

// Contents returns an empty cache of content models. It is not safe for concurrent use.
func (d *Definitions) Contents() *Contents {
	return &Contents{Definitions: d, ofType: map[*xmldoc.Element]*content{}, replaceable: map[key]bool{}}
}

// A content is the content model of one type: everything that it declares.
type content struct {
	children map[string][]child // attributes too
	names    []string
	// These say that a wildcard, a substitution or an unknown definition may bring more.
	moreElements, moreAttributes bool
}

type child struct {
	space string
	of    []schemaType
}

// maxAlternatives bounds the definitions of one name that are followed. Beyond it, any content is assumed.
const maxAlternatives = 16

// definitionsOf returns all that a reference may name, since projects keep
// several versions of a schema. It is nil if that is not known.
func (c *Contents) definitionsOf(kind Kind, name xmldoc.Name, space string) []*Definition {
	all := c.findAll(kind, name)
	// An included schema with no namespace takes that of the one that includes it.
	if name.Space == "" && space != "" {
		all = slices.Concat(c.findAll(kind, xmldoc.Name{Space: space, Local: name.Local}), all)
	}
	if len(all) == 0 || len(all) > maxAlternatives {
		return nil
	}
	return all
}

func (c *Contents) isReplaceable(kind Kind, local string) bool {
	note := func(kind Kind, name xmldoc.Name) { c.replaceable[key{kind, xmldoc.Name{Local: name.Local}}] = true }
	for ; c.indexed < len(c.All); c.indexed++ {
		switch d := c.All[c.indexed]; d.Kind {
		case Element:
			note(Element, d.QName("substitutionGroup"))
		case Type:
			for _, derivation := range d.Children {
				for extension := range derivation.Named("extension") {
					note(Type, extension.QName("base"))
				}
			}
		default:
		}
	}
	return c.replaceable[key{kind, xmldoc.Name{Local: local}}]
}

// unknown is a type that may have any content.
func unknown() []schemaType { return []schemaType{{}} }

// typesNamed is for a value, whose xsi:type may name an extension of its declared type.
func (c *Contents) typesNamed(name xmldoc.Name, space string) (types []schemaType) {
	if IsBuiltIn(name) {
		return []schemaType{{builtIn: name.Local}}
	}
	all := c.definitionsOf(Type, name, space)
	if all == nil || c.isReplaceable(Type, name.Local) || slices.ContainsFunc(all, isAbstract) {
		return unknown()
	}
	for _, d := range all {
		types = append(types, schemaType{definition: d.Element, space: d.Name.Space})
	}
	return types
}

func isAbstract(d *Definition) bool { return d.Get("abstract") == "true" || d.Get("abstract") == "1" }

// isPlain reports whether no other element can be substituted for the element
// that has these definitions.
func (c *Contents) isPlain(all []*Definition) bool {
	return all != nil && !c.isReplaceable(Element, all[0].Name.Local) && !slices.ContainsFunc(all, isAbstract)
}

func (c *Contents) typesOfElement(name xmldoc.Name) (types []schemaType) {
	all := c.definitionsOf(Element, name, "")
	if !c.isPlain(all) {
		return unknown()
	}
	for _, d := range all {
		types = append(types, c.typesOfDeclaration(d.Element, d.Name.Space)...)
	}
	return types
}

func (c *Contents) typesOfDeclaration(e *xmldoc.Element, space string) []schemaType {
	if e.Has("type") {
		return c.typesNamed(e.QName("type"), space)
	}
	return []schemaType{inlineType(e, space)}
}

func (c *Contents) contentOf(s schemaType) *content {
	if s.definition == nil {
		anything := s.builtIn == "" || s.builtIn == "anyType"
		return &content{moreElements: anything, moreAttributes: anything}
	}
	if c.ofType[s.definition] == nil {
		into := &content{children: map[string][]child{}}
		c.gather(into, s.definition, s.space, map[*xmldoc.Element]bool{s.definition: true})
		c.ofType[s.definition] = into
	}
	return c.ofType[s.definition]
}

// maxGathered bounds the declarations that are read for all types, each of which
// reads those of its base again. Past it, further types may have any content.
const maxGathered = 250_000

// gather adds what lies in a part of a type. A restriction is taken to keep all that its base has.
func (c *Contents) gather(into *content, parent *xmldoc.Element, space string, seen map[*xmldoc.Element]bool) {
	include := func(kind Kind, name xmldoc.Name) {
		all := c.definitionsOf(kind, name, space)
		if all == nil || len(seen) > maxVisited {
			into.moreElements, into.moreAttributes = into.moreElements || kind != AttributeGroup, into.moreAttributes || kind != Group
			return
		}
		for _, d := range all {
			if !seen[d.Element] {
				seen[d.Element] = true
				c.gather(into, d.Element, d.Name.Space, seen)
			}
		}
	}
	if c.gathered += len(parent.Children); c.gathered > maxGathered {
		into.moreElements, into.moreAttributes = true, true
		return
	}
	for _, e := range parent.Children {
		switch e.Local {
		case "any", "openContent":
			into.moreElements = true
		case "anyAttribute":
			into.moreAttributes = true
		case "element":
			c.gatherElement(into, e, space)
		case "attribute":
			into.add("@"+e.Get("name")+e.QName("ref").Local, child{of: unknown()})
		case "group", "attributeGroup":
			include(schemaKinds[e.Local], e.QName("ref"))
		case "extension", "restriction":
			// To restrict anyType is the long way to write a plain type.
			if base := e.QName("base"); e.Has("base") && (!IsBuiltIn(base) || base.Local == "anyType" && e.Local == "extension") {
				include(Type, base)
			}
			c.gather(into, e, space, seen)
		case "sequence", "choice", "all", "complexContent", "simpleContent":
			c.gather(into, e, space, seen)
		}
	}
}

func (c *Contents) gatherElement(into *content, e *xmldoc.Element, space string) {
	if !e.Has("ref") {
		declared := child{of: c.typesOfDeclaration(e, space)}
		if isQualified(e) {
			declared.space = space
		}
		into.add(e.Get("name"), declared)
	} else if all := c.definitionsOf(Element, e.QName("ref"), space); c.isPlain(all) {
		for _, d := range all {
			into.add(d.Name.Local, child{d.Name.Space, c.typesOfDeclaration(d.Element, d.Name.Space)})
		}
	} else {
		into.moreElements = true
	}
}

// isQualified reports whether a local element is in the namespace of its schema.
func isQualified(e *xmldoc.Element) bool {
	if e.Has("form") {
		return e.Get("form") == "qualified"
	}
	for e.Local != "schema" && e.Parent != nil {
		e = e.Parent
	}
	return e.Get("elementFormDefault") == "qualified"
}

func (c *content) add(name string, declared child) {
	if c.children[name] == nil {
		c.names = append(c.names, name)
	}
	c.children[name] = append(c.children[name], declared)
}

package wsdl

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// IsBuiltIn reports whether a name is in the namespace of XML Schema, or of one
// of its drafts.
func IsBuiltIn(name xmldoc.Name) bool {
	return strings.HasPrefix(name.Space, "http://www.w3.org/") && strings.HasSuffix(name.Space, "/XMLSchema")
}

// A shape is a built-in type, or else the element that defines a type. The zero
// shape is an unknown type.
type shape struct {
	builtIn    string
	definition *xmldoc.Element
	space      string // of its schema
}

// maxVisited bounds the types and groups that are searched for one step. Past
// it, the type is unknown.
const maxVisited = 1000

// A descent is one walk through the schemas. It meets no definition twice in a
// step, so circular ones end.
type descent struct {
	*Definitions
	seen map[*xmldoc.Element]bool
}

// visit reports whether there is a definition that is still to be searched.
func (w descent) visit(s shape) bool {
	if s.definition == nil || w.seen[s.definition] || len(w.seen) >= maxVisited {
		return false
	}
	w.seen[s.definition] = true
	return true
}

// typeOf returns the shape of a type or an element.
func (w descent) typeOf(of DataType) shape {
	if element := w.Find(Element, of.Element); element != nil {
		return w.declared(element.Element, element.Name.Space)
	}
	return w.namedType(of.Type, "")
}

// SimpleType returns the built-in type that the node at those steps has or
// derives from, or "". A step is a local name, "@name" or "text()".
func (d *Definitions) SimpleType(of DataType, steps []string) string {
	w := descent{d, map[*xmldoc.Element]bool{}}
	at, _ := w.descend(of, steps)
	clear(w.seen)
	if name := w.builtIn(at); name != "anyType" {
		return name
	}
	return ""
}

// Occurs says whether a schema lets a path select no node, or more than one.
type Occurs struct {
	Optional, Repeated bool
	// Required says that a schema describes the path, and that it is not optional.
	Required bool
	// Alternative says that the path leads through a choice.
	Alternative bool
}

// Occurs returns what is known of how many nodes lie at those steps.
func (d *Definitions) Occurs(of DataType, steps []string) Occurs {
	at, occurs := descent{d, map[*xmldoc.Element]bool{}}.descend(of, steps)
	occurs.Required = at != shape{} && !occurs.Optional && !slices.Contains(steps, "text()")
	return occurs
}

// note adds what an element, an attribute or a group on the path allows.
func (o *Occurs) note(e *xmldoc.Element) {
	o.Optional = o.Optional || e.Get("minOccurs") == "0" || e.Local == "choice" || e.Local == "attribute" && e.Get("use") != "required"
	o.Repeated = o.Repeated || e.Has("maxOccurs") && e.Get("maxOccurs") != "1"
	o.Alternative = o.Alternative || e.Local == "choice"
}

func (w descent) descend(of DataType, steps []string) (at shape, occurs Occurs) {
	at = w.typeOf(of)
	for _, step := range steps {
		clear(w.seen)
		if step != "text()" {
			at = w.member(at, step, &occurs)
		}
	}
	return at, occurs
}

// follow finds what a reference in a schema of that namespace names.
func (w descent) follow(kind Kind, name xmldoc.Name, space string) shape {
	definition := w.Find(kind, name)
	if definition == nil && name.Space == "" {
		definition = w.Find(kind, xmldoc.Name{Space: space, Local: name.Local})
	}
	if definition == nil {
		return shape{}
	}
	return shape{definition: definition.Element, space: definition.Name.Space}
}

func (w descent) namedType(name xmldoc.Name, space string) shape {
	if IsBuiltIn(name) {
		return shape{builtIn: name.Local}
	}
	return w.follow(Type, name, space)
}

// declared returns the type of an element, an attribute or a restriction.
func (w descent) declared(e *xmldoc.Element, space string) shape {
	if e.Has("ref") {
		target := w.follow(schemaKinds[e.Local], e.QName("ref"), space)
		if target.definition == nil {
			return shape{}
		}
		e, space = target.definition, target.space
	}
	for _, attribute := range []string{"type", "base"} {
		if e.Has(attribute) {
			return w.namedType(e.QName(attribute), space)
		}
	}
	return inlineType(e, space)
}

// inlineType returns the type that a declaration defines inside itself, if any.
func inlineType(e *xmldoc.Element, space string) shape {
	for _, child := range e.Children {
		if schemaKinds[child.Local] == Type {
			return shape{definition: child, space: space}
		}
	}
	return shape{}
}

// member returns the type of a child or an attribute.
func (w descent) member(in shape, step string, occurs *Occurs) shape {
	if !w.visit(in) {
		return shape{}
	}
	wanted, members := member{"element", step}, w.membersOf(in.definition)
	if name, ok := strings.CutPrefix(step, "@"); ok {
		wanted = member{"attribute", name}
	}
	if e := members.named[wanted]; e != nil {
		occurs.note(e)
		return w.declared(e, in.space)
	}
	for _, e := range members.others[:min(len(members.others), maxVisited-len(w.seen))] {
		var found shape
		switch e.Local {
		case "group", "attributeGroup":
			found = w.member(w.follow(schemaKinds[e.Local], e.QName("ref"), in.space), step, occurs)
		case "sequence", "choice", "all", "complexContent", "simpleContent", "extension", "restriction":
			if found = w.member(shape{definition: e, space: in.space}, step, occurs); found == (shape{}) && e.Has("base") {
				found = w.member(w.namedType(e.QName("base"), in.space), step, occurs)
			}
		}
		if found != (shape{}) {
			occurs.note(e)
			return found
		}
	}
	return shape{}
}

func (w descent) builtIn(s shape) string {
	for w.visit(s) {
		holder := s.definition
		if content := holder.Child("simpleContent"); content != nil {
			holder = content
		}
		derivation := holder.Child("restriction")
		if derivation == nil {
			derivation = holder.Child("extension")
		}
		if derivation == nil {
			return ""
		}
		s = w.declared(derivation, s.space)
	}
	return s.builtIn
}

package wsdl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// IsBuiltIn reports whether a name is in the namespace of XML Schema, or of one
// of its drafts.
func IsBuiltIn(name xmldoc.Name) bool {
	return strings.HasPrefix(name.Space, "http://www.w3.org/") && strings.HasSuffix(name.Space, "/XMLSchema")
}

// A schemaType is a built-in type, or else the element that defines a type. The
// zero value is an unknown type.
type schemaType struct {
	builtIn    string
	definition *xmldoc.Element
	space      string // of its schema
}

// maxVisited bounds the types and groups that are searched for one step. Past
// it, the type is unknown.
const maxVisited = 1000

// A schemaWalk is one walk through the schemas. It visits no definition twice
// in a step, so it terminates on circular ones.
type schemaWalk struct {
	*Definitions
	seen map[*xmldoc.Element]bool
}

// visit reports whether there is a definition that is still to be searched.
func (w schemaWalk) visit(s schemaType) bool {
	if s.definition == nil || w.seen[s.definition] || len(w.seen) >= maxVisited {
		return false
	}
	w.seen[s.definition] = true
	return true
}

// typeOf resolves a type, or the type of an element.
func (w schemaWalk) typeOf(of DataType) schemaType {
	if element := w.Find(Element, of.Element); element != nil {
		return w.declared(element.Element, element.Name.Space)
	}
	return w.namedType(of.Type, "")
}

// SimpleType returns the built-in type that the node at those steps has or
// derives from, or "". A step is a local name, "@name" or "text()".
func (d *Definitions) SimpleType(of DataType, steps []string) string {
	w := schemaWalk{d, map[*xmldoc.Element]bool{}}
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
	at, occurs := schemaWalk{d, map[*xmldoc.Element]bool{}}.descend(of, steps)
	occurs.Required = at != schemaType{} && !occurs.Optional && !slices.Contains(steps, "text()")
	return occurs
}

// note adds what an element, an attribute or a group on the path allows.
func (o *Occurs) note(e *xmldoc.Element) {
	o.Optional = o.Optional || e.Get("minOccurs") == "0" || e.Local == "choice" || e.Local == "attribute" && e.Get("use") != "required"
	o.Repeated = o.Repeated || e.Has("maxOccurs") && e.Get("maxOccurs") != "1"
	o.Alternative = o.Alternative || e.Local == "choice"
}

func (w schemaWalk) descend(of DataType, steps []string) (at schemaType, occurs Occurs) {
	at = w.typeOf(of)
	for _, step := range steps {
		clear(w.seen)
		if step != "text()" {
			at = w.member(at, step, occurs.note)
		}
	}
	return at, occurs
}

// follow finds what a reference in a schema of that namespace names.
func (w schemaWalk) follow(kind Kind, name xmldoc.Name, space string) schemaType {
	definition := w.Find(kind, name)
	if definition == nil && name.Space == "" {
		definition = w.Find(kind, xmldoc.Name{Space: space, Local: name.Local})
	}
	if definition == nil {
		return schemaType{}
	}
	return schemaType{definition: definition.Element, space: definition.Name.Space}
}

func (w schemaWalk) namedType(name xmldoc.Name, space string) schemaType {
	if IsBuiltIn(name) {
		return schemaType{builtIn: name.Local}
	}
	return w.follow(Type, name, space)
}

// declared returns the type of an element, an attribute or a restriction.
func (w schemaWalk) declared(e *xmldoc.Element, space string) schemaType {
	if e.Has("ref") {
		target := w.follow(schemaKinds[e.Local], e.QName("ref"), space)
		if target.definition == nil {
			return schemaType{}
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
func inlineType(e *xmldoc.Element, space string) schemaType {
	for _, child := range e.Children {
		if schemaKinds[child.Local] == Type {
			return schemaType{definition: child, space: space}
		}
	}
	return schemaType{}
}

// member returns the type of a child or an attribute. It notes the declaration,
// and then each group around it.
func (w schemaWalk) member(in schemaType, step string, note func(*xmldoc.Element)) schemaType {
	if !w.visit(in) {
		return schemaType{}
	}
	wanted, members := member{"element", step}, w.membersOf(in.definition)
	if name, ok := strings.CutPrefix(step, "@"); ok {
		wanted = member{"attribute", name}
	}
	if e := members.named[wanted]; e != nil {
		note(e)
		return w.declared(e, in.space)
	}
	for _, e := range members.others[:min(len(members.others), maxVisited-len(w.seen))] {
		var found schemaType
		switch e.Local {
		case "group", "attributeGroup":
			found = w.member(w.follow(schemaKinds[e.Local], e.QName("ref"), in.space), step, note)
		case "sequence", "choice", "all", "complexContent", "simpleContent", "extension", "restriction":
			if found = w.member(schemaType{definition: e, space: in.space}, step, note); found == (schemaType{}) && e.Has("base") {
				found = w.member(w.namedType(e.QName("base"), in.space), step, note)
			}
		}
		if found != (schemaType{}) {
			note(e)
			return found
		}
	}
	return schemaType{}
}

func (w schemaWalk) builtIn(s schemaType) string {
	name, _ := w.derive(s)
	return name
}

// derive returns the built-in type at the root of a simple one, or "", and the
// restrictions and extensions on the way there.
func (w schemaWalk) derive(s schemaType) (builtIn string, derivations []*xmldoc.Element) {
	for w.visit(s) {
		holder := cmp.Or(s.definition.Child("simpleContent"), s.definition)
		derivation := cmp.Or(holder.Child("restriction"), holder.Child("extension"))
		if derivation == nil {
			return "", nil
		}
		s, derivations = w.declared(derivation, s.space), append(derivations, derivation)
	}
	return s.builtIn, derivations
}

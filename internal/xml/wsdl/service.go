package wsdl

import "github.com/troth-verify/troth/internal/xml/xmldoc"

// A member is a child by its element name and its name attribute.
type member struct{ element, name string }

// members are the children of an element, indexed.
type members struct {
	named  map[member]*xmldoc.Element
	others []*xmldoc.Element // in a schema, those that may hold more
}

// membersOf indexes an element's children. A child with a ref attribute is indexed
// under the name that it refers to.
func (p *project) membersOf(parent *xmldoc.Element) members {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	m, indexed := p.members[parent]
	if indexed {
		return m
	}
	m.named = map[member]*xmldoc.Element{}
	for _, e := range parent.Children {
		name := member{e.Local, e.Get("name") + e.QName("ref").Local}
		if e.Space == parent.Space && m.named[name] == nil {
			m.named[name] = e
		}
		if e.Local != "element" && e.Local != "attribute" {
			m.others = append(m.others, e)
		}
	}
	p.members[parent] = m
	return m
}

// Member returns the child with that element name and name attribute: a part,
// an operation, a fault or a role. It returns nil if there is none.
func (d *Definitions) Member(parent *xmldoc.Element, element, name string) *xmldoc.Element {
	return d.membersOf(parent).named[member{element, name}]
}

// RolePortType returns the port type of a role in a partner link type, or the
// zero Name if either is not defined.
func (d *Definitions) RolePortType(linkType xmldoc.Name, role string) xmldoc.Name {
	for _, definition := range d.findAll(PartnerLinkType, linkType) {
		if e := d.Member(definition.Element, "role", role); e != nil {
			if child := e.Child("portType"); child != nil { // BPEL4WS
				return child.QName("name")
			}
			return e.QName("portType")
		}
	}
	return xmldoc.Name{}
}

// Operations returns an operation as each definition of its port type has it.
func (d *Definitions) Operations(portType xmldoc.Name, name string) (found []*Definition) {
	for _, definition := range d.findAll(PortType, portType) {
		if e := d.Member(definition.Element, "operation", name); e != nil {
			found = append(found, &Definition{e, PortType, portType, definition.File})
		}
	}
	return found
}

// MessageOf returns the message type of an operation's "input" or "output", or
// the zero Name.
func MessageOf(operation *xmldoc.Element, direction string) xmldoc.Name {
	if e := operation.Child(direction); e != nil {
		return e.QName("message")
	}
	return xmldoc.Name{}
}

// A DataType is the type of a variable or a part. One of its names is set.
type DataType struct{ Message, Type, Element xmldoc.Name }

// TypeOf reads the attributes of a variable, a part, a property or an alias.
func TypeOf(e *xmldoc.Element) DataType {
	return DataType{e.QName("messageType"), e.QName("type"), e.QName("element")}
}

// Alias returns what tells where a property lies in data of that type, or nil.
func (d *Definitions) Alias(property xmldoc.Name, of DataType) *Definition {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	// An alias may be in any file. Tools put it with the property or with the type.
	for _, space := range []string{"", property.Space, of.Message.Space + of.Type.Space + of.Element.Space} {
		if space != "" {
			d.search(space)
		}
		if alias := d.bySubject[aliasTarget{property, of}]; alias != nil {
			return alias
		}
	}
	return nil
}

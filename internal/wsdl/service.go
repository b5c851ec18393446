package wsdl

import "github.com/troth-verify/troth/internal/xmldoc"

// Member returns the child with that element name and name attribute: a part,
// an operation, a fault or a role. It returns nil if there is none.
func Member(parent *xmldoc.Element, element, name string) *xmldoc.Element {
	for e := range parent.Named(element) {
		if e.Get("name") == name {
			return e
		}
	}
	return nil
}

// RolePortType returns the port type of a role in a partner link type, or the
// zero Name if either is not defined.
func (d *Definitions) RolePortType(linkType xmldoc.Name, role string) xmldoc.Name {
	for _, definition := range d.FindAll(PartnerLinkType, linkType) {
		if e := Member(definition.Element, "role", role); e != nil {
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
	for _, definition := range d.FindAll(PortType, portType) {
		if e := Member(definition.Element, "operation", name); e != nil {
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
		for _, alias := range d.Aliases {
			if alias.Name == property && TypeOf(alias.Element) == of {
				return alias
			}
		}
	}
	return nil
}

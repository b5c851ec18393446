package ast

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Part is a part of a message, with one of two kinds of type.
type Part struct {
	Name          string
	Type, Element QName
}

// An Operation is what the WSDL says of an operation. Without a definition, it is what the
// process's use of the operation suggests.
type Operation struct {
	Defined       bool
	PortType      QName // may be known although the operation is not
	TwoWay        bool
	Input, Output QName // message types
	Faults        []Fault
}

// A Fault is one that an operation declares.
type Fault struct{ Name, MessageType QName }

// Declares reports whether the WSDL has an operation in a port type of a partner link. That is
// the port type of either role, or one that an activity on the link names.
func (p *Process) Declares(link *PartnerLink, operation string) bool {
	has := func(portType xmldoc.Name) bool { return p.Definitions.Operations(portType, operation) != nil }
	for use, o := range p.Info.Operations {
		if p.Info.PartnerLinks[use] == link && has(xmldoc.Name(o.PortType)) {
			return true
		}
	}
	linkType := xmldoc.Name(link.Type)
	return has(p.Definitions.RolePortType(linkType, link.MyRole)) || has(p.Definitions.RolePortType(linkType, link.PartnerRole))
}

// Parts returns the parts of a message variable, if its type is defined.
func (p *Process) Parts(v *Variable) (parts []Part, known bool) {
	message := p.find(wsdl.Message, v.MessageType)
	if message == nil {
		return nil, false
	}
	for e := range message.Named("part") {
		parts = append(parts, Part{e.Get("name"), QName(e.QName("type")), QName(e.QName("element"))})
	}
	return parts, true
}

func (p *Process) find(kind wsdl.Kind, name QName) *wsdl.Definition {
	return p.Definitions.Find(kind, xmldoc.Name(name))
}

func (v *Variable) dataType() wsdl.DataType {
	return wsdl.DataType{Message: xmldoc.Name(v.MessageType), Type: xmldoc.Name(v.Type), Element: xmldoc.Name(v.Element)}
}

// SimpleType returns the built-in type of XML Schema, such as "int", that the
// node at those steps has or derives from. It returns "" if that is unknown. A
// step is a local name, "@name" or "text()".
func (p *Process) SimpleType(v *Variable, part string, steps []string) string {
	return p.Definitions.SimpleType(p.TypeOfPart(v, part), steps)
}

// Occurs returns whether a schema lets those steps select no node, or several.
func (p *Process) Occurs(v *Variable, part string, steps []string) wsdl.Occurs {
	return p.Definitions.Occurs(p.TypeOfPart(v, part), steps)
}

// TypeOfPart is that of the variable itself if no part is named.
func (p *Process) TypeOfPart(v *Variable, part string) wsdl.DataType {
	if part == "" {
		return v.dataType()
	}
	parts, _ := p.Parts(v)
	i := slices.IndexFunc(parts, func(candidate Part) bool { return candidate.Name == part })
	if i < 0 {
		return wsdl.DataType{}
	}
	return wsdl.DataType{Type: xmldoc.Name(parts[i].Type), Element: xmldoc.Name(parts[i].Element)}
}

// Alias returns where a property lies in a variable, if a property alias defines that.
func (p *Process) Alias(v *Variable, property QName) (selection *Selection, known bool) {
	alias := p.Definitions.Alias(xmldoc.Name(property), v.dataType())
	if alias == nil {
		return nil, false
	}
	selection = &Selection{Variable: &xpath.Variable{Name: v.Name, Part: alias.Get("part")}}
	if text := queryOf(alias); strings.TrimSpace(text) != "" {
		query, _ := ParseQuery(text, alias.File.Path, alias.Pos) // CheckAliases refuses one past a limit
		selection.Query = Relative(query)
	}
	return selection, true
}

func queryOf(alias *wsdl.Definition) string {
	for _, child := range alias.Children {
		if child.Local == "query" {
			return child.Text()
		}
	}
	return alias.Get("query")
}

// CheckAliases refuses a query that is past a limit.
func (p *Process) CheckAliases() error {
	for _, alias := range p.Definitions.Aliases {
		if _, refusal := ParseQuery(queryOf(alias), alias.File.Path, alias.Pos); refusal != nil {
			return refusal
		}
	}
	return nil
}

// Admits reports whether a text is valid for a variable that is no message. That
// is known only for most simple types.
func (p *Process) Admits(v *Variable, text string) (valid, known bool) {
	return p.Definitions.Admits(v.dataType(), text)
}

// MaySubstitute reports whether an element may stand for another. It may unless
// it is defined, and in no substitution group.
func (p *Process) MaySubstitute(element QName) bool {
	definition := p.find(wsdl.Element, element)
	return definition == nil || definition.Has("substitutionGroup")
}

// SubstitutionHeads lists an element and the heads of its substitution groups, the nearest
// first.
func (p *Process) SubstitutionHeads(element QName) (heads []QName) {
	for element.Local != "" && !slices.Contains(heads, element) {
		heads = append(heads, element)
		if definition := p.find(wsdl.Element, element); definition != nil {
			element = QName(definition.QName("substitutionGroup"))
		}
	}
	return heads
}

// HoldsNoData reports whether a variable needs no assignment. That is so if it is JSON, or if
// its schema has only empty elements, such as Oracle's adapters use for "no input".
func (p *Process) HoldsNoData(v *Variable) bool {
	parts, known := p.Parts(v)
	if !known {
		parts = []Part{{}}
	}
	return v.JSON || !slices.ContainsFunc(parts, func(part Part) bool {
		children, known := p.Definitions.Contents().Children(p.TypeOfPart(v, part.Name), nil)
		return !known || len(children) > 0 || p.SimpleType(v, part.Name, nil) != ""
	})
}

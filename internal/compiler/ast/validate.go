package ast

import (
	"slices"

	"github.com/troth-verify/troth/internal/xml/wsdl"
)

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

// StandsFor lists an element and the heads of its substitution groups, the nearest first.
func (p *Process) StandsFor(element QName) (heads []QName) {
	for element.Local != "" && !slices.Contains(heads, element) {
		heads = append(heads, element)
		if definition := p.find(wsdl.Element, element); definition != nil {
			element = QName(definition.QName("substitutionGroup"))
		}
	}
	return heads
}

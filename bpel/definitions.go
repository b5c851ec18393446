package bpel

// A Part is a part of a message, with one of two kinds of type.
type Part struct {
	Name          string
	Type, Element QName
}

// Parts returns the parts of a message variable, if its type is defined.
func (p *Process) Parts(_ *Variable) (parts []Part, known bool) { return nil, false }

// SimpleType returns the built-in type of XML Schema, such as "int", that the
// node at those steps has or derives from. It returns "" if that is unknown.
func (p *Process) SimpleType(v *Variable, part string, steps []string) string {
	if v.Type.Space == schemaSpace && part == "" && len(steps) == 0 {
		return v.Type.Local
	}
	return ""
}

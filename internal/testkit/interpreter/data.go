package interpreter

import (
	"maps"
	"strings"
)

// Type is the type of a variable.
type Type string

// The types. Definitions has the schema of the last two.
const (
	Int     Type = "int"
	Float   Type = "float"
	String  Type = "string"
	Boolean Type = "boolean"
	Record  Type = "record"  // an element with the decimal f and the string g
	Message Type = "message" // the int n, the string s and the record r
)

// A Variable belongs to a scope, or to a catch.
type Variable struct {
	Name    string
	Type    Type
	Initial *Expr
	owner   *Activity
}

// An AccessPath is a variable, or a part or a field of one.
type AccessPath struct {
	*Variable
	Path string // ".r/f"
}

// Data has the text of each field that is set, by its path. It is never changed
// in place.
type Data map[string]string

// fields lists the paths of the simple values below an access path, relative to it.
func (p AccessPath) fields() []string {
	all := map[Type][]string{Record: {"/f", "/g"}, Message: {".n", ".s", ".r/f", ".r/g"}}[p.Type]
	if all == nil {
		return []string{""}
	}
	var below []string
	for _, path := range all {
		if rest, ok := strings.CutPrefix(path, p.Path); ok {
			below = append(below, rest)
		}
	}
	return below
}

// read returns what is set at an access path.
func (n *node) read(p AccessPath) Data {
	data, memory := Data{}, n.of(p.owner).memory
	for _, field := range p.fields() {
		if text, set := memory[p.Name+p.Path+field]; set {
			data[field] = text
		}
	}
	return data
}

// readAll is read for an access path that must be set in full.
func (n *node) readAll(p AccessPath) (Data, bool) {
	data := n.read(p)
	return data, len(data) == len(p.fields())
}

func (n *node) write(p AccessPath, data Data) {
	if p.Variable == nil {
		return
	}
	owner := n.of(p.owner)
	memory := Data{}
	maps.Copy(memory, owner.memory)
	for _, field := range p.fields() {
		if text, set := data[field]; set {
			memory[p.Name+p.Path+field] = text
		} else {
			delete(memory, p.Name+p.Path+field)
		}
	}
	owner.memory = memory
}

// assign makes all the copies, or none and returns a fault (section 8.4).
func (n *node) assign(copies []Copy) (fault string) {
	before := map[*node]Data{}
	for outer := n; outer != nil; outer = outer.up {
		before[outer] = outer.memory
	}
	for _, c := range copies {
		if fault := n.copy(c); fault != "" {
			for outer, memory := range before {
				outer.memory = memory
			}
			return fault
		}
	}
	return ""
}

func (n *node) copy(c Copy) (fault string) {
	var data Data
	if c.From.Op == read {
		// A message may be copied with only some of its parts (section 8.4.2).
		data = n.read(c.From.Access)
	} else if text, ok := n.evaluate(c.From); ok {
		data = Data{"": text}
	}
	switch {
	case len(data) == 0:
		return uninitializedVariable
	case strings.Contains(c.To.Path, "/") && len(n.read(c.To)) == 0:
		// A target that is not set becomes an empty element, in which a path finds nothing.
		return selectionFailure
	}
	n.write(c.To, data)
	return ""
}

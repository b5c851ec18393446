package wsdl

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Step names a child, or an attribute as "@name".
type Step struct {
	Local string
	// Spaces are the namespaces that it may mean. Nil is any.
	Spaces []string
}

// A Miss is the first step of a path that no valid document has.
type Miss struct {
	Step int
	// Elsewhere says that the schema has the local name in another namespace, Space.
	Space     string
	Elsewhere bool
	// Siblings are the names that the schema allows at that step.
	Siblings []string
}

// Miss follows steps from a value of a type, and returns nil if they may select something.
func (c *Contents) Miss(of DataType, steps []Step) *Miss {
	miss := c.firstMiss(of, steps)
	if miss == nil || len(steps[miss.Step].Spaces) != 1 || steps[miss.Step].Spaces[0] == "" {
		return miss
	}
	// The schema of the step's own namespace may extend a type, or substitute an element.
	name, known := xmldoc.Name{Space: steps[miss.Step].Spaces[0], Local: steps[miss.Step].Local}, len(c.All)
	if c.findAll(Element, name); len(c.All) > known {
		clear(c.ofType)
		return c.Miss(of, steps)
	}
	if !miss.Elsewhere && c.incomplete[name.Space] && !c.imported[namespaceSide{name.Space, true}] {
		return nil
	}
	return miss
}

// Children lists the elements and attributes that a node may have, by their local
// names. They are known if the schema allows no other element there.
func (c *Contents) Children(of DataType, path []string) (names []string, known bool) {
	var steps []Step
	for _, name := range append(slices.Clip(path), " ") { // no child has that name
		steps = append(steps, Step{Local: name})
	}
	if miss := c.firstMiss(of, steps); miss != nil && miss.Step == len(path) {
		return miss.Siblings, true
	}
	return nil, false
}

func (c *Contents) firstMiss(of DataType, steps []Step) *Miss {
	at := c.typesNamed(of.Type, "")
	if of.Element.Local != "" {
		at = c.typesOfElement(of.Element)
	}
	for i, step := range steps {
		miss := &Miss{Step: i}
		var next []schemaType
		for _, s := range at {
			content := c.contentOf(s)
			if isAttribute := step.Local[0] == '@'; isAttribute && content.moreAttributes || !isAttribute && content.moreElements {
				return nil
			}
			if miss.Siblings == nil {
				miss.Siblings = content.names
			} else {
				miss.Siblings = slices.Concat(miss.Siblings, content.names)
			}
			for _, child := range content.children[step.Local] {
				if step.Spaces == nil || slices.Contains(step.Spaces, child.space) {
					next = append(next, child.of...)
				}
				miss.Space, miss.Elsewhere = child.space, true
			}
		}
		if next == nil {
			return miss
		}
		if at = distinct(next); len(at) > maxAlternatives {
			return nil
		}
	}
	return nil
}

func distinct(types []schemaType) (kept []schemaType) {
	for _, s := range types {
		if len(kept) <= maxAlternatives && !slices.Contains(kept, s) {
			kept = append(kept, s)
		}
	}
	return kept
}

// InOtherSpace reports whether there is a miss, and only the namespace of its step is wrong.
func (m *Miss) InOtherSpace() bool { return m != nil && m.Elsewhere }

// Declared lists the elements that a node may have, or else its attributes, as "@name".
// They are known if the schema allows no others there.
func (c *Contents) Declared(of DataType, steps []Step, attributes bool) (names []xmldoc.Name, known bool) {
	probe := func(step Step) *Miss { return c.firstMiss(of, append(slices.Clip(steps), step)) }
	none := Step{Local: " "} // no child has that name
	if attributes {
		none.Local = "@ "
	}
	miss := probe(none)
	if miss == nil || miss.Step != len(steps) {
		return nil, false
	}
	for _, local := range lists.Distinct(miss.Siblings) {
		if local != "" && (local[0] == '@') == attributes {
			names = append(names, xmldoc.Name{Space: probe(Step{Local: local, Spaces: []string{" "}}).Space, Local: local})
		}
	}
	return names, true
}

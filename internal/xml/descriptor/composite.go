package descriptor

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var implementations = map[string]Kind{"implementation.bpel": Process, "implementation.mediator": Mediator}

// compositeParts are the children of a composite that bear on its runs.
var compositeParts = []string{"component", "service", "reference", "wire"}

func (d *Descriptor) readComposite() {
	d.Name = d.Root.Get("name")
	components := map[string]*Component{}
	for _, e := range d.Root.Children {
		switch e.Local {
		case "component":
			c := d.component(e)
			if first := components[c.Name]; first != nil && c.Name != "" {
				d.errorf(e.Pos, "there is already a component %s on line %d", c.Name, first.Pos.Line)
				continue
			}
			components[c.Name], d.Components = c, append(d.Components, c)
		case "service":
			d.Services = append(d.Services, d.binding(e))
		case "reference":
			d.References = append(d.References, d.binding(e))
		case "wire":
		default:
			d.refuseTypo(e, compositeParts)
		}
	}
	for _, e := range children(d.Root, "wire") {
		from, fromKnown := d.end(e, "source.uri", components, d.Services, "service")
		to, toKnown := d.end(e, "target.uri", components, d.References, "reference")
		if fromKnown && toKnown {
			d.Wires = append(d.Wires, Wire{e.Pos, from, to})
		}
	}
	before := len(d.Problems)
	d.bindPolicies()
	d.PolicyProblems = slices.Clip(d.Problems[before:])
}

// refuseTypo reports an element that would be skipped only because it is misspelt.
func (d *Descriptor) refuseTypo(e *xmldoc.Element, known []string) {
	if i := slices.IndexFunc(known, func(name string) bool { return strings.EqualFold(e.Local, name) || source.IsTypo(e.Local, name) }); i >= 0 && e.Space == d.Root.Space {
		d.errorf(e.Pos, "<%s> has no <%s>; did you mean <%s>?", e.Parent.Local, e.Local, known[i])
	}
}

func (d *Descriptor) component(e *xmldoc.Element) *Component {
	c := &Component{Name: d.required(d.File, e, "name"), Pos: e.Pos, Interfaces: map[string]Interface{}}
	implementation, found := lists.Find(e.Children, func(part *xmldoc.Element) bool { return strings.HasPrefix(part.Local, "implementation") })
	if !found {
		d.errorf(e.Pos, "the component %s needs an implementation, such as <implementation.bpel src=\"%s.bpel\"/>", c.Name, c.Name)
	} else if c.Kind = implementations[implementation.Local]; c.Kind != BlackBox {
		c.Path = d.locate(implementation, d.required(d.File, implementation, "src"))
	} else if c.SubProcess = implementation.Local == "implementation.sbpel"; !c.SubProcess && implementation.Local != "implementation.bpmn" {
		d.refuseTypo(implementation, slices.Sorted(maps.Keys(implementations)))
	}

	c.componentType = child(e, "componentType")
	var componentType *xmldoc.Element
	if c.componentType != nil || c.Kind != BlackBox {
		_, componentType = d.typeOf(c)
	}
	for _, link := range slices.Concat(children(componentType, "service"), children(componentType, "reference")) {
		c.Interfaces[link.Get("name")] = interfaceOf(link)
	}
	if p := property(e, "bpel.config.transaction"); p != nil {
		c.JoinsTransaction = strings.TrimSpace(p.Text()) == "required"
	}
	if p := property(e, "bpel.config.disableAsserts"); p != nil {
		c.SkipsAssertions = strings.TrimSpace(p.Text()) == "true"
	}
	events := child(e, "business-events")
	for _, s := range children(events, "subscribe") {
		c.Subscriptions = append(c.Subscriptions, Subscription{d.qualified(s, "name"), child(child(s, "filter"), "xpath")})
	}
	for _, p := range children(events, "publishes") {
		c.Publishes = append(c.Publishes, p.QName("name"))
	}
	return c
}

// typeOf returns a component's <componentType> with its file, or nil. Release 11g keeps
// it in a file of its own.
func (d *Descriptor) typeOf(c *Component) (file string, componentType *xmldoc.Element) {
	if c.componentType != nil {
		return d.File, c.componentType
	}
	if document, err := xmldoc.Read(filepath.Join(filepath.Dir(d.File), c.Name+".componentType")); err == nil {
		return document.File, document.Root
	}
	return "", nil
}

// A NamedWSDL is the document that defines a service or a reference of a component.
type NamedWSDL struct {
	From            string // the file that names it
	Element         *xmldoc.Element
	Location, Space string
}

// DefinitionsOf lists the documents that the type of a component names. Oracle's compiler
// sees those whether or not the process imports them.
func (d *Descriptor) DefinitionsOf(c *Component) (named []NamedWSDL) {
	if d.Format != Composite {
		return nil
	}
	file, componentType := d.typeOf(c)
	for _, link := range slices.Concat(children(componentType, "service"), children(componentType, "reference")) {
		for _, a := range link.Attributes {
			if a.Local == "wsdlLocation" && a.Value != "" {
				named = append(named, NamedWSDL{file, link, a.Value, interfaceOf(link).PortType.Space})
			}
		}
	}
	return named
}

// locate returns the file that an element names, or "".
func (d *Descriptor) locate(e *xmldoc.Element, location string) string {
	if location == "" {
		return ""
	}
	path, err := d.find(location)
	if err != nil {
		d.errorf(e.Pos, "%s cannot be read: %v", location, err)
	}
	return path
}

func (d *Descriptor) find(location string) (string, error) {
	path, err := wsdl.Locate(d.File, location, d.mapped)
	if err == nil && !source.IsRegular(path) {
		return "", errors.New("it is no ordinary file")
	}
	return path, err
}

func property(e *xmldoc.Element, name string) *xmldoc.Element {
	found, _ := lists.Find(children(e, "property"), func(p *xmldoc.Element) bool { return p.Get("name") == name })
	return found
}

func interfaceOf(e *xmldoc.Element) Interface {
	described := child(e, "interface.wsdl")
	if described == nil {
		return Interface{}
	}
	// The form is "urn:store#wsdl.interface(Shop)".
	portType := func(attribute string) xmldoc.Name {
		space, local, _ := strings.Cut(described.Get(attribute), "#wsdl.interface(")
		return xmldoc.Name{Space: space, Local: strings.TrimSuffix(local, ")")}
	}
	return Interface{portType("interface"), portType("callbackInterface")}
}

func (d *Descriptor) binding(e *xmldoc.Element) *Binding {
	b := &Binding{Name: d.required(d.File, e, "name"), Pos: e.Pos, Interface: interfaceOf(e)}
	if bound := cmp.Or(child(e, "binding.ws"), child(e, "binding.direct")); bound != nil {
		b.Port, b.Address = bound.Get("port"), cmp.Or(bound.Get("location"), bound.Get("address"))
	}
	return b
}

// end reads "Component/link", or the name of one of the composite's own bindings.
func (d *Descriptor) end(wire *xmldoc.Element, side string, components map[string]*Component, bindings []*Binding, kind string) (End, bool) {
	uri := textOf(wire, side)
	if uri == "" {
		d.errorf(wire.Pos, "<wire> needs a <%s>", side)
		return End{}, false
	}
	name, link, ofComponent := strings.Cut(uri, "/")
	names := lists.Map(bindings, func(b *Binding) string { return b.Name })
	switch pos := child(wire, side).Pos; {
	case ofComponent && components[name] != nil:
		components[name].Links = append(components[name].Links, Link{link, pos})
		return End{components[name], link}, true
	case ofComponent:
		d.errorf(pos, "the composite has no component %q%s", name, d.Problems.Suggest(name, lists.Map(d.Components, func(c *Component) string { return c.Name })))
	case slices.Contains(names, name):
		return End{Link: name}, true
	case components[name] != nil:
		d.errorf(pos, "%s is a component; name its partner link too, as in %s/client", name, name)
	default:
		d.errorf(pos, "the composite has no %s %q%s", kind, name, d.Problems.Suggest(name, names))
	}
	return End{}, false
}

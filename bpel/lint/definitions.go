package lint

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// checkDefinitions has the rules about imports and what they define.
func (c *checker) checkDefinitions() {
	c.findings = append(c.findings, c.Imported.Warnings.Sorted().Abridged()...)
	for _, imported := range c.Imported.Imports {
		c.checkImport(imported)
	}
	copies := map[[2]*element]bool{}
	for _, d := range c.Imported.All {
		c.checkRepeated(d, copies)
		switch {
		case d.Kind == wsdl.PortType:
			c.checkPortType(d)
		case d.Kind == wsdl.Property && count(d.Element, "type", "element") != 1:
			c.reportIn(d.File.Path, 19, d.Element, "the property %s must have either a type or an element", d.Name.Local)
		}
	}
	c.checkAliases()
}

// checkRepeated reports a second definition of a name. Tools embed the same schema in many
// documents, so two definitions do not conflict if their parents are copies of each other.
func (c *checker) checkRepeated(d *wsdl.Definition, copies map[[2]*element]bool) {
	first := c.Imported.Find(d.Kind, d.Name)
	if first.Element == d.Element {
		return
	}
	parents := [2]*element{first.Parent, d.Parent}
	if _, known := copies[parents]; !known {
		copies[parents] = first.Parent != d.Parent && same(first.Parent, d.Parent)
	}
	if !copies[parents] {
		c.reportIn(d.File.Path, 14, d.Element, "the %s %s is already defined at %s", d.Kind, d.Name.Local, locationOf(first))
	}
}

func locationOf(d *wsdl.Definition) string {
	return fmt.Sprintf("%s:%d", filepath.Base(d.File.Path), d.Pos.Line)
}

// same reports whether two elements are copies of each other, whatever
// their prefixes and comments.
func same(a, b *element) bool {
	meaningful := func(e *element) []*element {
		return slices.DeleteFunc(slices.Clone(e.Children), func(child *element) bool {
			return child.Local == "annotation" || child.Local == "documentation"
		})
	}
	if a.Name != b.Name || len(a.Attributes) != len(b.Attributes) {
		return false
	}
	for _, attribute := range a.Attributes {
		if a.Get(attribute.Local) != b.Get(attribute.Local) && a.QName(attribute.Local) != b.QName(attribute.Local) {
			return false
		}
	}
	return slices.EqualFunc(meaningful(a), meaningful(b), same)
}

func (c *checker) checkImport(imported wsdl.Import) {
	e := imported.Element
	if imported.Err != nil {
		c.skip(e, fmt.Sprintf("the import %s cannot be read (%v)", cmp.Or(e.Get("location"), e.Get("namespace")), imported.Err), 11, 12, 13, 14)
	}
	if !e.Has("location") || imported.Err != nil {
		return
	}
	file := imported.Files[0]
	name, importType := filepath.Base(file.Path), wsdl.Space
	if file.IsSchema() {
		importType = wsdl.SchemaSpace
	}
	switch {
	case e.Has("namespace") && e.Get("namespace") != file.Namespace():
		c.report(11, e, "the import names the namespace %q, but that of %s is %q", e.Get("namespace"), name, file.Namespace())
	case !e.Has("namespace") && file.Namespace() != "":
		c.report(12, e, "the import names no namespace, but that of %s is %q", name, file.Namespace())
	}
	if e.Get("importType") != importType {
		c.report(13, e, "the importType for %s must be %q", name, importType)
	}
}

func (c *checker) checkPortType(d *wsdl.Definition) {
	seen := map[string]bool{}
	for operation := range d.Named("operation") {
		name := operation.Get("name")
		if seen[name] {
			c.reportIn(d.File.Path, 2, operation, "the port type %s has two operations named %s", d.Name.Local, name)
		}
		seen[name] = true
		input, output := operation.Child("input"), operation.Child("output")
		if output != nil && (input == nil || output.Pos.Compare(input.Pos) < 0) {
			c.reportIn(d.File.Path, 1, operation, "the operation %s starts with an output; only one-way and request-response operations are allowed", name)
		}
	}
}

// checkDuplicateOperations reports an operation in use that another document of its
// namespace defines too, with other messages.
func (c *checker) checkDuplicateOperations(used map[*element]*wsdl.Definition) {
	byName := map[xmldoc.Name][]*wsdl.Definition{}
	for operation, portType := range used {
		name := xmldoc.Name{Space: portType.Name.Space, Local: operation.Get("name")}
		byName[name] = append(byName[name], &wsdl.Definition{Element: operation, Name: portType.Name, File: portType.File})
	}
	for _, d := range c.Imported.All {
		if d.Kind != wsdl.PortType {
			continue
		}
		for duplicate := range d.Named("operation") {
			if used[duplicate] != nil {
				continue
			}
			for _, other := range byName[xmldoc.Name{Space: d.Name.Space, Local: duplicate.Get("name")}] {
				if other.File.Path != d.File.Path && other.Name != d.Name && !same(duplicate, other.Element) {
					c.reportIn(d.File.Path, 14, duplicate, "this namespace also has another operation %s, which the process uses", duplicate.Get("name"))
					break
				}
			}
		}
	}
}

func (c *checker) checkAliases() {
	for _, alias := range c.Imported.Aliases {
		e, file := alias.Element, alias.File.Path
		if count(e, "messageType", "type", "element") != 1 || e.Has("messageType") != e.Has("part") {
			c.reportIn(file, 20, e, "a property alias must have a messageType and a part, or a type, or an element")
		}
		if of := wsdl.TypeOf(e); c.Imported.Alias(alias.Name, of) != alias {
			c.reportIn(file, 22, e, "the property %s already has an alias for %s, at %s", alias.Name.Local, describeType(of), locationOf(c.Imported.Alias(alias.Name, of)))
		}
		if query := e.Child("query"); query != nil && c.needsProcess(query) {
			c.reportIn(file, 29, query, "the query of a property alias may use neither variables nor WS-BPEL's functions")
		}
	}
}

var builtInTypes = strings.Fields(`anyType anySimpleType string boolean decimal float double duration dateTime time date
	gYearMonth gYear gMonthDay gDay gMonth hexBinary base64Binary anyURI QName NOTATION normalizedString token language
	NMTOKEN NMTOKENS Name NCName ID IDREF IDREFS ENTITY ENTITIES integer nonPositiveInteger negativeInteger long int
	short byte nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte positiveInteger
	anyAtomicType dayTimeDuration yearMonthDuration dateTimeStamp`)

// schemaElements are those of XML Schema itself that a variable may well hold.
var schemaElements = strings.Fields("schema element attribute complexType simpleType group attributeGroup annotation")

// needType checks that the type of a variable is defined.
func (c *checker) needType(at *element, of wsdl.DataType) {
	c.need(at, wsdl.Message, of.Message)
	if of.Element.Space == wsdl.SchemaSpace && !slices.Contains(schemaElements, of.Element.Local) {
		c.report(10, at, "XML Schema has no element %s; a built-in type goes in the attribute type", of.Element.Local)
	} else {
		c.need(at, wsdl.Element, of.Element)
	}
	switch {
	case !wsdl.IsBuiltIn(of.Type):
		c.need(at, wsdl.Type, of.Type)
	case of.Type.Space == wsdl.SchemaSpace && !slices.Contains(builtInTypes, of.Type.Local):
		c.report(10, at, "XML Schema has no type %s", of.Type.Local)
	}
}

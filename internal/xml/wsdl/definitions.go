// Package wsdl is the symbol table of the WSDL 1.1 documents and XML schemas that
// a process imports. It reads from disk only, and answers questions about types
// by following a path through their declarations. If the element order has
//
//	<xsd:element name="price" type="xsd:decimal" minOccurs="0"/>
//
// then for the steps ["price"] from order, [Definitions.SimpleType] is "decimal",
// and [Definitions.Occurs] says that the node may be missing.
package wsdl

import (
	"cmp"
	"maps"
	"os"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Kind is a symbol space: two definitions clash only if they are of one kind.
type Kind string

// The kinds, in the words of messages.
const (
	Message         Kind = "message"
	PortType        Kind = "port type"
	PartnerLinkType Kind = "partner link type"
	Property        Kind = "property"
	Element         Kind = "element"
	Type            Kind = "type"
	Attribute       Kind = "attribute"
	Group           Kind = "group"
	AttributeGroup  Kind = "attribute group"
)

var (
	wsdlKinds = map[string]Kind{
		"message": Message, "portType": PortType, "property": Property,
		"partnerLinkType": PartnerLinkType, "serviceLinkType": PartnerLinkType,
	}
	schemaKinds = map[string]Kind{
		"element": Element, "simpleType": Type, "complexType": Type,
		"attribute": Attribute, "group": Group, "attributeGroup": AttributeGroup,
	}
)

// A Definition is a named element at the top of a WSDL document or a schema.
// A property alias has the kind Property and the name of its property.
type Definition struct {
	*xmldoc.Element
	Kind Kind
	Name xmldoc.Name
	File *File
}

type key struct {
	kind Kind
	name xmldoc.Name
}

// A namespaceSide is the WSDL side or the schema side of a namespace.
type namespaceSide struct {
	space  string
	schema bool
}

// An inclusion is a file in a namespace. A schema that has none may be in several.
type inclusion struct {
	file  *File
	space string
}

// An aliasTarget is what a property alias is about.
type aliasTarget struct {
	property xmldoc.Name
	of       DataType
}

// Definitions are those that one process can see.
type Definitions struct {
	// Imports are the process's own.
	Imports []Import
	// All and Aliases hold what the imports define, directly or not, in order.
	All, Aliases []*Definition
	// Warnings are about imported files that are faulty.
	Warnings source.Diagnostics

	*project
	added      map[inclusion]bool
	byName     map[key][]*Definition
	bySubject  map[aliasTarget]*Definition
	imported   map[namespaceSide]bool // those that have a file
	incomplete map[string]bool        // namespaces that lack one
	followed   int                    // imports
	indexed    int                    // nodes of files, once for each namespace that they are in
	// limitErr is the first limit that the imports have exceeded. Nothing is read after it.
	limitErr error

	// searched is nil if the project's folder is not to be searched.
	searched map[string]bool
}

// Load reads what a process imports. Mapped tells in which folder the
// locations with a given prefix lie. The error is for imports past a limit.
func Load(process *xmldoc.Document, mapped map[string]string) (*Definitions, error) {
	p := &project{
		process: process.File, mapped: mapped, folders: map[string][]os.DirEntry{},
		members: map[*xmldoc.Element]members{}, fileSet: fileSet{opened: map[string]openResult{}},
	}
	d := &Definitions{
		project: p, added: map[inclusion]bool{}, byName: map[key][]*Definition{},
		bySubject: map[aliasTarget]*Definition{}, imported: map[namespaceSide]bool{}, incomplete: map[string]bool{},
	}
	for e := range process.Root.Named("import") {
		files, err := d.follow(d.process, e, e.Get("location"), e.Get("namespace"))
		d.Imports = append(d.Imports, Import{e, files, err})
		for _, file := range files {
			d.add(file, "")
		}
	}
	return d, d.limitErr
}

// Include adds what the engine sees although the process does not import it, such as a WSDL
// that only its component type names. The static rules do not judge such a file, and do not take
// its namespace to be complete.
func (d *Definitions) Include(from string, e *xmldoc.Element, location, space string) {
	all, aliases, warnings, imported := d.All, d.Aliases, d.Warnings, maps.Clone(d.imported)
	files, _ := d.follow(from, e, location, space) // the namespace is then incomplete
	for _, file := range files {
		d.add(file, "")
	}
	d.All, d.Aliases, d.Warnings, d.imported = all, aliases, warnings, imported
}

// Searching returns a copy in which a name that no import defines is looked for
// in the project's files with its namespace.
func (d *Definitions) Searching() *Definitions {
	c := *d
	c.All, c.Aliases, c.searched = slices.Clip(d.All), slices.Clip(d.Aliases), map[string]bool{}
	c.Warnings = slices.Clip(d.Warnings)
	c.added, c.bySubject, c.imported, c.incomplete = maps.Clone(d.added), maps.Clone(d.bySubject), maps.Clone(d.imported), maps.Clone(d.incomplete)
	c.byName = make(map[key][]*Definition, len(d.byName))
	for name, all := range d.byName {
		c.byName[name] = slices.Clip(all)
	}
	return &c
}

// Complete reports whether a namespace is imported and all its files were
// read, so that a name which is not found is not defined.
func (d *Definitions) Complete(kind Kind, space string) bool {
	return d.imported[namespaceSide{space, kind == Element || kind == Type}] && !d.incomplete[space]
}

// AllRead reports whether every import, direct or not, was read.
func (d *Definitions) AllRead() bool { return len(d.incomplete) == 0 }

// FaultPolicy returns the path of a fault policy in the project, or "".
func (d *Definitions) FaultPolicy() string {
	files := d.files()
	if i := slices.IndexFunc(files, isFaultPolicy); i >= 0 {
		return files[i]
	}
	return ""
}

// Find returns the first definition of a name, or nil.
func (d *Definitions) Find(kind Kind, name xmldoc.Name) *Definition {
	if all := d.findAll(kind, name); all != nil {
		return all[0]
	}
	return nil
}

// findAll returns all the definitions of a name, the likeliest first.
func (d *Definitions) findAll(kind Kind, name xmldoc.Name) []*Definition {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.byName[key{kind, name}] == nil && name.Local != "" {
		d.search(name.Space)
	}
	return d.byName[key{kind, name}]
}

func (d *Definitions) search(space string) {
	if d.searched == nil || d.searched[space] {
		return
	}
	d.searched[space] = true
	files, _ := d.inNamespace(space) // what nothing imports may be skipped
	for _, file := range files {
		d.add(file, space)
	}
}

// add indexes a file and those that it imports. An included schema with no
// namespace of its own takes the given one.
func (d *Definitions) add(file *File, space string) {
	space = cmp.Or(file.Namespace(), space)
	if d.added[inclusion{file, space}] || d.limitErr != nil {
		return
	}
	d.added[inclusion{file, space}] = true
	if d.indexed += file.size; d.indexed > maxNodes {
		d.limitErr = readLimitError(file.Path)
		return
	}
	d.Warnings = append(d.Warnings, file.warnings...)
	if file.IsSchema() {
		d.addSchema(file, file.Root, space)
		return
	}
	d.imported[namespaceSide{space, false}] = true
	for _, e := range file.Root.Children {
		if kind, ok := wsdlKinds[e.Local]; ok {
			d.define(file, e, kind, space)
		} else if e.Local == "propertyAlias" {
			alias := &Definition{e, Property, e.QName("propertyName"), file}
			about := aliasTarget{alias.Name, TypeOf(e)}
			d.Aliases, d.bySubject[about] = append(d.Aliases, alias), cmp.Or(d.bySubject[about], alias)
		}
	}
	for types := range file.Root.Named("types") {
		for _, schema := range types.Children {
			if schema.Local == "schema" {
				d.addSchema(file, schema, schema.Get("targetNamespace"))
			}
		}
	}
	for e := range file.Root.Named("import") {
		d.addImported(file, e, "location", e.Get("namespace"))
	}
}

func (d *Definitions) addSchema(file *File, schema *xmldoc.Element, space string) {
	for _, e := range schema.Children {
		if kind, ok := schemaKinds[e.Local]; ok {
			d.imported[namespaceSide{space, true}] = true
			d.define(file, e, kind, space)
		}
	}
	for _, e := range schema.Children {
		switch {
		case e.Local == "import" && e.Get("schemaLocation") != "":
			d.addImported(file, e, "schemaLocation", e.Get("namespace"))
		case e.Local == "include":
			d.addImported(file, e, "schemaLocation", space)
		case e.Local == "redefine":
			d.addSchema(file, e, space)
			d.addImported(file, e, "schemaLocation", space)
		}
	}
}

func (d *Definitions) addImported(from *File, e *xmldoc.Element, attribute, space string) {
	files, _ := d.follow(from.Path, e, e.Get(attribute), space) // the namespace is then incomplete
	for _, file := range files {
		d.add(file, space)
	}
}

func (d *Definitions) define(file *File, e *xmldoc.Element, kind Kind, space string) {
	definition := &Definition{e, kind, xmldoc.Name{Space: space, Local: e.Get("name")}, file}
	d.All = append(d.All, definition)
	d.byName[key{kind, definition.Name}] = append(d.byName[key{kind, definition.Name}], definition)
}

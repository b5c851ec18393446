// Package descriptor reads the files that tell an engine how to deploy processes: Oracle's
// composite.xml with its fault policies, and the deploy.xml of Apache ODE and WSO2. Both
// become one [Descriptor]. For example,
//
//	<wire><source.uri>Order/stock</source.uri><target.uri>Stock/client</target.uri></wire>
//
// is a [Wire] from the partner link stock of the component Order to the link client of
// Stock. So is, in a deploy.xml, an <invoke> that names the service of a <provide>.
package descriptor

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/workspace"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// NotDeployed is the rule for a process that the descriptor of its project does not list.
const NotDeployed source.Rule = "not-deployed"

// Format is the kind of a descriptor, named by its root element.
type Format string

// The formats.
const (
	Composite Format = "composite"
	Deploy    Format = "deploy"
)

// A Descriptor lists the components of a project, and says how they are wired.
type Descriptor struct {
	*xmldoc.Document
	Format     Format
	Name       string // of a composite
	Components []*Component
	// Services are the ways into a composite, and References those out of it.
	Services, References []*Binding
	Wires                []Wire
	// Problems lists the errors and warnings about the descriptor and its policies. After an error,
	// the fields above hold whatever could be read.
	Problems source.Diagnostics
	// PolicyProblems is the subset of Problems that concerns the fault policies.
	PolicyProblems source.Diagnostics

	mapped map[string]string
}

// Kind says what implements a component.
type Kind uint8

// The kinds of component.
const (
	BlackBox Kind = iota // a human task, a business rule, Java, BPMN
	Process
	Mediator
)

// A Component is one part of a project.
type Component struct {
	Name string
	Pos  source.Pos
	Kind Kind
	// Path is the file of a process or a Mediator. It is empty if there is no such file,
	// and in a deploy.xml until Descriptor.FindProcesses has run.
	Path string
	// Type is the qualified name by which a deploy.xml refers to the process.
	Type xmldoc.Name
	// Interfaces maps the name of each service and reference to its interface.
	Interfaces map[string]Interface
	// Links lists the partner links that the descriptor wires.
	Links         []Link
	Subscriptions []Subscription
	Publishes     []xmldoc.Name
	// SubProcess says that it is a .sbpel file, which runs as a part of the processes that call it.
	SubProcess bool
	// JoinsTransaction says that the process runs in its caller's transaction.
	JoinsTransaction bool
	// SkipsAssertions says that the engine does not test its bpelx:assert, preAssert and postAssert.
	SkipsAssertions bool

	componentType *xmldoc.Element
	policies      map[string]Policy // by partner link; the empty name stands for all others
}

// A Link is the name of a partner link, where a descriptor uses it.
type Link struct {
	Name string
	Pos  source.Pos
}

// An Interface has the port types of a service: its own, and that on which it calls back.
type Interface struct{ PortType, Callback xmldoc.Name }

// A Subscription is a component's interest in a business event.
type Subscription struct {
	Event xmldoc.Name
	// Filter, unless nil, is the element whose attribute "expression" selects the events.
	Filter *xmldoc.Element
}

// A Binding is a service or a reference of a composite.
type Binding struct {
	Name string
	Pos  source.Pos
	Interface
	// Port names the WSDL port of a web service, and Address is where a reference finds it.
	Port, Address string
}

// An End is a link of a component. With no component, it is a service or a reference of the composite.
type End struct {
	Component *Component
	Link      string
}

// A Wire takes the calls on one end to the other.
type Wire struct {
	Pos      source.Pos
	From, To End
}

// FormatOf tells a descriptor by its root element, and a broken one by its name. It
// returns "" for any other file, such as an Ant script that is called deploy.xml.
func FormatOf(path string) Format {
	if !strings.EqualFold(filepath.Ext(path), ".xml") {
		return ""
	}
	const headSize = 16 << 10
	var head []byte
	if source.IsRegular(path) {
		head, _ = source.ReadStart(path, headSize) // Read reports the error
	}
	root, _ := xmldoc.RootName(source.Decode(head))
	for _, format := range []Format{Composite, Deploy} {
		named := strings.EqualFold(filepath.Base(path), string(format)+".xml")
		if root == string(format) || named && (root == "" || format == Composite && root != "protocol") {
			return format
		}
	}
	return ""
}

// IsNamed reports whether a file has a name under which an engine looks for a descriptor.
func IsNamed(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return name == "composite.xml" || name == "deploy.xml"
}

// Of returns the descriptor in the nearest folder around a file that has one, or "".
func Of(file string) string {
	const levels = 4
	dir := filepath.Dir(file)
	for range levels {
		for _, name := range []string{"composite.xml", "deploy.xml"} {
			path := filepath.Join(dir, name)
			if _, err := os.Stat(path); err == nil && FormatOf(path) != "" {
				return path
			}
		}
		if workspace.IsTop(dir) {
			break
		}
		dir = filepath.Join(dir, "..")
	}
	return ""
}

// Read reads a descriptor. Mapped tells in which folder the locations with a given prefix
// lie. The error is for a file of which nothing can be used; see also Problems.
func Read(path string, mapped map[string]string) (*Descriptor, error) {
	document, err := xmldoc.Read(path)
	if err != nil {
		return nil, err
	}
	root := document.Root
	d := &Descriptor{Document: document, Format: Format(root.Local), Problems: slices.Clone(document.Warnings), mapped: mapped}
	switch d.Format {
	case Composite:
		d.readComposite()
	case Deploy:
		d.readDeploy()
	default:
		return nil, source.Errorf(path, root.Pos, "this is no deployment descriptor: its root element is <%s>, not <composite> or <deploy>", root.Local)
	}
	return d, nil
}

func (d *Descriptor) errorf(pos source.Pos, format string, args ...any) {
	d.Problems.Errorf(d.File, pos, format, args...)
}

// required returns an attribute, and reports its lack.
func (d *Descriptor) required(file string, e *xmldoc.Element, name string) string {
	if e.Get(name) == "" {
		d.Problems.Errorf(file, e.Pos, "<%s> needs the attribute %s", e.Local, name)
	}
	return e.Get(name)
}

// qualified reads a required attribute whose value is a QName, and resolves its prefix.
func (d *Descriptor) qualified(e *xmldoc.Element, attribute string) xmldoc.Name {
	name, declared := e.Resolve(d.required(d.File, e, attribute))
	if !declared {
		d.errorf(e.Pos, "the prefix of %s is not declared", e.Get(attribute))
	}
	return name
}

// children returns the child elements with a local name, whatever their namespace.
func children(e *xmldoc.Element, local string) []*xmldoc.Element {
	if e == nil {
		return nil
	}
	return lists.Filter(e.Children, func(child *xmldoc.Element) bool { return child.Local == local })
}

// child returns the first of children, or nil.
func child(e *xmldoc.Element, local string) *xmldoc.Element {
	if all := children(e, local); all != nil {
		return all[0]
	}
	return nil
}

// textOf returns the text of a child, or "".
func textOf(e *xmldoc.Element, local string) string {
	if found := child(e, local); found != nil {
		return strings.TrimSpace(found.Text())
	}
	return ""
}

// ComponentOf returns the component that deploys a process, or nil.
func (d *Descriptor) ComponentOf(process *xmldoc.Document) *Component {
	name := xmldoc.Name{Space: process.Root.Get("targetNamespace"), Local: process.Root.Get("name")}
	own, _ := os.Stat(process.File)
	found, _ := lists.Find(d.Components, func(c *Component) bool {
		if d.Format == Deploy {
			return c.Type == name
		}
		other, err := os.Stat(c.Path)
		return err == nil && os.SameFile(own, other)
	})
	return found
}

// NotListed is the finding for a process that ComponentOf does not know.
func (d *Descriptor) NotListed(process string, pos source.Pos) source.Diagnostic {
	how := "has no component for this file"
	if d.Format == Deploy {
		how = "lists no active process with this name and target namespace"
	}
	return source.Diagnostic{
		File: process, Pos: pos, Severity: source.Note, Rule: NotDeployed,
		Message: source.SeenFrom(process, d.File) + " " + how + ", so the engine does not run it; add it there, or remove the file",
	}
}

// ProcessFiles lists the BPEL files in the project's folder, but for those of projects inside it.
func (d *Descriptor) ProcessFiles() []string {
	files := workspace.Files(filepath.Dir(d.File), func(name string) bool { return strings.EqualFold(filepath.Ext(name), ".bpel") })
	return slices.DeleteFunc(files, func(path string) bool {
		nearest := Of(path)
		return nearest != "" && filepath.Dir(nearest) != filepath.Dir(d.File)
	})
}

package bpel

import (
	"cmp"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Options say how to read a process. The zero value is the default.
type Options struct {
	// Engine overrides the guess from the project's files and the namespaces.
	Engine Engine
	// Map tells in which folder the imports lie whose location has a given
	// prefix, such as "oramds:".
	Map map[string]string

	knownDescriptor //nolint:unused // reached through package opaque
}

// A knownDescriptor is that of a project which has been read already. The project's
// processes then need not read it again.
type knownDescriptor = opaque.Handle[descriptor.Descriptor] //nolint:unused // as its field

// An Engine is the product whose behaviour a process relies on where products
// differ. The zero value stands for an unknown one.
type Engine = ast.Engine

// The engines.
const (
	Standard = ast.StandardEngine
	Oracle   = ast.Oracle
	OpenESB  = ast.OpenESB
	ODE      = ast.ODE
)

// A File is the XML of a process, with the definitions that it imports.
type File struct{ document }

type document = opaque.Handle[ast.File]

// Open reads a file and its imports. Nothing is fetched from the network.
func Open(path string, options Options) (*File, error) {
	document, err := xmldoc.Read(path)
	if err != nil {
		return nil, err
	}
	return newFile(document, options)
}

// Parse is Open for a file whose content is at hand. Imports are still read from
// disk, relative to the path.
func Parse(path string, data []byte, options Options) (*File, error) {
	document, err := xmldoc.Parse(path, data)
	if err != nil {
		return nil, err
	}
	return newFile(document, options)
}

func newFile(document *xmldoc.Document, options Options) (*File, error) {
	if err := source.OneOf("engine", options.Engine, Standard, Oracle, OpenESB, ODE); err != nil {
		return nil, err
	}
	root := document.Root
	if root.Local != "process" {
		return nil, source.Errorf(document.File, root.Pos, "this is not a BPEL process: its root element is <%s>, not <process>", root.Local)
	}
	respell(document, root, root.Space)
	imported, err := wsdl.Load(document, options.Map)
	if err != nil {
		return nil, err
	}
	f := &ast.File{Document: document, Imported: imported, Dialect: dialect.Of(root.Space), Abstract: dialect.IsAbstract(root)}
	for _, sub := range openSubProcesses(document) {
		f.SubProcesses = append(f.SubProcesses, sub.Root)
		for e := range sub.Root.Preorder() {
			if e.Local == "import" && e.Space == root.Space {
				imported.Include(sub.File, e, e.Get("location"), e.Get("namespace"))
			}
		}
	}
	f.Scopes = scopes.New(root, f.SubProcesses...)
	descriptorPath := openDeployment(f, options)
	f.Engine = cmp.Or(options.Engine, guessEngine(document, descriptorPath))
	return &File{opaque.New(f)}, nil
}

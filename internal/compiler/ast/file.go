package ast

import (
	"cmp"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Options say how to read a process. The zero value is the default.
type Options struct {
	// Engine overrides the guess from the namespaces.
	Engine Engine
	// Map tells in which folder the imports lie whose location has a given
	// prefix, such as "oramds:".
	Map map[string]string
}

// A File is the XML of a process, with what it imports. It is read once, for
// the static rules and for each tree that is made from it.
type File struct {
	Document *xmldoc.Document
	Imported *wsdl.Definitions
	Dialect  Dialect
	Abstract bool
	Engine   Engine // from the options, or else from the namespaces
}

// Open reads a file as far as its XML. Its error is a source.Diagnostics.
func Open(path string, options Options) (*File, error) {
	document, err := xmldoc.Read(path)
	if err != nil {
		return nil, err
	}
	return newFile(document, options)
}

func newFile(document *xmldoc.Document, options Options) (*File, error) {
	root := document.Root
	if root.Local != "process" {
		return nil, source.Errorf(document.File, root.Pos, "this is not a BPEL process: its root element is <%s>, not <process>", root.Local)
	}
	respell(document, root)
	imported, err := wsdl.Load(document, options.Map)
	if err != nil {
		return nil, err
	}
	return &File{
		Document: document,
		Imported: imported,
		Dialect:  Dialect(dialect.Of(root.Space)),
		Abstract: dialect.IsAbstract(root),
		Engine:   cmp.Or(options.Engine, Engine(dialect.Engine(root))),
	}, nil
}

// Read opens a file and makes its tree.
func Read(path string, options Options) (*Process, error) {
	file, err := Open(path, options)
	if err != nil {
		return nil, err
	}
	return file.Process()
}

// Parse is Read for a file whose content is at hand. Its definitions are still
// read from disk.
func Parse(path string, data []byte, options Options) (*Process, error) {
	document, err := xmldoc.Parse(path, data)
	if err != nil {
		return nil, err
	}
	file, err := newFile(document, options)
	if err != nil {
		return nil, err
	}
	return file.Process()
}

package ast

import (
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A File is the XML of a process, with what it imports. It is read once, for
// the static rules and for each tree that is made from it.
type File struct {
	Document *xmldoc.Document
	Imported *wsdl.Definitions
	Scopes   *scopes.Table
	Dialect  Dialect
	Abstract bool
	Engine   Engine // from the options, or else from the namespaces
}

package ast

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A File is the XML of a process, with what it imports. It is read once, for
// the static rules and for each tree that is made from it.
type File struct {
	Document *xmldoc.Document
	// SubProcesses are the roots of the standalone ones that it calls.
	SubProcesses []*xmldoc.Element
	Imported     *wsdl.Definitions
	Scopes       *scopes.Table
	Dialect      dialect.Version
	Abstract     bool
	Engine       Engine // from the options, or else from the project's files and the namespaces
	// Component is its entry in the descriptor of its project, or nil. DeploymentWarnings
	// tell what is wrong there.
	Component          *descriptor.Component
	DeploymentWarnings source.Diagnostics
}

// Engine names the product whose habits a process relies on.
type Engine string

// The engines.
const (
	UnknownEngine  Engine = ""
	StandardEngine Engine = "standard"
	Oracle         Engine = dialect.Oracle
	OpenESB        Engine = dialect.OpenESB
	ODE            Engine = dialect.ODE
)

// StandardFault returns the local name of a fault that the language itself
// defines, in any dialect, or else "".
func StandardFault(fault QName) string {
	if dialect.Of(fault.Space) == dialect.Other {
		return ""
	}
	return fault.Local
}

package bpel

import (
	"strings"

	"github.com/troth-verify/troth/internal/xmldoc"
)

// Dialect is the version of the language that a file is written in.
type Dialect string

// The dialects.
const (
	WSBPEL       Dialect = "WS-BPEL 2.0"
	Draft2004    Dialect = "WS-BPEL 2004 draft"
	BPEL4WS      Dialect = "BPEL4WS 1.1"
	OtherDialect Dialect = "unknown" // no namespace, or none of the above
)

// Engine names the product whose habits a process relies on.
type Engine string

// The engines.
const (
	UnknownEngine  Engine = ""
	StandardEngine Engine = "standard"
	Oracle         Engine = "oracle"
	OpenESB        Engine = "openesb"
	ODE            Engine = "ode"
)

const (
	executableSpace = "http://docs.oasis-open.org/wsbpel/2.0/process/executable"
	abstractSpace   = "http://docs.oasis-open.org/wsbpel/2.0/process/abstract"
	draftSpace      = "http://schemas.xmlsoap.org/ws/2004/03/business-process/"
	bpel4wsSpace    = "http://schemas.xmlsoap.org/ws/2003/03/business-process/"
	oracleSpace     = "http://schemas.oracle.com/bpel/extension"
)

// opaqueToken is the value of an attribute that an abstract process hides.
const opaqueToken = "##opaque"

func dialectOf(space string) Dialect {
	switch space {
	case executableSpace, abstractSpace:
		return WSBPEL
	case draftSpace:
		return Draft2004
	case bpel4wsSpace:
		return BPEL4WS
	}
	return OtherDialect
}

// StandardFault returns the local name of a fault that the language itself
// defines, in any dialect, or else "".
func StandardFault(fault QName) string {
	if dialectOf(fault.Space) == OtherDialect {
		return ""
	}
	return fault.Local
}

// engineMarks are parts of namespaces that only one engine's tools write.
var engineMarks = []struct {
	mark   string
	engine Engine
}{
	{"schemas.oracle.com/", Oracle},
	{"xmlns.oracle.com/", Oracle},
	{"www.oracle.com/XSL/", Oracle},
	{"www.sun.com/wsbpel/", OpenESB},
	{"ode.apache.org/", ODE},
	{"www.apache.org/ode/", ODE},
	{"wso2.org/bps/", ODE},
	{".netbeans.org/", OpenESB},
}

func guessEngine(root *xmldoc.Element) Engine {
	best := len(engineMarks)
	for e := range root.Preorder() {
		for space := range e.Declared() {
			for i, known := range engineMarks[:best] {
				if strings.Contains(space, known.mark) {
					best = min(best, i)
				}
			}
		}
	}
	if best == len(engineMarks) {
		return UnknownEngine
	}
	return engineMarks[best].engine
}

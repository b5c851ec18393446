// Package dialect tells, from the namespaces in a file, which version of BPEL
// it is in, which engine it was written for, and the language of an expression.
// A process in the namespace http://schemas.xmlsoap.org/ws/2003/03/business-process/
// is BPEL4WS 1.1, and one that declares [OracleSpace] was written for Oracle.
package dialect

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Version is that of the language in which a file is written.
type Version string

// The versions.
const (
	WSBPEL    Version = "WS-BPEL 2.0"
	Draft2004 Version = "WS-BPEL 2004 draft"
	BPEL4WS   Version = "BPEL4WS 1.1"
	Other     Version = "unknown" // no namespace, or none of the above
)

// The engines.
const (
	Oracle  = "oracle"
	OpenESB = "openesb"
	ODE     = "ode"
)

// OracleSpace is the namespace of Oracle's extensions.
const OracleSpace = "http://schemas.oracle.com/bpel/extension"

// Opaque is the value of an attribute that an abstract process hides.
const Opaque = "##opaque"

const abstractSpace = "http://docs.oasis-open.org/wsbpel/2.0/process/abstract"

// Of returns the version that has that namespace.
func Of(space string) Version {
	switch space {
	case "http://docs.oasis-open.org/wsbpel/2.0/process/executable", abstractSpace:
		return WSBPEL
	case "http://schemas.xmlsoap.org/ws/2004/03/business-process/":
		return Draft2004
	case "http://schemas.xmlsoap.org/ws/2003/03/business-process/":
		return BPEL4WS
	}
	return Other
}

// IsAbstract reports whether a process may leave things out.
func IsAbstract(process *xmldoc.Element) bool {
	return process.Space == abstractSpace || process.Get("abstractProcess") == "yes"
}

// engineMarkers are parts of namespaces that only one engine's tools write, the
// most reliable first.
var engineMarkers = []struct{ marker, engine string }{
	{"schemas.oracle.com/", Oracle},
	{"www.sun.com/wsbpel/", OpenESB},
	{"ode.apache.org/", ODE},
	{"www.apache.org/ode/", ODE},
	{"wso2.org/bps/", ODE},
	{"xmlns.oracle.com/", Oracle},
	{"www.oracle.com/XSL/", Oracle},
	{".netbeans.org/", OpenESB},
	{".seebeyond.com/", OpenESB},
}

// Engine guesses the engine of a process. It returns "" if nothing shows it.
func Engine(process *xmldoc.Element) string {
	best := markerIn(process.Get("targetNamespace"))
	for e := range process.Preorder() {
		for space := range e.Declared() {
			best = min(best, markerIn(space))
		}
	}
	if best == len(engineMarkers) {
		return ""
	}
	return engineMarkers[best].engine
}

func markerIn(space string) int {
	for i, known := range engineMarkers {
		if strings.Contains(space, known.marker) {
			return i
		}
	}
	return len(engineMarkers)
}

// IsVendor reports whether a namespace is one of a known engine's.
func IsVendor(space string) bool { return markerIn(space) < len(engineMarkers) }

// IsPeople reports whether a namespace is of BPEL4People or WS-HumanTask.
func IsPeople(space string) bool {
	space = strings.ToLower(space)
	return strings.Contains(space, "bpel4people") || strings.Contains(space, "ws-humantask") || strings.Contains(space, "ws-ht")
}

// A Language is one that expressions and queries are written in.
type Language int

// The languages.
const (
	XPath1     Language = iota
	XPath2              // or XQuery: most of what is written in them is XPath 1.0 too
	JavaScript          // Oracle's
	OtherLanguage
)

// IsXPath reports whether a language has the syntax of XPath.
func (l Language) IsXPath() bool { return l == XPath1 || l == XPath2 }

// LanguageOf returns the language of the expression or the query in an element.
func LanguageOf(e, process *xmldoc.Element) Language {
	attribute := "expressionLanguage"
	if e.Local == "query" {
		attribute = "queryLanguage"
	}
	return LanguageNamed(cmp.Or(e.Get(attribute), OracleAttribute(e, "language"), process.Get(attribute)))
}

// LanguageNamed returns the language that a URI stands for. XPath 1.0 is the default.
func LanguageNamed(uri string) Language {
	switch uri = strings.ToLower(uri); {
	case uri == "", strings.Contains(uri, "xpath1"), strings.Contains(uri, "rec-xpath-1999"), strings.HasSuffix(uri, "/xpath"):
		return XPath1
	case strings.Contains(uri, "xpath"), strings.Contains(uri, "xquery"):
		return XPath2
	case uri == "js", uri == "javascript":
		return JavaScript
	}
	return OtherLanguage
}

// Activities are the names of the elements that are activities, in some dialect.
var Activities = strings.Fields(`assign compensate compensateScope empty exit extensionActivity flow forEach if invoke
	opaqueActivity pick receive repeatUntil reply rethrow scope sequence switch terminate throw validate wait while`)

// IsActivity reports whether an element of that name is an activity, in some dialect.
func IsActivity(name string) bool { return slices.Contains(Activities, name) }

// OracleAttribute returns one of Oracle's attributes, such as bpelx:eventName, or "".
func OracleAttribute(e *xmldoc.Element, name string) string {
	for _, a := range e.Attributes {
		if a.Space == OracleSpace && a.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

package pipeline

import (
	"bytes"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Some files are read without being named, as an imported WSDL is, and under any
// name. So no output replaces a file with the extension or the root element of
// those that people write and no command does.
var (
	// Some files are read without being named, as an imported WSDL is, and they may have any name.
	// So no output replaces a file that looks like a source by its extension or its root element.
	sourceExtensions = []string{".bpel", ".wsdl", ".xsd", ".ctlc", ".contract", ".rules", ".csv", ".tsv", ".xlsx", ".toml"}
	sourceRoots      = []string{"process", "definitions", "schema", "stylesheet", "transform", "composite", "componentType", "deploy", "faultPolicies", "faultPolicyBindings", "Mediator"}
)

func isSource(path string) bool {
	if slices.Contains(sourceExtensions, extension(path)) {
		return true
	}
	root, afterText := xmldoc.RootName(source.Decode(startOf(path)))
	return slices.Contains(sourceRoots, root) && !afterText
}

// isBinary reports whether a file has a zero byte at its start, as any database has. UTF-16
// with a byte-order mark counts as text, since a shell on Windows may have saved an earlier
// report in it.
func isBinary(start []byte) bool {
	return slices.Contains(start, 0) && !bytes.HasPrefix(start, []byte{0xff, 0xfe})
}

// startOf returns the first bytes of a file, or nothing.
func startOf(path string) []byte {
	const longestProlog = 1 << 16 // a licence takes a few thousand bytes
	start, _ := source.ReadStart(path, longestProlog)
	return start
}

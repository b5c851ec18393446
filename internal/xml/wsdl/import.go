package wsdl

import (
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// maxImports bounds the imports in all files together. Each costs several system calls.
const maxImports = 20_000

// An Import is an import of the process, with the files that it stands for.
type Import struct {
	Element *xmldoc.Element
	Files   []*File // several only if it has no location
	Err     error   // why there are none
}

// follow finds the files of an import, and notes a namespace that lacks one.
func (d *Definitions) follow(from string, e *xmldoc.Element, location, space string) ([]*File, error) {
	if d.followed++; d.followed > maxImports && d.limitErr == nil {
		d.limitErr = source.PastLimit(from, e.Pos, "the process and its definitions have more than the limit of %d imports", maxImports)
	}
	if d.limitErr != nil {
		return nil, d.limitErr
	}
	files, err := d.find(from, location, space)
	if source.IsPastLimit(err) {
		d.limitErr = err
	}
	if err != nil && location != "" {
		d.incomplete[space] = true
	}
	if isMalformed(err) && slices.Contains([]string{"", Space, SchemaSpace}, e.Get("importType")) {
		d.Warnings.Warnf(from, e.Pos, "the import %s is left out: %v", location, err)
	}
	return files, err
}

// isMalformed tells a file that exists but cannot be parsed from one that is missing.
func isMalformed(err error) bool {
	return errors.As(err, new(source.Diagnostics)) || errors.Is(err, errAmbiguous)
}

func (p *project) find(from, location, space string) ([]*File, error) {
	if location == "" {
		files, limitErr := p.inNamespace(space)
		if files == nil && limitErr == nil {
			return nil, errors.New("it has no location, and no file of the project has its namespace")
		}
		return files, limitErr
	}
	location = slashed(location)
	local, cause := p.locate(filepath.Dir(from), location)
	if cause != nil {
		if local = p.copyOf(location, space, from); local == "" || isMalformed(cause) {
			return nil, cause
		}
	}
	file, err := p.open(local)
	if err != nil {
		return nil, err
	}
	return []*File{file}, nil
}

// copyOf finds a file with the name and the namespace of an import. Projects
// keep copies of what they import from servers and from other projects.
func (p *project) copyOf(location, space, from string) string {
	address, _, _ := strings.Cut(location, "?")
	name := path.Base(unescaped(address))
	for _, candidate := range p.pathsIn(space) {
		if source.EqualFold(stem(candidate), stem(name)) && candidate != from && isSchemaName(candidate) == isSchemaName(name) {
			return candidate
		}
	}
	return ""
}

func isSchemaName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xsd") }

// Stylesheet finds the file that a transform names, or that a stylesheet imports. Oracle
// looks from the top of the project, and OpenESB names a file as urn:stylesheets:name.xsl.
func (d *Definitions) Stylesheet(from, location string) (string, error) {
	location = strings.TrimPrefix(slashed(location), "urn:stylesheets:")
	path, err := d.locate(filepath.Dir(from), location)
	if errors.Is(err, errNoFile) {
		return d.locate(top(filepath.Dir(d.process)), location)
	}
	return path, err
}

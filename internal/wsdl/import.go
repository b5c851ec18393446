package wsdl

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/xmldoc"
)

// These bound what one process can make us read, far above any real project.
const (
	maxFiles = 2000
	maxBytes = 128 << 20
)

// An Import is an import of the process, with the files that it stands for.
type Import struct {
	Element *xmldoc.Element
	Files   []*File // several only if it has no location
	Err     error   // why there are none
}

func (d *Definitions) importAll(process *xmldoc.Element) {
	for e := range process.Named("import") {
		files, err := d.follow(d.project.process, e.Get("location"), e.Get("namespace"))
		d.Imports = append(d.Imports, Import{e, files, err})
		for _, file := range files {
			d.add(file, file.Namespace())
		}
	}
}

// follow finds the files of an import, and notes a namespace that lacks one.
func (d *Definitions) follow(from, location, space string) ([]*File, error) {
	files, err := d.find(from, location, space)
	if err != nil && location != "" {
		d.incomplete[space] = true
	}
	return files, err
}

func (d *Definitions) find(from, location, space string) ([]*File, error) {
	if location == "" {
		if files := d.project.inNamespace(space); files != nil {
			return files, nil
		}
		return nil, errors.New("it has no location, and no file of the project has its namespace")
	}
	location = strings.ReplaceAll(location, `\`, "/")
	local, cause := d.locate(filepath.Dir(from), location)
	if cause == nil {
		file, err := d.open(local)
		if err != nil {
			return nil, err
		}
		return []*File{file}, nil
	}
	// Projects keep copies of what they import from servers and from other projects.
	name, _, _ := strings.Cut(path.Base(location), "?")
	for _, file := range d.project.inNamespace(space) {
		if strings.EqualFold(stem(file.Path), stem(name)) && file.Path != from && file.IsSchema() == strings.HasSuffix(name, ".xsd") {
			return []*File{file}, nil
		}
	}
	return nil, cause
}

// locate returns the existing file that a location names.
func (d *Definitions) locate(dir, location string) (string, error) {
	prefix := ""
	for candidate := range d.mapped {
		if strings.HasPrefix(location, candidate) && len(candidate) > len(prefix) {
			prefix = candidate
		}
	}
	rest, isFile := strings.CutPrefix(location, "file:")
	scheme, _, hasScheme := strings.Cut(rest, ":")
	switch {
	case prefix != "":
		dir, rest = d.mapped[prefix], location[len(prefix):]
	case hasScheme && !isFile && len(scheme) > 1 && !strings.Contains(scheme, "/"):
		return "", fmt.Errorf("only files on disk are read; --map %s:=DIR says where these lie", scheme)
	case strings.HasPrefix(rest, "//") && !strings.HasPrefix(rest, "///"):
		return "", errors.New("it is on another host, and only files on disk are read")
	case path.IsAbs(rest) || filepath.IsAbs(rest):
		dir = ""
	}
	unescaped, _ := url.PathUnescape(rest)
	for _, name := range []string{rest, unescaped} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil && name != "" {
			return filepath.Join(dir, name), nil
		}
	}
	return "", errors.New("there is no such file")
}

// open gives one File for all the paths to it, so that cycles end.
func (d *Definitions) open(path string) (*File, error) {
	if file := d.opened[identity(path)]; file != nil {
		return file, nil
	}
	if len(d.opened) >= maxFiles || d.bytes > maxBytes {
		return nil, fmt.Errorf("the imports pass the limit of %d files or %d MiB", maxFiles, maxBytes>>20)
	}
	data, err := readRegular(path)
	if err != nil {
		return nil, err
	}
	d.bytes += len(data)
	file, err := parse(path, data)
	if err == nil {
		d.opened[identity(path)] = file
	}
	return file, err
}

func identity(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

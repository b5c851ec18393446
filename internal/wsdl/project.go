package wsdl

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// These keep a process that lies in a home folder from starting a long search.
const (
	maxLevelsUp   = 3
	maxLevelsDown = 6
	maxEntries    = 5000
)

// projectMarks are files that engines and their tools put at a project's top.
var projectMarks = []string{"composite.xml", "deploy.xml", "bpel.xml", "nbproject", "pom.xml", ".project"}

// A project is the folder of a process, listed when first needed.
type project struct {
	process string
	paths   []string // the nearest first
	listed  bool
	content map[string][]byte
}

// top returns the nearest folder around dir that is marked as a project, or else dir.
func top(dir string) string {
	candidate := dir
	for range maxLevelsUp + 1 {
		for _, mark := range projectMarks {
			if _, err := os.Lstat(filepath.Join(candidate, mark)); err == nil {
				return candidate
			}
		}
		candidate = filepath.Join(candidate, "..")
	}
	return dir
}

// files lists the definitions and fault policies in the project.
func (p *project) files() []string {
	if p.listed {
		return p.paths
	}
	p.listed = true
	dir := filepath.Dir(p.process)
	p.list(dir)
	if around := top(dir); around != dir {
		p.list(around)
	}
	// Where several files define a name, that of the process's own name is the likeliest.
	if i := slices.IndexFunc(p.paths, func(path string) bool { return stem(path) == stem(p.process) }); i > 0 {
		own := p.paths[i]
		p.paths = slices.Insert(slices.Delete(p.paths, i, i+1), 0, own)
	}
	return p.paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// list goes breadth first, and follows no link to a folder.
func (p *project) list(dir string) {
	level, seen := []string{dir}, 0
	for range maxLevelsDown {
		var next []string
		for _, dir := range level {
			if seen > maxEntries {
				return
			}
			entries, _ := os.ReadDir(dir) // a folder that cannot be read holds nothing for us
			seen += len(entries)
			for _, entry := range entries {
				path := filepath.Join(dir, entry.Name())
				switch {
				case strings.HasPrefix(entry.Name(), "."):
				case entry.IsDir():
					next = append(next, path)
				case (isDefinitions(path) || isFaultPolicy(path)) && !slices.Contains(p.paths, path):
					p.paths = append(p.paths, path)
				}
			}
		}
		level = next
	}
}

func isDefinitions(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".wsdl" || extension == ".xsd"
}

func isFaultPolicy(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return strings.HasSuffix(name, ".xml") && strings.Contains(name, "fault") && strings.Contains(name, "polic")
}

// inNamespace returns the project's files with that target namespace. It parses
// only those that mention it.
func (p *project) inNamespace(space string) (found []*File) {
	if p.content == nil {
		p.content = map[string][]byte{}
		size := 0
		for _, path := range p.files() {
			if isDefinitions(path) && size < maxBytes {
				p.content[path], _ = readRegular(path)
				size += len(p.content[path])
			}
		}
	}
	for _, path := range p.files() {
		if data := p.content[path]; mayMention(data, space) {
			if file, err := parse(path, data); err == nil && file.Namespace() == space {
				found = append(found, file)
			}
		}
	}
	return found
}

// mayMention errs towards yes where an encoding or a reference could hide the text.
func mayMention(data []byte, text string) bool {
	if end := strings.IndexFunc(text, func(r rune) bool { return r > '~' || r == '&' }); end >= 0 {
		text = text[:end]
	}
	return len(data) > 0 && (bytes.Contains(data, []byte(text)) || bytes.IndexByte(data, 0) >= 0)
}

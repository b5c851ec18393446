package wsdl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/workspace"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// These keep a process that lies in a home folder from starting a long search.
const (
	maxLevelsUp   = 3
	maxLevelsDown = 6
	maxEntries    = 5000
)

// rootMarkers are files that engines and their tools put at a project's top.
var rootMarkers = []string{"composite.xml", "deploy.xml", "bpel.xml", "nbproject", "pom.xml", ".project"}

// A project is the folder of a process, listed when first needed.
type project struct {
	process string
	mapped  map[string]string
	paths   []string // the nearest first
	listed  bool
	bySpace map[string][]string // the paths of definitions, by their target namespace
	folders map[string][]os.DirEntry
	around  []string            // its own folder, and those of its workspace
	shared  map[string][]string // what each of those holds for oramds: locations
	members map[*xmldoc.Element]members
	fileSet
	mutex sync.Mutex
}

func (p *project) entries(dir string) []os.DirEntry {
	if _, read := p.folders[dir]; !read {
		p.folders[dir], _ = os.ReadDir(dir) // a folder that cannot be read holds nothing for us
	}
	return p.folders[dir]
}

// top returns the nearest folder around dir that is marked as a project, or else dir.
func top(dir string) string {
	candidate := dir
	for range maxLevelsUp + 1 {
		for _, mark := range rootMarkers {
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

// list adds the definitions and fault policies below a folder.
func (p *project) list(dir string) {
	search := workspace.Search{MaxDepth: maxLevelsDown, MaxEntries: maxEntries, Read: p.entries}
	found := search.Files(dir, func(name string) bool { return isDefinitions(name) || isFaultPolicy(name) })
	p.paths = lists.Distinct(append(p.paths, found...))
}

func isDefinitions(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".wsdl" || extension == ".xsd"
}

func isFaultPolicy(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return strings.HasSuffix(name, ".xml") && strings.Contains(name, "fault") && strings.Contains(name, "polic")
}

// pathsIn lists the project's files with that target namespace.
func (p *project) pathsIn(space string) []string {
	if p.bySpace == nil {
		p.bySpace = map[string][]string{}
		for _, path := range p.files() {
			if own, ok := p.namespaceOf(path); ok {
				p.bySpace[own] = append(p.bySpace[own], path)
			}
		}
	}
	return p.bySpace[space]
}

// inNamespace returns those of pathsIn that can be read. The error is for one
// that is past a limit.
func (p *project) inNamespace(space string) (found []*File, limitErr error) {
	for _, path := range p.pathsIn(space) {
		if file, err := p.open(path); err == nil {
			found = append(found, file)
		} else if source.IsPastLimit(err) {
			limitErr = err
		}
	}
	return found, limitErr
}

// headSize has room for a licence and the root's start tag.
const headSize = 16 << 10

// namespaceOf parses a whole file only if its head does not tell.
func (p *project) namespaceOf(path string) (space string, ok bool) {
	if !isDefinitions(path) || !source.IsRegular(path) {
		return "", false
	}
	head, _ := source.ReadStart(path, headSize) // what is missing is then parsed
	if space, ok := xmldoc.RootAttribute(head, "targetNamespace"); ok {
		return space, true
	}
	file, err := p.open(path)
	if err != nil {
		return "", false
	}
	return file.Namespace(), true
}

package wsdl

import (
	"bytes"
	"os"
	"path/filepath"
	"sync"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// The namespaces of the two kinds of file, which are also their import types.
const (
	Space       = "http://schemas.xmlsoap.org/wsdl/"
	SchemaSpace = "http://www.w3.org/2001/XMLSchema"
)

// A File is a WSDL document or a schema. It is shared, and never changes.
type File struct {
	Path string
	Root *xmldoc.Element
	data []byte
	size int // in nodes

	warnings source.Diagnostics
}

// Namespace returns the file's target namespace.
func (f *File) Namespace() string { return f.Root.Get("targetNamespace") }

// IsSchema tells a schema from a WSDL document.
func (f *File) IsSchema() bool { return f.Root.Local == "schema" }

// maxCached is how many bytes of files are kept parsed, for the next process
// of a project.
const maxCached = 8 << 20

// cache is checked against the bytes on disk, so it never changes a result.
var cache struct {
	sync.Mutex
	files map[string]*File
	size  int
}

// These bound what one process can make us read, far above any real project.
const (
	maxFiles = 2000
	maxBytes = 128 << 20
	maxNodes = 2_000_000
)

func readLimitError(path string) error {
	return source.PastLimit(path, source.Pos{},
		"with this file, the imports pass the limit of %d files, %d MiB, or %d elements, attributes and texts", maxFiles, maxBytes>>20, maxNodes)
}

// A fileSet has each file that was read for one process.
type fileSet struct {
	opened       map[string]openResult // by identity
	bytes, nodes int
}

type openResult struct {
	file *File
	err  error
}

// open gives one File for all the paths to it, so that cycles end.
func (l *fileSet) open(path string) (*File, error) {
	id := identity(path)
	o, known := l.opened[id]
	if !known {
		if len(l.opened) >= maxFiles || l.bytes > maxBytes || l.nodes > maxNodes {
			return nil, readLimitError(path)
		}
		o.file, o.err = l.read(path)
		l.opened[id] = o
	}
	return o.file, o.err
}

func (l *fileSet) read(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return nil, source.PastLimit(path, source.Pos{}, "this import is a device or a pipe, which may never end; only files are read")
	}
	data, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	if l.bytes += len(data); l.bytes > maxBytes {
		return nil, readLimitError(path)
	}
	file, err := parse(path, data)
	if err == nil {
		l.nodes += file.size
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

func parse(path string, data []byte) (*File, error) {
	cache.Lock()
	cached := cache.files[path]
	cache.Unlock()
	if cached != nil && bytes.Equal(cached.data, data) {
		return cached, nil
	}
	document, err := xmldoc.Parse(path, data)
	if err != nil {
		return nil, err
	}
	if root := document.Root; root.Local != "definitions" && root.Local != "schema" {
		return nil, source.Errorf(path, root.Pos, "<%s> starts neither a WSDL 1.1 document nor a schema", root.Local)
	}
	file := &File{path, document.Root, data, document.Size, document.Warnings}
	cache.Lock()
	defer cache.Unlock()
	if cache.size += len(data); cache.files == nil || cache.size > maxCached {
		cache.files, cache.size = map[string]*File{}, len(data)
	}
	cache.files[path] = file
	return file, nil
}

package wsdl

import (
	"bytes"
	"os"
	"sync"

	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/xmldoc"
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

// readRegular does not open a pipe or a device, which could block.
func readRegular(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, source.Errorf(path, source.Pos{}, "this is not a regular file")
	}
	return source.ReadBytes(path)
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
	file := &File{path, document.Root, data}
	cache.Lock()
	defer cache.Unlock()
	if cache.size += len(data); cache.files == nil || cache.size > maxCached {
		cache.files, cache.size = map[string]*File{}, len(data)
	}
	cache.files[path] = file
	return file, nil
}

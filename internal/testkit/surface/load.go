package surface

import (
	"errors"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// load returns the types of the packages that some patterns match in a folder.
func load(folder string, patterns ...string) ([]*types.Package, error) {
	loaded, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName | packages.NeedTypes}, patterns...)
	var list []*types.Package
	for _, p := range loaded {
		list = append(list, p.Types)
		for _, fault := range p.Errors {
			err = errors.Join(err, fault)
		}
	}
	return list, err
}

// importable lists the packages below a folder that a program outside it can import.
func importable(folder string) ([]string, error) {
	loaded, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName}, ".", "./...")
	var paths []string
	for _, p := range loaded {
		if p.Name != "main" && !isInternal(p.PkgPath, loaded[0].PkgPath) {
			paths = append(paths, p.PkgPath)
		}
	}
	return paths, err
}

func isInternal(path, root string) bool {
	return slices.Contains(strings.Split(strings.TrimPrefix(path, root), "/"), "internal")
}

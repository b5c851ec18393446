package wsdl

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/workspace"
)

// mdsScheme starts a location in Oracle's Metadata Services, the store of the files that
// composites share. Teams keep its content in a folder beside their projects.
const mdsScheme = "oramds:"

// mdsLevels reaches from a project past its application to the folder around those.
const mdsLevels = 3

// inWorkspace finds oramds:/apps/a/b.xsd as the file whose path ends in apps/a/b.xsd, or
// else in a/b.xsd. The nearest folder around the project that has such a file decides, and
// copies with the same content count as one.
func (p *project) inWorkspace(location string) (string, error) {
	whole := "/" + strings.ToLower(strings.TrimLeft(unescaped(location[len(mdsScheme):]), "/"))
	endings := []string{whole}
	if short := strings.TrimPrefix(whole, "/apps"); short != whole && strings.Count(short, "/") > 1 {
		endings = append(endings, short)
	}
	if p.around == nil {
		own := top(filepath.Dir(p.process))
		p.around = append([]string{own}, workspace.Around(own, mdsLevels)...)
		p.shared = map[string][]string{}
	}
	folders := p.around
	if strings.HasPrefix(whole, "/soa/") { // the engine brings these itself
		folders = folders[:1]
	}
	for _, dir := range folders {
		for _, ending := range endings {
			found := lists.Filter(p.sharedIn(dir), func(path string) bool {
				return strings.HasSuffix("/"+strings.ToLower(filepath.ToSlash(path)), ending)
			})
			if i := slices.IndexFunc(found, func(path string) bool { return !sameContent(path, found[0]) }); i >= 0 {
				return "", fmt.Errorf("it may mean %s or %s, which differ; --map %s=DIR says which", found[0], found[i], mdsScheme)
			} else if found != nil {
				return found[0], nil
			}
		}
	}
	return "", fmt.Errorf("no folder around the project has that file; --map %s=DIR says where these lie", mdsScheme)
}

func (p *project) sharedIn(dir string) []string {
	if _, listed := p.shared[dir]; !listed {
		p.shared[dir] = workspace.Files(dir, func(name string) bool {
			return isDefinitions(name) || slices.Contains([]string{".xml", ".xsl", ".xslt", ".edl"}, strings.ToLower(filepath.Ext(name)))
		})
	}
	return p.shared[dir]
}

// sameContent ignores white space, which differs between the checkouts of two systems.
func sameContent(a, b string) bool {
	if a == b {
		return true
	}
	x, xErr := source.ReadBytes(a)
	y, yErr := source.ReadBytes(b)
	return xErr == nil && yErr == nil && slices.EqualFunc(bytes.Fields(x), bytes.Fields(y), bytes.Equal)
}

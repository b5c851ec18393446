package project

import (
	"cmp"
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/workspace"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// Neighbours finds the composites that a project can call: those in the folder that holds
// its own, and those that the same command checks. The projects of one command share it.
type Neighbours struct {
	// Named are the descriptors among the command's inputs.
	Named []string

	lock    sync.Mutex
	folders map[string][]string               // the composites below each
	read    map[string]*descriptor.Descriptor // by absolute path; nil for one that cannot be read
}

// around returns the composites near a descriptor. They are shared, so the caller must not
// change them. A composite that cannot be read has a result of its own, and is a black box to
// the others.
func (n *Neighbours) around(ctx context.Context, path string, mapped map[string]string) (found []*descriptor.Descriptor) {
	n.lock.Lock()
	defer n.lock.Unlock()
	if n.folders == nil {
		n.folders, n.read = map[string][]string{}, map[string]*descriptor.Descriptor{}
	}
	paths := slices.Clone(n.Named)
	for _, dir := range workspace.Around(filepath.Dir(path), 1) {
		if _, listed := n.folders[dir]; !listed {
			n.folders[dir] = workspace.Files(dir, func(name string) bool { return name == "composite.xml" })
		}
		paths = append(paths, n.folders[dir]...)
	}
	for _, other := range paths {
		full := workspace.Absolute(other)
		if _, met := n.read[full]; !met && ctx.Err() == nil {
			n.read[full], _ = descriptor.Read(other, mapped)
		}
		if d := n.read[full]; d != nil && d.Format == descriptor.Composite {
			found = append(found, d)
		}
	}
	return lists.Distinct(found)
}

// others returns the composites beside the project. A server runs one composite of a name,
// so of several the nearest is taken, and none if two are equally near.
func (p *Project) others() []*descriptor.Descriptor {
	if p.beside != nil || p.Format != descriptor.Composite {
		return p.beside
	}
	own := workspace.Absolute(p.File)
	read := lists.Filter(p.nearby.around(p.ctx, p.File, p.reading.Map), func(d *descriptor.Descriptor) bool { return d.Name != p.Name })
	distance := func(d *descriptor.Descriptor) int {
		way, _ := filepath.Rel(own, workspace.Absolute(d.File))
		return strings.Count(way, "..")
	}
	p.beside = []*descriptor.Descriptor{}
	for _, sameName := range lists.Group(read, func(d *descriptor.Descriptor) string { return d.Name }) {
		slices.SortStableFunc(sameName, func(a, b *descriptor.Descriptor) int { return cmp.Compare(distance(a), distance(b)) })
		if len(sameName) == 1 || distance(sameName[0]) < distance(sameName[1]) {
			p.beside = append(p.beside, sameName[0])
		} else {
			p.ambiguous = append(p.ambiguous, sameName[0].Name)
		}
	}
	return p.beside
}

// address matches the composite and the service in
// http://host/soa-infra/services/default/Stock!1.0/stock_ep?WSDL or soadirect:/default/Stock/stock_ep.
var address = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:/soa-infra/(?:services|directWsdl)|soadirect:)/[^/]+/([^/!?]+)[^/]*/([^/?]*)`)
})

// follow returns the service of a composite that a reference leads to, or nil.
func (p *Project) follow(home *descriptor.Descriptor, reference *descriptor.Binding) (*descriptor.Descriptor, *descriptor.Binding) {
	if reference.Address == "" && reference.Port == "" {
		return nil, nil
	}
	type offer struct {
		*descriptor.Descriptor
		service *descriptor.Binding
	}
	var byName, byPort, byInterface []offer
	where := address().FindStringSubmatch(reference.Address)
	for _, d := range append([]*descriptor.Descriptor{p.Descriptor}, p.others()...) {
		for _, s := range d.Services {
			switch named := where != nil && d.Name == where[1]; {
			case named && s.Name == where[2]:
				byName = append(byName, offer{d, s})
			case (named || where == nil && d != home) && s.Port != "" && s.Port == reference.Port:
				byPort = append(byPort, offer{d, s})
			case named && s.PortType.Local != "" && s.PortType == reference.PortType:
				byInterface = append(byInterface, offer{d, s})
			}
		}
	}
	for _, offers := range [][]offer{byName, byPort, byInterface} {
		if len(offers) == 1 {
			return offers[0].Descriptor, offers[0].service
		}
	}
	switch {
	case where != nil && slices.Contains(p.ambiguous, where[1]):
		p.assumef(home.File, reference.Pos, "%s is taken to be a black box, since several composites beside this one are called %s", reference.Name, where[1])
	case where != nil:
		p.assumef(home.File, reference.Pos, "%s is taken to be a black box, since no composite %s with that service is in a folder next to this one", reference.Name, where[1])
	}
	return nil, nil
}

// Package project turns a deployment descriptor into the compositions that are to be checked.
// It reads the processes and Mediators that the descriptor lists, and those of the other
// composites that they talk to, and connects them into a call graph (graph.go).
//
// That graph is then unfolded into units (unit.go). A unit has one entry, which is a process
// that the outside can start, and a copy of each process that the entry starts, directly or
// not. If Order and Refund both call Ledger, the units are
//
//	Order  -> Ledger
//	Refund -> Ledger
//
// The instances in different units share no state, so checking the units separately loses
// nothing, and each callback has just one caller to go to. [Unit.Composition] gives a unit the
// wiring that package netbuild needs (wiring.go).
package project

import (
	"context"
	"maps"
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/project/relay"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/wsdl"
)

// A Project is what one descriptor deploys.
type Project struct {
	*descriptor.Descriptor
	// Processes are its own BPEL processes that have a file, in the descriptor's order.
	Processes []*Process
	// Problems are those of the descriptor, its policies and its Mediators.
	Problems source.Diagnostics
	// Assumptions tell what the descriptor leaves open.
	Assumptions source.Diagnostics

	ctx     context.Context
	reading bpel.Options
	nearby  *Neighbours
	// beside has the other composites, once they are needed. ambiguous has the names that several
	// of them share.
	beside    []*descriptor.Descriptor
	ambiguous []string
	all       []*Process // with the relays, and those of other composites
	// loaded has the processes of each component that has been read. A black box has none.
	loaded      map[*descriptor.Component][]*Process
	definitions map[*descriptor.Descriptor]*wsdl.Definitions
}

// A Process is a BPEL process or a relay, with its place in the graph of calls.
type Process struct {
	Name, Path string
	Source     *compiler.Source // nil unless it is runnable

	home      *descriptor.Descriptor
	component *descriptor.Component // nil for a broadcast
	takes     []*endpoint
	invokes   []netbuild.Port
	calls     []*call
}

// Runnable reports whether the process has runs to explore. Any other is a black box to the rest.
func (p *Process) Runnable() bool { return p.Source != nil }

// canRun reports whether a process has runs to explore. It builds the net, since some errors
// show only then, such as an undeclared name.
func (p *Project) canRun(s *compiler.Source) bool {
	if s.Process == nil || s.Rules.NotRunnable {
		return false
	}
	contract, err := s.Labels("")
	if err == nil {
		_, err = netbuild.Build(p.ctx, opaque.Value(s.Process), contract, netbuild.Options{Instances: 1, IgnoreLabels: true})
	}
	return err == nil
}

// Read reads a project. The error is for a descriptor of which nothing can be used.
func Read(ctx context.Context, path string, reading bpel.Options, nearby *Neighbours) (*Project, error) {
	d, err := descriptor.Read(path, reading.Map)
	if err != nil {
		return nil, err
	}
	d.FindProcesses()
	p := &Project{
		Descriptor: d, Problems: d.Problems, ctx: ctx, reading: reading, nearby: nearby,
		loaded: map[*descriptor.Component][]*Process{}, definitions: map[*descriptor.Descriptor]*wsdl.Definitions{},
	}
	for _, c := range d.Components {
		p.load(d, c)
	}
	p.checkWires()
	p.connect()
	return p, nil
}

// load reads a component when it is first needed, and returns its processes that can run: nil for a black box.
func (p *Project) load(home *descriptor.Descriptor, c *descriptor.Component) []*Process {
	if known, read := p.loaded[c]; read || c.Path == "" || p.ctx.Err() != nil {
		return known
	}
	var found []*Process
	if c.Kind == descriptor.Process {
		process := &Process{Name: c.Name, Path: c.Path}
		reading := p.reading
		opaque.Set(&reading, home)
		if s, err := compiler.Read(c.Path, reading); err == nil && p.canRun(s) {
			process.Source = s
			opaque.Value(process.Source.Process).Component = c
			found = []*Process{process}
		}
		if home == p.Descriptor {
			p.Processes = append(p.Processes, process)
		}
	} else {
		handlers, problems := p.mediator(home, c).Read()
		for _, handler := range handlers {
			found = append(found, relayed(handler))
		}
		if home == p.Descriptor {
			p.Problems = append(p.Problems, problems...)
		}
	}
	for _, process := range found {
		p.add(process, home, c)
	}
	p.loaded[c] = found
	return found
}

func relayed(s *compiler.Source) *Process {
	return &Process{Name: s.Process.Name(), Path: s.Path, Source: s}
}

func (p *Project) add(process *Process, home *descriptor.Descriptor, c *descriptor.Component) {
	takes, invokes := netbuild.PortsOf(opaque.Value(process.Source.Process))
	process.home, process.component, process.invokes = home, c, invokes
	process.takes = lists.Map(takes, func(port netbuild.Port) *endpoint { return &endpoint{Port: port, process: process} })
	p.all = append(p.all, process)
}

// definitionsOf returns those that a composite imports.
func (p *Project) definitionsOf(home *descriptor.Descriptor) *wsdl.Definitions {
	if p.definitions[home] == nil {
		p.definitions[home], _ = wsdl.Load(home.Document, p.reading.Map) // past a limit, the rest is not known
	}
	return p.definitions[home]
}

// mediator describes a Mediator for package relay: the link on which it is called, and the
// interfaces of its links. An interface that the Mediator does not declare is taken from the
// other end of its wire.
func (p *Project) mediator(d *descriptor.Descriptor, c *descriptor.Component) relay.Mediator {
	m := relay.Mediator{Name: c.Name, Path: c.Path, Service: c.Name, Interfaces: maps.Clone(c.Interfaces), Definitions: p.definitionsOf(d).Searching()}
	for _, named := range d.DefinitionsOf(c) {
		m.Definitions.Include(named.From, named.Element, named.Location, named.Space)
	}
	for _, w := range d.Wires {
		own, other, bindings := w.From, w.To, d.References
		if w.To.Component == c {
			own, other, bindings, m.Service = w.To, w.From, d.Services, w.To.Link
		}
		if own.Component != c || m.Interfaces[own.Link] != (descriptor.Interface{}) {
			continue
		}
		if other.Component != nil {
			m.Interfaces[own.Link] = other.Component.Interfaces[other.Link]
		} else if b := named(bindings, other.Link); b != nil {
			m.Interfaces[own.Link] = b.Interface
		}
	}
	return m
}

func named(bindings []*descriptor.Binding, name string) *descriptor.Binding {
	b, _ := lists.Find(bindings, func(b *descriptor.Binding) bool { return b.Name == name })
	return b
}

// checkWires reports each wire that names a link which its component does not have, and each call that has no wire.
func (p *Project) checkWires() {
	for _, c := range p.Components {
		if c.Kind == descriptor.Mediator && len(c.Interfaces) > 0 {
			declared := slices.Sorted(maps.Keys(c.Interfaces))
			for _, use := range lists.Filter(c.Links, func(l descriptor.Link) bool { return !slices.Contains(declared, l.Name) }) {
				p.Problems.Errorf(p.File, use.Pos, "%s has no service or reference %q%s", c.Name, use.Name, p.Problems.Suggest(use.Name, declared))
			}
		}
		for _, process := range p.loaded[c] {
			if p.checkReferences(process); process.Source.IsRelay() {
				continue
			}
			var declared []string
			for e := range opaque.Value(process.Source.Process).Document.Root.Preorder() {
				if e.Local == "partnerLink" || e.Local == "partner" {
					declared = append(declared, e.Get("name"))
				}
			}
			for _, use := range c.Links {
				// Oracle goes by the component type, from which its designer may fail to remove a link.
				if _, leftOver := c.Interfaces[use.Name]; leftOver && !slices.Contains(declared, use.Name) {
					p.Problems.Warnf(p.File, use.Pos, "%s has no partner link %q, so this wire does nothing", c.Name, use.Name)
				} else if !slices.Contains(declared, use.Name) {
					p.Problems.Errorf(p.File, use.Pos, "%s has no partner link %q%s", c.Name, use.Name, p.Problems.Suggest(use.Name, declared))
				}
			}
		}
	}
}

// checkReferences reports the links of a composite's component whose calls no wire takes anywhere. In
// a process that is a warning, since the call may be dead code. A sub-process has wires of its own.
func (p *Project) checkReferences(process *Process) {
	seen := lists.Map(process.component.Links, func(l descriptor.Link) string { return l.Name })
	for _, port := range process.invokes {
		name := port.Link.Name
		isCallback := slices.ContainsFunc(process.takes, func(in *endpoint) bool { return in.Starts && in.Link.Name == name })
		if p.Format != descriptor.Composite || slices.Contains(seen, name) || isCallback || port.Link.Implied || port.Pos.Composed != "" {
			continue
		}
		if seen = append(seen, name); process.Source.IsRelay() {
			p.Problems.Errorf(process.Path, port.Pos, "no wire leads from %s/%s; add one to %s", process.Name, name, filepath.Base(p.File))
		} else if p.Wires != nil { // with none at all, the descriptor is only there for its settings
			p.Problems.Warnf(process.Path, port.Pos, "no wire leads from %s/%s, so the engine cannot make this call, which is taken to go to a black box; add one to %s", process.Name, name, filepath.Base(p.File))
		}
	}
}

// Unlisted has a note for each process in the project's folder that the descriptor does not list.
func (p *Project) Unlisted() (notes source.Diagnostics) {
	for _, path := range p.ProcessFiles() {
		if !slices.ContainsFunc(p.Processes, func(process *Process) bool { return output.Same(process.Path, path) }) {
			notes = append(notes, p.NotListed(path, source.Pos{Line: 1, Column: 1}))
		}
	}
	return notes
}

// IsOwn reports whether a process belongs to this project, and not to a composite beside it.
func (p *Project) IsOwn(process *Process) bool { return process.home == p.Descriptor }

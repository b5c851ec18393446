package netbuild

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// A Partner is a process that is checked together with the main one.
type Partner struct {
	// File is what the positions in the process get as their Composed.
	File     string
	Process  *ast.Process
	Contract *labels.Contract
}

// A member is one of the processes of a composition.
type member struct {
	Partner
	wiring *wiring
	// tag tells its places and parties from those of the others. The main
	// process has none.
	tag string

	links          []*ast.PartnerLink
	takes, invokes []*port
	throws         []*fault

	*builder
	// twoWay has the wired invokes that wait for an answer, by activity.
	twoWay map[int]bool
	instance
}

func (m *member) isMain() bool { return m.File == "" }

func (m *member) stamp(pos source.Pos) source.Pos {
	pos.Composed = m.File
	return pos
}

// Compose returns one net in which some processes run beside each other. Each
// is built on its own, and their messages then go through registers.
func Compose(process *ast.Process, contract *labels.Contract, partners []Partner, options Options) (*Net, error) {
	if len(partners) == 0 {
		return Build(process, contract, options)
	}
	members, tags := []*member{{Partner: Partner{Process: process, Contract: contract}}}, map[string]bool{}
	for _, p := range partners {
		tag := cmp.Or(strings.ReplaceAll(p.Process.Name, "/", "_"), "process")
		for tags[tag] {
			tag += "_"
		}
		tags[tag], members = true, append(members, &member{Partner: p, tag: tag})
	}
	for _, m := range members {
		m.findPorts(&m.Process.Scope, map[string]*ast.PartnerLink{}, map[string]*ast.Variable{})
	}
	w := newWiring(members)
	for _, m := range members {
		if err := m.build(w, options); err != nil {
			return nil, err
		}
	}
	if err := w.errors.Err(); err != nil {
		return nil, err
	}
	layWires(w)
	net := join(members)
	net.Assumptions = append(w.assumptions(), net.Assumptions...)
	return net, nil
}

func (m *member) build(w *wiring, options Options) error {
	m.wiring, m.twoWay, options.member = w, map[int]bool{}, m
	options.IgnoreLabels = !m.isMain()
	if _, err := Build(m.Process, m.Contract, options); err != nil {
		return err
	}
	if !m.isMain() && len(m.Contract.Labels) > 0 {
		m.assume(m.Process.Pos, "the labels of %s are ignored, since only the main process's contract is checked", m.Process.Name)
	}
	outside := func(e *Edge) bool {
		return e.dropped() && e.Activity != annotation.None && m.net.Activities[e.Activity].Part == annotation.Idle
	}
	const cutOff = "this message is exchanged with a composed process, but lies outside the verified part; move the str-label or the end-label"
	for _, c := range m.calls {
		if outside(c.edge) && w.wireFrom(c.link.PartnerLink, c.edge.Message.Operation) != nil {
			m.errorf(c.edge.Pos, cutOff)
		}
	}
	for _, in := range m.inbounds {
		if outside(in.edge) && w.feeds(m.portOf(in)) {
			m.errorf(in.pos, cutOff)
		}
	}
	return m.errors.Err()
}

func (m *member) portOf(in *inbound) *port { return portOn(m.takes, in.link.PartnerLink, in.Operation) }

// own makes a name one that no other process of a composition has.
func (b *builder) own(name string) string {
	if m := b.options.member; m != nil && !m.isMain() {
		return name + "#" + m.tag
	}
	return name
}

// faultsOf returns the faults that an invoke may get. A composed partner has
// only those that it can give.
func (b *builder) faultsOf(a *ast.Invoke, link *partnerLink) []*fault {
	m := b.options.member
	if m == nil || m.wiring.wireFrom(link.PartnerLink, a.Operation) == nil {
		return b.partnerFaults(b.net.Process.Outbound(link.PartnerLink, a), a.Output != nil)
	}
	if b.options.PartnerFaults == AllFaults {
		b.partnerFault(transportFault, a, "The call of "+a.Operation+" fails in transport")
	}
	if m.twoWay[b.current] = a.Output != nil; a.Output == nil {
		return nil
	}
	x := m.wiring.wireFrom(link.PartnerLink, a.Operation)
	var faults []*fault
	for _, p := range x.to {
		faults = append(faults, p.faults...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(faults, x.callee().throws, []*fault{transportFault}), func(f *fault) bool {
		again := seen[f.name.Local]
		seen[f.name.Local] = true
		return again
	})
}

// join makes the root of each process a branch of one fork, which never ends.
func join(members []*member) *Net {
	main, root := members[0].net, &Branch{}
	root.Start = &Location{Name: "start", Branch: root, Activity: annotation.None}
	root.End = &Location{Name: "running", Branch: root, Activity: annotation.None}
	fork := &Fork{Wait: root.End}
	split := &Edge{
		Kind: Split, Name: "deploy", Text: "The processes are deployed", Activity: annotation.None,
		From: []*Location{root.Start}, To: []*Location{root.End},
	}
	root.Forks = []*Fork{fork}
	net := &Net{
		Process: main.Process, Name: main.Name, File: main.File, Pos: main.Pos, Warnings: main.Warnings, Root: root, Clauses: main.Clauses, Locations: []*Location{root.Start, root.End}, Edges: []*Edge{split},
		variables: map[string]*ast.Variable{}, owners: map[string]*ast.Process{},
	}
	channel := root.Channel
	for _, m := range members {
		m.net.Root.shiftChannels(channel + 1)
		channel = m.net.Root.highestChannel()
		m.net.Root.Fork, fork.Branches = fork, append(fork.Branches, m.net.Root)
		split.To = append(split.To, m.net.Root.Start)
		net.add(m)
	}
	for _, l := range net.Locations {
		l.In, l.Out, l.arrival, l.mended, l.Cyclic = nil, nil, nil, nil, false
		if l.Branch.Fork != nil {
			l.Branch.Fork.Escapes = nil
		}
	}
	net.prune()
	return net
}

func (b *Branch) shiftChannels(by int) {
	b.Channel += by
	for _, fork := range b.Forks {
		for _, inner := range fork.Branches {
			inner.shiftChannels(by)
		}
	}
}

// add appends a process's net, whose positions and names then tell whose they are.
func (n *Net) add(m *member) {
	first := len(n.Activities)
	shift := func(activity *int) {
		if *activity != annotation.None {
			*activity += first
		}
	}
	for _, a := range m.net.Activities {
		shift(&a.Parent)
		a.Pos = m.stamp(a.Pos)
		n.Activities = append(n.Activities, a)
	}
	for _, l := range m.net.Locations {
		shift(&l.Activity)
		if !m.isMain() {
			l.Final = false
		}
	}
	for _, e := range m.net.Edges {
		shift(&e.Activity)
		m.sign(e)
		if e.Message != nil && !m.isMain() && !slices.Contains(n.Parties, e.Message.Party) {
			n.Parties = append(n.Parties, e.Message.Party)
		}
	}
	if m.isMain() {
		n.Parties = slices.Clone(m.net.Parties)
	} else {
		for _, a := range m.Process.Assumptions {
			m.assume(a.Pos, "%s", a.Message)
		}
	}
	for name := range m.net.variables {
		n.owners[name] = m.Process
	}
	maps.Copy(n.variables, m.net.variables)
	n.Locations, n.Edges = append(n.Locations, m.net.Locations...), append(n.Edges, m.net.Edges...)
	n.Assumptions, n.Partial = append(n.Assumptions, m.stampAll(m.net.Assumptions)...), n.Partial || m.net.Partial
}

func (m *member) stampAll(assumptions []automata.Assumption) []automata.Assumption {
	stamped := slices.Clone(assumptions)
	for i := range stamped {
		stamped[i].Pos = m.stamp(stamped[i].Pos)
	}
	return stamped
}

// sign tells in an edge which process takes it.
func (m *member) sign(e *Edge) {
	e.Pos, e.Assumptions, e.Assertions = m.stamp(e.Pos), m.stampAll(e.Assumptions), slices.Clone(e.Assertions)
	if rest, ok := strings.CutPrefix(e.Text, "The process "); ok {
		e.Text = m.Process.Name + " " + rest
	}
	for i := range e.Assertions {
		h := &e.Assertions[i]
		// The caller's fault is only a consequence.
		h.Pos, h.Fatal = m.stamp(h.Pos), h.Fatal || h.Rule == annotation.MissingReply
	}
	if m.isMain() {
		return
	}
	if e.Guard != nil {
		e.Guard.Condition.Pos = m.stamp(e.Guard.Condition.Pos)
	}
	for i := range e.Copies {
		e.Copies[i].Pos = m.stamp(e.Copies[i].Pos)
	}
	// The contract follows only the main process's messages. Another's needs a
	// party only where a black box chooses it.
	switch {
	case e.Message == nil:
	case e.Kind == Receive && e.Message.PeerText == "":
		message := *e.Message
		message.Party = m.tag + "_" + message.Party
		e.Message = &message
	default:
		if e.Kind == Receive {
			e.Name, e.Text = "take_"+e.Message.Operation, e.Message.PeerText
		}
		e.Message, e.Kind = nil, Act
	}
}

// owner is the process that declares a variable.
func (n *Net) owner(variable AccessPath) *ast.Process {
	return cmp.Or(n.owners[string(variable)], n.Process)
}

package netbuild

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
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
	// tag distinguishes the member's variables and parties from those of the other members. The
	// main process has none.
	tag string

	partnerLinks   []*ast.PartnerLink
	takes, invokes []*port
	throws         []*fault

	*builder
	// twoWay has the wired invokes that wait for an answer, by activity.
	twoWay map[int]bool
	instance
}

func (m *member) isMain() bool { return m.File == "" }

// locate adds the member's file to a position in it.
func (m *member) locate(pos source.Pos) source.Pos {
	if pos.Composed == "" {
		pos.Composed = m.File
	} else if !m.isMain() { // a sub-process lies beside its caller
		pos.Composed = path.Join(path.Dir(m.File), path.Base(pos.Composed))
	}
	return pos
}

// Compose returns the net that is verified: the abstract edges of the part between
// a process's str-label and its end-label, and beside them those of its partners.
// Each process is built on its own, and their messages then go through registers.
func Compose(ctx context.Context, process *ast.Process, contract *labels.Contract, partners []Partner, options Options) (*net.Net, error) {
	options.bounds = newBounds(nil)
	n, err := compose(ctx, process, contract, partners, options)
	if err != nil || options.bounds.none() {
		return n, err
	}
	effects := options.bounds.analyse(n, options.Observed, false)
	if plan := options.bounds.choose(effects, options.HasQueries); len(plan) > 0 {
		options.bounds = newBounds(plan)
		if n, err = compose(ctx, process, contract, partners, options); err != nil {
			return nil, err
		}
		effects = options.bounds.analyse(n, options.Observed, false)
	}
	options.bounds.enforce(n, effects, options)
	return n, nil
}

// compose builds the net once, with the bounds that the options plan.
func compose(ctx context.Context, process *ast.Process, contract *labels.Contract, partners []Partner, options Options) (*net.Net, error) {
	if len(partners) == 0 && options.Stated.Closed == nil {
		b := newBuilder(ctx, process, contract, options)
		b.Net.Assumptions = readersAssumptions(process)
		return b.Net, b.buildVerified()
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
		m.findPorts()
	}
	w := newWiring(members, options.Stated)
	for _, m := range members {
		if err := m.build(ctx, w, options); err != nil {
			return nil, err
		}
	}
	if err := w.errors.Err(); err != nil {
		return nil, err
	}
	laySignals(w)
	layWires(w)
	var nets []*net.Net
	for _, m := range members {
		nets = append(nets, m.attributedNet())
	}
	n := net.Parallel(nets...)
	n.Assumptions = slices.Concat(readersAssumptions(process), w.assumptions(), n.Assumptions)
	return n, nil
}

func (m *member) build(ctx context.Context, w *wiring, options Options) error {
	m.wiring, m.twoWay = w, map[int]bool{}
	options.IgnoreLabels = !m.isMain()
	m.builder = newBuilder(ctx, m.Process, m.Contract, options)
	m.messages.member, m.Namespace = m, m.tag
	if err := m.buildVerified(); err != nil {
		return err
	}
	if !m.isMain() && len(m.Contract.Labels) > 0 && !w.stated.Complete {
		m.Assume(m.Process.Pos, "the labels of %s are ignored, since only the main process's contract is checked", m.Process.Name)
	}
	outside := func(e *net.Edge) bool {
		return dropped(e) && e.Activity != annotation.None && m.Net.Activities[e.Activity].Part == annotation.Idle
	}
	const cutOff = "this message is exchanged with a composed process, but lies outside the verified part; move the str-label or the end-label"
	for _, c := range m.messages.calls {
		if outside(c.edge) && m.wireFrom(c.link.PartnerLink, c.edge.Message.Operation) != nil {
			m.errorf(c.edge.Pos, cutOff)
		}
	}
	for _, in := range m.messages.inbounds {
		in.edge.From[0].MayStay = m.Process.Relay
		if outside(in.edge) && w.feeds(m.portOf(in)) {
			m.errorf(in.pos, cutOff)
		}
	}
	return m.errors.Err()
}

func (m *member) portOf(in *inbound) *port { return portOn(m.takes, in.link.PartnerLink, in.Operation) }

// attributedNet returns the member's net, in which each position and text names the member.
func (m *member) attributedNet() *net.Net {
	n := m.Net
	for i := range n.Activities {
		n.Activities[i].Pos = m.locate(n.Activities[i].Pos)
	}
	for i, e := range n.Elements {
		n.Elements[i].Pos, n.Elements[i].TextPos = m.locate(e.Pos), m.locate(e.TextPos)
	}
	if !m.isMain() {
		n.Parties, n.Assumptions = nil, append(n.Assumptions, readersAssumptions(m.Process)...)
		for _, l := range n.Locations {
			l.Final = false
		}
	}
	for _, e := range n.Edges {
		if m.attribute(e); e.Message != nil && !m.isMain() {
			n.Parties = append(n.Parties, e.Message.Party)
		}
	}
	n.Assumptions = m.locateAll(n.Assumptions)
	return n
}

func (m *member) locateAll(assumptions []automata.Assumption) []automata.Assumption {
	stamped := slices.Clone(assumptions)
	for i := range stamped {
		stamped[i].Pos = m.locate(stamped[i].Pos)
	}
	return stamped
}

// attribute names the member in the positions and the text of an edge.
func (m *member) attribute(e *net.Edge) {
	e.Pos, e.Assumptions, e.Assertions = m.locate(e.Pos), m.locateAll(e.Assumptions), slices.Clone(e.Assertions)
	if rest, ok := strings.CutPrefix(e.Text, "The process "); ok {
		e.Text = m.Process.Name + " " + rest
	}
	for i := range e.Assertions {
		finding := &e.Assertions[i]
		// The caller's fault is only a consequence.
		finding.Pos, finding.Fatal = m.locate(finding.Pos), finding.Fatal || finding.Rule == annotation.MissingReply && finding.Severity == source.Error
		if finding.Rule == annotation.MissingReply && m.Process.Relay {
			finding.Message = "no routing rule answers some of these requests, so their caller gets no data; add a default rule, or let the filters cover every case"
			if !m.wiring.onDemand(m) {
				finding.Severity, finding.Fatal = source.Warning, false // the engine raises no fault, and a caller outside may never send one
			}
		}
	}
	if m.isMain() {
		return
	}
	if e.Guard != nil {
		e.Guard.Condition.Pos = m.locate(e.Guard.Condition.Pos)
	}
	for i := range e.Copies {
		e.Copies[i].Pos = m.locate(e.Copies[i].Pos)
	}
	// The contract follows only the main process's messages. Another's needs a
	// party only where a black box chooses it.
	switch {
	case e.Message == nil:
	case e.Kind == net.Receive && e.Message.PeerText == "":
		message := *e.Message
		message.Party = m.tag + "_" + message.Party
		e.Message = &message
	default:
		if e.Kind == net.Receive {
			e.Name, e.Text = "take_"+e.Message.Operation, e.Message.PeerText
		}
		e.Message, e.Kind = nil, net.Act
	}
}

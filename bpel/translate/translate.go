// Package translate compiles a process and its contract to an automata.System.
//
// The process first becomes a control net. A data-flow analysis then finds the
// values that its conditions read, each clause's behaviours, and the messages
// that its variables hold. Last, each edge of the net is lowered to one
// transition for each case that those tell apart. No phase explores states, so
// time and size follow the size of the process, not its interleavings.
package translate

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/compiler/values"
	"github.com/troth-verify/troth/labels"
)

// Options are what a translation needs beside the process and its contract.
type Options struct {
	// Observed are the conditions that properties will ask about.
	Observed []Observation
	// Named has the names in those properties, with their accents composed. It is
	// nil if there is no property file.
	Named map[string]bool
	// PartnerFaults says which faults an invoke may get.
	PartnerFaults PartnerFaults
	// Partners are processes that play some of the partner links.
	Partners []Partner
}

// A Partner is a process that is checked together with the main one.
type Partner struct {
	// File is the name by which findings refer to the process's file, relative
	// to the folder of the main one. It must not be empty.
	File     string
	Process  *bpel.Process
	Contract *labels.Contract
}

// PartnerFaults is a choice of the faults that partners may answer with.
type PartnerFaults string

// The choices. The zero value is ExpectedFaults.
const (
	// ExpectedFaults are those that the operation declares or a handler catches.
	ExpectedFaults PartnerFaults = "expected"
	// AllFaults adds a fault of the transport to every invoke.
	AllFaults PartnerFaults = "all"
	// NoFaults lets every invoke succeed.
	NoFaults PartnerFaults = "none"
)

// instances is the least bound at which runs of one activity can get in each
// other's way.
const instances = 2

// An Observation is a condition on the process's variables, written in another
// file. It counts as a condition of the process, its variables are never
// reset, and it becomes a probe of the composition.
type Observation struct {
	// Condition is XPath, such as "$order.amount > 100".
	Condition string
	// File, Line and Column say where it is written, for errors.
	File         string
	Line, Column int
}

func (o Observation) pos() source.Pos { return source.Pos{Line: o.Line, Column: o.Column} }

// Translate returns the model of a process, with its clauses but no properties.
func Translate(ctx context.Context, process *bpel.Process, contract *labels.Contract, options Options) (*automata.System, error) {
	var partners []netbuild.Partner
	for _, p := range options.Partners {
		partners = append(partners, netbuild.Partner{File: p.File, Process: opaque.Value(p.Process), Contract: p.Contract})
	}
	building := netbuild.Options{PartnerFaults: netbuild.PartnerFaults(options.PartnerFaults), Instances: instances}
	n, err := netbuild.Compose(opaque.Value(process), contract, partners, building)
	if err != nil {
		return nil, err
	}
	observed := make([]*net.Expression, len(options.Observed))
	for i, o := range options.Observed {
		if observed[i], err = n.Parse(o.Condition, o.File, o.pos()); err != nil {
			return nil, err
		}
	}

	t := &translator{net: n, analysis: dataflow.New(n)}
	t.system = &automata.System{Name: n.Name, Annotations: &annotation.Composition{Activities: n.Activities}}
	t.values = values.Track(n, t.analysis, observed)
	t.analysis.Solve()

	t.indexLabels()
	t.findAgents()
	t.findClauses()
	if err := t.errors.Err(); err != nil {
		return nil, err
	}
	t.nameMessages()
	if err := t.trackCargo(options.Named); err != nil {
		return nil, err
	}
	t.analysis.Store()

	t.declareVariables()
	t.findEvents()
	t.lowerEdges()
	t.describe(options.Observed)
	if err := t.errors.Err(); err != nil {
		return nil, err
	}
	return t.system, nil
}

// A translator holds the result of each phase for those after it.
type translator struct {
	net        *net.Net
	analysis   *dataflow.Analysis
	values     *values.Values
	provenance *messageflow.Provenance
	system     *automata.System
	errors     source.Diagnostics

	labelIndex
	agents  map[string]automata.Agent
	clauses []*clause
	// messages has those that each edge takes, by class, or that it sends for
	// the process as a debtor.
	messages map[*net.Edge][]*message
	byOrigin map[*messageflow.Message]*message
	shown    map[*net.Edge][]*behaviour
	layout
	labelEvents map[*net.Label][]annotation.Event
	waitEvents  map[*net.Location][]annotation.Event

	transitionNames names
	assumptions     map[automata.Assumption]int
}

func (t *translator) errorf(pos source.Pos, format string, args ...any) {
	file := t.net.File
	if pos.Composed != "" {
		file = source.Beside(file, pos.Composed)
	}
	t.errors.Errorf(file, pos, format, args...)
}

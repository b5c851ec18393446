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
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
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
type Partner = netbuild.Partner

// PartnerFaults is a choice of the faults that partners may answer with.
type PartnerFaults = netbuild.PartnerFaults

// The choices. The zero value is ExpectedFaults.
const (
	// ExpectedFaults are those that the operation declares or a handler catches.
	ExpectedFaults = netbuild.ExpectedFaults
	// AllFaults adds a fault of the transport to every invoke.
	AllFaults = netbuild.AllFaults
	NoFaults  = netbuild.NoFaults
)

// instances is the least bound at which runs of one activity can get in each
// other's way.
const instances = 2

// An Observation is a condition on the process's variables, written in another
// file. It counts as a condition of the process, its variables are never
// reset, and it becomes a probe of the composition.
type Observation struct {
	File string
	ast.Expression
}

// Translate returns the model of a process, with its clauses but no properties.
func Translate(ctx context.Context, tree *bpel.Process, contract *labels.Contract, options Options) (*automata.System, error) {
	process := opaque.Value(tree)
	net, err := netbuild.Compose(process, contract, options.Partners, netbuild.Options{PartnerFaults: options.PartnerFaults, Instances: instances})
	if err != nil {
		return nil, err
	}
	observed := make([]*netbuild.Expression, len(options.Observed))
	for i, o := range options.Observed {
		if observed[i], err = net.Bind(o.File, &o.Expression); err != nil {
			return nil, err
		}
	}

	t := &translator{net: net, analysis: dataflow.New(net)}
	t.system = &automata.System{Name: process.Name, Annotations: &annotation.Composition{Activities: net.Activities}}
	t.values = values.Track(net, t.analysis, observed)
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
	net        *netbuild.Net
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
	messages map[*netbuild.Edge][]*message
	byOrigin map[*messageflow.Message]*message
	shown    map[*netbuild.Edge][]*behaviour
	layout
	labelEvents map[*labels.Label][]annotation.Event
	waitEvents  map[*netbuild.Location][]annotation.Event

	transitionNames names
	assumptions     map[automata.Assumption]int
}

func (t *translator) errorf(pos source.Pos, format string, args ...any) {
	file := t.net.Process.File
	if pos.Composed != "" {
		file = source.Beside(file, pos.Composed)
	}
	t.errors.Errorf(file, pos, format, args...)
}

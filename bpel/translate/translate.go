// Package translate compiles a process and its contract to an automata.System.
//
// The process first becomes a control-flow graph with forks and joins. Data-flow analyses
// then find the values that its conditions read, the ways in which each clause can be
// answered, and the messages that its variables hold. Last, each edge of the graph becomes
// one guarded transition for each case that those analyses tell apart. No phase explores
// states, so time and size follow the size of the process, not its interleavings.
//
// For example, a receive whose message is later compared with 'cancel' is one edge and two
// transitions: one for 'cancel', and one for every other value.
//
// Packages automata and ctlc check the system's properties. To also find deadlocks, missing
// replies and broken terms, use troth.Verify. Package troth has an example that runs all
// stages.
package translate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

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
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/labels"
)

// instances is the default bound on concurrent runs of one activity. Two is the least number at
// which such runs can interfere.
const instances = 2

// Translate returns the model of a process, with the properties of its contract.
// The contract must have been read from that process. The static rules are left
// to package lint. If the context ends, Translate soon returns a *ctlc.LimitError
// that wraps its error.
func Translate(ctx context.Context, process *bpel.Process, contract *labels.Contract, options Options) (*automata.System, error) {
	return dataflow.Interruptible(func() (*automata.System, error) {
		system, err := translate(ctx, process, contract, options, values.WithOrders)
		if errors.Is(err, errTooManyOrders) {
			return translate(ctx, process, contract, options, values.WithoutOrders)
		}
		return system, err
	})
}

var errTooManyOrders = errors.New("a step has too many cases with the orders of values")

func translate(ctx context.Context, process *bpel.Process, contract *labels.Contract, options Options, precision values.Precision) (*automata.System, error) {
	if err := options.check(process, contract); err != nil {
		return nil, err
	}
	own, err := options.propertiesOf(contract)
	if err != nil {
		return nil, err
	}
	var partners []netbuild.Partner
	for _, p := range options.Partners {
		partners = append(partners, netbuild.Partner{File: p.File, Process: opaque.Value(p.Process), Contract: p.Contract})
	}
	building := netbuild.Options{PartnerFaults: netbuild.PartnerFaults(options.PartnerFaults), Instances: instances, Stated: options.stated(), HasQueries: own != nil || len(contract.Terms) > 0}
	comparisons := own.Observed()
	for _, o := range comparisons {
		building.Observed = append(building.Observed, o.Condition)
	}
	n, err := netbuild.Compose(ctx, opaque.Value(process), contract, partners, building)
	if err == nil {
		if building.Verified = values.BreakableRules(ctx, n); len(building.Verified) > 0 {
			n, err = netbuild.Compose(ctx, opaque.Value(process), contract, partners, building)
		}
	}
	if err != nil {
		return nil, err
	}
	observed := make([]*net.Expression, len(comparisons))
	for i, o := range comparisons {
		if observed[i], err = n.Parse(o.Condition, o.File, o.Pos); err != nil {
			return nil, err
		}
	}

	t := &translator{net: n, analysis: dataflow.New(ctx, n)}
	t.system = annotation.Attach(&automata.System{Name: n.Name}, &annotation.Composition{Activities: n.Activities})
	t.values = values.Track(n, t.analysis, observed, precision)
	t.constants = values.TrackConstants(n, t.analysis)
	t.analysis.Solve()

	t.indexLabels()
	t.findAgents()
	t.findClauses()
	if err := t.errors.Err(); err != nil {
		return nil, err
	}
	t.nameMessages()
	t.trackMessages(own.Named())
	if t.analysis.Store(); t.values.HasTooManyOrders() {
		return nil, errTooManyOrders
	}

	t.declareVariables()
	t.declareTerms(opaque.Value(contract))
	t.findEvents()
	if t.lowerEdges(); t.tooManyCases && t.values.HasOrders() {
		return nil, errTooManyOrders
	}
	t.threadChains()
	t.mapSource()
	t.describe(ctx, comparisons)
	t.reportEmptyClauses(opaque.Value(process), contract)
	t.warnOfUndeclaredPaths(comparisons, observed)
	if err := t.errors.Err(); err != nil {
		return nil, err
	}
	composition := annotation.Of(t.system)
	composition.Acceptances = slices.Clone(opaque.Value(contract).Acceptances)
	composition.Settings = annotation.Settings(string(cmp.Or(opaque.Value(process).Engine, bpel.Standard)), string(cmp.Or(options.PartnerFaults, ExpectedFaults)))
	if own == nil {
		properties.Generate(t.system)
	} else if err := own.AddTo(t.system, n.File); err != nil {
		return nil, err
	}
	return t.system, nil
}

// A translator holds the result of each phase for those after it.
type translator struct {
	net        *net.Net
	analysis   *dataflow.Analysis
	values     *values.Values
	constants  *values.Constants
	provenance *messageflow.Provenance
	system     *automata.System
	errors     source.Diagnostics

	labelIndex
	agents  map[string]automata.Agent
	clauses []*clause
	// messages has the messages that each edge receives, by class, and the one that it sends if the
	// process is a debtor.
	messages     map[*net.Edge][]*message
	byOrigin     map[*messageflow.Message]*message
	behavioursOn map[*net.Edge][]*behaviour
	fields       map[*net.Edge][]messageflow.Field
	layout
	eventFlags
	tooManyCases bool // some edge has more than maxCases
	labelEvents  map[*net.Label][]annotation.Event
	waitEvents   map[*net.Location][]annotation.Event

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

// report adds a finding that needs no search.
func (t *translator) report(rule source.Rule, severity source.Severity, pos source.Pos, format string, args ...any) {
	t.system.Findings = append(t.system.Findings, source.Diagnostic{Pos: pos, Severity: severity, Rule: rule, Message: fmt.Sprintf(format, args...)})
}

// Package simulate finds the ways in which a process can answer some messages. It is
// an explicit-state search of the control net that verification uses, with concrete
// values and partial-order reduction. It knows no activity. All that it adds is the
// environment of the instances: a caller, partners and a clock.
//
// For example, a process receives $n, doubles it in one branch of a flow, adds 1 in
// the other, and replies with it. Sent 5, it has the two outcomes 11 and 12.
package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/labels"
)

// A Scenario is what the caller and the partners do to a process.
type Scenario struct {
	// Sends are the caller's messages, in order. The caller waits for the answer to a two-way
	// message before it sends the next, unless nothing else can happen.
	Sends []Message
	// Answers are what partners send whenever the process waits for them.
	Answers []Message
	// PartnerFaults concerns the invokes that have no answer here.
	PartnerFaults netbuild.PartnerFaults
	// ToTheEnd follows each run past its last answer, to see how its instances end.
	ToTheEnd bool
}

// A Message is a value for an operation.
type Message struct {
	// Operation may begin with a partner link and a dot.
	Operation string
	// Value is XML, or text for every field. That of an answer may also be
	// Echo, or FaultPrefix and a name.
	Value string
	// Pause is the time that passes before a message is sent.
	Pause time.Duration
}

// The values and answers that have a meaning of their own.
const (
	Unknown     = "?"
	None        = "none"
	Exit        = "exit"
	Echo        = "echo"
	FaultPrefix = "fault:"
)

// The ways in which an instance can end.
const (
	Completed     = "completed"
	Exited        = "exited"
	Running       = "running"
	FaultedPrefix = "faulted:"
)

// An Outcome is one way in which the process can answer.
type Outcome struct {
	// Answers has one entry for each message that was sent.
	Answers []string
	// Ends has, for Scenario.ToTheEnd, one entry for each instance: Completed, Exited,
	// Running, Unknown, or FaultedPrefix and a name.
	Ends []string
	// Note, unless empty, says why some message has no answer.
	Note string
	// Run is a shortest run with this outcome.
	Run []Step
}

// A Step is one step of a run, with the line of its activity.
type Step struct {
	Line int
	Text string
}

// A Result lists the outcomes of a scenario.
type Result struct {
	Outcomes    []Outcome
	Assumptions []automata.Assumption
	// Limit, unless empty, says why some runs were not followed to their end. In
	// their outcomes, the answers that were still to come are Unknown.
	Limit string
}

const (
	// maxInstances bounds the branches of a parallel forEach, and the runs of
	// a scope that are compensated. The net grows with it.
	maxInstances = 256
	// maxStates is the default limit on states. It ends the search of a loop that counts for ever.
	maxStates = 1_000_000
)

// Run explores a scenario, on a net with as many instances as its runs need.
// Labels play no part in it.
func Run(ctx context.Context, process *bpel.Process, s Scenario, options ctlc.Options) (*Result, error) {
	marks, err := labels.Read(process)
	if err != nil {
		return nil, err
	}
	options.Threads, options.MaxStates = 1, cmp.Or(options.MaxStates, maxStates)
	building := netbuild.Options{PartnerFaults: s.PartnerFaults, IgnoreLabels: true, GivenFaults: givenFaults(s.Answers), Events: max(len(s.Sends), 1)}
	building.Lists = listsIn(slices.Concat(s.Sends, s.Answers))
	var result *Result
	for building.Instances = 2; ; building.Instances = min(building.Instances*3/2, maxInstances) {
		draft, err := netbuild.Build(ctx, opaque.Value(process), marks, building)
		if err != nil && result != nil && ctx.Err() == nil {
			return result, nil // too large, so the last result stands with its limit
		} else if err != nil {
			return nil, err
		}
		m, err := dataflow.Interruptible(func() (*model, error) { return newModel(ctx, draft.Net(net.Concrete), s) })
		if err != nil {
			return nil, err
		}
		graph, err := ctlc.Explore(ctx, m, options)
		limit, limited := errors.AsType[*ctlc.LimitError](err)
		if err != nil && !limited {
			return nil, err
		}
		result = &Result{Outcomes: m.outcomes(graph), Assumptions: m.assumed()}
		if limited {
			result.Limit = limit.Error()
		} else if m.exceeded != nil {
			result.Limit = fmt.Sprintf("line %d needs more than %d runs of one scope at a time", m.exceeded.Pos.Line, building.Instances)
		}
		if limited || m.exceeded == nil || building.Instances == maxInstances {
			return result, nil
		}
	}
}

func (m *model) assumed() []automata.Assumption {
	all := slices.Clone(m.net.Assumptions)
	for a := range m.assumptions {
		all = append(all, a)
	}
	slices.SortFunc(all, func(a, b automata.Assumption) int { return cmp.Or(a.Compare(b.Pos), cmp.Compare(a.Message, b.Message)) })
	return slices.Compact(all)
}

package pipeline

import (
	"context"
	"time"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/project"
	"github.com/troth-verify/troth/internal/settings"
)

// Options are the choices of one command. Zero means the default. Those that
// concern one front end are grouped, and defined beside it.
type Options struct {
	// Only names the properties to check; empty means all.
	Only        []string
	Commitments Reading
	Second      SecondOpinions

	// BPEL says how to read a process.
	BPEL    bpel.Options
	Process ProcessOptions
	// Compose names processes that play the partners of the one at hand.
	Compose []string
	// Wires say which partner links of those talk to each other.
	Wires []compiler.Wire
	// Projects makes a folder mean the projects in it, and the files that none of them lists.
	Projects bool
	// Table says how to check a state table.
	Table TableOptions
	// Rules says how to check a rule file.
	Rules RuleOptions
	// Strategies says which strategies the agents of an ISPL model may use.
	Strategies StrategyOptions

	// Policy says what fails the run.
	Policy Policy
	// Exclude leaves files out.
	Exclude []settings.Pattern

	Search    Search
	Threads   int
	MaxStates int
	MaxMemory int64         // in bytes
	Timeout   time.Duration // for each file
	Shard     Shard

	// StopEarly ends a search once its properties are decided, unless a clause
	// summary or a second opinion needs the rest.
	StopEarly bool
	// Progress, unless nil, is told now and then how many states a search has found.
	Progress func(states int)
	// FileDone, unless nil, is told after each file how many are done.
	FileDone func(done, total int)

	// Figures asks for what the HTML page shows of each source.
	Figures bool
	// Fingerprints asks for the fingerprints of the findings, for which the sources are read again.
	Fingerprints bool

	// Output is the file that the command writes. It must not be an input.
	Output string

	// settings has what Configure took from a troth.toml.
	settings settings.File
	// figures, unless nil, collects the figures of one file.
	figures *figures
	// unused has the warnings of files and flags that the command ignores, by the input that reports them.
	unused map[string]source.Diagnostics
	// contracts, unless nil, is shared by the files of one command.
	contracts *contractfile.Finder
	// named has the paths that the command names.
	named []string
	// neighbours is shared by the projects of one command.
	neighbours *project.Neighbours
}

// A Reading is a meaning of the operators C and Fu.
type Reading string

// The readings.
const (
	StandardReading Reading = "standard"
	MCMASReading    Reading = "mcmas"
)

// inputs lists the files that the options name for reading.
func (o *Options) inputs() []string {
	program, _ := peer.Find(o.Second.MCMAS)
	return append([]string{o.Process.Properties, o.Process.Contract, program, o.Policy.Baseline, o.settings.Path}, o.Compose...)
}

// withTimeout returns the context for one file.
func (o *Options) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if o.Timeout <= 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, o.Timeout)
}

// search returns the limits of a search.
func (o *Options) search() ctlc.Options {
	return ctlc.Options{Threads: o.Threads, MaxStates: o.MaxStates, MaxMemory: memory.ForSearch(o.MaxMemory), Progress: o.Progress}
}

// checkOptions are those that concern the checking of a model, whatever its source.
type checkOptions struct {
	only      []string
	reading   ctlc.Reading
	second    SecondOpinions
	stopEarly bool
	search    ctlc.Options
	method    Search
	// onTrial says that the full search is only an attempt. If the model proves too large, the
	// search ends with errOverBudget, and the reduced search takes over.
	onTrial bool
	// propertiesOnly says that no other analysis needs the graph.
	propertiesOnly bool
}

// limits returns the limits of the first search.
func (o *checkOptions) limits() ctlc.Options {
	if o.onTrial {
		return reduce.WithinBudget(o.search)
	}
	return o.search
}

// checking returns the options of a check that is about to start.
func (o *Options) checking() checkOptions {
	reading := ctlc.Standard
	if o.Commitments == MCMASReading {
		reading = ctlc.MCMAS
	}
	return checkOptions{only: o.Only, reading: reading, second: o.Second, stopEarly: o.StopEarly, search: o.search(), method: o.Search}
}

package pipeline

import (
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/bpel"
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
	// Table says how to check a state table.
	Table TableOptions
	// Rules says how to check a rule file.
	Rules RuleOptions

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

	// Output is the file that the command writes. It must not be an input.
	Output string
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
	return append([]string{o.Process.Properties, o.Process.Contract}, o.Compose...)
}

func (o *Options) search() ctlc.Options {
	return ctlc.Options{Threads: o.Threads, MaxStates: o.MaxStates, MaxMemory: o.MaxMemory, Progress: o.Progress}
}

func (o *Options) reading() ctlc.Reading {
	if o.Commitments == MCMASReading {
		return ctlc.MCMAS
	}
	return ctlc.Standard
}

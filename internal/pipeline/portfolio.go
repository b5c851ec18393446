package pipeline

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/project"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/baseline"
)

// each runs a job on every file, and on the wanted files below every folder.
func each(ctx context.Context, command string, paths []string, options *Options, wanted func(string) bool, run job) (*report.Report, error) {
	inputs, excluded := options.collect(paths, wanted)
	if options.Projects {
		inputs = withProjects(paths, inputs, options)
	}
	options = new(*options)
	options.named = paths
	options.neighbours = &project.Neighbours{Named: lists.Filter(lists.Map(inputs, func(in input) string { return in.path }), isProject)}
	options.contracts = new(contractfile.Finder)
	if err := options.protect(inputs); err != nil {
		return nil, err
	}
	earlier, err := options.Policy.readBaseline()
	if err != nil {
		return nil, err
	}
	options.unused = options.findUnused(command, paths, inputs)
	found := runShard(ctx, command, inputs, options, run)
	options.dropExcluded(found, paths)
	found.Excluded = excluded
	options.Policy.judge(found, earlier, baseline.Scope{
		Paths: paths, Files: lists.Map(inputs, func(in input) string { return in.path }),
		Excludes: func(path string) bool { return options.excludes(path, paths...) },
		Checks: func(r *report.Result, rule source.Rule) bool {
			return isStatic(rule) || command == "verify" && (r == nil || r.States != nil)
		},
	})
	return found, nil
}

// runShard reports on all inputs, or on the part of them that the options ask for.
func runShard(ctx context.Context, command string, inputs []input, options *Options, run job) *report.Report {
	if options.Shard == (Shard{}) {
		return report.New(slices.Concat(runAll(ctx, inputs, options, run)...))
	}
	shard, positions := options.Shard.describe(command, inputs, options), options.Shard.take(inputs)
	own := make([]input, len(positions))
	for i, position := range positions {
		own[i] = inputs[position]
	}
	results := runAll(ctx, own, options, run)
	for i, ofFile := range results {
		shard.Positions = append(shard.Positions, slices.Repeat(positions[i:i+1], len(ofFile))...)
	}
	found := report.New(slices.Concat(results...))
	found.Shard = shard
	return found
}

// runAll returns the results of each input. Several files are checked in parallel, each on one
// thread with an equal share of the memory. A file that needs more is checked again when the
// others are done, with all threads and all the memory. So the results are the same as when the
// files are checked one after another.
func runAll(ctx context.Context, inputs []input, options *Options, run job) [][]report.Result {
	results := make([][]report.Result, len(inputs))
	var finished sync.Mutex
	done := 0
	finish := func(i int, found []report.Result) {
		finished.Lock()
		defer finished.Unlock()
		if results[i], done = found, done+1; options.FileDone != nil {
			options.FileDone(done, len(inputs))
		}
	}

	alone := make([]bool, len(inputs))
	if workers := min(cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), len(inputs)); workers > 1 {
		shared := *options
		shared.Threads, shared.Progress = 1, nil
		shared.MaxMemory = max(cmp.Or(options.MaxMemory, memory.Default())/int64(workers), 1)
		var next atomic.Int64
		var group crash.Group
		for range workers {
			group.Go(func() {
				for i := int(next.Add(1)) - 1; i < len(inputs); i = int(next.Add(1)) - 1 {
					found := inputs[i].run(ctx, &shared, run)
					if alone[i] = slices.ContainsFunc(found, ranOutOfMemory); alone[i] {
						results[i] = found
					} else {
						finish(i, found)
					}
				}
			})
		}
		group.Wait()
	} else {
		alone = slices.Repeat([]bool{true}, len(inputs))
	}
	for i, in := range inputs {
		if !alone[i] {
			continue
		}
		// After an interrupt, the first try has decided more than a second would.
		if found := in.run(ctx, options, run); ctx.Err() == nil || explored(found) >= explored(results[i]) {
			results[i] = found
		}
		finish(i, results[i])
	}
	return results
}

func explored(results []report.Result) (states int) {
	for _, r := range results {
		states += *cmp.Or(r.States, new(0))
	}
	return states
}

func ranOutOfMemory(r report.Result) bool {
	return strings.Contains(r.Limit, ctlc.ErrMemoryLimit.Error())
}

package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/baseline"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

// An input is a file to read, or a path with the error that explains why it has nothing to
// read.
type input struct {
	path string
	err  error
}

// expand lists a folder in the order of its names, without hidden files, and
// without the lock files that office programs leave.
func expand(root string, wanted func(string) bool) []input {
	info, err := os.Stat(root)
	if err != nil {
		return []input{{root, source.Unreadable(root, err)}}
	}
	if !info.IsDir() {
		return []input{{path: root}}
	}
	var inputs []input
	// The separator makes the walk enter a root that is a symbolic link.
	start := root + string(filepath.Separator)
	_ = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			inputs = append(inputs, input{path, source.Unreadable(path, err)})
		case path == start:
		case strings.HasPrefix(entry.Name(), "."), strings.HasPrefix(entry.Name(), "~$"):
			if entry.IsDir() {
				return filepath.SkipDir
			}
		case entry.Type()&^fs.ModeSymlink == 0 && claimed(path, wanted):
			inputs = append(inputs, input{path: path})
		}
		return nil
	})
	if len(inputs) == 0 {
		return []input{{root, source.Errorf(root, source.Pos{}, "the folder holds nothing to check")}}
	}
	return inputs
}

// claimed asks whether a file is wanted. A panic is left for its job to report.
func claimed(path string, wanted func(string) bool) bool {
	claim := true
	_ = crash.Catch(func() error { claim = wanted(path); return nil })
	return claim
}

// run does a job within the limits. An error or a panic becomes a finding.
func (in input) run(ctx context.Context, options *Options, run job) []report.Result {
	if ctx.Err() != nil && in.err == nil {
		return []report.Result{{File: in.path, Limit: "interrupted before this file"}}
	}
	ctx, proved := withCheckpoints(ctx)
	own, digest := *options, excerpt.Digest(in.path)
	if options.Figures {
		own.figures = newFigures()
	}
	results, err := withinLimits(ctx, options, func(ctx context.Context) ([]report.Result, error) {
		if in.err != nil {
			return nil, in.err
		}
		return run(ctx, in.path, &own)
	})
	if isLimit(err) && len(results) == 0 {
		results = []report.Result{proved.last(in.path)}
	} else if len(results) == 0 {
		results = []report.Result{{File: in.path}}
	}
	if last := &results[len(results)-1]; err != nil && noteLimit(err, last) != nil {
		last.AddDiagnostics(diagnostics(in.path, err))
	}
	if results[0].Limit != "" {
		results[0].Limit += whileCompiling(ctx, proved.compiling.Load())
	}
	if isProcess(in.path) || results[0].Components != nil {
		results[0].Engine, results[0].Map = string(options.BPEL.Engine), maps.Clone(options.BPEL.Map)
	}
	if options.Fingerprints {
		if err := afterLimit(ctx, func() { baseline.Fingerprint(results) }); noteLimit(err, &results[0]) != nil {
			results[0].AddDiagnostics(diagnostics(in.path, err))
		}
	}
	recordSources(results, digest, options.compiling())
	// The figures may need files to be read, for which there may be no memory.
	_ = afterLimit(ctx, func() { own.figures.attach(&results[0], options.BPEL) })
	return results
}

// diagnostics gives an error the form of findings about a file.
func diagnostics(path string, err error) source.Diagnostics {
	list, ok := errors.AsType[source.Diagnostics](err)
	if !ok {
		list.Errorf(path, source.Pos{}, "%v", err)
	}
	for i := range list {
		list[i].File = cmp.Or(list[i].File, path) // the checker knows no files
	}
	return list
}

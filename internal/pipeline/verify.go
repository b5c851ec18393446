package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/peer"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/source"
)

// Verify checks each file on its own. A folder stands for the models below it.
// Bad input is a finding in the report; the error is for wrong usage.
func Verify(ctx context.Context, paths []string, options *Options) (*report.Report, error) {
	if options.Second.MCMAS != "" {
		if _, err := peer.Find(options.Second.MCMAS); err != nil {
			return nil, fmt.Errorf("--mcmas: %w", err)
		}
	}
	return each(ctx, paths, options, isModel, verifyFile)
}

func isModel(path string) bool {
	f, err := frontEndOf(path)
	return err == nil && (f.claims == nil || f.claims(path))
}

func verifyFile(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	f, err := frontEndFor(path, options)
	if err != nil {
		return nil, err
	}
	results, err := f.verify(ctx, path, options)
	if err == nil && len(results) > 0 && results[0].States != nil {
		options.Second.noteSkipped(&results[0])
	}
	return results, err
}

// each runs a job on every file, and on the wanted files below every folder.
func each(ctx context.Context, paths []string, options *Options, wanted func(string) bool, run job) (*report.Report, error) {
	var inputs []input
	for _, path := range paths {
		inputs = append(inputs, expand(path, wanted)...)
	}
	if err := options.protect(inputs); err != nil {
		return nil, err
	}
	if options.Shard == (Shard{}) {
		return report.New(slices.Concat(runAll(ctx, inputs, options, run)...)), nil
	}

	shard, positions := options.Shard.describe(inputs), options.Shard.take(inputs)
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
	return found, nil
}

// Merge joins the reports of shards.
func Merge(paths []string, options *Options) (*report.Report, error) {
	inputs := make([]input, len(paths))
	for i, path := range paths {
		inputs[i].path = path
	}
	if err := options.protect(inputs); err != nil {
		return nil, err
	}
	return report.Merge(paths)
}

// An input is a file to read, or a path with the reason why it has none.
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
		case entry.Type()&^fs.ModeSymlink == 0 && wanted(path):
			inputs = append(inputs, input{path: path})
		}
		return nil
	})
	if len(inputs) == 0 {
		return []input{{root, source.Errorf(root, source.Pos{}, "the folder holds nothing to check")}}
	}
	return inputs
}

func (in input) run(ctx context.Context, options *Options, run job) []report.Result {
	if ctx.Err() != nil {
		return []report.Result{{File: in.path, Limit: "interrupted before this file"}}
	}
	if options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.Timeout)
		defer cancel()
	}
	var results []report.Result
	err := in.err
	if err == nil {
		results, err = run(ctx, in.path, options)
	}
	if err != nil {
		if len(results) == 0 {
			results = []report.Result{{File: in.path}}
		}
		results[len(results)-1].AddDiagnostics(diagnostics(in.path, err))
	}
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

package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/peer"
	"github.com/troth-verify/troth/internal/report"
)

// Verify checks each file on its own. A folder stands for the models below it.
// Bad input is a finding in the report; the error is for wrong usage.
func Verify(ctx context.Context, paths []string, options *Options) (*report.Report, error) {
	if options.Second.MCMAS != "" {
		if _, err := peer.Find(options.Second.MCMAS); err != nil {
			return nil, fmt.Errorf("--mcmas: %w", err)
		}
	}
	found, err := each(ctx, "verify", paths, options, isModel, verifyFile)
	if err == nil && options.Process.Database != "" && len(found.Results) == 1 {
		noteUnsaved(&found.Results[0])
	}
	return found, err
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
func each(ctx context.Context, command string, paths []string, options *Options, wanted func(string) bool, run job) (*report.Report, error) {
	var inputs []input
	for _, path := range paths {
		inputs = append(inputs, expand(path, wanted)...)
	}
	if err := cmp.Or(options.protect(inputs), options.protectModel()); err != nil {
		return nil, err
	}
	if options.Shard == (Shard{}) {
		return report.New(slices.Concat(runAll(ctx, inputs, options, run)...)), nil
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
	return found, nil
}

// Merge joins the reports of shards.
func Merge(paths []string, options *Options) (*report.Report, error) {
	inputs := make([]input, len(paths))
	for i, path := range paths {
		inputs[i].path = path
	}
	if err := cmp.Or(options.protect(inputs), options.protectModel()); err != nil {
		return nil, err
	}
	return report.Merge(paths)
}

package pipeline

import (
	"context"
	"fmt"

	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// Verify checks each file on its own. A folder stands for the models below it.
// Bad input is a finding in the report; the error is for wrong usage.
func Verify(ctx context.Context, paths []string, options *Options) (*report.Report, error) {
	if options.Second.MCMAS != "" {
		if _, err := peer.Find(options.Second.MCMAS); err != nil {
			return nil, fmt.Errorf("--mcmas: %w", err)
		}
	}
	wanted := func(path string) bool {
		return isModel(path) || options.Projects && descriptor.IsNamed(path) && isProject(path)
	}
	found, err := each(ctx, "verify", paths, options, wanted, verifyFile)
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
	if err == nil && len(results) > 0 && results[0].Automaton == nil {
		options.reportUnused(&results[0])
	}
	if err == nil && len(results) > 0 && results[0].States != nil {
		options.Second.noteSkipped(&results[0])
	}
	return results, err
}

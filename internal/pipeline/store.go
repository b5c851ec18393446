package pipeline

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/storefile"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/report"
)

func storeFrontEnd() frontEnd {
	return frontEnd{
		extensions: []string{".db"}, claims: storefile.MayBeStore, load: openStore,
		verify: verifyStore, targets: compositionTargets(openStore),
	}
}

func verifyStore(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	system, err := openStore(ctx, path, options)
	if err != nil {
		return nil, err
	}
	return verifyComposition(ctx, path, system, options)
}

// openStore returns the stored system, with the user's properties in place of
// the stored ones if there are any.
func openStore(_ context.Context, path string, options *Options) (*automata.System, error) {
	s, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }()
	if err := checkSettings(path, s.System(), options); err != nil {
		return nil, err
	}
	if options.Process.Properties == "" {
		return s.System(), nil
	}
	own, err := properties.Read(options.Process.Properties)
	if err != nil {
		return nil, err
	}
	return s.System(), own.AddTo(s.System(), path)
}

// checkSettings refuses options that would give another model than the stored one, since the
// user would take the stored model's verdict for the one asked for.
func checkSettings(path string, stored *automata.System, options *Options) error {
	if annotation.Of(stored) == nil {
		return nil
	}
	for _, asked := range annotation.Settings(string(options.BPEL.Engine), string(options.Process.PartnerFaults)) {
		for _, kept := range annotation.Of(stored).Settings {
			if asked.Name == kept.Name && asked.Value != "" && asked != kept {
				return source.Errorf(path, source.Pos{}, "the store was compiled with --%s %s; for %s, compile the process again", kept.Name, kept.Value, asked.Value)
			}
		}
	}
	return nil
}

// noteUnsaved tells that the file of --db is not the store of this result.
func noteUnsaved(result *report.Result) {
	if result.States == nil && result.Status != report.Error {
		result.AddFinding(source.Diagnostic{Severity: source.Warning, Rule: source.Input, Message: "--db saved nothing, since the process was not compiled"}, nil)
	}
}

// Save writes the store of a system, unless the path is empty.
func Save(system *automata.System, path string) error {
	if path == "" {
		return nil
	}
	s, err := store.New(system)
	if err != nil {
		return err
	}
	defer func() { _ = s.Close() }()
	return s.Save(path)
}

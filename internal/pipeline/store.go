package pipeline

import (
	"context"

	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/automata/store"
	"github.com/troth-verify/troth/internal/report"
)

func storeFrontEnd() frontEnd {
	return frontEnd{
		extensions: []string{".db"}, claims: store.MayBeStore, load: openStore,
		verify: verifyStore, targets: compositionTargets(openStore),
	}
}

func verifyStore(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	system, err := openStore(path, options)
	if err != nil {
		return nil, err
	}
	return verifyComposition(ctx, path, system, options)
}

// openStore returns the stored system, with the user's properties in place of
// the stored ones if there are any.
func openStore(path string, options *Options) (*automata.System, error) {
	s, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }()
	properties, err := options.Process.properties()
	if err == nil && properties != nil {
		err = properties.AddTo(s.System())
	}
	return s.System(), err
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

package pipeline

import (
	"context"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/suggest"
)

// Suggest drafts a contract file for a process. It does not read the one beside it.
func Suggest(ctx context.Context, path string, options *Options) ([]byte, error) {
	if !isProcess(path) {
		return nil, source.Errorf(path, source.Pos{}, "a contract is drafted for one process, in a .bpel file")
	}
	if err := options.protect([]input{{path: path}}); err != nil {
		return nil, err
	}
	ctx, cancel := options.withTimeout(ctx)
	defer cancel()
	process, err := compiler.Read(path, options.BPEL)
	if err != nil {
		return nil, err
	}
	return suggest.Draft(ctx, process, suggest.Options{PartnerFaults: options.Process.PartnerFaults, Search: options.search()})
}

package pipeline

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/suggest"
)

// A Draft is a contract file for one process, or the reason why it gets none.
type Draft struct {
	Path string // where the file belongs, beside its process
	Text string
	// Problems has an error for bad input, or a note for a process that needs no draft.
	Problems source.Diagnostics
}

// Suggest drafts a contract file for each process, and for those below each folder. It
// reads no contract file. With missingOnly, it passes over a process that has one.
func Suggest(ctx context.Context, paths []string, missingOnly bool, options *Options) ([]Draft, error) {
	inputs, _ := options.collect(paths, isProcess)
	own := *options
	own.contracts = new(contractfile.Finder)
	if err := own.protect(inputs); err != nil {
		return nil, err
	}
	workers := min(cmp.Or(own.Threads, runtime.GOMAXPROCS(0)), len(inputs))
	if workers > 1 {
		own.Threads, own.MaxMemory = 1, max(cmp.Or(own.MaxMemory, memory.Default())/int64(workers), 1)
	}
	drafts := make([]Draft, len(inputs))
	var next atomic.Int64
	var group crash.Group
	for range workers {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(inputs) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				drafts[i] = inputs[i].draft(ctx, missingOnly, slices.Contains(paths, inputs[i].path), &own)
			}
		})
	}
	if group.Wait(); ctx.Err() != nil {
		return nil, &ctlc.LimitError{Cause: ctx.Err()}
	}
	return drafts, nil
}

// draft drafts the contract of one process. That a process needs no draft is an error if the
// user named the process, and otherwise a note.
func (in input) draft(ctx context.Context, missingOnly, named bool, options *Options) Draft {
	d, needless := Draft{Path: contractfile.Beside(in.path)}, false
	err := crash.Catch(func() (err error) {
		switch beside, ambiguous := options.contracts.Find(in.path); {
		case in.err != nil:
			return in.err
		case !isProcess(in.path):
			return source.Errorf(in.path, source.Pos{}, "a contract is drafted for a process, in a .bpel file")
		case missingOnly && (beside != "" || ambiguous != nil):
			needless = true
			return cmp.Or(ambiguous, refusal(beside, "the process has a contract already"))
		}
		d.Text, err = draftText(ctx, in.path, options)
		return err
	})
	if err != nil {
		d.Problems = diagnostics(in.path, err)
	}
	if !named && (needless || errors.Is(err, suggest.ErrHasLabels)) {
		d.Problems[0].Severity = source.Note
	}
	return d
}

func draftText(ctx context.Context, path string, options *Options) (string, error) {
	ctx, cancel := options.withTimeout(ctx)
	defer cancel()
	process, err := compiler.Read(path, options.BPEL)
	if err != nil {
		return "", err
	}
	draft, err := suggest.New(process)
	if err != nil {
		return "", err
	}
	found, err := draft.Check(ctx, options.Process.PartnerFaults, options.search())
	if err != nil {
		return "", err
	}
	findings := slices.Clone(process.Rules.Findings)
	for _, f := range faults.OncePerCause(found, nil) {
		findings = append(findings, f.Diagnostic)
	}
	return draft.Text(findings), nil
}

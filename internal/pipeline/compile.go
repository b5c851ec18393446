package pipeline

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Target is a language that a file can be compiled to.
type Target string

// The languages of model checkers that every system compiles to.
const (
	ISPL    Target = "ispl" // the default
	Promela Target = "promela"
)

// An exporter returns the text of a file in another language, with any warnings.
type exporter func(ctx context.Context, path string, options *Options) ([]byte, source.Diagnostics, error)

// Targets lists the languages that some kind of file compiles to.
func Targets() []Target {
	var targets []Target
	for _, f := range frontEnds() {
		targets = slices.AppendSeq(targets, maps.Keys(f.targets))
	}
	slices.Sort(targets)
	return slices.Compact(targets)
}

// Compile returns the text of a file in another language, with any warnings.
func Compile(ctx context.Context, path string, to Target, options *Options) ([]byte, source.Diagnostics, error) {
	f, err := frontEndFor(path, options)
	if err != nil {
		return nil, nil, err
	}
	export, ok := f.targets[to]
	if !ok {
		return nil, nil, f.noTarget(path, to)
	}
	if err := options.protectFrom(to, []input{{path: path}}); err != nil {
		return nil, nil, err
	}
	type compiled struct {
		text     []byte
		warnings source.Diagnostics
	}
	ctx, progress := withCheckpoints(ctx)
	made, err := withinLimits(ctx, options, func(ctx context.Context) (made compiled, err error) {
		made.text, made.warnings, err = export(ctx, path, options)
		return made, err
	})
	if isLimit(err) {
		err = fmt.Errorf("%w%s", err, whileCompiling(ctx, progress.compiling.Load()))
	}
	return made.text, append(made.warnings, options.idleFlags([]input{{path: path}})...), err
}

// Load returns the system of a process or a store.
func Load(ctx context.Context, path string, options *Options) (*automata.System, error) {
	f, err := frontEndFor(path, options)
	if err != nil {
		return nil, err
	}
	if f.load == nil {
		return nil, source.Errorf(path, source.Pos{}, "a %s file is neither a process nor a store", extension(path))
	}
	system, err := f.load(ctx, path, options)
	if err != nil {
		return nil, diagnostics(path, err)
	}
	return system, nil
}

func (f frontEnd) noTarget(path string, to Target) error {
	var offers []string
	for _, target := range slices.Sorted(maps.Keys(f.targets)) {
		offers = append(offers, "--to "+string(target))
	}
	if isProject(path) {
		return source.Errorf(path, source.Pos{}, "a project cannot be compiled, only verified; compile its processes with --compose")
	} else if len(offers) == 0 {
		return source.Errorf(path, source.Pos{}, "a %s file cannot be compiled, only verified", extension(path))
	}
	return source.Errorf(path, source.Pos{}, "a %s file cannot be compiled to %s; use %s",
		extension(path), to, strings.Join(offers, " or "))
}

package pipeline

import (
	"context"
	"fmt"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/export/dot"
	"github.com/troth-verify/troth/internal/report/svg"
)

// The targets that are pictures.
const (
	SVG Target = "svg"
	DOT Target = "dot"
)

// maxProjected bounds the states of the search from which the automata of services are drawn.
const maxProjected = 1_000_000

// processTargets are those of a composition, and the drawing, which needs the source.
func processTargets() map[Target]exporter {
	targets := compositionTargets(compileProcess)
	targets[SVG] = drawProcess
	return targets
}

// drawProcess compiles nothing, so that a process with faults can be drawn too.
func drawProcess(_ context.Context, path string, options *Options) ([]byte, source.Diagnostics, error) {
	if options.Process.Database != "" || len(options.Compose) > 0 {
		return nil, nil, source.Errorf(path, source.Pos{}, "--to svg draws one process, and takes neither --db nor --compose")
	}
	process, err := compiler.Read(path, options.BPEL)
	if err != nil {
		return nil, nil, err
	} else if process.Err != nil {
		return nil, nil, process.Err
	}
	contract, err := options.compiling().Mark(process)
	if err != nil {
		return nil, nil, err
	}
	return svg.File(svg.Draw(opaque.Value(process.Process), contract)), process.Warnings(), nil
}

// dotOf writes the composition, and what each service does in its runs. An
// automaton that is too large is left out, and its title says so.
func dotOf(ctx context.Context, system *automata.System, search ctlc.Options) ([]byte, error) {
	if annotation.Of(system) == nil {
		return nil, fmt.Errorf("--to %s needs a process, and this store holds another kind of model", DOT)
	}
	all := []dot.Automaton{dot.Composition(system)}
	search.MaxStates = maxProjected
	model, err := automata.NewModel(system)
	if err != nil {
		return nil, err
	}
	graph, err := ctlc.Explore(ctx, model, search)
	if graph == nil || ctx.Err() != nil {
		return nil, err
	}
	for i, name := range system.Agents[1:] {
		service, ok := dot.Automaton{}, false
		if graph.Complete() {
			service, ok = dot.Service(system, graph, automata.Agent(i+1))
		}
		if !ok {
			service = dot.Automaton{Name: name, States: []dot.State{{Name: "too large to draw"}}}
		}
		if !ok || len(service.Edges) > 0 {
			all = append(all, service)
		}
	}
	return dot.Write(system.Name, all), nil
}

package mcmas

import (
	"context"
	"fmt"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/uniform"
)

// checkUniformly answers -uniform, and returns the lines that count the systems. As
// in MCMAS, all verdicts come after all evidence.
func (r *run) checkUniformly(ctx context.Context) (counts string, err error) {
	if r.deadlock || r.overflow || r.export {
		r.diagnose(source.Diagnostic{File: r.file, Severity: source.Warning, Message: "as in MCMAS, -k, -a and -exportmodel have no effect with -uniform"})
	}
	agents, ok := r.model.Group(r.group)
	if !ok {
		agents = r.model.Agents()
	}
	search, err := uniform.NewSearch(ctx, r.model, agents, r.reading(), ctlc.Options{})
	if err != nil {
		return "", err
	}
	r.printf("Verifying formulae under uniform strategies...\n")
	_ = r.out.Flush()
	var verdicts []bool
	for i := 0; i < len(r.formulas) && err == nil; i++ {
		var system *ctlc.Checker
		if system, err = search.Find(r.formulas[i]); err == nil {
			verdicts = append(verdicts, system != nil)
		}
		if system != nil {
			err = r.showSystem(i+1, system)
		}
	}
	for i, holds := range verdicts {
		r.printVerdict(i+1, r.formulas[i], holds)
	}
	if err != nil {
		return "", err
	}
	r.say("done, %d formulae successfully read and checked", len(r.formulas))
	systems, states := search.Tried()
	return fmt.Sprintf("maximum number of reachable states = %d\nnumber of uniform strategies = %d", states, systems), nil
}

// showSystem warns once of each flaw of the systems that make formulas true, and
// answers -c with the whole graph.
func (r *run) showSystem(number int, system *ctlc.Checker) error {
	if system != r.checker {
		r.checker, r.graph = system, system.Graph()
		findings, err := r.model.Findings(system)
		if err != nil {
			return err
		}
		for _, f := range findings {
			if r.finding(f.Diagnostic.Rule) == nil {
				r.findings = append(r.findings, f)
				f.Diagnostic.Message = fmt.Sprintf("under the strategies that make formula %d true, %s", number, f.Diagnostic.Message)
				r.diagnose(f.Diagnostic)
			}
		}
	}
	if r.traces != 0 {
		if d, ok := r.drawGraph(); ok {
			r.show(number, "statespace", d)
		}
	}
	return nil
}

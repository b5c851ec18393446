package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reference"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/internal/check/uniform"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// A uniformCheck is verify --uniform: a formula holds if it does in some system in
// which the agents follow uniform strategies.
type uniformCheck struct {
	subject
	model   *ispl.Model
	agents  []string
	options checkOptions
	result  *report.Result
}

// holders returns the agents that follow uniform strategies.
func (o StrategyOptions) holders(path string, model *ispl.Model) ([]string, error) {
	if o.Group == "" {
		return model.Agents(), nil
	}
	members, ok := model.Group(o.Group)
	if !ok {
		return nil, source.Errorf(path, source.Pos{}, "--ufgroup names %q, but there is no such group%s", o.Group, source.Suggest(o.Group, model.Names().Groups))
	}
	return members, nil
}

func (u uniformCheck) run(ctx context.Context) error {
	search, err := uniform.NewSearch(ctx, u.model, u.agents, u.options.reading, u.options.search)
	if err != nil {
		return err
	}
	result := u.result
	result.Properties = lists.Map(u.properties, undecided)
	for i, p := range u.properties {
		if err := noteLimit(u.decide(search, p, &result.Properties[i]), result); err != nil {
			return err
		}
	}
	systems, states := search.Tried()
	result.States, result.Systems = &states, systems
	result.Assumptions = append(result.Assumptions, report.Assumption{Message: fmt.Sprintf(
		"a formula counts as true if it holds under some uniform strategies of %s, and each formula may use other ones", phrase.Listed(u.agents, "and"))})
	if !u.options.second.CrossCheck {
		return nil
	}
	result.CrossCheck = &report.Comparison{}
	return unlessLimited(result, "--cross-check", func() error { return u.crossCheck(ctx) })
}

func (u uniformCheck) decide(search uniform.Search, p automata.Property, entry *report.Property) error {
	system, err := search.Find(p.Formula)
	if err != nil {
		return err
	}
	if system == nil {
		entry.Holds, entry.Reason = new(false), "No uniform strategies make it true."
		if len(u.model.Fairness()) > 0 && u.options.reading&^strategy.PartialObservation == ctlc.Standard {
			entry.Reason = "No uniform strategies leave a fair path and make it true."
		}
		return nil
	}
	if err := u.subject.decide(system, p, entry); err != nil {
		return err
	}
	findings, err := u.model.Findings(system)
	if err != nil {
		return err
	}
	for _, f := range findings {
		if !slices.ContainsFunc(u.result.Findings, func(known report.Finding) bool { return known.Rule == f.Diagnostic.Rule }) {
			f.Diagnostic.Message = fmt.Sprintf("under the strategies that make formula %s true, %s", p.Name, f.Diagnostic.Message)
			addISPLFinding(u.model, system.Graph(), f, u.result)
		}
	}
	return addStrategies(u.model, system, p.Formula, entry)
}

func (u uniformCheck) formulas() []*formula.Formula {
	return lists.Map(u.properties, func(p automata.Property) *formula.Formula { return p.Formula })
}

func (u uniformCheck) crossCheck(ctx context.Context) error {
	verdicts, err := Await(ctx, func() ([]bool, error) {
		return reference.HoldUniformly(ctx, u.model, u.agents, u.options.reading, u.options.search, u.formulas())
	})
	if err != nil {
		noteTooLarge(err, u.result)
		return err
	}
	c := u.result.CrossCheck
	for i, p := range u.result.Properties {
		if *p.Holds != verdicts[i] {
			c.Differences = append(c.Differences, claimOf(nil, p, "for the checker", "for the reference").difference)
		}
	}
	c.Agrees = new(len(c.Differences) == 0)
	return nil
}

// judge decides formulas for a comparison with MCMAS.
func (u uniformCheck) judge(ctx context.Context, reading ctlc.Reading) (verdictOn, error) {
	search, err := uniform.NewSearch(ctx, u.model, u.agents, reading, u.options.search)
	return func(f *formula.Formula) (bool, error) {
		system, err := search.Find(f)
		return system != nil, err
	}, err
}

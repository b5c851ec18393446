package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules"
	"github.com/troth-verify/troth/internal/report"
)

// RuleOptions say how to check a rule file.
type RuleOptions struct {
	Set      map[string]string // new values of parameters
	Symmetry bool
}

func rulesFrontEnd() frontEnd {
	return frontEnd{
		extensions: []string{".rules"},
		verify:     verifyRules,
		targets:    map[Target]exporter{Promela: exportRules(promelaOf), ISPL: exportRules(ISPLOf)},
	}
}

func readRules(path string, options RuleOptions) (*rules.Model, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return rules.Compile(path, text, options.Set)
}

func exportRules(export writer) exporter {
	return func(_ context.Context, path string, options *Options) ([]byte, source.Diagnostics, error) {
		model, err := readRules(path, options.Rules)
		if err != nil {
			return nil, nil, err
		}
		text, err := export(model.System, keepingSoundness(model, options.Only))
		if err != nil {
			return nil, nil, diagnostics(path, err)
		}
		return text, findingsBeside(model.System, path), nil
	}
}

// keepingSoundness stops --only from hiding an overflow.
func keepingSoundness(model *rules.Model, only []string) []string {
	if len(only) > 0 && len(model.Faults) > 0 {
		return append(slices.Clip(only), rules.Sound)
	}
	return only
}

// A ruleCheck is the verification of one rule file.
type ruleCheck struct {
	*rules.Model
	compiled *automata.Model
	fault    *rules.Fault // at the end of the first trace that leads to one
	result   report.Result
}

func verifyRules(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	model, err := readRules(path, options.Rules)
	if err != nil {
		return nil, err
	}
	compiled, err := automata.NewModel(model.System)
	if err != nil {
		return nil, err
	}
	c := &ruleCheck{Model: model, compiled: compiled}
	c.result = report.Result{File: path, Symmetry: options.Rules.Symmetry, Start: model.Start()}
	for _, p := range model.Parameters {
		c.result.Parameters = append(c.result.Parameters, report.Parameter(p))
	}
	err = c.run(ctx, options.checking())
	return []report.Result{c.result}, err
}

func (c *ruleCheck) run(ctx context.Context, options checkOptions) error {
	options.only = keepingSoundness(c.Model, options.only)
	chosen, err := narrowed(c.System, options.only, c.result.File)
	if err != nil {
		return err
	}
	s := subject{
		model: c.compiled, properties: chosen.Properties, explain: c.explain, startValues: c.StartReadBy,
		incidental: rules.Sound, keepSteps: options.second.MCMAS != "",
	}
	if c.result.Symmetry {
		checked := func(name string) bool { return len(options.only) == 0 || slices.Contains(options.only, name) }
		if s.model, err = c.Reduce(c.compiled, checked); err != nil {
			return err
		}
	}
	c.result.AddDiagnostics(findingsBeside(c.System, c.result.File))
	graph, err := s.check(ctx, options, &c.result)
	if err != nil {
		return err
	}
	if !c.result.Symmetry { // the others would count the full graph
		err = compare(ctx, chosen, graph, nil, options, &c.result)
	}
	sound := c.reportFault()
	for i, p := range c.result.Properties {
		c.result.Properties[i].Formula = c.Formulas[p.Name]
	}
	if graph != nil && sound {
		c.countFirings(graph.Firings())
	}
	return err
}

func (c *ruleCheck) explain(trace *ctlc.Trace) ([]report.Step, bool) {
	last := trace.Steps[len(trace.Steps)-1].State
	if fault, ok := c.FaultIn(c.compiled.Values(last)); ok && c.fault == nil {
		c.fault = &fault
	}
	return narrate(trace, func(i int) report.Step {
		step := stepOf(c.System.Transitions[trace.Steps[i].Action])
		step.Changes = c.Changes(c.compiled.Values(trace.Steps[i-1].State), c.compiled.Values(trace.Steps[i].State))
		return step
	}), false
}

// reportFault turns the first property, which says that no step goes wrong,
// into a finding if it fails. The graph then lacks runs, so verdicts are withheld.
func (c *ruleCheck) reportFault() (sound bool) {
	if len(c.Faults) == 0 {
		return true
	}
	soundness := c.result.Properties[0]
	c.result.Properties = c.result.Properties[1:]
	if !soundness.Unmet() {
		return true
	}
	// A limit may have come before the trace.
	fault := cmp.Or(c.fault, &rules.Fault{Rule: rules.OutOfRange, Message: "a value leaves its range, or a queue overflows"})
	if fault.Step != "" {
		soundness.Trace = append(soundness.Trace, report.Step{Line: fault.Pos.Line, Action: fault.Step})
	}
	c.result.AddFinding(source.Diagnostic{Pos: fault.Pos, Severity: source.Error, Rule: fault.Rule, Message: fault.Message}, soundness.Trace)
	for i := range c.result.Properties {
		if p := &c.result.Properties[i]; p.Holds != nil && (*p.Holds || !c.IsInvariant(p.Name)) {
			p.Holds, p.Vacuous, p.Trace = nil, false, []report.Step{}
			p.Reason = "The error above cuts some runs short."
		}
	}
	return false
}

func (c *ruleCheck) countFirings(firings []int) {
	for _, rule := range c.Rules {
		entry := report.Rule{Name: rule.Name, Line: rule.Pos.Line}
		for _, n := range firings[min(rule.First, len(firings)):min(rule.End, len(firings))] {
			entry.Firings += n
		}
		c.result.Rules = append(c.result.Rules, entry)
		if entry.Firings == 0 {
			c.result.AddFinding(source.Diagnostic{
				Pos: rule.Pos, Severity: source.Warning, Rule: rules.NeverFires,
				Message: fmt.Sprintf("rule %s never fires, or never changes anything", rule.Name),
			}, nil)
		}
	}
}

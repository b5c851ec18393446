package pipeline

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/report"
)

// ProcessOptions concern processes, and the stores made from them.
type ProcessOptions struct {
	Properties string // a file with the user's own
	Contract   string // a contract file, in place of the one beside the process
	Database   string // where to save the store

	PartnerFaults translate.PartnerFaults
}

// properties reads the user's file. It returns nil if there is none.
func (o ProcessOptions) properties() (*properties.File, error) {
	if o.Properties == "" {
		return nil, nil
	}
	return properties.Read(o.Properties)
}

const processExtension = ".bpel"

func isProcess(path string) bool { return extension(path) == processExtension }

func processFrontEnd() frontEnd {
	return frontEnd{extensions: []string{processExtension}, load: compileProcess, verify: verifyProcess, targets: processTargets()}
}

func verifyProcess(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	file, err := bpel.Open(path, options.BPEL)
	if err != nil {
		return nil, err
	}
	rules := lint.Check(file)
	if rules.Meaningless {
		result, err := rulesAlone(file, rules, options)
		if err != nil {
			return nil, err
		}
		severity := source.Note
		if slices.ContainsFunc(result.Findings, func(f report.Finding) bool { return f.Accepted != "" }) {
			severity = source.Warning // the run may pass
		}
		result.AddFinding(source.Diagnostic{
			Severity: severity, Rule: source.Input,
			Message: "no run was explored, because these errors leave the order of the activities undefined",
		}, nil)
		return []report.Result{result}, nil
	}
	process, err := file.Process()
	if err != nil {
		return unusable(path, rules, err), err
	}
	system, err := translateProcess(ctx, process, rules, options)
	if err != nil {
		return unusable(path, rules, err), err
	}
	return verifyComposition(ctx, path, system, options)
}

// unusable keeps what the rules found in a process that has no model, unless it
// is refused for its size.
func unusable(path string, rules *lint.Result, err error) []report.Result {
	if source.IsPastLimit(err) {
		return nil
	}
	result := report.Result{File: path}
	rules.Findings = rules.Findings.Abridged()
	addRules(&result, rules)
	return []report.Result{result}
}

// readMeaningful reads a process, unless its static rules leave it no meaning.
func readMeaningful(path string, options *Options) (*bpel.Process, *lint.Result, error) {
	file, err := bpel.Open(path, options.BPEL)
	if err != nil {
		return nil, nil, err
	}
	rules := lint.Check(file)
	if rules.Meaningless {
		return nil, nil, rules.Findings.Abridged()
	}
	process, err := file.Process()
	return process, rules, err
}

func compileProcess(path string, options *Options) (*automata.System, error) {
	process, rules, err := readMeaningful(path, options)
	if err != nil {
		return nil, err
	}
	return translateProcess(context.TODO(), process, rules, options)
}

// translateProcess returns a system with all that is known before the search,
// so that its store gives the same result as the process.
func translateProcess(ctx context.Context, process *bpel.Process, rules *lint.Result, options *Options) (*automata.System, error) {
	path := opaque.Value(process).File
	marks, remarks, err := markProcess(process, options)
	options.figures.draw(process, marks)
	if err != nil {
		return nil, err
	}
	own, err := options.Process.properties()
	if err != nil {
		return nil, err
	}
	partners, err := readPartners(path, options)
	if err != nil {
		return nil, err
	}
	system, err := translate.Translate(ctx, process, marks, translate.Options{
		Observed: own.Observed(), Named: own.Named(),
		PartnerFaults: options.Process.PartnerFaults, Partners: partners.processes,
	})
	if err != nil {
		return nil, err
	}
	if err := keepAcceptances(system, remarks, partners); err != nil {
		return nil, err
	}
	rules.Findings = append(rules.Findings, remarks.warnings...)
	annotation.Of(system).Settings = settings(cmp.Or(opaque.Value(process).Engine, ast.StandardEngine), cmp.Or(options.Process.PartnerFaults, translate.ExpectedFaults))
	keepRules(system, rules, path)
	partners.keepRules(system, path)
	if own == nil {
		properties.Generate(system)
		return system, nil
	}
	return system, own.AddTo(system)
}

func keepRules(system *automata.System, rules *lint.Result, path string) {
	for _, d := range rules.Findings {
		if d.File == path {
			d.File = ""
		} else if relative, err := filepath.Rel(filepath.Dir(path), d.File); err == nil {
			d.File = filepath.ToSlash(relative)
		} else if absolute, err := filepath.Abs(d.File); err == nil {
			d.File = absolute
		}
		system.Findings = append(system.Findings, d)
	}
	system.Findings = source.Diagnostics(system.Findings).Sorted()
	var gaps report.Result
	addRules(&gaps, rules)
	annotation.Of(system).NotChecked = gaps.NotChecked
	for _, a := range gaps.Assumptions {
		system.Assumptions = append(system.Assumptions, automata.Assumption{Pos: source.Pos{Line: a.Line}, Message: a.Message})
	}
}

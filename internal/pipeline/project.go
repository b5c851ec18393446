package pipeline

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/workspace"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/project"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

func isProject(path string) bool { return descriptor.FormatOf(path) != "" }

// projectFrontEnd has no extension of its own, since ".xml" is also that of state tables.
func projectFrontEnd() frontEnd {
	return frontEnd{claims: func(string) bool { return false }, verify: verifyProject}
}

// refuseForProject returns an error for a flag that concerns one process.
func (o *Options) refuseForProject(path string) error {
	for _, flag := range []narrowFlag{
		{name: "contract", given: o.Process.Contract != ""}, {name: "properties", given: o.Process.Properties != ""},
		{name: "db", given: o.Process.Database != ""}, {name: "only", given: len(o.Only) > 0},
		{name: "compose", given: len(o.Compose) > 0}, {name: "wire", given: len(o.Wires) > 0},
	} {
		if flag.given {
			return source.Errorf(path, source.Pos{}, "--%s is for one process, not for a project; name the process's file", flag.name)
		}
	}
	return nil
}

// withProjects drops the inputs that are processes of a project among the inputs, and the
// copies that JDeveloper generates. A file that the command names itself stays.
func withProjects(paths []string, inputs []input, options *Options) []input {
	listed := map[string]bool{}
	isNamed := func(path string) bool {
		return slices.ContainsFunc(paths, func(named string) bool { return filepath.Clean(named) == filepath.Clean(path) })
	}
	inputs = slices.DeleteFunc(inputs, func(in input) bool {
		for at := in.path; at != filepath.Dir(at) && !isNamed(at); at = filepath.Dir(at) {
			if workspace.IsGenerated(at) {
				return true
			}
		}
		return false
	})
	for _, in := range inputs {
		for _, path := range processesOf(in, options) {
			listed[report.FigureKey(path)] = true
		}
	}
	return slices.DeleteFunc(inputs, func(in input) bool { return listed[report.FigureKey(in.path)] && !isNamed(in.path) })
}

// insideProjects returns the processes of the projects among some inputs.
func (o *Options) insideProjects(inputs []input) []input {
	return lists.FlatMap(inputs, func(in input) []input {
		return lists.Map(processesOf(in, o), func(path string) input { return input{path: path} })
	})
}

// processesOf lists the files of the processes in a project. Any other input has none.
func processesOf(in input, options *Options) (paths []string) {
	if in.err != nil || !isProject(in.path) {
		return nil
	}
	d, err := descriptor.Read(in.path, options.BPEL.Map)
	if err != nil {
		return nil // its job reports that
	}
	d.FindProcesses()
	for _, c := range d.Components {
		if c.Kind == descriptor.Process && c.Path != "" {
			paths = append(paths, c.Path)
		}
	}
	return paths
}

// A projectRun checks the units of one project.
type projectRun struct {
	*project.Project
	ctx     context.Context
	options *Options
	sum     *projectSum
	units   []*project.Unit
	// results has the result of each unit, with its entry as the main process.
	results map[*project.Unit]report.Result
	// whole has the checkpoints of the project, and ctx those of the part that is being checked.
	whole *checkpoints
}

func verifyProject(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	p, err := project.Read(ctx, path, options.BPEL, options.neighbours)
	if err != nil {
		return nil, err
	}
	// The result of a unit cannot stand in for that of the project.
	whole := checkpointsOf(ctx)
	ctx, _ = withCheckpoints(ctx)
	r := &projectRun{Project: p, ctx: ctx, whole: whole, options: options, sum: newProjectSum(path), units: p.Units(), results: map[*project.Unit]report.Result{}}
	total := &r.sum.Result
	total.AddDiagnostics(p.Problems.Sorted().Abridged())
	for _, process := range p.Processes {
		total.Components = append(total.Components, report.Component{Name: process.Name, File: process.Path})
		total.AddDiagnostics(options.unused[process.Path])
		if !process.Runnable() && !options.excludes(process.Path, options.named...) {
			r.sum.add(r.job(process.Path, func() ([]report.Result, error) { return verifyProcess(ctx, process.Path, options) }), allFindings)
		}
	}
	for _, u := range r.units {
		r.checkpoint(u)
		r.results[u] = r.check(u, u.Members[0])
		r.sum.add(r.results[u], r.ofRuns(u))
	}
	r.checkpoint(nil)
	r.reportDeadCode()
	for _, process := range p.Processes {
		if process.Runnable() && r.hasContract(process) {
			r.checkContract(process)
			r.checkpoint(nil)
		}
	}
	if !options.Projects { // which gives each of these a result
		total.AddDiagnostics(p.Unlisted())
	}
	if len(p.Processes) == 0 && p.Problems.Err() == nil {
		total.AddFinding(source.Diagnostic{Pos: p.Root.Pos, Severity: source.Note, Rule: source.Input, Message: "the project deploys no BPEL process"}, nil)
	}
	for _, a := range p.Assumptions {
		total.Assumptions = append(total.Assumptions, report.Assumption{File: a.File, Line: a.Line, Message: a.Message})
	}
	if ctx.Err() != nil {
		_ = noteLimit(&ctlc.LimitError{Cause: ctx.Err()}, total)
	}
	return []report.Result{r.sum.finish()}, nil
}

// checkpoint makes the sum so far the result, should the work get no further. If next is not
// nil, the result also gets the failing runs of that unit that are known by then.
func (r *projectRun) checkpoint(next *project.Unit) {
	sum, part := projectSum{located(r.sum.Result)}, checkpointsOf(r.ctx)
	sum.Terms, sum.NotChecked = slices.Clone(sum.Terms), slices.Clone(sum.NotChecked)
	part.latest.Store(nil)
	r.whole.latest.Store(new(func() report.Result {
		if next != nil {
			sum.add(part.last(sum.File), func(f report.Finding) bool { return f.Trace != nil && r.ofRuns(next)(f) })
		}
		return sum.finish()
	}))
}

// job is input.run for a part of the project.
func (r *projectRun) job(path string, run func() ([]report.Result, error)) report.Result {
	results, err := run()
	result := report.Result{File: path}
	if len(results) > 0 {
		result = results[0]
	}
	if err != nil && noteLimit(err, &result) != nil {
		result.AddDiagnostics(diagnostics(path, err))
	}
	return result
}

// check verifies a unit, and the contract of one of its members.
func (r *projectRun) check(u *project.Unit, main *project.Member) report.Result {
	return r.job(main.Path, func() ([]report.Result, error) {
		processes, stated := u.Composition(main)
		r.whole.compiling.Store(main.Source)
		system, err := compiler.CompileWired(r.ctx, processes, stated, r.options.compiling())
		r.whole.compiling.Store(nil)
		if isLimit(err) {
			result := lintResult(main.Source, r.options.compiling(), nil)
			result.Limit = err.Error() + whileCompiling(r.ctx, main.Source)
			return []report.Result{result}, nil
		} else if err != nil {
			return []report.Result{staticResult(main.Source, source.Diagnostics(main.Source.Rules.Findings).Abridged())}, err
		}
		return verifyComposition(r.ctx, main.Path, system, r.options)
	})
}

// contractRules are those whose findings come from a contract.
var contractRules = slices.Concat(summary.Rules, terms.Rules, []source.Rule{summary.ModelMismatch})

// relayRules are those whose warnings mean something in the routing rules of a Mediator.
var relayRules = []source.Rule{annotation.MissingReply, annotation.UncaughtFault, annotation.BoundReached, annotation.Deadlock}

func allFindings(report.Finding) bool { return true }

// ofRuns returns a filter for the findings of a unit. It drops those about a contract or about
// dead code, which are checked separately. For a process of another composite, which has a
// result of its own, it keeps only the findings that end a run.
func (r *projectRun) ofRuns(u *project.Unit) func(report.Finding) bool {
	return func(f report.Finding) bool {
		m, found := lists.Find(u.Members, func(m *project.Member) bool { return samePath(m.Path, f.File) })
		switch {
		case slices.Contains(contractRules, f.Rule), f.Rule == annotation.UnreachableActivity, f.Rule == descriptor.NotDeployed:
			return false
		case f.Rule == annotation.StaleAcceptance:
			return len(r.copiesOf(u.Members[0].Process)) == 1 && len(u.Members) == 1
		case f.Rule == source.Input && slices.ContainsFunc(r.Problems, func(d source.Diagnostic) bool { return samePath(d.File, f.File) && d.Line == f.Line }):
			return false // a fault policy has that problem
		case f.Unreadable():
			return true
		case found && (m.Source.IsRelay() || !r.IsOwn(m.Process)):
			return f.Severity == source.Error && f.Trace != nil || f.Severity == source.Warning && slices.Contains(relayRules, f.Rule)
		}
		return true
	}
}

func samePath(a, b string) bool { return report.FigureKey(a) == report.FigureKey(b) }

// A placement is a member with its unit.
type placement struct {
	*project.Unit
	member *project.Member
}

func (r *projectRun) copiesOf(process *project.Process) (copies []placement) {
	for _, u := range r.units {
		for _, m := range lists.Filter(u.Members, func(m *project.Member) bool { return m.Process == process }) {
			copies = append(copies, placement{u, m})
		}
	}
	return copies
}

// reportDeadCode reports the activities that no unit reaches. In a composition such a finding
// is only a note, since another partner might reach the activity. So the process is also
// checked alone, and an activity that no partner at all can lead to keeps its full severity.
func (r *projectRun) reportDeadCode() {
	for _, process := range r.Processes {
		unreached := func(result report.Result) []report.Finding {
			return lists.Filter(located(result).Findings, func(f report.Finding) bool {
				return f.Rule == annotation.UnreachableActivity && samePath(f.File, process.Path)
			})
		}
		samePlace := func(list []report.Finding, f report.Finding) int {
			return len(lists.Filter(list, func(other report.Finding) bool { return other.Line == f.Line && other.Column == f.Column }))
		}
		copies := r.copiesOf(process)
		units := lists.Distinct(lists.Map(copies, func(c placement) *project.Unit { return c.Unit }))
		all := lists.FlatMap(units, func(u *project.Unit) []report.Finding { return unreached(r.results[u]) })
		dead := lists.Filter(all, func(f report.Finding) bool { return samePlace(all, f) >= len(copies) })
		if all != nil && (len(units) > 1 || len(units[0].Members) > 1) {
			alone := r.job(process.Path, func() ([]report.Result, error) { return verifyProcess(r.ctx, process.Path, r.options) })
			sure := lists.Filter(unreached(alone), func(f report.Finding) bool { return f.Severity != source.Note })
			dead = append(sure, lists.Filter(dead, func(f report.Finding) bool { return samePlace(sure, f) == 0 })...)
		}
		r.sum.Findings = append(r.sum.Findings, dead...)
	}
}

// hasContract also holds for one that cannot be read, so that its errors are reported.
func (r *projectRun) hasContract(process *project.Process) bool {
	contract, err := r.options.compiling().Mark(process.Source)
	return err != nil || len(contract.Labels)+len(contract.Terms) > 0 || opaque.Value(contract).PropertyFile != ""
}

// checkContract checks a process's clauses and terms, which describe one instance. If just one
// call in the project creates that instance, they are checked together with the caller.
// Otherwise they are checked for any message that may start the process.
func (r *projectRun) checkContract(process *project.Process) {
	copies := r.copiesOf(process)
	var result report.Result
	settled := len(copies) == 1
	if settled && copies[0].member == copies[0].Members[0] {
		result = r.results[copies[0].Unit]
	} else if settled {
		result = r.check(copies[0].Unit, copies[0].member)
		settled = !slices.ContainsFunc(result.Findings, func(f report.Finding) bool { return f.Rule == annotation.BoundReached })
	}
	if !settled {
		alone := r.Alone(process)
		result = r.check(alone, alone.Members[0])
		r.sum.Assumptions = append(r.sum.Assumptions, report.Assumption{
			File: process.Path, Line: opaque.Value(process.Source.Process).Pos.Line,
			Message: "the contract of " + process.Name + " is checked for any message that may start it, since it can be started more than once",
		})
	}
	contract, _ := r.options.compiling().ContractOf(process.Path)
	r.sum.addContract(result, process.Name, contract, func(f report.Finding) bool {
		return slices.Contains(contractRules, f.Rule) || f.Unreadable() || f.Rule == annotation.BoundReached || f.File == contract && f.Rule == source.Input
	})
}

// Package mcmas stands in for the command line of MCMAS 1.3, for the scripts
// that people have built around it. It also takes the commitment operators of
// MCMAS's fork, and reads them as that does.
//
// It is an adapter: flags become calls of packages ispl and ctlc, and a verdict
// is printed as MCMAS would, such as "Formula number 1: (EF p), is TRUE in the
// model".
package mcmas

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/ispl"
)

// The exit statuses. The last two are Troth's own.
const (
	done       = 0 // whatever the verdicts, and also if the file cannot be opened
	wrongUsage = 1
	wrongModel = 255
	unwritable = 2
	undecided  = 3
)

// A run is one invocation.
type run struct {
	*options
	out    *bufio.Writer
	errors io.Writer
	guard  Guard
	status int

	formulas  []*formula.Formula
	model     *ispl.Model
	variables []ispl.Variable
	listed    map[string][]int // see listingOrder
	findings  []ispl.Finding
	graph     *ctlc.Graph
	checker   *ctlc.Checker
}

// A Guard refuses an output that would destroy the input or some other file.
type Guard func(output, input string) error

// Run does what MCMAS does with these arguments, and returns the exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, guard Guard) int {
	r := &run{out: bufio.NewWriter(stdout), errors: stderr, guard: guard}
	var err error
	switch r.options, err = parseFlags(args); {
	case err != nil:
		r.printError("troth mcmas: %v", err)
		r.printError("Run 'troth mcmas -h' for usage.")
		r.status = wrongUsage
	case r.help:
		r.printf("%s", Usage)
	default:
		r.checkFile(ctx)
	}
	if err := r.out.Flush(); err != nil {
		r.fail(unwritable, source.Errorf("standard output", source.Pos{}, "%v", err))
	}
	return r.status
}

func (r *run) printf(format string, args ...any) { fmt.Fprintf(r.out, format, args...) }

// say prints a line that -q leaves out.
func (r *run) say(format string, args ...any) {
	if !r.quiet {
		r.printf(format+"\n", args...)
	}
}

// timing prints, from -v 2 on, a line with the seconds since a start.
func (r *run) timing(start time.Time, format string, args ...any) {
	if r.verbosity > 1 {
		r.say(format, append(args, seconds(start))...)
	}
}

func seconds(start time.Time) float64 { return float64(time.Since(start).Milliseconds()) / 1000 }

// printError prints a line to standard error, after all that has been printed.
func (r *run) printError(format string, args ...any) {
	_ = r.out.Flush() // the writer keeps its error for the last Flush
	fmt.Fprintln(r.errors, source.EscapeControls(fmt.Sprintf(format, args...)))
}

func (r *run) diagnose(list ...source.Diagnostic) {
	for _, d := range list {
		d.Message = string(d.Severity) + ": " + d.Message
		r.printError("%s", d)
	}
}

func (r *run) fail(status int, err error) {
	r.status = status
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		r.diagnose(list...)
	} else {
		r.printError("%s: %v", r.file, err)
	}
}

func (r *run) checkFile(ctx context.Context) {
	start := time.Now()
	if !r.load() {
		return
	}
	check := r.checkPlainly
	if r.uniform {
		check = r.checkUniformly
	}
	counts, err := check(ctx)
	if err != nil {
		r.fail(undecided, err)
		return
	}
	r.printf("execution time = %g\n%s\nBDD memory in use = 0\n", seconds(start), counts)
}

// checkPlainly checks the formulas on the whole model, and returns the line that counts its states.
func (r *run) checkPlainly(ctx context.Context) (counts string, err error) {
	if err := r.explore(ctx); err != nil {
		return "", err
	}
	return fmt.Sprint("number of reachable states = ", r.graph.Len()), r.checkFormulas()
}

func (r *run) load() bool {
	text, err := source.ReadText(r.file)
	if err != nil {
		r.printError("cannot open %s", r.file)
		r.fail(done, err)
		return false
	}
	file, err := ispl.Parse(r.file, text)
	if err != nil {
		r.fail(wrongModel, err)
		r.printf("%s has syntax error(s).\n", r.file)
		return false
	}
	r.printf("%s has been parsed successfully.\nGlobal syntax checking...\n", r.file)
	if r.model, err = ispl.Compile(file); err != nil {
		r.fail(wrongModel, err)
		r.printf("%s has error(s).\n", r.file)
		return false
	}
	r.formulas, r.variables = file.Formulas(), r.model.Variables()
	r.listed = listingOrder(r.variables)
	r.diagnose(r.model.Warnings()...)
	r.say("Done")
	if _, known := r.model.Group(r.group); r.uniform && r.group != "" && !known {
		r.fail(wrongModel, source.Errorf(r.file, source.Pos{}, "-ufgroup names %q, but there is no such group%s", r.group, source.Suggest(r.group, r.model.Names().Groups)))
		r.printf("Group name %s is not defined.\n", r.group)
		return false
	}
	if r.group != "" && !r.uniform {
		r.diagnose(source.Diagnostic{File: r.file, Severity: source.Warning, Message: "-ufgroup has no effect without -uniform"})
	}
	return true
}

func (r *run) explore(ctx context.Context) (err error) {
	start := time.Now()
	r.printf("Building reachable state space...\n")
	_ = r.out.Flush()
	if r.graph, err = ctlc.Explore(ctx, r.model, ctlc.Options{}); err != nil {
		return err
	}
	if r.verbosity > 0 {
		r.say("    %d initial and %d reachable states", r.graph.Initial(), r.graph.Len())
	}
	r.timing(start, "It took %g seconds to generate state space.")
	if r.checker, err = ctlc.NewChecker(ctx, r.graph, r.reading()); err != nil {
		return err
	}
	if r.findings, err = r.model.Findings(r.checker); err != nil {
		return err
	}
	for _, f := range r.findings {
		r.diagnose(f.Diagnostic)
	}
	r.showFindings()
	if r.export {
		r.exportModel()
	}
	return nil
}

// finding returns the first finding of a rule, or nil.
func (r *run) finding(rule source.Rule) *ispl.Finding {
	if i := slices.IndexFunc(r.findings, func(f ispl.Finding) bool { return f.Diagnostic.Rule == rule }); i >= 0 {
		return &r.findings[i]
	}
	return nil
}

// showFindings answers -k and -a.
func (r *run) showFindings() {
	if f := r.finding(ispl.DeadEnd); r.deadlock && f == nil {
		r.say("There is no deadlock state in the model!")
	} else if r.deadlock {
		r.say("Attention: there are deadlock states in the model!")
		r.say("The following state does not have any successors.")
		r.showPathTo(f.State, "deadlock")
	}
	if f := r.finding(ispl.Overflow); r.overflow && f != nil {
		agent, index := opaque.Value(r.model).EvolutionLine(*f)
		r.say("Evolution item %d in Agent %s can cause overflow in the following state: ", index+1, agent)
		r.showPathTo(f.State, "overflow")
	}
}

func (r *run) checkFormulas() error {
	start := time.Now()
	r.say("Checking formulae...")
	fairness := len(r.model.Fairness()) > 0
	if fairness {
		r.printf("Building set of fair states...\n")
	}
	r.printf("Verifying properties...\n")
	if fairness && (r.finding(ispl.NoFairPath) != nil || r.finding(ispl.NoInitialState) != nil) {
		if !r.quiet {
			r.printf("  Warning: ")
		}
		r.printf("The fairness constraint does not hold in any paths.\n")
	}
	for i, f := range r.formulas {
		if err := r.checkFormula(i+1, f); err != nil {
			return err
		}
	}
	r.say("done, %d formulae successfully read and checked", len(r.formulas))
	r.timing(start, "time for model checking = %g")
	return nil
}

func (r *run) checkFormula(number int, f *formula.Formula) error {
	start := time.Now()
	verdict, err := r.checker.Check(f)
	if err != nil {
		return err
	}
	r.printVerdict(number, f, verdict.Holds)
	if r.traces != 0 {
		if err := r.showEvidence(number, f, verdict.Holds); err != nil {
			return err
		}
	}
	r.timing(start, "  time for checking formula %d = %g", number)
	_ = r.out.Flush()
	return nil
}

func (r *run) printVerdict(number int, f *formula.Formula, holds bool) {
	word := strings.ToUpper(fmt.Sprint(holds))
	if r.quiet {
		r.printf("%s\n", word)
	}
	r.say("  Formula number %d: %s, is %s in the model", number, bracketed(f), word)
}

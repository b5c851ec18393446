package pipeline

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/report"
)

// addVerdicts adds what is known of the terms of a contract.
func addVerdicts(system *automata.System, verdicts []termcheck.Verdict, result *report.Result) {
	breaches := &breachWriter{system: system}
	causes := explainerAfter(system, result)
	for i, v := range verdicts {
		term := &result.Terms[i]
		term.Breaches = breaches.ofTerm(i, v.Miss)
		if term.Vacuous = v.Vacuous; v.Answer != termcheck.Undecided {
			term.Holds = new(v.Answer == termcheck.Holds)
		}
		if v.Longest != nil {
			term.LongestSeconds = new(v.Longest.Seconds())
		}
		for _, f := range v.Findings {
			if f.File != "" {
				f.File = source.Beside(result.File, f.File)
			}
			why := causes.ExplainTerm(&annotation.Of(system).Terms[i], annotation.Finding{Diagnostic: f.Diagnostic, Trace: f.Trace})
			addExplained(f.Diagnostic, timedSteps(system, f), why, result)
		}
	}
}

// timedSteps words the run of a finding, and names the time wherever it has moved on.
func timedSteps(system *automata.System, f termcheck.Finding) []report.Step {
	steps, times := stepsOf(system, f.Trace), f.Times
	if f.Loop > 0 {
		steps[f.Loop].Loop = true
		return stamped(steps, times)
	}
	if f.Ending != "" {
		steps = append(steps, report.Step{Action: phrase.Capitalised(f.Ending)})
	}
	if times != nil {
		times = append(slices.Clip(times), max(f.Ends, times[len(times)-1]))
	}
	return stamped(steps, times)
}

func stamped(steps []report.Step, times []time.Duration) []report.Step {
	for i := range min(len(steps), len(times)) {
		if steps[i].Seconds = new(times[i].Seconds()); i > 0 && times[i] != times[i-1] {
			text := steps[i].Action
			if strings.HasPrefix(text, "The ") {
				text = "t" + text[1:]
			}
			steps[i].Action = terms.When(times[i]) + ": " + text
		}
	}
	return steps
}

// compareTerms holds the observers of terms to their CTLC properties, in a cross-check.
func compareTerms(verdicts []termcheck.Verdict, result *report.Result) {
	for i, v := range verdicts {
		for _, p := range result.Properties {
			if v.Untimed != termcheck.Undecided && p.Name == result.Terms[i].Name && p.Holds != nil && *p.Holds != (v.Untimed == termcheck.Holds) {
				c := result.CrossCheck
				c.Agrees, c.Differences = new(false), append(c.Differences, fmt.Sprintf("the term %s is %t as a formula, and %t for its observer", p.Name, *p.Holds, !*p.Holds))
			}
		}
	}
}

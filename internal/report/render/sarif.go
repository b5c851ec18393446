package render

import (
	"cmp"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
)

// GitHub's code scanning rejects a whole log that passes one of these limits.
const (
	mostSARIFResults = 25_000
	mostSARIFSteps   = 10_000 // in the flows of one result
)

// sarifNoLevel is the level of a result that is no problem.
const sarifNoLevel source.Severity = "none"

// sarif writes one run. Its results are the outcomes that did not pass, and its
// notifications are the assumptions.
func sarif(r *report.Report, style Style) ([]byte, error) {
	run := sarifRun{ColumnKind: "unicodeCodePoints", NewlineSequences: []string{"\r\n", "\r", "\n"}, Results: []sarifResult{}}
	run.Tool.Driver = sarifDriver{Name: "Troth", Version: style.Version, Rules: []sarifRule{}}
	// By Appendix I of the standard, this is how a reader learns that results may be missing.
	invocation := sarifInvocation{ExecutionSuccessful: true, ExitCode: r.Status().ExitCode()}
	for i := range r.Results {
		result := &r.Results[i]
		for _, o := range outcomesOf(result) {
			if o.incomplete() {
				invocation.ExecutionSuccessful = false
			}
			if o.Severity != "" {
				if r.Baseline != nil { // the standard wants a state on all results or on none
					o.Baseline = cmp.Or(o.Baseline, report.Added)
				}
				run.Results = append(run.Results, sarifResultOf(result, o.Finding, run.Tool.Driver.index(o.Rule)))
			}
		}
		for _, a := range result.Assumptions {
			invocation.Notifications = append(invocation.Notifications, sarifNotification{
				source.Note, sarifText("assumption: " + a.Message), []sarifLocation{sarifPlace(cmp.Or(a.File, result.File), a.Line, 0)},
			})
		}
	}
	if r.Baseline != nil {
		for _, f := range r.Baseline.Fixed {
			f.Message = "fixed: " + f.Message
			fixed := sarifResultOf(&report.Result{}, f, run.Tool.Driver.index(f.Rule))
			fixed.Kind, fixed.Level = "pass", sarifNoLevel
			run.Results = append(run.Results, fixed)
		}
	}
	if over := len(run.Results) - mostSARIFResults; over > 0 {
		slices.SortStableFunc(run.Results, func(a, b sarifResult) int { return a.rank() - b.rank() })
		run.Results = run.Results[:mostSARIFResults]
		invocation.Notifications = append(invocation.Notifications, sarifNotification{
			Level: source.Warning, Message: sarifText("the least severe " + phrase.Counted(over, "result") + " are left out; the JSON report has them all"),
		})
	}
	run.Invocations = []sarifInvocation{invocation}
	return report.EncodeJSON(sarifLog{sarifSchema, "2.1.0", []sarifRun{run}})
}

// rank is least for the results that most need to be seen.
func (r sarifResult) rank() int {
	levels := []source.Severity{source.Error, source.Warning, source.Note}
	if r.Level == sarifNoLevel {
		return 2 * len(levels)
	}
	return len(levels)*len(r.Suppressions) + slices.Index(levels, r.Level)
}

// index describes a rule when it is first used.
func (d *sarifDriver) index(rule source.Rule) int {
	if i := slices.IndexFunc(d.Rules, func(known sarifRule) bool { return known.ID == rule }); i >= 0 {
		return i
	}
	described := sarifRule{ID: rule}
	if entry, _, found := catalogue.Find(string(rule)); found {
		described.ShortDescription = sarifText(entry.Summary)
		described.FullDescription = sarifText(strings.TrimSpace(entry.Summary + " " + entry.Detail))
		described.Help = sarifText(entry.Remedy)
	}
	d.Rules = append(d.Rules, described)
	return len(d.Rules) - 1
}

func sarifResultOf(r *report.Result, f report.Finding, ruleIndex int) sarifResult {
	message := f.Message
	// One file may have results for several media or parameters.
	if model := strings.TrimPrefix(r.Title(), r.File); model != "" {
		message = strings.Trim(model, " ()") + ": " + message
	}
	result := sarifResult{
		RuleID: f.Rule, RuleIndex: ruleIndex, Level: f.Severity, Message: sarifText(message),
		Locations:    []sarifLocation{sarifPlace(cmp.Or(f.File, r.File), f.Line, f.Column)},
		Suppressions: []sarifSuppression{}, Fingerprints: sarifFingerprints{f.Fingerprint}, BaselineState: f.Baseline,
	}
	if c := f.Cause; c != nil {
		place := sarifPlace(cmp.Or(c.File, r.File), c.Line, c.Column)
		place.ID, place.Message = 1, sarifText("cause: "+c.Message)
		// GitHub shows a related location only where the message links to it.
		result.Related, result.Message.Text = []sarifLocation{place}, result.Message.Text+" ([go to the cause](1))"
	}
	if len(f.Trace) > 0 {
		result.CodeFlows = []sarifCodeFlow{{[]sarifThreadFlow{{sarifSteps(r, f.Trace)}}}}
	}
	if f.Accepted != "" {
		// A report does not say whether a comment, a contract file or a baseline accepted it.
		result.Suppressions = []sarifSuppression{{"external", "accepted", source.EscapeControls(f.Accepted)}}
	}
	return result
}

// sarifSteps leaves a step with no line where the step before it was.
func sarifSteps(r *report.Result, trace []report.Step) []sarifStep {
	steps := make([]sarifStep, len(trace))
	place := sarifPlace(r.File, 0, 0)
	for i, step := range trace {
		if step.Line > 0 {
			place = sarifPlace(cmp.Or(step.File, r.File), step.Line, 0)
		}
		text := step.Action
		if remark := step.Changes + step.Transit; remark != "" {
			text += ": " + remark
		}
		if step.Loop {
			text += " (from here the steps repeat for ever)"
		}
		if step.Cause {
			text, steps[i].Importance = text+" (the cause)", "essential"
		}
		place.Message = sarifText(text)
		steps[i].Location = place
	}
	if len(steps) > mostSARIFSteps {
		const atEachEnd = 499 // GitHub shows 1,000 steps at most
		gap := steps[atEachEnd]
		gap.Location.Message = sarifText(phrase.Counted(len(steps)-2*atEachEnd, "step") + " are left out here; the JSON report has them all")
		return slices.Concat(steps[:atEachEnd], []sarifStep{gap}, steps[len(steps)-atEachEnd:])
	}
	return steps
}

// sarifPlace puts what concerns a whole file on its first line, since code
// scanning services want a region.
func sarifPlace(path string, line, column int) sarifLocation {
	var place sarifLocation
	place.Physical.Artifact = sarifArtifactOf(filepath.ToSlash(filepath.Clean(path)), filepath.IsAbs(path))
	place.Physical.Region.StartLine, place.Physical.Region.StartColumn = max(line, 1), max(column, 0)
	return place
}

// sarifArtifactOf takes a path with slashes. One on a network share must name its host.
func sarifArtifactOf(path string, absolute bool) sarifArtifact {
	if !absolute {
		return sarifArtifact{(&url.URL{Path: path}).String(), "%SRCROOT%"}
	}
	uri := url.URL{Scheme: "file"}
	if shared, ok := strings.CutPrefix(path, "//"); ok {
		uri.Host, path, _ = strings.Cut(shared, "/")
	}
	uri.Path = "/" + strings.TrimPrefix(path, "/")
	return sarifArtifact{URI: uri.String()}
}

// sarifText keeps a viewer from taking a name for a placeholder, {0}, or for a
// link, [text](target).
func sarifText(text string) sarifMessage {
	return sarifMessage{sarifEscapes.Replace(source.EscapeControls(text))}
}

var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

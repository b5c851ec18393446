// Package report holds the results of a run: their fields, their status, the
// sentences that all formats share, and the reading of saved reports.
//
// A status is never set, but derived from the fields. For example, New makes a
// result with one error finding Failed, the same with that finding accepted
// Passed, and one with only a Limit Undecided. Merge derives it again, and refuses
// a saved result whose status does not follow from its fields.
//
// The JSON names are an interface: add to them, and never rename them.
package report

import (
	"encoding/json"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// Schema is the version of the JSON.
const Schema = 1

// A Report is all that one command found.
type Report struct {
	Schema  int      `json:"schema"`
	Shard   *Shard   `json:"shard,omitzero"`
	Results []Result `json:"results"`
	// Excluded has the files that a pattern left out.
	Excluded []string `json:"excluded,omitzero"`
	Baseline *Changes `json:"baseline,omitzero"`
}

// A Result is what was found in one file, or in one state table on one medium.
// A nil list does not apply and is left out; an empty one is written.
type Result struct {
	File   string `json:"file"`
	Status Status `json:"status"`
	// Baseline compares a result that is unusable or undecided with the baseline.
	// One that is Unchanged keeps its status, but does not fail the run.
	Baseline Novelty `json:"baseline,omitzero"`
	// FailOn is the least severity that fails the result, if that is not source.Error.
	FailOn source.Severity `json:"fail_on,omitzero"`
	// Contract is the contract file that was named. One beside the process is not.
	Contract string `json:"contract,omitzero"`
	// Engine and Map are the flags of those names with which a process was read.
	Engine string            `json:"engine,omitzero"`
	Map    map[string]string `json:"map,omitempty"`

	// Components are the processes of a project.
	Components []Component `json:"components,omitzero"`

	Medium   string `json:"medium,omitzero"`
	Channels string `json:"channels,omitzero"`
	Capacity int    `json:"capacity,omitzero"`

	Parameters []Parameter `json:"parameters,omitzero"`
	// Symmetry says that the counts are those of a reduced graph.
	Symmetry bool `json:"symmetry,omitzero"`
	// Start has the values with which every run of a rule file starts, in the form of Step.Changes.
	Start string `json:"start,omitzero"`

	Automaton *Automaton `json:"automaton,omitzero"`
	// States and Transitions are nil if nothing was explored.
	States      *int `json:"states,omitzero"`
	Transitions *int `json:"transitions,omitzero"`
	// Reduced says that they are those that the reduced searches have visited, all together.
	Reduced bool `json:"reduced,omitzero"`
	// Systems is the number of choices of strategies that --uniform tried. States is
	// then that of the largest.
	Systems int `json:"systems,omitzero"`
	// Limit says what stopped the search, which then counted only a part.
	Limit string `json:"limit,omitzero"`
	// StoppedEarly says that it counted only a part because that decided every property.
	StoppedEarly bool `json:"stopped_early,omitzero"`

	*Recording // of "troth monitor"

	CrossCheck *Comparison `json:"cross_check,omitzero"`
	MCMAS      *Comparison `json:"mcmas,omitzero"`

	Terms       []Term       `json:"terms,omitzero"`
	Clauses     []Clause     `json:"clauses,omitzero"`
	Properties  []Property   `json:"properties,omitzero"`
	Rules       []Rule       `json:"rules,omitzero"`
	Findings    []Finding    `json:"findings,omitzero"`
	Assumptions []Assumption `json:"assumptions,omitzero"`
	// NotChecked names the static rules that lacked a definition. The assumptions say which.
	NotChecked []source.Rule `json:"not_checked,omitzero"`

	// Sources has the digest of each file that the result may quote or draw, by its path.
	// It is nil in the reports of earlier releases.
	Sources map[string]string `json:"sources,omitzero"`
	// Outdated has the sources that no longer match their digests, or have none.
	Outdated []Outdated `json:"-"`

	Figures Figures `json:"-"`
}

// A Component is a process that a project deploys.
type Component struct {
	Name string `json:"name"`
	File string `json:"file"`
}

// A Parameter is a constant of a rule file, with the value that was checked.
type Parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Rule is a rule of a rule file, with the number of transitions that it makes.
type Rule struct {
	Name    string `json:"name"`
	Line    int    `json:"line"`
	Firings int    `json:"firings"`
}

// Automaton is the size of a process's control structure.
type Automaton struct {
	States      int `json:"states"`
	Transitions int `json:"transitions"`
}

// A Comparison is the outcome of checking a model in a second way.
type Comparison struct {
	// Agrees is nil if a limit kept the two from being compared in full.
	Agrees      *bool    `json:"agrees"`
	Differences []string `json:"differences,omitzero"`
	// LeftOut names the properties whose operators the other side lacks.
	LeftOut []string `json:"left_out,omitzero"`
	// ReadingsDiffer names the properties whose verdict depends on whether
	// commitments are read as the definitions say or as MCMAS does.
	ReadingsDiffer []string `json:"readings_differ,omitzero"`
}

// A Clause is the summary of one commitment of a contract.
type Clause struct {
	ID         string      `json:"id"`
	File       string      `json:"file,omitzero"` // of its process, in a project
	Line       int         `json:"line,omitzero"`
	Text       string      `json:"text,omitzero"` // the comment above its label
	Debtor     string      `json:"debtor"`
	Creditor   string      `json:"creditor"`
	Activated  Answer      `json:"activated"`
	Delivered  Answer      `json:"delivered"`
	Fields     []Field     `json:"fields,omitzero"`
	Violable   *bool       `json:"violable"`
	Handled    Answer      `json:"handled"`
	Restored   Answer      `json:"restored"`
	Behaviours []Behaviour `json:"behaviours"`
	// Unconfirmed says that the runs on which the message is not Delivered may not be real ones.
	// No finding reports them as an error.
	Unconfirmed bool `json:"unconfirmed,omitzero"`
	// RuledOut lists the rules whose findings the answers would call for, but the timers rule out.
	// The answers take each timer to have any length.
	RuledOut []source.Rule `json:"ruled_out,omitzero"`
	// Bounded says that some run stops at a bound of the model, so the answers leave out what follows.
	Bounded bool `json:"bounded,omitzero"`
	// NoRedLabel says that no place in the process is marked as a breach of the clause, so it is not Violable.
	NoRedLabel bool     `json:"no_red_label,omitzero"`
	Breaches   []Breach `json:"breaches,omitzero"`
	// Approximate says that an answer is shown only by runs that depend on an assumption.
	Approximate bool `json:"approximate,omitzero"`
}

// A Breach is one way in which a party breaks a clause or misses the deadline of a term.
type Breach struct {
	// File and Line are those of the step that is the breach.
	File string `json:"file,omitzero"` // if it is not the result's own
	Line int    `json:"line,omitzero"`
	// Text says what the breach is, and what the process then does.
	Text string `json:"text"`
	// AfterSeconds is the length of the timer that notices the breach, if that is known.
	AfterSeconds *float64 `json:"after_seconds,omitzero"`
	// Approximate says that the run takes a step that depends on an assumption.
	Approximate bool   `json:"approximate,omitzero"`
	Trace       []Step `json:"trace,omitzero"`
}

// A Field tells whether one field of the debtor's message reaches the creditor.
type Field struct {
	Operation string `json:"operation"`
	// Name is a part or a path. A last step "*" stands for all that is not listed there.
	Name      string `json:"name"`
	Delivered Answer `json:"delivered"`
}

// An Answer says on which runs something happens.
type Answer string

// The answers. Where a question does not arise, the answer is null in JSON.
const (
	NoAnswer  Answer = ""
	Always    Answer = "always"
	Sometimes Answer = "sometimes"
	Never     Answer = "never"
)

// MarshalJSON writes NoAnswer as null.
func (a Answer) MarshalJSON() ([]byte, error) {
	if a == NoAnswer {
		return []byte("null"), nil
	}
	return json.Marshal(string(a))
}

// A Behaviour is one way in which a debtor answers a clause.
type Behaviour struct {
	// Message is its name in formulas: an operation, a class of values such as test_true, or "null" for silence.
	Message string `json:"message"`
	Desired bool   `json:"desired"`
	// Operation and Condition describe a message: "test" and "$report.passed = true".
	Operation string `json:"operation,omitzero"`
	Condition string `json:"condition,omitzero"`
	// Response says that the message answers a two-way call.
	Response bool `json:"response,omitzero"`
	// Deadline is how long a silence lasts, in words, if that is known.
	Deadline string `json:"deadline,omitzero"`
}

// A Property is a formula with its verdict.
type Property struct {
	Name    string `json:"name"`
	Text    string `json:"text,omitzero"` // what it asks, in plain words
	Formula string `json:"formula,omitzero"`
	Holds   *bool  `json:"holds"`           // nil when undecided
	Expect  *bool  `json:"expect,omitzero"` // nil for a question, which cannot fail
	// WithinCapacity is the verdict on the runs of a state table that fit its
	// medium, where an overflow leaves Holds open.
	WithinCapacity *bool `json:"within_capacity,omitzero"`
	// CarriedFrom is the medium whose verdict implies this one, if it was not
	// decided on its own.
	CarriedFrom *Network `json:"carried_from,omitzero"`
	// Reason explains a verdict where its trace alone does not: that of a state table,
	// or one that is vacuous because a premise is false at the start.
	Reason  string `json:"reason,omitzero"`
	Vacuous bool   `json:"vacuous"`
	// Approximate says that the trace takes a step that rests on an assumption.
	Approximate bool   `json:"approximate,omitzero"`
	Trace       []Step `json:"trace"`
	// TraceLeftOut says that a question on a large model got no trace.
	TraceLeftOut bool `json:"trace_left_out,omitzero"`
	// Strategies show how the agents of an ISPL model make the formula true.
	Strategies []Strategy `json:"strategies,omitzero"`
	// Fingerprint and Baseline are those of a finding, for a property that is not as expected.
	Fingerprint string  `json:"fingerprint,omitzero"`
	Baseline    Novelty `json:"baseline,omitzero"`
}

// Unmet reports whether the verdict is known and not the expected one.
func (p Property) Unmet() bool {
	return p.Holds != nil && p.Expect != nil && *p.Holds != *p.Expect
}

// NeverApplies reports whether the property is vacuous because a premise holds in no state.
func (p Property) NeverApplies() bool { return p.Vacuous && p.Reason == "" }

// A Step is one step of a trace.
type Step struct {
	File   string `json:"file,omitzero"` // if it is not the result's own
	Line   int    `json:"line,omitzero"`
	Action string `json:"action"`
	// Changes has the variables of a rule file that the step changes: "a = 1; b = {x}".
	Changes string `json:"changes,omitzero"`
	// Transit says what the medium of a state table has done to let this step happen:
	// "The medium has lost Exited (sent in step 3)."
	Transit string `json:"transit,omitzero"`
	// Loop marks the first of the steps that, up to the last, repeat for ever.
	Loop bool `json:"loop,omitzero"`
	// Cause marks the step at which a finding's run goes wrong.
	Cause bool `json:"cause,omitzero"`
	// Seconds is the time since the first step, in a run about a deadline.
	Seconds *float64 `json:"seconds,omitzero"`
	Scene
}

// A Finding is an error, a warning or a note, with its place and the run that shows it.
type Finding struct {
	Rule     source.Rule     `json:"rule"`
	Severity source.Severity `json:"severity"`
	File     string          `json:"file,omitzero"` // if it is not the result's own
	Line     int             `json:"line,omitzero"`
	Column   int             `json:"column,omitzero"`
	Message  string          `json:"message"`
	Cause    *Cause          `json:"cause,omitzero"`
	Trace    []Step          `json:"trace,omitzero"`
	// Accepted is the reason why the user accepts the finding, which then
	// keeps its severity and fails nothing.
	Accepted string `json:"accepted,omitzero"`
	// Fingerprint identifies the finding in later reports, wherever its line is by then.
	Fingerprint string  `json:"fingerprint,omitzero"`
	Baseline    Novelty `json:"baseline,omitzero"`
	// Also has the further places where the same cause shows. The message lists their lines.
	Also []Place `json:"also,omitzero"`
}

// A Place is a finding that is folded into another of the same rule, file and cause.
type Place struct {
	Severity    source.Severity `json:"severity"`
	Line        int             `json:"line,omitzero"`
	Column      int             `json:"column,omitzero"`
	Message     string          `json:"message"`
	Fingerprint string          `json:"fingerprint,omitzero"`
	Cause       *Cause          `json:"cause,omitzero"`
	// Trace is shown only if the place is new to a baseline, and so becomes a finding.
	Trace []Step `json:"-"`
}

// An Assumption is a way in which the model may differ from real runs.
type Assumption struct {
	File    string `json:"file,omitzero"` // if it is not the result's own
	Line    int    `json:"line,omitzero"`
	Message string `json:"message"`
}

// AddFinding records a diagnostic with the run that shows it, which may be nil.
func (r *Result) AddFinding(d source.Diagnostic, trace []Step) {
	if d.File == "" && d.Composed != "" {
		d.File = source.Beside(r.File, d.Composed)
	}
	if d.File == r.File {
		d.File = ""
	}
	r.Findings = append(r.Findings, Finding{
		Rule: d.Rule, Severity: d.Severity, File: d.File, Line: d.Line, Column: d.Column, Message: d.Message, Trace: trace,
	})
}

// AddDiagnostics records findings that have no trace.
func (r *Result) AddDiagnostics(list []source.Diagnostic) {
	for _, d := range list {
		r.AddFinding(d, nil)
	}
}

// Traces lists the runs of the findings, the properties and the breaches.
func (r *Result) Traces() [][]Step {
	var traces [][]Step
	for _, f := range r.Findings {
		traces = append(traces, f.Trace)
	}
	for _, p := range r.Properties {
		traces = append(traces, p.Trace)
	}
	ofClauses := lists.FlatMap(r.Clauses, func(c Clause) []Breach { return c.Breaches })
	for _, b := range append(ofClauses, lists.FlatMap(r.Terms, func(t Term) []Breach { return t.Breaches })...) {
		traces = append(traces, b.Trace)
	}
	return traces
}

// PropertiesByKind tells the properties that can fail a run from the questions.
func (r *Result) PropertiesByKind() (expected, questions []Property) {
	for _, p := range r.Properties {
		if p.Expect != nil {
			expected = append(expected, p)
		} else {
			questions = append(questions, p)
		}
	}
	return expected, questions
}

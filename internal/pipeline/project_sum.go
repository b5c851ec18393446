package pipeline

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// A projectSum makes one result of those for the parts of a project.
type projectSum struct{ report.Result }

func newProjectSum(path string) *projectSum {
	return &projectSum{report.Result{File: path, Components: []report.Component{}, Findings: []report.Finding{}, Assumptions: []report.Assumption{}}}
}

// located returns a copy of a result in which every finding, step and assumption names its file.
func located(r report.Result) report.Result {
	trace := func(steps []report.Step) []report.Step {
		steps = slices.Clone(steps)
		for i := range steps {
			steps[i].File = cmp.Or(steps[i].File, r.File)
		}
		return steps
	}
	locate := func(c *report.Cause) *report.Cause {
		if c == nil {
			return nil
		}
		return &report.Cause{File: cmp.Or(c.File, r.File), Line: c.Line, Column: c.Column, Message: c.Message}
	}
	r.Findings = lists.Map(r.Findings, func(f report.Finding) report.Finding {
		f.File, f.Trace, f.Cause = cmp.Or(f.File, r.File), trace(f.Trace), locate(f.Cause)
		f.Also = slices.Clone(f.Also)
		for i, p := range f.Also {
			f.Also[i].Trace, f.Also[i].Cause = trace(p.Trace), locate(p.Cause)
		}
		return f
	})
	r.Properties = lists.Map(r.Properties, func(p report.Property) report.Property {
		p.Trace = trace(p.Trace)
		return p
	})
	breaches := func(list []report.Breach) (located []report.Breach) {
		for _, b := range list {
			b.File, b.Trace = cmp.Or(b.File, r.File), trace(b.Trace)
			located = append(located, b)
		}
		return located
	}
	r.Clauses = lists.Map(r.Clauses, func(c report.Clause) report.Clause {
		c.Breaches = breaches(c.Breaches)
		return c
	})
	r.Terms = lists.Map(r.Terms, func(t report.Term) report.Term {
		t.Breaches = breaches(t.Breaches)
		return t
	})
	r.Assumptions = lists.Map(r.Assumptions, func(a report.Assumption) report.Assumption {
		a.File = cmp.Or(a.File, r.File)
		return a
	})
	return r
}

// add takes the counts, the assumptions and some findings of a part.
func (s *projectSum) add(part report.Result, wanted func(report.Finding) bool) {
	if part.States != nil {
		s.States, s.Transitions = plus(s.States, part.States), plus(s.Transitions, part.Transitions)
	}
	if a := part.Automaton; a != nil {
		sum := cmp.Or(s.Automaton, &report.Automaton{})
		s.Automaton = &report.Automaton{States: sum.States + a.States, Transitions: sum.Transitions + a.Transitions}
	}
	s.addVerdicts(part, wanted)
}

func (s *projectSum) addVerdicts(part report.Result, wanted func(report.Finding) bool) {
	part = located(part)
	s.Findings = append(s.Findings, lists.Filter(part.Findings, wanted)...)
	s.Assumptions, s.NotChecked = append(s.Assumptions, part.Assumptions...), append(s.NotChecked, part.NotChecked...)
	s.Limit, s.Reduced = cmp.Or(s.Limit, part.Limit), s.Reduced || part.Reduced
	s.CrossCheck, s.MCMAS = both(s.CrossCheck, part.CrossCheck), both(s.MCMAS, part.MCMAS)
}

// addContract takes what a part says of the contract of its main process.
func (s *projectSum) addContract(part report.Result, process, contract string, wanted func(report.Finding) bool) {
	s.addVerdicts(part, wanted)
	part = located(part)
	for _, t := range part.Terms {
		t.File, t.Process = contract, process
		s.Terms = append(s.Terms, t)
	}
	for _, c := range part.Clauses {
		c.File = part.File
		s.Clauses = append(s.Clauses, c)
	}
	for _, p := range part.Properties {
		p.Name = process + "/" + p.Name
		s.Properties = append(s.Properties, p)
	}
}

func plus(a, b *int) *int { return new(*cmp.Or(a, new(0)) + *cmp.Or(b, new(0))) }

// both joins two second opinions. One that disagrees outweighs one that did not finish.
func both(a, b *report.Comparison) *report.Comparison {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	sum := &report.Comparison{
		Agrees: a.Agrees, Differences: lists.Distinct(slices.Concat(a.Differences, b.Differences)),
		LeftOut: lists.Distinct(slices.Concat(a.LeftOut, b.LeftOut)), ReadingsDiffer: lists.Distinct(slices.Concat(a.ReadingsDiffer, b.ReadingsDiffer)),
	}
	if a.Agrees != nil && *a.Agrees || b.Agrees != nil && !*b.Agrees {
		sum.Agrees = b.Agrees
	}
	return sum
}

// finish keeps the gravest of the findings that several parts have in one place.
func (s *projectSum) finish() report.Result {
	r := s.Result
	// One file may be reached by a relative path and by an absolute one.
	spelling := map[string]string{report.FigureKey(r.File): ""}
	for _, c := range r.Components {
		spelling[report.FigureKey(c.File)] = c.File
	}
	spell := func(file *string) {
		if usual, known := spelling[report.FigureKey(*file)]; known && *file != "" {
			*file = usual
		}
	}
	// What follows the headline tells of the run or of other places, which differ between parts.
	type place struct {
		rule           source.Rule
		file, headline string
		source.Point
	}
	r.Findings = []report.Finding{}
	for _, same := range lists.Group(s.Findings, func(f report.Finding) place {
		spell(&f.File)
		return place{f.Rule, f.File, f.Headline(), source.Point{Line: f.Line, Column: f.Column}}
	}) {
		f := slices.MinFunc(same, report.CompareGravity)
		if spell(&f.File); f.Cause != nil {
			spell(&f.Cause.File)
		}
		r.Findings = append(r.Findings, f)
	}
	slices.SortStableFunc(r.Findings, func(a, b report.Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	for _, trace := range r.Traces() {
		for i := range trace {
			spell(&trace[i].File)
		}
	}
	for i := range r.Assumptions {
		spell(&r.Assumptions[i].File)
	}
	slices.SortStableFunc(r.Assumptions, func(a, b report.Assumption) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	r.Assumptions = append([]report.Assumption{}, lists.Distinct(r.Assumptions)...)
	r.NotChecked = slices.Compact(slices.Sorted(slices.Values(r.NotChecked)))
	return r
}

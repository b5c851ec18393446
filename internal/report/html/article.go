package html

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// An article is the part of a page about one file: one result, or those of a
// state table on several media.
type article struct {
	*report.Result // the first
	Results        []report.Result
	Status         report.Status // of them all
	ID             string
	Formulas       bool
	// Sources gains a file when a template first asks for a place in it, so the
	// templates that list them come last.
	Sources []*sourceFile
	byPath  map[string]*sourceFile

	// Table is the state table, if the file is one and may be shown.
	Table *protocol.Protocol
	cells map[cellKey]string // the IDs of its cells that runs take

	rendered map[string]template.HTML // see run.Markup
}

func newArticle(id string, results []report.Result, formulas bool) *article {
	a := &article{
		Result: &results[0], Results: results, Status: report.Gravest(results),
		ID: id, Formulas: formulas, byPath: map[string]*sourceFile{}, cells: map[cellKey]string{}, rendered: map[string]template.HTML{},
	}
	if a.MayShow(a.File) {
		a.Table = a.Figures.Table
	}
	return a
}

// A tone is the CSS class that colours an answer.
type tone string

const (
	good  tone = "good"
	bad   tone = "bad"
	doubt tone = "doubt"
)

// Why says in one sentence why the article has its status.
func (a *article) Why() string {
	if i := slices.IndexFunc(a.Findings, report.Finding.Unreadable); i >= 0 {
		if a.Excused() {
			return "As in the baseline, the input cannot be used: " + a.Findings[i].Message
		}
		return "The input cannot be used: " + a.Findings[i].Message
	}
	if len(a.Results) == 1 {
		return phrase.Capitalised(a.Summary())
	}
	var parts []string
	for _, status := range worstFirst {
		var media []string
		for _, r := range a.Results {
			if r.Status == status {
				media = append(media, strings.ToUpper(r.Medium))
			}
		}
		if media != nil {
			parts = append(parts, string(status)+" on "+phrase.Listed(media, "and"))
		}
	}
	return phrase.Capitalised(strings.Join(parts, "; ") + ".")
}

// KeptTone colours the answer to "Can it be kept?".
func (*article) KeptTone(c report.Clause) tone {
	if c.Unconfirmed {
		return doubt
	}
	if c.Delivered == report.NoAnswer && c.KeptBySilence() {
		return good
	}
	if c.Delivered == report.Always && c.KeptInPart() {
		return answerTones[report.Sometimes]
	}
	return cmp.Or(answerTones[c.Delivered], bad)
}

// BrokenTone colours the answer to "Can it be broken?". That no run reaches a red label
// is neither good nor bad, since the promise may fail in other ways.
func (*article) BrokenTone(c report.Clause) tone {
	switch {
	case c.Violable == nil || !*c.Violable:
		return ""
	case c.Handled == report.Always && c.Restored == report.Never:
		return doubt
	}
	return answerTones[c.Handled]
}

// VerdictTone colours the verdict on a clause.
func (*article) VerdictTone(c report.Clause) tone {
	switch {
	case c.Fails():
		return bad
	case c.NeedsAttention():
		return doubt
	}
	return good
}

var answerTones = map[report.Answer]tone{report.Always: good, report.Sometimes: bad, report.Never: bad}

// AnyUnmet reports whether some property is not as expected.
func (a *article) AnyUnmet() bool { return slices.ContainsFunc(a.Properties, report.Property.Unmet) }

// A propertyList is a section of an article.
type propertyList struct {
	Article    *article
	Title      string
	Properties []report.Property
}

// Expectations has the properties that can fail a run, those that are not met first.
func (a *article) Expectations() propertyList {
	expected, _ := a.PropertiesByKind()
	return propertyList{a, "Properties", trueFirst(expected, func(p report.Property) bool { return p.Unmet() || p.Open() })}
}

// trueFirst moves the items that pass a test to the front, and otherwise keeps their order.
func trueFirst[T any](items []T, test func(T) bool) []T {
	failing := slices.DeleteFunc(slices.Clone(items), test)
	return append(slices.DeleteFunc(items, func(item T) bool { return !test(item) }), failing...)
}

// Questions has the other properties.
func (a *article) Questions() propertyList {
	_, questions := a.PropertiesByKind()
	return propertyList{a, "Questions, which cannot fail a run", questions}
}

// An assumption is a message with all the places where it is made.
type assumption struct {
	Message string
	Places  []*place
}

func (a *article) GroupedAssumptions() (list []*assumption) {
	byMessage := map[string]*assumption{}
	for _, one := range a.Assumptions {
		group := byMessage[one.Message]
		if group == nil {
			group = &assumption{Message: one.Message}
			byMessage[one.Message], list = group, append(list, group)
		}
		if p := a.Place(one.File, one.Line, 0); p != nil {
			group.Places = append(group.Places, p)
		}
	}
	return list
}

package html

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
)

// An index is the list of files with which a page of several starts, and its totals.
type index struct {
	Rows     []indexRow
	Statuses []statusTotal // those that some file has
	Rules    []ruleTotal   // the most errors first
	Projects []projectTotal
}

// An indexRow is one file. Its paths leave out the folder that all files share.
type indexRow struct {
	*article
	Path, Project string
	Rules         []ruleTotal
}

// A tally counts errors and warnings that nothing accepts.
type tally struct{ Errors, Warnings int }

func (t *tally) add(other tally) {
	t.Errors, t.Warnings = t.Errors+other.Errors, t.Warnings+other.Warnings
}

// compare puts the graver tally first.
func (t tally) compare(other tally) int {
	return cmp.Or(other.Errors-t.Errors, other.Warnings-t.Warnings)
}

type statusTotal struct {
	Status report.Status
	Files  int
}

type ruleTotal struct {
	Rule source.Rule
	tally
	Files int
}

type projectTotal struct {
	Name string
	tally
	Files, NotPassed int
}

// Listing makes the index.
func (p page) Listing() index {
	var x index
	folder := commonFolder(p.Results)
	for _, a := range p.Index {
		project := cmp.Or(a.Figures.Project, filepath.Dir(a.File))
		if below, ok := strings.CutPrefix(project, folder); ok && below != "." {
			project = below
		} else { // it holds all the files
			project = filepath.Base(report.FigureKey(project))
		}
		x.Rows = append(x.Rows, indexRow{a, strings.TrimPrefix(a.File, folder), project, a.ruleTotals()})
	}
	for _, rows := range lists.Group(x.Rows, func(r indexRow) report.Status { return r.Status }) {
		x.Statuses = append(x.Statuses, statusTotal{rows[0].Status, len(rows)})
	}
	x.Rules = sumByRule(lists.FlatMap(x.Rows, func(r indexRow) []ruleTotal { return r.Rules }))
	for _, rows := range lists.Group(x.Rows, func(r indexRow) string { return r.Project }) {
		total := projectTotal{Name: rows[0].Project, Files: len(rows)}
		for _, r := range rows {
			if total.add(r.Tally()); r.Status != report.Passed {
				total.NotPassed++
			}
		}
		x.Projects = append(x.Projects, total)
	}
	slices.SortFunc(x.Projects, func(a, b projectTotal) int { return cmp.Or(a.compare(b.tally), cmp.Compare(a.Name, b.Name)) })
	return x
}

// Tally is that of all rules together.
func (r indexRow) Tally() (sum tally) {
	for _, rule := range r.Rules {
		sum.add(rule.tally)
	}
	return sum
}

// ruleTotals counts a property that fails as an error, under the rule that it has in SARIF.
func (a *article) ruleTotals() []ruleTotal {
	var each []ruleTotal
	for _, r := range a.Results {
		for _, f := range r.Findings {
			if f.Fails() {
				each = append(each, ruleTotal{Rule: f.Rule, tally: tally{Errors: 1}})
			} else if f.Grade() == string(source.Warning) {
				each = append(each, ruleTotal{Rule: f.Rule, tally: tally{Warnings: 1}})
			}
		}
		for _, p := range lists.Filter(r.Properties, report.Property.Fails) {
			rule := catalogue.UnmetProperty
			if r.Medium != "" {
				rule = source.Rule(p.Name)
			}
			each = append(each, ruleTotal{Rule: rule, tally: tally{Errors: 1}})
		}
	}
	totals := sumByRule(each)
	for i := range totals {
		totals[i].Files = 1
	}
	return totals
}

func sumByRule(parts []ruleTotal) []ruleTotal {
	sums := map[source.Rule]ruleTotal{}
	for _, part := range parts {
		part.add(sums[part.Rule].tally)
		part.Files += sums[part.Rule].Files
		sums[part.Rule] = part
	}
	return slices.SortedFunc(maps.Values(sums), func(a, b ruleTotal) int { return cmp.Or(a.compare(b.tally), cmp.Compare(a.Rule, b.Rule)) })
}

// commonFolder is the start that the paths of all files share, up to a separator.
func commonFolder(results []report.Result) string {
	folder := ""
	for i, r := range results {
		if i == 0 {
			folder, _ = filepath.Split(r.File)
		}
		for !strings.HasPrefix(r.File, folder) {
			folder, _ = filepath.Split(folder[:len(folder)-1])
		}
	}
	return folder
}

// Package html writes a report as one HTML page that needs nothing else. The
// markup is in the html/template files of the folder templates, and the Go code
// holds the view models that they read.
//
// For example, the step {Action: "...", Takes: "pay", Sender: "Tenant"} becomes a
// row with one arrow (run.go), which the template "run" draws from the lifeline
// of Tenant to that of the process, and scripts/stepper.js lets the user step through.
//
// The package parses no source. Drawings and state tables come with the result,
// as report.Figures; only the quoted lines are read from the files.
package html

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"iter"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed scripts/*.js
	scriptFiles embed.FS
	//go:embed templates/*.html
	templateFiles embed.FS
)

var templates = sync.OnceValue(func() *template.Template {
	all := template.New("").Funcs(template.FuncMap{
		"base": filepath.Base, "upper": strings.ToUpper, "trimPrefix": strings.TrimPrefix,
		"counted": phrase.Counted, "listed": phrase.Listed, "number": phrase.Number,
		"party": report.Party, "headline": headline, "capitalised": phrase.Capitalised, "camelWords": camelWords, "clock": report.Clock,
	})
	indentation := regexp.MustCompile(`\n\s+`) // is for the reader of a template, and would only swell the page
	entries, _ := templateFiles.ReadDir("templates")
	for _, entry := range entries {
		text, _ := templateFiles.ReadFile("templates/" + entry.Name())
		template.Must(all.New(entry.Name()).Parse(indentation.ReplaceAllString(withLineFeeds(string(text)), "\n")))
	}
	return all
})

// withLineFeeds undoes what a checkout on Windows may do to an embedded file.
func withLineFeeds(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// Render returns the page, if asked with the formulas and the generated properties.
func Render(r *report.Report, formulas bool) ([]byte, error) {
	p := page{Report: r, formulas: formulas}
	p.Index = slices.SortedStableFunc(p.Articles(), func(a, b *article) int {
		return slices.Index(worstFirst, a.Status) - slices.Index(worstFirst, b.Status)
	})
	var text bytes.Buffer
	if err := templates().ExecuteTemplate(&text, "page.html", p); err != nil {
		return nil, err
	}
	// The templates escape markup, but let through the characters that a terminal
	// obeys or that reorder the text around them.
	safe := make([]byte, 0, text.Len())
	for line := range bytes.Lines(text.Bytes()) {
		safe = append(append(safe, source.EscapeControls(strings.TrimSuffix(string(line), "\n"), 0xFFFE, 0xFFFF)...), '\n')
	}
	return safe, nil
}

var worstFirst = []report.Status{report.Failed, report.Error, report.Undecided, report.Passed}

// A page is a whole report.
type page struct {
	*report.Report
	Index    []*article // those that need attention first
	formulas bool
}

// Articles makes each one anew, so that only one file's source lines are in memory at a time.
func (p page) Articles() iter.Seq[*article] {
	return func(yield func(*article) bool) {
		n := 0
		for results := range p.ByFile() {
			if n++; !yield(newArticle(fmt.Sprint("r", n), results, p.formulas)) {
				return
			}
		}
	}
}

func (page) Style() template.CSS { return template.CSS(withLineFeeds(pageStyle + report.DrawingStyle)) }

// Script joins the files of the folder scripts. They only declare things, but for page.js, which starts the rest.
func (page) Script() template.JS {
	script := "'use strict';\n"
	for _, name := range []string{"dom.js", "scene.js", "stepper.js", "drawing.js", "index.js", "page.js"} {
		text, _ := scriptFiles.ReadFile("scripts/" + name)
		script += withLineFeeds(string(text))
	}
	return template.JS(script)
}

// ScriptHash names the one script that the browser may run.
func (p page) ScriptHash() string {
	hash := sha256.Sum256([]byte(p.Script()))
	return base64.StdEncoding.EncodeToString(hash[:])
}

// Totals counts the files of each status.
func (p page) Totals() []string {
	counts := map[report.Status]int{}
	for _, a := range p.Index {
		counts[a.Status]++
	}
	var totals []string
	for _, status := range worstFirst {
		if n := counts[status]; n > 0 {
			totals = append(totals, phrase.Number(n)+" "+strings.ToLower(headline(status)))
		}
	}
	return totals
}

func headline(s report.Status) string {
	return map[report.Status]string{report.Passed: "Passed", report.Failed: "Failed", report.Undecided: "Undecided", report.Error: "Unusable"}[s]
}

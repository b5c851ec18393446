// Package html writes a report as one HTML page that needs nothing else. It
// reads the sources again, to quote and to draw them.
package html

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/svg"
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// A sheet is an HTML report in the making. All text passes through add, which
// escapes it.
type sheet struct {
	formulas bool
	out      bytes.Buffer
	*article
}

// An article is the part of a page about one file: one result, or those of a
// state table on several media.
type article struct {
	id      string
	results []report.Result
	status  report.Status
	files   map[string]*shownFile
	order   []*shownFile
}

func (s *sheet) add(format string, args ...any) {
	s.out.WriteString(string(svg.Markupf(format, args...)))
	s.out.WriteByte('\n')
}

// Render returns the page, if asked with the formulas and the generated properties.
func Render(r *report.Report, formulas bool) []byte {
	var articles []*article
	for results := range r.ByFile() {
		articles = append(articles, &article{
			id: fmt.Sprint("r", len(articles)+1), results: results,
			status: (&report.Report{Results: results}).Status(), files: map[string]*shownFile{},
		})
	}
	s := &sheet{formulas: formulas}
	if len(articles) == 1 {
		s.head(r.Status(), filepath.Base(r.Results[0].File))
		s.add(`<main>`)
	} else {
		s.head(r.Status(), phrase.Counted(len(articles), "file"))
		s.add(`<main class="many">`)
		s.index(r.Status(), articles)
	}
	for _, s.article = range articles {
		s.add(`<article id="%s">`, s.id)
		if len(articles) > 1 {
			s.add(`<p class="back"><a href="#index">← All files</a></p>`)
		}
		if len(s.results) > 1 {
			s.everyMedium()
		} else {
			s.result(&s.results[0])
		}
		s.sources()
		s.files, s.order = nil, nil // a portfolio's sources need not all be in memory
		s.add(`</article>`)
	}
	s.add("</main>\n<footer>Written by Troth</footer>\n<script>%s</script>\n</body>\n</html>", svg.Markup(pageScript))
	return s.out.Bytes()
}

// head forbids the browser to fetch anything, and to run any other script.
func (s *sheet) head(status report.Status, title string) {
	hash := sha256.Sum256([]byte(strings.ReplaceAll(pageScript, "\r\n", "\n"))) // as a browser reads it
	s.add(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<title>%s: %s</title>
<style>
%s</style>
</head>
<body>`, base64.StdEncoding.EncodeToString(hash[:]), headline(status), title, svg.Markup(pageStyle+report.DrawingStyle))
}

func headline(s report.Status) string {
	return map[report.Status]string{report.Passed: "Passed", report.Failed: "Failed", report.Undecided: "Undecided", report.Error: "Unusable"}[s]
}

// index lists the files, those that need attention first.
func (s *sheet) index(status report.Status, articles []*article) {
	order := []report.Status{report.Failed, report.Error, report.Undecided, report.Passed}
	counts := map[report.Status]int{}
	for _, a := range articles {
		counts[a.status]++
	}
	var totals []string
	for _, status := range order {
		if n := counts[status]; n > 0 {
			totals = append(totals, phrase.Number(n)+" "+strings.ToLower(headline(status)))
		}
	}
	s.add(`<nav id="index" aria-label="Files"><header class="verdict %s"><h1>%s</h1><p class="reason">%s</p></header>`,
		status, phrase.Counted(len(articles), "file"), phrase.Listed(totals, "and"))
	s.add(`<p class="filter" hidden><label>Show only <input type="search" placeholder="file, verdict or rule"></label></p>`)
	s.add(`<table class="cards"><thead><tr><th>Verdict</th><th>File</th><th>Why</th></tr></thead><tbody>`)
	folder := commonFolder(articles)
	for _, a := range slices.SortedStableFunc(slices.Values(articles), func(a, b *article) int {
		return slices.Index(order, a.status) - slices.Index(order, b.status)
	}) {
		s.add(`<tr><td><span class="badge %s">%s</span></td><th scope="row"><a href="#%s">%s</a></th><td>%s`,
			a.status, headline(a.status), a.id, strings.TrimPrefix(a.results[0].File, folder), a.summary())
		var rules []string
		for _, f := range a.results[0].Findings {
			if f.Fails() && !f.Unreadable() && !slices.Contains(rules, string(f.Rule)) {
				rules = append(rules, string(f.Rule))
				s.add(`<code>%s</code>`, f.Rule)
			}
		}
		s.add(`</td></tr>`)
	}
	s.add(`</tbody></table></nav>`)
}

// commonFolder is the start that the paths of all files share, up to a separator.
func commonFolder(articles []*article) string {
	folder := ""
	for i, a := range articles {
		if i == 0 {
			folder, _ = filepath.Split(a.results[0].File)
		}
		for !strings.HasPrefix(a.results[0].File, folder) {
			folder, _ = filepath.Split(folder[:len(folder)-1])
		}
	}
	return folder
}

// summary says in one sentence why an article has its status.
func (a *article) summary() string {
	if i := slices.IndexFunc(a.results[0].Findings, report.Finding.Unreadable); i >= 0 {
		return "The input cannot be used: " + a.results[0].Findings[i].Message
	}
	if len(a.results) == 1 {
		return capitalised(a.results[0].Summary())
	}
	var parts []string
	for _, status := range []report.Status{report.Failed, report.Undecided, report.Passed} {
		var media []string
		for _, r := range a.results {
			if r.Status == status {
				media = append(media, strings.ToUpper(r.Medium))
			}
		}
		if media != nil {
			parts = append(parts, string(status)+" on "+phrase.Listed(media, "and"))
		}
	}
	return capitalised(strings.Join(parts, "; ") + ".")
}

func capitalised(sentence string) string {
	if sentence == "" || sentence[0] < 'a' || sentence[0] > 'z' {
		return sentence
	}
	return strings.ToUpper(sentence[:1]) + sentence[1:]
}

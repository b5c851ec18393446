package html

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
	"github.com/troth-verify/troth/internal/report/svg"
)

func (s *sheet) result(r *report.Result) {
	scope := ""
	if r.States != nil {
		scope = capitalised(strings.TrimPrefix(r.Heading(), r.Title()+": ")) + "."
	}
	s.banner(strings.TrimPrefix(r.Title(), r.File), scope)
	s.clauses(r)
	s.findings(r.Findings)
	s.properties(r)
	s.secondOpinions(r)
	s.assumptions(r)
	s.firings(r.Rules)
	s.tables()
	s.drawings()
}

// banner opens an article with its verdict.
func (s *sheet) banner(instance, scope string) {
	r := &s.results[0]
	s.add(`<header class="verdict %s"><h1><span class="badge %[1]s">%s</span> %s%s</h1>`,
		s.status, headline(s.status), filepath.Base(r.File), instance)
	s.add(`<p class="reason">%s</p>`, s.summary())
	if len(r.Clauses) > 0 {
		s.faults(r)
	}
	s.add(`<p class="aside">%s`, scope)
	if n := len(r.Assumptions); n > 0 {
		s.add(`The verdict rests on <a href="#%s-assumptions">%s</a>.`, s.id, phrase.Counted(n, "assumption"))
	}
	if filepath.Base(r.File) != r.File {
		s.add(`<small>%s</small>`, r.File)
	}
	s.add(`</p></header>`)
}

// faults leads past the clause table to the first few reasons for a failure.
func (s *sheet) faults(r *report.Result) {
	const most = 3
	for i, f := range report.GravestFirst(r.Findings) {
		if f.Fails() && i < most {
			s.add(`<p><a href="#%s-finding%d">%s</a></p>`, s.id, i+1, f.Message)
		}
	}
	if slices.ContainsFunc(r.Properties, report.Property.Unmet) {
		s.add(`<p><a href="#%s-properties">See the properties</a></p>`, s.id)
	}
}

func (s *sheet) clauses(r *report.Result) {
	if len(r.Clauses) == 0 {
		return
	}
	s.add(`<section><h2>The contract</h2><table class="cards clauses"><thead><tr><th>Clause</th><th>The promise</th>` +
		`<th>Does it apply?</th><th>Can it be kept?</th><th>Can it be broken?</th></tr></thead><tbody>`)
	for _, c := range r.Clauses {
		s.add(`<tr><th scope="row">%s<small>%s</small></th>`, c.ID, s.place("", source.Pos{Line: c.Line}))
		s.add(`<td><b>%s to %s</b>`, report.Party(c.Debtor), report.Party(c.Creditor))
		if keep := c.Choices(true); keep != "" {
			s.add(`<small>To keep it: %s</small>`, keep)
		}
		if breach := c.Choices(false); breach != "" {
			s.add(`<small>To break it: %s</small>`, breach)
		}
		if c.Approximate {
			s.add(`<small class="doubt">Some runs that show the answers rest on <a href="#%s-assumptions">an approximation</a>.</small>`, s.id)
		}
		s.add(`</td>`)
		s.answers(c)
		s.add(`</tr>`)
	}
	s.add(`</tbody></table></section>`)
}

func (s *sheet) answers(c report.Clause) {
	switch c.Activated {
	case report.NoAnswer:
		s.add(`<td colspan="3" class="doubt">Unknown: the search stopped early.</td>`)
	case report.Never:
		s.add(`<td colspan="3" class="doubt">It never applies: no run reaches this clause.</td>`)
	default:
		tones := map[report.Answer]string{report.Always: "good", report.Sometimes: "bad", report.Never: "bad"}
		kept, broken := tones[c.Delivered], tones[c.Handled]
		if kept == "" && c.KeptBySilence() {
			kept = "good"
		}
		if c.Violable != nil && !*c.Violable {
			broken = "good"
		} else if broken == "good" && c.Restored == report.Never {
			broken = "doubt"
		}
		s.add(`<td data-title="Does it apply?">%s</td>`, map[report.Answer]string{report.Always: "In every run.", report.Sometimes: "In some runs."}[c.Activated])
		s.add(`<td data-title="Can it be kept?" class="%s">%s</td>`, kept, c.Kept())
		s.add(`<td data-title="Can it be broken?" class="%s">%s</td>`, broken, c.Broken())
	}
}

// findings unfolds only the first run and gives each remedy once, so that all can be seen at a glance.
func (s *sheet) findings(findings []report.Finding) {
	if len(findings) == 0 {
		return
	}
	s.add(`<section><h2>Findings</h2>`)
	unfolded, advised := false, map[source.Rule]bool{source.Input: true}
	for i, f := range report.GravestFirst(findings) {
		pos := source.Pos{Line: f.Line, Column: f.Column}
		s.add(`<div class="finding %s" id="%s-finding%d"><h3><span class="badge %[1]s">%[1]s</span> %[4]s</h3><p class="aside"><code>%s</code> %s</p>`,
			f.Grade(), s.id, i+1, f.Message, f.Rule, s.place(f.File, pos))
		if f.Accepted != "" {
			s.add(`<p>Accepted: %s</p>`, f.Accepted)
		}
		s.quote(f.File, pos)
		if entry, _, ok := catalogue.Find(string(f.Rule)); ok && f.Accepted == "" && !advised[f.Rule] && f.Severity != source.Note {
			advised[f.Rule] = true
			s.add(`<p><b>What to do:</b> %s</p>`, strings.Join(strings.Fields(entry.Remedy), " "))
		}
		s.run("The run that shows it", f.Trace, !unfolded && f.Fails())
		unfolded = unfolded || f.Fails() && len(f.Trace) > 0
		s.add(`</div>`)
	}
	s.add(`</section>`)
}

func (s *sheet) properties(r *report.Result) {
	var unmet, met, questions []report.Property
	for _, p := range r.Properties {
		switch {
		case p.Expect == nil:
			questions = append(questions, p)
		case p.Unmet() || p.Open():
			unmet = append(unmet, p)
		default:
			met = append(met, p)
		}
	}
	s.add(`<div id="%s-properties"></div>`, s.id)
	s.propertyList("Properties", append(unmet, met...))
	if s.formulas || r.Automaton == nil {
		s.propertyList("Questions, which cannot fail a run", questions)
	} else if len(questions) > 0 {
		s.add(`<p class="aside">Add <code>--formulas</code> to see the answers to %s.</p>`, phrase.Counted(len(questions), "generated question"))
	}
}

func (s *sheet) propertyList(title string, properties []report.Property) {
	if len(properties) == 0 {
		return
	}
	s.add(`<section><h2>%s</h2>`, title)
	for i, p := range properties {
		tone := "note"
		switch {
		case p.Unmet():
			tone = "error"
		case p.Holds == nil:
			tone = "undecided"
		case p.Expect != nil:
			tone = "passed"
		}
		s.add(`<div class="finding property %s"><h3><b>%s</b> <span class="badge %[1]s">%[3]s</span> %s</h3>`,
			tone, p.Name, p.Verdict(), p.Text)
		if p.Formula != "" && (s.formulas || p.Text == "") {
			s.add(`<p><code>%s</code></p>`, p.Formula)
		}
		if p.Vacuous {
			s.add(`<p class="doubt">It says nothing, because its premise never holds.</p>`)
		}
		if p.Approximate {
			s.add(`<p class="doubt">The run that decides it rests on <a href="#%s-assumptions">an approximation</a>.</p>`, s.id)
		}
		s.explanation(p, i == 0 && p.Unmet())
		s.add(`</div>`)
	}
	s.add(`</section>`)
}

func (s *sheet) explanation(p report.Property, unfolded bool) {
	if p.Reason != "" {
		s.add(`<p>%s</p>`, p.Reason)
	}
	s.run("The run that shows it", p.Trace, unfolded)
}

func (s *sheet) secondOpinions(r *report.Result) {
	opinions := r.Opinions()
	if len(opinions) == 0 {
		return
	}
	s.add(`<section><h2>Second opinions</h2>`)
	for _, o := range opinions {
		s.add(`<p>%s</p><ul>`, o.Verdict)
		for _, text := range slices.Concat(o.Differences, o.Remarks) {
			s.add(`<li>%s</li>`, text)
		}
		s.add(`</ul>`)
	}
	s.add(`</section>`)
}

func (s *sheet) assumptions(r *report.Result) {
	if len(r.Assumptions) == 0 && r.Automaton == nil {
		return
	}
	s.add(`<section id="%s-assumptions" class="assumptions"><h2>Assumptions</h2>`, s.id)
	if r.Automaton != nil {
		s.add(`<p>A partner may send anything that the process is ready to take, and an alarm may fire at any time. ` +
			`The verdict is about the process, not about its partners' code.</p>`)
	}
	s.add(`<ul>`)
	var messages []string
	places := map[string][]svg.Markup{}
	for _, a := range r.Assumptions {
		if _, known := places[a.Message]; !known {
			messages, places[a.Message] = append(messages, a.Message), nil
		}
		if place := s.place(a.File, source.Pos{Line: a.Line}); place != "" {
			places[a.Message] = append(places[a.Message], place)
		}
	}
	for _, message := range messages {
		s.add(`<li>%s <span class="aside">%s</span></li>`, message, svg.Join(places[message], ", "))
	}
	s.add(`</ul></section>`)
}

func (s *sheet) firings(rules []report.Rule) {
	if len(rules) == 0 {
		return
	}
	s.add(`<section><h2>Firings of each rule</h2><dl class="firings">`)
	for _, rule := range rules {
		s.add(`<div class="%s"><dt>%s</dt><dd>%s</dd></div>`, map[int]string{0: "doubt"}[rule.Firings], rule.Name, phrase.Number(rule.Firings))
	}
	s.add(`</dl></section>`)
}

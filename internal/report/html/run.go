package html

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/svg"
)

// The lifelines that are no party's. No partner link has a space in its name.
const (
	processLane = "the process"
	mediumLane  = "the medium"
)

// mostRows bounds the steps in one diagram. The JSON has them all.
const mostRows = 2000

// A diagram is the lifelines of a run, from left to right. It is made of rows
// of text, so that it wraps on a phone and reads without a script.
type diagram struct {
	lanes   []string
	process bool
}

func newDiagram(r *report.Result, steps []report.Step) *diagram {
	d := &diagram{process: r.Automaton != nil}
	for _, step := range steps {
		for _, name := range append([]string{d.actor(step), step.Sender, step.Receiver}, slices.Sorted(maps.Keys(step.Actions))...) {
			if name != "" && !slices.Contains(d.lanes, name) {
				d.lanes = append(d.lanes, name)
			}
		}
	}
	if r.Medium != "" && len(d.lanes) > 0 {
		d.lanes = slices.Insert(d.lanes, 1, mediumLane)
	}
	return d
}

// actor is the lifeline on which a step happens, if it has just one.
func (d *diagram) actor(step report.Step) string {
	switch {
	case !d.process:
		return step.Role
	case step.File != "":
		return filepath.Base(step.File)
	}
	return processLane
}

func (d *diagram) arrow(from, to, message string) svg.Markup {
	i, j := slices.Index(d.lanes, from), slices.Index(d.lanes, to)
	direction := "right"
	if j < i {
		direction = "left"
	}
	return svg.Markupf(`<span class="arrow %s" style="--at:%d;--span:%d"><i>%s</i></span>`, direction, min(i, j), max(i-j, j-i), breakable(message))
}

// breakable lets a name in camel case wrap between its words.
func breakable(name string) svg.Markup {
	var words []svg.Markup
	start, previous := 0, ' '
	for i, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || previous == '_' {
			words, start = append(words, svg.Markupf(`%s`, name[start:i])), i
		}
		previous = r
	}
	return svg.Join(append(words, svg.Markupf(`%s`, name[start:])), `<wbr>`)
}

// chips puts words on lifelines, all at one height.
func (d *diagram) chips(words map[string]string) (row svg.Markup) {
	for i, lane := range d.lanes {
		if word := words[lane]; word != "" {
			class := ""
			if d.process || word == protocol.Invalid {
				class = map[string]string{"red": "bad", "green": "good", protocol.Invalid: "bad"}[word]
			}
			row += svg.Markupf(`<i class="%s" style="grid-column:%d">%s</i>`, class, i+1, word)
		}
	}
	if row == "" {
		return ""
	}
	return svg.Markupf(`<span class="chips">%s</span>`, row)
}

// row draws a step. Its sentence is shown only where no picture says the same.
func (d *diagram) row(step report.Step) svg.Markup {
	var drawn svg.Markup
	actor := d.actor(step)
	if step.Takes != "" {
		drawn += d.arrow(cmp.Or(step.Sender, mediumLane), actor, step.Takes)
	}
	if step.Sends != "" {
		drawn += d.arrow(actor, cmp.Or(step.Receiver, mediumLane), step.Sends)
	}
	drawn += d.chips(step.Actions)
	class, at := "note", max(0, slices.Index(d.lanes, actor))
	if 2*at >= len(d.lanes) && at > 0 {
		class = "note leftward" // where there is more room
	}
	if drawn != "" && (step.Role == "" || step.Values != nil) { // a table's step with no new state overflows
		class = "unseen"
	}
	words := svg.Markupf(`<span class="says %s" style="--at:%d">%s</span>`, class, at, step.Action)
	if step.Changes != "" {
		words += svg.Markupf(`<code>%s</code>`, step.Changes)
	}
	return drawn + words + d.chips(step.Values)
}

// run writes a trace as a sequence diagram, to which the script adds the means
// to step through it.
func (s *sheet) run(title string, steps []report.Step, unfolded bool) {
	if len(steps) == 0 {
		return
	}
	drawn := steps[:min(len(steps), mostRows)]
	d := newDiagram(&s.results[0], drawn)
	s.add(`<details class="run"%s><summary>%s, in %s</summary><div class="stepper">`,
		map[bool]svg.Markup{true: " open"}[unfolded], title, phrase.Counted(len(steps), "step"))
	s.add(`<div class="diagram" tabindex="0" role="group" aria-label="Steps of the run" style="--lanes:%d">`, max(1, len(d.lanes)))
	if len(d.lanes) > 0 {
		s.add(`<div class="lanes" aria-hidden="true">`)
		for _, lane := range d.lanes {
			s.add(`<b class="%s">%s</b>`, map[string]string{processLane: "own", mediumLane: "medium"}[lane], breakable(lane))
		}
		s.add(`</div>`)
	}
	s.add(`<ol>`)
	class := ""
	for _, step := range drawn {
		if step.Loop {
			class = "repeats"
		}
		s.add(`<li class="%s"%s>%s</li>`, class, s.stepData(step), d.row(step))
	}
	s.add(`</ol></div></div>`)
	if first := slices.IndexFunc(steps, func(step report.Step) bool { return step.Loop }) + 1; first > 0 {
		s.add(`<p class="forever">From step %d on, the run repeats for ever.</p>`, first)
	}
	if len(steps) > mostRows {
		s.add(`<p class="aside">Only the first %s steps are drawn. The text and JSON reports have them all.</p>`, phrase.Number(mostRows))
	}
	s.add(`</details>`)
}

// stepData is the attributes by which the script finds a step's place and values.
func (s *sheet) stepData(step report.Step) (data svg.Markup) {
	if step.Line > 0 {
		f := s.file(step.File)
		for n := -linesAround; n <= linesAround; n++ {
			f.stepped[step.Line+n] = true
		}
		if step.Role != "" {
			f.rows = true
		}
		data = svg.Markupf(` data-file="%s" data-at="%s"`, f.id, fmt.Sprint(step.Line, step.Column))
	}
	var values [][2]string
	for _, name := range slices.Sorted(maps.Keys(step.Values)) {
		values = append(values, [2]string{source.Harmless(name), source.Harmless(step.Values[name])})
	}
	for change := range strings.SplitSeq(step.Changes, "; ") {
		if name, value, ok := strings.Cut(source.Harmless(change), " = "); ok {
			values = append(values, [2]string{name, value})
		}
	}
	if encoded, err := json.Marshal(values); err == nil && values != nil {
		data += svg.Markupf(` data-values="%s"`, string(encoded))
	}
	if step.Jump {
		data += ` data-jump`
	}
	return data
}
